//! Parsing and validating: each pattern alone, built and then run on texts that it matches.

mod cases;
mod engines;
mod grow;
mod logs;
mod warm;

use std::collections::BTreeMap;
use std::hint::black_box;

use anyhow::{Context, Result, ensure};
use cpu_time::ThreadTime;
use starlift::{EngineKind, Native};

use self::cases::{Case, Family, Size};
use self::engines::{Call, ENGINES, starlift, with_starlift};
use super::corpus::Corpus;
use crate::table::{Column, Table, figure, ratio};
use crate::timing::{geometric_mean, median};
use crate::workload::Filter;

const TEXTS: [usize; 4] = [100, 1_000, 10_000, 100_000];
/// A run is repeated with a new regex on other texts, up to this often, for its median.
const MAX_ROUNDS: usize = 5;

/// Time parsers of logs, and real patterns with groups, on texts that they match
#[derive(Debug, clap::Args)]
pub struct Args {
    #[command(flatten)]
    corpus: Corpus,
    #[command(flatten)]
    filter: Filter,
    /// How many real patterns get grown texts. uap and grok each have a quarter as many
    #[arg(long, default_value_t = 80)]
    count: usize,
    /// Another seed picks other patterns
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// How many of the slowest patterns to name for each workload
    #[arg(long, default_value_t = 0)]
    slowest: usize,
    /// Instead, compare Cranelift's code with the quick code, both warmed up, on 10,000 texts
    #[arg(long)]
    warm: bool,
}

/// What one case took.
#[derive(Clone)]
struct Times {
    name: String,
    /// For each of [`ENGINES`].
    seconds: [f64; ENGINES.len()],
    /// From `Regex::new` to the first machine code, if the run came that far.
    until_code: Option<f64>,
}

impl Times {
    /// Against the better of the two peers.
    fn speedup(&self) -> f64 {
        self.seconds[2].min(self.seconds[3]) / self.seconds[0]
    }
}

pub fn run(args: &Args) -> Result<()> {
    if args.warm {
        return compare_code(args);
    }
    // By call, family and number of texts. `logs` and `real` also get the rows of their families.
    let mut rows: BTreeMap<(usize, &str, usize), Vec<Times>> = BTreeMap::new();
    for family in Family::ALL {
        let all = Call::ALL.into_iter().flat_map(|call| TEXTS.map(|count| (call, count)));
        let chosen: Vec<_> = all
            .filter(|&(call, count)| args.filter.accepts(&name(call, family.name(), count)))
            .collect();
        let Some(most) = chosen.iter().map(|workload| workload.1).max() else { continue };
        let texts = (most * MAX_ROUNDS).min(TEXTS[TEXTS.len() - 1]);
        for case in
            family.cases(&args.corpus, Size { patterns: args.count, texts, seed: args.seed })?
        {
            for &(call, count) in &chosen {
                let Some(times) = measure(&case, call, count)? else { continue };
                let (kind, _) = family.name().split_once('/').context("a family has a kind")?;
                for group in [kind, family.name()] {
                    rows.entry((call as usize, group, count)).or_default().push(times.clone());
                }
            }
        }
    }

    println!("Times are geometric means, in µs. A ratio above 1 means that starlift is faster.\n");
    let titles = [
        "patterns",
        "starlift",
        "no native",
        "regex",
        "PCRE2",
        "vs better",
        "lowest",
        "native adds",
        "have code",
        "first code",
    ];
    let columns = [Column::text("workload", 42)].into_iter().chain(titles.map(Column::number));
    let (table, mut slowest) = (Table::start(columns.collect()), Vec::new());
    for ((call, group, count), mut all) in rows {
        let name = name(Call::ALL[call], group, count);
        all.sort_by(|a, b| a.speedup().total_cmp(&b.speedup()));
        let mean = |of: &dyn Fn(&Times) -> f64| geometric_mean(all.iter().map(of)).unwrap_or(1.0);
        let until_code = || all.iter().filter_map(|times| times.until_code);
        let micros =
            (0..ENGINES.len()).map(|engine| figure(mean(&|times| times.seconds[engine] * 1e6)));
        table.row([name.clone(), all.len().to_string()].into_iter().chain(micros).chain([
            ratio(mean(&Times::speedup)),
            ratio(all[0].speedup()),
            ratio(mean(&|times| times.seconds[1] / times.seconds[0])),
            until_code().count().to_string(),
            geometric_mean(until_code()).map_or(String::new(), |seconds| figure(seconds * 1e6)),
        ]));
        slowest.extend(all.iter().take(args.slowest).filter(|_| group.contains('/')).map(
            |times| {
                let micros = times.seconds.map(|seconds| figure(seconds * 1e6)).join(" / ");
                format!("- {name}: {} with {micros} µs, {}", ratio(times.speedup()), times.name)
            },
        ));
    }
    if !slowest.is_empty() {
        println!("\nThe slowest patterns:\n\n{}", slowest.join("\n"));
    }
    Ok(())
}

fn compare_code(args: &Args) -> Result<()> {
    const TEXTS: usize = 10_000;
    let titles = ["patterns", "Cranelift vs quick", "lowest", "highest"].map(Column::number);
    let table = Table::start([Column::text("workload", 42)].into_iter().chain(titles).collect());
    for (call, family) in
        Call::ALL.into_iter().flat_map(|call| Family::ALL.map(|family| (call, family)))
    {
        let name = name(call, family.name(), TEXTS);
        if !args.filter.accepts(&name) {
            continue;
        }
        let cases = family
            .cases(&args.corpus, Size { patterns: args.count, texts: TEXTS, seed: args.seed })?;
        let mut all = cases
            .filter_map(|case| warm::speedup(&case, call).transpose())
            .collect::<Result<Vec<_>>>()?;
        all.sort_by(f64::total_cmp);
        let ratios =
            [geometric_mean(all.iter().copied()), all.first().copied(), all.last().copied()];
        table.row(
            [name, all.len().to_string()]
                .into_iter()
                .chain(ratios.map(|it| it.map_or(String::new(), ratio))),
        );
    }
    Ok(())
}

fn name(call: Call, group: &str, count: usize) -> String {
    format!("{}/{group}/{count}-texts", call.name())
}

/// `None` if PCRE2 gives up on some text, or reads it otherwise.
fn measure(case: &Case, call: Call, count: usize) -> Result<Option<Times>> {
    let mut samples = ENGINES.map(|_| Vec::new());
    for (round, texts) in case.texts.chunks_exact(count).take(MAX_ROUNDS).enumerate() {
        // No engine is to be the one that brings the texts into the cache.
        black_box(texts.iter().filter(|text| text.is_ascii()).count());
        let mut digests = ENGINES.map(|_| None);
        for engine in (0..ENGINES.len()).map(|turn| (turn + round) % ENGINES.len()) {
            let start = ThreadTime::now();
            digests[engine] = ENGINES[engine](black_box(&case.pattern), call, texts);
            samples[engine].push(start.elapsed().as_secs_f64());
        }
        let [own, without, regex, pcre2] = digests;
        ensure!(own == regex && without == regex, "the engines disagree on {}", case.pattern);
        if pcre2 != regex {
            return Ok(None);
        }
    }
    let until_code = until_code(&case.pattern, call, &case.texts[..count]);
    Ok(Some(Times { name: case.name.clone(), seconds: samples.map(median), until_code }))
}

/// Asking a regex for its engine takes time. So one run finds how many texts it takes to get code, to
/// within a sixteenth, and a second is timed on just those.
fn until_code(pattern: &str, call: Call, texts: &[String]) -> Option<f64> {
    let (regex, mut done) = (starlift(pattern, Native::Auto)?, 0);
    while regex.engine().kind() != EngineKind::Native {
        let more = texts.get(done..=done + done / 16)?;
        with_starlift(&regex, call, more);
        done += more.len();
    }
    let start = ThreadTime::now();
    let regex = starlift(pattern, Native::Auto)?;
    black_box(with_starlift(&regex, call, &texts[..done]));
    Some(start.elapsed().as_secs_f64())
}
