//! `starlift explain`: every stage on one page.

use crate::output::Output;
use crate::status::Status;
use crate::subject::Subject;

/// Write a web page with a pattern's diagram, its matches in a text, a stepper and every stage
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  starlift explain '(?<year>\\d{4})-(?<month>\\d\\d)' 'in 2024-03' -o page.html
  starlift explain '(a|b)*abb' ababb -o page.html

The page is one file, and needs no network.")]
pub struct Args {
    /// The pattern
    #[arg(allow_hyphen_values = true)]
    pattern: String,
    /// The text to try it on, which can be changed on the page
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
