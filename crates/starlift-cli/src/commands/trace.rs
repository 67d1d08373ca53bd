//! `starlift trace`: a text through the automata, a character at a time.

use crate::output::print;
use crate::status::Status;
use crate::subject::Subject;

/// Follow a text through the NFA and the DFA, and see where it fails
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:
  starlift trace '(a|b)*abb' abab

States are numbered as `starlift dump` numbers them. The exit status is 0 if the whole text matches,
and 1 if not.")]
pub struct Args {
    /// The pattern
    #[arg(allow_hyphen_values = true)]
    pattern: String,
    /// The text, all of which must match
    #[arg(allow_hyphen_values = true)]
    text: String,
    #[command(flatten)]
    subject: Subject,
}

pub fn run(args: Args) -> anyhow::Result<Status> {
    let trace = args.subject.study(&args.pattern)?.trace(&args.text)?;
    print(trace.to_string())?;
    Ok(Status::answer(trace.accepted()))
}
