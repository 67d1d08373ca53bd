//! `starlift text search`.

use std::collections::HashSet;
use std::io::{self, BufWriter, Write};

use anyhow::{Context, Result};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use starlift_text::search::{Algorithm, Searcher};

use super::trace;
use crate::status::Status;

/// Print the byte offset of each occurrence of the needles in a text, one a line
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  starlift text search ana bananas
  starlift text search --algorithm boyer-moore --trace Roosevelt 'A man a plan a canal Panama'
  starlift text search --algorithm aho-corasick he she his hers ushers

The exit status is 1 if there is no occurrence.")]
pub struct Args {
    /// A string to look for; occurrences may overlap
    #[arg(value_name = "NEEDLE", required = true)]
    needles: Vec<String>,
    /// The string to look in
    text: String,
    /// How to search [default: boyer-moore for one needle, aho-corasick for more]
    #[arg(long, value_name = "NAME", value_parser = algorithm_parser())]
    algorithm: Option<Algorithm>,
    /// Also show the tables, each alignment and the number of comparisons
    #[arg(long)]
    trace: bool,
}

fn algorithm_parser() -> impl TypedValueParser<Value = Algorithm> {
    let all = || Algorithm::ALL.iter().copied();
    PossibleValuesParser::new(all().map(Algorithm::name))
        .try_map(move |name| all().find(|known| known.name() == name).ok_or("unknown algorithm"))
}

pub fn run(mut args: Args) -> Result<Status> {
    let mut seen = HashSet::new();
    args.needles.retain(|needle| seen.insert(needle.clone()));
    let usual =
        if args.needles.len() == 1 { Algorithm::BoyerMoore } else { Algorithm::AhoCorasick };
    let searcher = Searcher::new(args.algorithm.unwrap_or(usual), &args.needles)?;
    let found = searcher.find_all(args.text.as_bytes());

    let mut out = BufWriter::new(io::stdout().lock());
    let mut write = || {
        if args.trace {
            trace::write(&mut out, &searcher, &args.needles, args.text.as_bytes())?;
        }
        found.iter().try_for_each(|occurrence| writeln!(out, "{}", occurrence.offset()))?;
        out.flush()
    };
    write().context("cannot write to standard output")?;
    Ok(Status::answer(!found.is_empty()))
}
