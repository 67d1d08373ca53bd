//! `starlift compare`: how the languages of two patterns relate.

use std::path::Path;

use anyhow::{Context, ensure};
use starlift_study::Relation;

use crate::output::print;
use crate::status::{self, Status};
use crate::subject::{Subject, note};

/// Say whether two patterns match the same strings, and give the shortest that differ
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  starlift compare '(ab)*a' 'a(ba)*'
  starlift compare --textbook '(a+b)*' '(a*b*)*'
  starlift compare --automata homework.txt odd-ones.txt
  starlift compare --automaton homework.txt '(a|b)*abb'

The first line is equal, subset, superset, overlap or disjoint. Patterns match whole strings; a note
says so if a search would tell another story. The exit status is 0 only for equal.")]
pub struct Args {
    /// The first pattern
    #[arg(value_name = "PATTERN", allow_hyphen_values = true)]
    first: String,
    /// The second pattern
    #[arg(value_name = "OTHER", allow_hyphen_values = true)]
    second: String,
    /// Take both arguments as the names of files with automata
    #[arg(long, conflicts_with_all = Subject::FLAGS)]
    automata: bool,
    #[command(flatten)]
    subject: Subject,
}

pub fn run(args: Args) -> anyhow::Result<Status> {
    let Args { first, second, automata, subject } = &args;
    ensure!(
        !(*automata && first == "-" && second == "-"),
        "only one of the two files can be standard input"
    );
    if subject.is_automaton() && Path::new(second).is_file() {
        status::warn(format_args!(
            "{second} is read as a pattern; to compare two files, pass --automata"
        ));
    }
    let (first, second) = match automata {
        true => (subject.file(first)?, subject.file(second)?),
        false => (subject.first(first)?, subject.pattern(second).context("in the second pattern")?),
    };
    let comparison = first.compare(&second)?;
    print(comparison.to_string())?;
    starlift_study::internal::comparison_note([&first, &second], &comparison)
        .inspect(|line| note(line));
    Ok(Status::answer(comparison.relation() == Relation::Equal))
}
