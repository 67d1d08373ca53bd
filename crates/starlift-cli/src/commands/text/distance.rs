//! `starlift text distance`.

use starlift_text::distance::{indel, levenshtein};

use crate::output;
use crate::status::Status;

/// Print the fewest insertions, deletions and substitutions of characters that turn A into B
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  starlift text distance assent descent
  starlift text distance --indel assent descent")]
pub struct Args {
    /// The first string
    a: String,
    /// The second string
    b: String,
    /// Allow only insertions and deletions
    #[arg(long)]
    indel: bool,
}

pub fn run(args: Args) -> anyhow::Result<Status> {
    let distance = if args.indel { indel } else { levenshtein };
    output::print(format!("{}\n", distance(&args.a, &args.b)))?;
    Ok(Status::Success)
}
