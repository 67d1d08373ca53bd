//! `starlift text soundex` and `starlift text metaphone`. If one word has no code, none is printed,
//! so that the lines of the output always pair up with the words.

use starlift_text::{Error, phonetic};

use crate::output;
use crate::status::Status;

/// Print the Soundex code of each word, one a line
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  starlift text soundex Robert Rupert Rubin
  starlift text soundex --refined \"O'Brien\"")]
pub struct Soundex {
    /// Case, accents and whatever is not a Latin letter are ignored
    #[arg(value_name = "WORD", required = true)]
    words: Vec<String>,
    /// Use refined Soundex, which has more groups of letters and no fixed length
    #[arg(long)]
    refined: bool,
}

/// Print the Metaphone code of each word, one a line
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:
  starlift text metaphone Knight night")]
pub struct Metaphone {
    /// Case, accents and whatever is not a Latin letter are ignored
    #[arg(value_name = "WORD", required = true)]
    words: Vec<String>,
}

pub fn soundex(args: Soundex) -> anyhow::Result<Status> {
    print_codes(
        &args.words,
        if args.refined { phonetic::refined_soundex } else { phonetic::soundex },
    )
}

pub fn metaphone(args: Metaphone) -> anyhow::Result<Status> {
    print_codes(&args.words, phonetic::metaphone)
}

fn print_codes(
    words: &[String],
    encode: fn(&str) -> Result<String, Error>,
) -> anyhow::Result<Status> {
    let lines = words.iter().map(|word| encode(word).map(|code| code + "\n"));
    output::print(lines.collect::<Result<String, _>>()?)?;
    Ok(Status::Success)
}
