//! `starlift compare`: how the languages of two patterns relate.

use anyhow::Context;
use starlift_study::Relation;

use crate::output::print;
use crate::status::Status;
use crate::subject::Subject;

/// Say whether two patterns match the same strings, and give the shortest that differ
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  starlift compare '(ab)*a' 'a(ba)*'
  starlift compare --automaton homework.txt '(a|b)*abb'

The first line is equal, subset, superset, overlap or disjoint. Patterns match whole strings. The
exit status is 0 only for equal.")]
pub struct Args {
    /// The first pattern
    #[arg(value_name = "PATTERN", allow_hyphen_values = true)]
    first: String,
    /// The second pattern
    #[arg(value_name = "OTHER", allow_hyphen_values = true)]
    second: String,
    #[command(flatten)]
    subject: Subject,
}

pub fn run(args: Args) -> anyhow::Result<Status> {
    let first = args.subject.first(&args.first)?;
    let second = args.subject.pattern(&args.second).context("in the second pattern")?;
    let comparison = first.compare(&second)?;
    print(comparison.to_string())?;
    Ok(Status::answer(comparison.relation() == Relation::Equal))
}
