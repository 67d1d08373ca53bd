//! `stream`: what it costs to search a text in chunks, beside searching it in one piece.

use std::hint::black_box;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use starlift::bytes::Regex;

use crate::definitions::read;
use crate::haystacks::Text::{self, *};
use crate::table::{Column, Table, figure, ratio};
use crate::timing::{Budget, Task, geometric_mean, median};

const TEXT_SIZE: usize = 4 << 20;
const BUDGET: Budget = Budget::from_millis(100, 100);
/// What a new regex searches, for the time from cold.
const COLD_SIZE: usize = 104_000;

#[derive(Clone, Copy, Debug)]
enum Source {
    Lines(Text),
    /// English in one line, in which every 40th word is this one.
    Strewn(&'static str),
}

/// From the fastest searches, where the work at each cut shows most, to the densest matches. Then come
/// two that could stay undecided for any distance, of which the second never starts in its text, and
/// long bounded repeats that never match. In the last two, an attempt is open at every cut.
const WORKLOADS: [(Source, &str); 16] = [
    (Source::Lines(English), "Sherlock Holmes"),
    (Source::Lines(English), "(?i)sherlock|watson|adler"),
    (Source::Lines(English), r".{0,70}dream.{0,29}"),
    (Source::Lines(English), r"[a-z]+"),
    (Source::Lines(Russian), r"\b\w{8,}\b"),
    (Source::Lines(AccessLog), r"\b(?:\d{1,3}\.){3}\d{1,3}\b"),
    (Source::Lines(ServiceLog), r"(?m)^.*Exception.*$"),
    (Source::Lines(Csv), r"[\w.+-]+@[\w-]+(?:\.[\w-]+)+"),
    (Source::Lines(Json), r#""(?:[^"\\]|\\.)*""#),
    (Source::Lines(Json), r"(?s)\{.*?\}"),
    (Source::Lines(AccessLog), r"(?s)<!--.*?-->"),
    (Source::Lines(English), r"key=[^&]{1,2000}"),
    (Source::Lines(English), r"fox.{0,1000}cat"),
    (Source::Lines(English), r"(?s)\{\{.{0,4000}?\}\}"),
    (Source::Strewn("fox"), r"fox.{0,1000}cat"),
    (Source::Strewn("{{"), r"(?s)\{\{.{0,4000}?\}\}"),
];

/// Search texts as streams of chunks, and in one piece
#[derive(Debug, clap::Args)]
pub struct Args {
    /// The rebar folder, for its samples of prose
    dir: PathBuf,
    /// The bytes in each chunk; give it again for more sizes
    #[arg(long, default_values = ["65536", "1460"])]
    chunk: Vec<NonZeroUsize>,
    /// Instead, run the "patterns" of this JSON file from cold, and list the slowest
    #[arg(long, value_name = "FILE")]
    mined: Option<PathBuf>,
}

pub fn run(args: Args) -> Result<()> {
    if let Some(file) = &args.mined {
        return args.chunk.iter().try_for_each(|size| mined(file, &args.dir, size.get()));
    }
    let mut columns = vec![Column::text("pattern", 32), Column::text("text", 17)];
    columns.push(Column::number("whole MB/s"));
    columns.extend(args.chunk.iter().map(|size| Column::number(&format!("by {size}"))));
    columns.push(Column::number("cold whole ms"));
    columns.extend(args.chunk.iter().map(|size| Column::number(&format!("cold by {size}"))));
    let (table, mut costs) = (Table::start(columns), Vec::new());
    for (source, pattern) in WORKLOADS {
        let (text, re) = (&source.make(&args.dir)?.into_bytes(), &Regex::new(pattern)?);
        let sizes = || std::iter::once(None).chain(args.chunk.iter().map(|size| Some(size.get())));
        let agree = sizes().all(|size| search(re, text, size) == search(re, text, None));
        ensure!(agree, "the stream finds other matches of {pattern}");
        let task = |size| -> Task<'_> { Box::new(move || search(re, text, size)) };
        let warm = BUDGET.compare(&mut Vec::from_iter(sizes().map(task)));
        let cold = |size| median(Vec::from_iter((0..5).map(|_| cold(pattern, text, size).0)));
        let cold = Vec::from_iter(sizes().map(cold));

        let name = match source {
            Source::Lines(text) => format!("{text:?}"),
            Source::Strewn(word) => format!("English with {word}"),
        };
        let mut row = vec![format!("`{pattern}`"), name, figure(text.len() as f64 / warm[0] / 1e6)];
        row.extend(warm[1..].iter().map(|seconds| ratio(seconds / warm[0])));
        row.push(figure(cold[0] * 1e3));
        row.extend(cold[1..].iter().map(|seconds| ratio(seconds / cold[0])));
        table.row(row);
        costs.push(warm);
    }
    let mean = |size: usize| geometric_mean(costs.iter().map(|warm| warm[size] / warm[0]));
    let means = (1..=args.chunk.len()).filter_map(mean).map(ratio);
    table.row(["geometric mean", "", ""].map(str::to_owned).into_iter().chain(means));
    Ok(())
}

impl Source {
    fn make(self, folder: &Path) -> Result<String> {
        match self {
            Source::Lines(text) => text.make(folder, TEXT_SIZE),
            Source::Strewn(opening) => {
                let prose = English.make(folder, TEXT_SIZE)?;
                let words = prose.split_whitespace().filter(|word| !word.contains("cat"));
                let words =
                    words.zip(1..).map(|(word, n)| if n % 40 == 0 { opening } else { word });
                Ok(Vec::from_iter(words).join(" "))
            }
        }
    }
}

/// The sum of the ends of all matches, found in chunks of this size or else in one piece.
fn search(re: &Regex, text: &[u8], chunk: Option<usize>) -> u64 {
    let Some(size) = chunk else { return re.find_iter(text).map(|m| m.end() as u64).sum() };
    let (mut stream, mut sum) = (re.stream(usize::MAX), 0);
    text.chunks(size)
        .try_for_each(|chunk| stream.feed(chunk, |m| sum += m.end()))
        .and_then(|()| stream.finish(|m| sum += m.end()))
        .expect("there is no limit");
    sum
}

/// The seconds to build a regex and [`search`] the start of `text`, and the result.
fn cold(pattern: &str, text: &[u8], chunk: Option<usize>) -> (f64, u64) {
    let start = Instant::now();
    let re = Regex::new(pattern).expect("it has been built before");
    let sum = black_box(search(&re, &text[..COLD_SIZE.min(text.len())], chunk));
    (start.elapsed().as_secs_f64(), sum)
}

/// Each pattern gets one run on a mix of logs, code and prose.
fn mined(file: &Path, folder: &Path, chunk: usize) -> Result<()> {
    const SHOWN: usize = 12;
    #[derive(serde::Deserialize)]
    struct File {
        patterns: Vec<String>,
    }
    let File { patterns } = serde_json::from_slice(&read(file)?)
        .with_context(|| format!("cannot parse {}", file.display()))?;
    let mut text = Vec::new();
    for kind in [AccessLog, Json, Rust, English] {
        text.extend(kind.make(folder, COLD_SIZE)?.bytes().take(COLD_SIZE / 4));
    }
    let mut times = Vec::new();
    // A stream refuses look-around that has no bound.
    let streams = |re: Regex| re.stream(usize::MAX).feed(b" ", |_| ()).is_ok();
    for pattern in patterns.iter().filter(|pattern| Regex::new(pattern).is_ok_and(streams)) {
        let (whole, stream) = (cold(pattern, &text, None), cold(pattern, &text, Some(chunk)));
        ensure!(whole.1 == stream.1, "the stream finds other matches of {pattern}");
        times.push((whole.0, stream.0, pattern));
    }
    let mean = geometric_mean(times.iter().map(|(whole, stream, _)| stream / whole));
    let mean = ratio(mean.context("the file has no valid pattern")?);
    let (whole, stream) = times.iter().fold((0.0, 0.0), |sum, it| (sum.0 + it.0, sum.1 + it.1));
    let (count, total) = (times.len(), ratio(stream / whole));
    println!("{count} patterns by {chunk}: {mean} in geometric mean, {total} in all\n");
    times.sort_by(|a, b| (b.1 - b.0).total_cmp(&(a.1 - a.0)));
    let numbers = ["whole ms", "stream ms"].map(Column::number);
    let table = Table::start(numbers.into_iter().chain([Column::text("pattern", 80)]).collect());
    for (whole, stream, pattern) in times.into_iter().take(SHOWN) {
        let shown = pattern.replace('\n', r"\n").chars().take(80).collect();
        table.row([figure(whole * 1e3), figure(stream * 1e3), shown]);
    }
    Ok(())
}
