//! `starlift text sort`.

use std::io::{self, BufWriter, Write};
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use starlift_text::sort::{Pass, Radix, sort, trace};

use super::spelling;
use crate::input::Encoding;
use crate::status::Status;

/// A trace prints each line about once for each of its bytes, so it is for small files.
const MAX_TRACED: usize = 10_000;

/// Sort the lines of a file in byte order, by key-indexed counting
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  starlift text sort names.txt
  starlift text sort --algorithm lsd --trace names.txt")]
pub struct Args {
    /// The file; - means standard input
    file: PathBuf,
    /// Which column comes first
    #[arg(long, value_name = "NAME", default_value = "msd")]
    algorithm: Algorithm,
    /// First show each pass: its counts, and the lines that it ordered
    #[arg(long)]
    trace: bool,
    #[command(flatten)]
    encoding: Encoding,
}

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
enum Algorithm {
    /// The last: least significant digit first
    Lsd,
    /// The first: most significant digit first
    Msd,
}

pub fn run(args: Args) -> Result<Status> {
    let text = args.encoding.read(&args.file)?;
    ensure!(
        !args.trace || text.len() <= MAX_TRACED,
        "the text has {} bytes, and the limit for a trace is {MAX_TRACED}",
        text.len()
    );
    let radix = match args.algorithm {
        Algorithm::Lsd => Radix::Lsd,
        Algorithm::Msd => Radix::Msd,
    };
    let mut lines: Vec<&str> = text.split_terminator('\n').collect();
    let mut out = BufWriter::new(io::stdout().lock());
    let mut write = || {
        if args.trace {
            let mut written = Ok(());
            trace(radix, &mut lines, |pass| {
                if written.is_ok() {
                    written = write_pass(&mut out, &pass);
                }
            });
            written?;
            writeln!(out, "sorted:")?;
        } else {
            sort(radix, &mut lines);
        }
        lines.iter().try_for_each(|line| writeln!(out, "{line}"))?;
        out.flush()
    };
    write().context("cannot write to standard output")?;
    Ok(Status::Success)
}

/// The count of each key, then the lines with their key in brackets.
fn write_pass(out: &mut impl Write, pass: &Pass<'_, &str>) -> io::Result<()> {
    let (lines, column) = (&pass.strings[pass.range.clone()], pass.column);
    let key = |line: &str| line.as_bytes().get(column).copied();
    let counts = lines
        .chunk_by(|a, b| key(a) == key(b))
        .map(|run| format!("{}={}", key(run[0]).map_or("end".into(), spelling::byte), run.len()));
    let (first, last) = (pass.range.start + 1, pass.range.end);
    let counts = counts.collect::<Vec<_>>().join(" ");
    writeln!(out, "byte {} of lines {first} to {last}: {counts}", column + 1)?;
    for line in lines {
        let (before, rest) = line.as_bytes().split_at(column);
        let (own, after) = rest.split_at(rest.len().min(1));
        let [before, own, after] = [before, own, after].map(spelling::text);
        writeln!(out, "  {before}[{own}]{after}")?;
    }
    Ok(())
}
