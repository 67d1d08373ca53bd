//! `starlift text brackets`.

use std::path::Path;

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};
use starlift_text::brackets::{Imbalance, imbalance};

use crate::input::Encoding;
use crate::output;
use crate::status::Status;

/// Brackets more bytes apart than this get an excerpt each, since the text between may be long.
const NEAR: usize = 80;

/// Say whether the brackets (), [] and {} of a text are balanced, and point at the first fault
#[derive(Debug, clap::Args)]
#[command(mut_arg("encoding", |arg| arg.requires("file")))]
#[command(after_help = "Examples:
  starlift text brackets 'f(a[0)]'
  starlift text brackets --file src/main.rs

Brackets inside quotation marks and comments count too. The exit status is 1 if there is a fault.")]
pub struct Args {
    /// The text, or with --file the file that holds it
    #[arg(allow_hyphen_values = true)]
    text: String,
    /// Read the text from a file; - is standard input
    #[arg(long)]
    file: bool,
    #[command(flatten)]
    encoding: Encoding,
}

pub fn run(args: Args) -> anyhow::Result<Status> {
    let text = if args.file { args.encoding.read(Path::new(&args.text))? } else { args.text };
    let fault = imbalance(&text);
    output::print(fault.map_or("balanced".into(), |fault| report(&text, fault)) + "\n")?;
    Ok(Status::answer(fault.is_none()))
}

fn report(text: &str, fault: Imbalance) -> String {
    let name = |at: usize| {
        let line = 1 + text[..at].matches('\n').count();
        let column = 1 + text[..at].chars().rev().take_while(|&c| c != '\n').count();
        match text.contains('\n') {
            true => format!("'{}' at line {line}, column {column}", &text[at..=at]),
            false => format!("'{}' at character {column}", &text[at..=at]),
        }
    };
    let (title, offender, partner) = match fault {
        Imbalance::Unopened { close } => {
            (format!("{} closes nothing", name(close)), (close, "no bracket is open"), None)
        }
        Imbalance::Unclosed { open } => {
            (format!("{} is never closed", name(open)), (open, "still open at the end"), None)
        }
        Imbalance::Mismatched { open, close } => {
            let title = format!("{} does not close {}", name(close), name(open));
            (title, (close, "the wrong kind"), Some((open, "still open")))
        }
    };
    let mark = |kind: AnnotationKind, (at, label)| kind.span(at..at + 1).label(label);
    let marks = partner.map(|partner| mark(AnnotationKind::Context, partner));
    let marks = marks.into_iter().chain([mark(AnnotationKind::Primary, offender)]);
    let snippet = || Snippet::source(text).line_numbering(text.contains('\n'));
    let snippets = match partner.is_some_and(|partner| offender.0 - partner.0 > NEAR) {
        true => marks.map(|mark| snippet().annotation(mark)).collect(),
        false => vec![snippet().annotations(marks)],
    };
    let report = Level::ERROR.with_name("unbalanced").primary_title(title).elements(snippets);
    Renderer::plain().term_width(100).render(&[report])
}
