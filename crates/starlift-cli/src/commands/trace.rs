//! `starlift trace`: a text through the automata, a character at a time.

use crate::output::print;
use crate::status::Status;
use crate::subject::{Subject, note};

/// Follow a text through the NFA and the DFA, and see where it fails
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  starlift trace '(a|b)*abb' abab
  starlift trace --textbook '(0+1)*01' 1101
  starlift trace --expr '1 + 2*x'

States are numbered as `starlift dump` numbers them. The exit status is 0 if the whole text matches,
and 1 if not. If a search would find only a part of the text, a note says so.")]
pub struct Args {
    /// The pattern
    #[arg(allow_hyphen_values = true)]
    pattern: String,
    /// The text, all of which must match
    #[arg(allow_hyphen_values = true, required_unless_present = "expr")]
    text: Option<String>,
    /// Take PATTERN as an arithmetic formula, and follow the parser through each shift and reduce
    #[arg(long, conflicts_with = "text", conflicts_with_all = Subject::FLAGS)]
    expr: bool,
    #[command(flatten)]
    subject: Subject,
}

pub fn run(args: Args) -> anyhow::Result<Status> {
    let Some(text) = &args.text else { return crate::formula::trace(&args.pattern) };
    let study = args.subject.study(&args.pattern)?;
    let trace = study.trace(text)?;
    print(trace.to_string())?;
    starlift_study::internal::search_note(&study, text).inspect(|line| note(line));
    Ok(Status::answer(trace.accepted()))
}
