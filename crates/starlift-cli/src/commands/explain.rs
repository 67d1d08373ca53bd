//! `starlift explain`: every stage on one page.

use crate::output::Output;
use crate::status::Status;
use crate::subject::Subject;

/// Write a web page that shows every stage of a pattern, and steps a text through it
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:
  starlift explain '(a|b)*abb' ababb -o page.html

The page is one file, and needs no network.")]
pub struct Args {
    /// The pattern
    #[arg(allow_hyphen_values = true)]
    pattern: String,
    /// The text that the stepper starts with
    #[arg(allow_hyphen_values = true)]
    text: Option<String>,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    subject: Subject,
}

pub fn run(args: Args) -> anyhow::Result<Status> {
    let study = args.subject.study(&args.pattern)?;
    args.output.write(study.explain(&args.text.unwrap_or_default()))?;
    Ok(Status::Success)
}
