//! `starlift completions`: a shell's completion script, made from the definitions of the flags.

use clap::CommandFactory;

use crate::Cli;
use crate::output::Output;
use crate::status::Status;

/// Print a completion script for a shell
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  starlift completions bash -o starlift.bash
  starlift completions zsh -o _starlift

Put the file where the shell looks for completions, or `source` it from the shell's start-up file.")]
pub struct Args {
    /// The shell that will read the script
    shell: clap_complete::Shell,
    #[command(flatten)]
    output: Output,
}

pub fn run(args: Args) -> anyhow::Result<Status> {
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut Cli::command(), "starlift", &mut script);
    args.output.write(script)?;
    Ok(Status::Success)
}
