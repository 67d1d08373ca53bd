//! The `starlift` command: parses the arguments, runs one subcommand and turns its result into an
//! exit status. Subcommands return their errors, so that all of them fail in the same way.
#![deny(unsafe_code)]

mod approximate;
mod color;
mod commands;
mod dialect;
mod drawing;
mod formula;
mod grep;
mod input;
#[cfg(test)]
mod interface;
mod output;
mod status;
mod subject;

use std::process::ExitCode;

use clap::Parser;

/// Compiles patterns to machine code: searches with them, and shows how it is done.
#[derive(Debug, Parser)]
#[command(name = "starlift", version, max_term_width = HELP_WIDTH, after_help = AFTER_HELP)]
struct Cli {
    #[command(subcommand)]
    command: commands::Command,
}

const HELP_WIDTH: usize = 100;

const AFTER_HELP: &str = "\
Example:
  starlift grep -n '[A-Z][a-z]+ Holmes' book.txt

The exit status is 0 for success, 1 when the answer is no (such as no match), and 2 for an error.";

fn main() -> ExitCode {
    let mut arguments = std::env::args_os().skip(1);
    let command = match arguments.next() {
        Some(name) if name == "grep" => {
            commands::Command::Grep(commands::grep::parse(arguments).into())
        }
        _ => Cli::parse().command,
    };
    status::conclude(command.run())
}
