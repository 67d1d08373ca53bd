//! `starlift man`: manual pages in roff, made from the definitions of the flags.

use anyhow::Context;
use clap::CommandFactory;

use crate::Cli;
use crate::output::Output;
use crate::status::Status;

/// Print the manual page of starlift or of one subcommand
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  starlift man -o starlift.1
  starlift man grep | man -l -")]
pub struct Args {
    /// The subcommand to describe, such as `grep` or `text diff`
    subcommand: Vec<String>,
    #[command(flatten)]
    output: Output,
}

pub fn run(args: Args) -> anyhow::Result<Status> {
    let mut root = Cli::command().disable_help_subcommand(true);
    // Gives each subcommand its full name, such as starlift-grep.
    root.build();
    let command = args.subcommand.iter().try_fold(&root, |parent, name| {
        parent.find_subcommand(name).with_context(|| {
            format!("there is no subcommand '{name}'; `starlift --help` lists them")
        })
    })?;
    let mut page = Vec::new();
    let source = concat!("starlift ", env!("CARGO_PKG_VERSION"));
    // The page has no date. An empty field must be quoted, or the next one takes its place.
    clap_mangen::Man::new(command.clone()).date(r#""""#).source(source).render(&mut page)?;
    args.output.write(page)?;
    Ok(Status::Success)
}
