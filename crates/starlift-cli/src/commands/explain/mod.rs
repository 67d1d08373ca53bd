//! `starlift explain`: every stage on one page, which is saved or served.

mod server;
mod worker;

use std::time::Duration;

use anyhow::{Result, ensure};
use starlift_study::internal::page::{self, Origin};

use crate::output::Output;
use crate::status::Status;
use crate::subject::Subject;

/// Make a web page with a pattern's diagram, its matches in a text, a stepper and every stage
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  starlift explain '(?<year>\\d{4})-(?<month>\\d\\d)' 'in 2024-03' -o page.html
  starlift explain '(a|b)*abb' ababb -o page.html

The page is one file, and needs no network. To edit the pattern on it, run starlift explain --serve.")]
pub struct Args {
    /// The pattern
    #[arg(allow_hyphen_values = true, required_unless_present = "serve")]
    pattern: Option<String>,
    /// The text to try it on, which can be changed on the page
    #[arg(allow_hyphen_values = true)]
    text: Option<String>,
    /// Open a page on which every stage follows the pattern as you type, and serve it to this
    /// computer alone until Ctrl-C
    #[arg(long, conflicts_with = "output")]
    serve: bool,
    /// The port to serve on [default: any free one]
    #[arg(long, requires = "serve")]
    port: Option<u16>,
    /// How long the served page may take over one change [default: 10]
    #[arg(long, value_name = "SECONDS", requires = "serve", value_parser = parse_seconds)]
    time_limit: Option<Duration>,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    subject: Subject,
}

const TIME_LIMIT: Duration = Duration::from_secs(10);

pub fn run(args: Args) -> Result<Status> {
    let (subject, text) = (&args.subject, args.text.unwrap_or_default());
    if !args.serve {
        let argument = args.pattern.unwrap_or_default();
        let is_read = |path| same_file::is_same_file(&argument, path).unwrap_or(false);
        ensure!(
            !(subject.is_automaton() && args.output.path().is_some_and(is_read)),
            "the page would replace {argument}"
        );
        let study = subject.study(&argument)?;
        let origin = Origin {
            flags: subject.flags(),
            notes: subject.notes(&argument),
            argument,
            input: None,
        };
        args.output.write(page::saved(&study, &text, &origin))?;
    } else if worker::is_this_process() {
        worker::run()?;
    } else {
        // The one file that is ever read. From here on an automaton is text, like a pattern.
        let source = match args.pattern {
            Some(file) if subject.is_automaton() => subject.file_text(&file)?,
            pattern => pattern.unwrap_or_default(),
        };
        let page = page::live(&source, &subject.flags(), &text);
        server::run(page, args.port.unwrap_or(0), args.time_limit.unwrap_or(TIME_LIMIT))?;
    }
    Ok(Status::Success)
}

fn parse_seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().filter(|&seconds| seconds > 0.0 && seconds <= 3600.0);
    seconds.map(Duration::from_secs_f64).ok_or("give a number of seconds above 0 and up to 3600")
}
