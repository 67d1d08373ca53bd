//! `starlift text similar`.

use std::fmt::Write;
use std::num::NonZeroUsize;
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use starlift_text::similar::similarity;

use crate::input::{self, Encoding};
use crate::output;
use crate::status::Status;

/// Say how much of file A is also in file B, and print the passages that they share
///
/// The measure is the percentage of A's shingles, or runs of a few words, that B has. Case,
/// punctuation and spacing do not count.
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  starlift text similar essay.txt book.txt
  starlift text similar --words 2 essay.txt book.txt

The exit status is 1 if they share no shingle.")]
pub struct Args {
    /// The file that may have borrowed; - means standard input
    a: PathBuf,
    /// The file that it may have borrowed from
    b: PathBuf,
    /// The words in a shingle, up to 100
    #[arg(short = 'k', long, value_name = "N", default_value = "3")]
    #[arg(value_parser = clap::value_parser!(u8).range(1..=100))]
    words: u8,
    #[command(flatten)]
    encoding: Encoding,
}

pub fn run(args: Args) -> Result<Status> {
    ensure!(
        !(input::is_stdin(&args.a) && input::is_stdin(&args.b)),
        "only one of the two files can be standard input"
    );
    let read = |path| super::files::read_text(path, args.encoding);
    let (a, b) = (read(&args.a)?, read(&args.b)?);
    let k = NonZeroUsize::new(args.words.into()).expect("the flag has a range");
    let found = similarity(&a, &b, k).with_context(|| {
        format!(
            "{} has fewer than {k} words, and so no shingle; try a smaller --words",
            input::name(&args.a)
        )
    })?;

    let (shared, all) = (found.shared(), found.shingles());
    let names = [input::name(&args.a), input::name(&args.b)];
    let mut report = format!(
        "{}%: {} has {shared} of the {all} {k}-word shingles of {}\n",
        percentage(shared, all),
        names[1],
        names[0]
    );
    let breaks = [&a, &b].map(|text| Vec::from_iter(text.match_indices('\n').map(|(at, _)| at)));
    let line = |side: usize, at| 1 + breaks[side].partition_point(|&end| end < at);
    for passage in found.passages() {
        let (here, there) = (line(0, passage.first.start), line(1, passage.second.start));
        let words = a[passage.first.clone()].split(|c: char| c.is_whitespace() || c.is_control());
        let words = words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ");
        writeln!(report, "{}:{here} {}:{there}  {words}", names[0], names[1])?;
    }
    output::print(report)?;
    Ok(Status::answer(shared > 0))
}

/// To one decimal place. Only nothing is 0.0, and only everything is 100.0.
fn percentage(part: usize, whole: usize) -> String {
    let exact = 100.0 * part as f64 / whole as f64;
    format!("{:.1}", if part == 0 || part == whole { exact } else { exact.clamp(0.1, 99.9) })
}
