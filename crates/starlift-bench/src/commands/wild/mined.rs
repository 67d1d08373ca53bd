//! Each mined pattern alone: build it, search some texts once, and drop it.

use std::hint::black_box;

use anyhow::{Result, ensure};
use cpu_time::ThreadTime;

use super::corpus::{Corpus, pick};
use super::engines::{Call, Pattern};
use crate::table::{Column, Table, figure, ratio};
use crate::timing::{geometric_mean, median};
use crate::workload::Filter;

const LINES: [usize; 4] = [30, 1_000, 10_000, 100_000];
const FILES: [usize; 3] = [1, 10, 300];
const FILE_LINES: usize = 400;
/// A pattern counts as a loss below this ratio.
const LOSS: f64 = 0.8;
/// Short runs are repeated with a new regex on other texts, up to this often, for their median.
const MAX_ROUNDS: usize = 5;

/// Time mined patterns, each alone, on a shuffled mix of log lines, code and prose
#[derive(Debug, clap::Args)]
pub struct Args {
    #[command(flatten)]
    corpus: Corpus,
    #[command(flatten)]
    filter: Filter,
    /// How many patterns to pick
    #[arg(long, default_value_t = 300)]
    count: usize,
    /// Another seed picks other patterns
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// The pattern file to pick from
    #[arg(long, default_value = "mined-java")]
    file: String,
    /// Time this pattern and pick none. May be repeated
    #[arg(long, allow_hyphen_values = true)]
    pattern: Vec<String>,
    /// How many of the slowest patterns to name for each workload
    #[arg(long, default_value_t = 3)]
    slowest: usize,
}

/// The seconds that starlift and `regex` took for one pattern.
pub struct Times<'p> {
    pattern: &'p str,
    pub seconds: [f64; 2],
}

impl Times<'_> {
    pub fn speedup(&self) -> f64 {
        self.seconds[1] / self.seconds[0]
    }
}

pub fn run(args: &Args) -> Result<()> {
    let patterns = match args.pattern.is_empty() {
        true => pick(args.corpus.file(&args.file)?.patterns, args.count, args.seed),
        false => super::corpus::accepted(args.pattern.clone()).collect(),
    };
    ensure!(!patterns.is_empty(), "no pattern is accepted by both engines");
    let lines = args.corpus.mixed_lines(FILE_LINES * FILES[2])?;
    let files: Vec<String> = lines.chunks(FILE_LINES).map(|lines| lines.join("\n")).collect();
    let on_lines = |call| LINES.map(|count| (call, count, "lines", &lines));
    let on_files = FILES.map(|count| (Call::FindIter, count, "files", &files));
    let workloads = on_lines(Call::IsMatch).into_iter().chain(on_lines(Call::Captures));

    println!("{} patterns. A ratio above 1 means that starlift is faster.\n", patterns.len());
    let titles = ["starlift, µs", "regex, µs", "vs regex", "below 0.8x", "lowest"];
    let columns = [Column::text("workload", 24)].into_iter().chain(titles.map(Column::number));
    let (table, mut slowest) = (Table::start(columns.collect()), Vec::new());
    for (call, count, unit, texts) in workloads.chain(on_files) {
        let name = format!("{}/{count}-{unit}", call.name());
        if !args.filter.accepts(&name) {
            continue;
        }
        let mut all = measure(&patterns, call, texts, count)?;
        all.sort_by(|a, b| a.speedup().total_cmp(&b.speedup()));
        let mean = |of: &dyn Fn(&Times) -> f64| geometric_mean(all.iter().map(of)).unwrap_or(1.0);
        let losses = all.iter().filter(|times| times.speedup() < LOSS).count();
        table.row([
            name.clone(),
            figure(mean(&|times| times.seconds[0] * 1e6)),
            figure(mean(&|times| times.seconds[1] * 1e6)),
            ratio(mean(&|times| times.speedup())),
            format!("{:.1}%", 100.0 * losses as f64 / all.len() as f64),
            ratio(all[0].speedup()),
        ]);
        slowest.extend(all.iter().take(args.slowest).map(|times| {
            let (micros, pattern) = (figure(times.seconds[0] * 1e6), times.pattern.escape_debug());
            let pattern: String = pattern.to_string().replace(r"\\", r"\");
            format!("- {name}: {} in {micros} µs, `{pattern:.100}`", ratio(times.speedup()))
        }));
    }
    println!("\nThe slowest patterns:\n\n{}", slowest.join("\n"));
    Ok(())
}

/// Each round goes through all patterns, so that no pattern finds the caches as it left them.
pub fn measure<'p>(
    patterns: &'p [String],
    call: Call,
    texts: &[String],
    count: usize,
) -> Result<Vec<Times<'p>>> {
    let clock = median((0..99).map(|_| ThreadTime::now().elapsed().as_secs_f64()).collect());
    let mut samples = vec![[Vec::new(), Vec::new()]; patterns.len()];
    let rounds = texts.chunks(count).take(MAX_ROUNDS).enumerate();
    for (round, texts) in rounds.filter(|(round, texts)| *round == 0 || texts.len() == count) {
        for (index, (pattern, samples)) in patterns.iter().zip(&mut samples).enumerate() {
            let mut digests = [0; 2];
            // The second to run finds the texts in the cache, so the engines take turns at it.
            for engine in [0, 1].map(|turn| (turn + round + index) % 2) {
                let start = ThreadTime::now();
                digests[engine] = match engine {
                    0 => program::<starlift::Regex>(pattern, call, texts),
                    _ => program::<regex::Regex>(pattern, call, texts),
                };
                let seconds = start.elapsed().as_secs_f64();
                samples[engine].push((seconds - clock).max(seconds / 4.0));
            }
            ensure!(digests[0] == digests[1], "the engines disagree on {pattern}");
        }
    }
    let times = patterns.iter().zip(samples);
    Ok(times.map(|(pattern, samples)| Times { pattern, seconds: samples.map(median) }).collect())
}

#[inline(never)]
fn program<P: Pattern>(pattern: &str, call: Call, texts: &[String]) -> u64 {
    let regex = P::build(black_box(pattern));
    texts.iter().map(|text| regex.call(call, text)).sum()
}
