//! `stream`: what it costs to search a text in chunks, beside searching it in one piece.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use anyhow::ensure;
use starlift::bytes::Regex;

use crate::haystacks::Text::{self, *};
use crate::table::{Column, Table, figure, ratio};
use crate::timing::{Budget, Task, geometric_mean};

const TEXT_SIZE: usize = 4 << 20;
const BUDGET: Budget = Budget::from_millis(150, 200);

/// From the fastest searches, where the work at each cut shows most, to the densest matches. The
/// last two could stay undecided for any distance, and the very last never starts in its text.
const WORKLOADS: [(Text, &str); 11] = [
    (English, "Sherlock Holmes"),
    (English, "(?i)sherlock|watson|adler"),
    (English, r".{0,70}dream.{0,29}"),
    (English, r"[a-z]+"),
    (Russian, r"\b\w{8,}\b"),
    (AccessLog, r"\b(?:\d{1,3}\.){3}\d{1,3}\b"),
    (ServiceLog, r"(?m)^.*Exception.*$"),
    (Csv, r"[\w.+-]+@[\w-]+(?:\.[\w-]+)+"),
    (Json, r#""(?:[^"\\]|\\.)*""#),
    (Json, r"(?s)\{.*?\}"),
    (AccessLog, r"(?s)<!--.*?-->"),
];

/// Search texts as streams of chunks, and in one piece
#[derive(Debug, clap::Args)]
pub struct Args {
    /// The rebar folder, for its samples of prose
    dir: PathBuf,
    /// The bytes in each chunk
    #[arg(long, default_value = "65536")]
    chunk: NonZeroUsize,
}

pub fn run(args: Args) -> anyhow::Result<()> {
    let numbers = ["whole MB/s", "stream MB/s", "time"].map(Column::number);
    let table = Table::start([Column::text("pattern", 32)].into_iter().chain(numbers).collect());
    let mut costs = Vec::new();
    for (text, pattern) in WORKLOADS {
        let text = text.make(&args.dir, TEXT_SIZE)?.into_bytes();
        let re = Regex::new(pattern)?;
        let whole = || re.find_iter(&text).map(|m| m.end() as u64).sum();
        let chunked = || {
            let (mut stream, mut sum) = (re.stream(usize::MAX), 0);
            let mut chunks = text.chunks(args.chunk.get());
            chunks
                .try_for_each(|chunk| stream.feed(chunk, |m| sum += m.end()))
                .and_then(|()| stream.finish(|m| sum += m.end()))
                .expect("there is no limit");
            sum
        };
        ensure!(whole() == chunked(), "the stream finds other matches of {pattern}");
        let mut tasks: [Task<'_>; 2] = [Box::new(whole), Box::new(chunked)];
        let seconds = BUDGET.compare(&mut tasks);
        let speed = |seconds: f64| figure(text.len() as f64 / seconds / 1e6);
        let cost = seconds[1] / seconds[0];
        table.row([format!("`{pattern}`"), speed(seconds[0]), speed(seconds[1]), ratio(cost)]);
        costs.push(cost);
    }
    let mean = geometric_mean(costs).map(ratio).unwrap_or_default();
    table.row(["geometric mean".to_owned(), String::new(), String::new(), mean]);
    Ok(())
}
