//! `starlift completions`: a shell's completion script, made from the definitions of the flags.

use clap::CommandFactory;

use crate::Cli;
use crate::output::Output;
use crate::status::Status;

/// Print a completion script for a shell
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:
  starlift completions bash -o ~/.local/share/bash-completion/completions/starlift")]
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
