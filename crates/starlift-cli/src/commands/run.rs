//! `starlift run`: a typed automaton, compiled and run on a text.

use std::path::PathBuf;

use crate::input::Encoding;
use crate::output::print;
use crate::status::Status;
use crate::subject;

/// Compile an automaton, given as a table, as JSON or as a JFLAP file, and run it on a text
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:
  starlift run odd-ones.txt 1101

where odd-ones.txt holds a row for each state, with -> for the start and * for accepting:
  state    0     1
  -> even  even  odd
   * odd   odd   even

A cell may be - (no edge) or a set such as {p,q}; a column may be a class such as [a-z], or ε.
A table may instead have a row for each transition, under the heading state,input,new state. If the
symbols are words, the text is words with spaces between them.

The exit status is 0 if the text is accepted, and 1 if not; a note then says where it failed.")]
pub struct Args {
    /// The file with the automaton; - means standard input
    automaton: PathBuf,
    /// The text
    #[arg(allow_hyphen_values = true)]
    text: String,
    #[command(flatten)]
    encoding: Encoding,
}

pub fn run(args: Args) -> anyhow::Result<Status> {
    let study = subject::read(args.encoding, &args.automaton)?;
    let accepted = study.accepts(&args.text)?;
    print(if accepted { "accepted\n" } else { "rejected\n" })?;
    // Scripts compare standard output with the one word, so the reason goes to standard error.
    if !accepted && let Some(reason) = study.rejection(&args.text)? {
        subject::note(reason);
    }
    Ok(Status::answer(accepted))
}
