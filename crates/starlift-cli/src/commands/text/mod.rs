//! `starlift text`: the algorithms of `starlift-text`, a file for each subcommand.

mod automaton;
mod brackets;
mod diff;
mod distance;
mod edit_graph;
mod files;
mod phonetic;
mod search;
mod similar;
mod sort;
mod spelling;
mod trace;

use crate::status::Status;

/// Run the classic string algorithms: search, edit distance, diff, sorting and more
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  starlift text search --algorithm kmp --trace abcdabd 'abc abcdab abcdabd'
  starlift text distance assent descent
  starlift text soundex Robert Rupert")]
pub struct Args {
    #[command(subcommand)]
    command: Command,
}

#[derive(Debug, clap::Subcommand)]
enum Command {
    Search(search::Args),
    Automaton(automaton::Args),
    Distance(distance::Args),
    Diff(diff::Args),
    Similar(similar::Args),
    Sort(sort::Args),
    Brackets(brackets::Args),
    Soundex(phonetic::Soundex),
    Metaphone(phonetic::Metaphone),
}

pub fn run(args: Args) -> anyhow::Result<Status> {
    match args.command {
        Command::Search(args) => search::run(args),
        Command::Automaton(args) => automaton::run(args),
        Command::Distance(args) => distance::run(args),
        Command::Diff(args) => diff::run(args),
        Command::Similar(args) => similar::run(args),
        Command::Sort(args) => sort::run(args),
        Command::Brackets(args) => brackets::run(args),
        Command::Soundex(args) => phonetic::soundex(args),
        Command::Metaphone(args) => phonetic::metaphone(args),
    }
}
