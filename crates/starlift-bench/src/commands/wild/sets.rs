//! Rule sets: which of hundreds or thousands of patterns match each text.

use anyhow::Result;

use super::child::{Program, Task};
use super::corpus::{Corpus, accepted, pick};
use super::engines::Engine;
use super::programs::median_runs;
use crate::haystacks::Text;
use crate::table::{Column, Table, figure, ratio};
use crate::timing::geometric_mean;
use crate::workload::Filter;

/// Time sets of patterns, each engine in a process of its own
#[derive(Debug, clap::Args)]
pub struct Args {
    #[command(flatten)]
    corpus: Corpus,
    #[command(flatten)]
    filter: Filter,
    /// How many texts to search. `regex` takes milliseconds for each on some sets
    #[arg(long, default_value_t = 2_000)]
    texts: usize,
    /// How often to run each. The run with the median time is shown
    #[arg(long, default_value_t = 1, value_parser = clap::value_parser!(u8).range(1..))]
    runs: u8,
    /// Another seed picks other mined patterns
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// Print the outcome of one run on this engine, and compare nothing. For a profiler
    #[arg(long, value_name = "ENGINE")]
    alone: Option<Engine>,
}

const SETS: [&str; 6] = ["uap", "secrets", "grok", "mined-200", "mined-2000", "dot-star-500"];

fn program(name: &str, Args { corpus, texts: count, seed, .. }: &Args) -> Result<Program> {
    let from_file = || -> Result<_> {
        let file = corpus.file(name)?;
        Ok((accepted(file.patterns).collect::<Vec<_>>(), file.texts))
    };
    let mined =
        |size| Ok::<_, anyhow::Error>(pick(corpus.file("mined-java")?.patterns, size, *seed));
    let (patterns, mut texts) = match name {
        "uap" => from_file()?,
        "secrets" => (from_file()?.0, corpus.lines(&[Text::Python, Text::Rust], *count)?),
        "grok" => {
            let (patterns, mut texts) = from_file()?;
            texts.extend(corpus.lines(&[Text::AccessLog, Text::ServiceLog], *count)?);
            (patterns, texts)
        }
        "mined-200" => (mined(200)?, corpus.mixed_lines(*count)?),
        "mined-2000" => (mined(2_000)?, corpus.mixed_lines(*count)?),
        _ => ((1..=500).map(|n| format!(".*{n:04}.*")).collect(), corpus.mixed_lines(*count)?),
    };
    texts.truncate(*count);
    Ok(Program { task: Task::AsOneSet, patterns, texts })
}

pub fn run(args: &Args) -> Result<()> {
    let chosen = SETS.into_iter().filter(|name| args.filter.accepts(name));
    if let Some(engine) = args.alone {
        for name in chosen {
            println!("{name}: {:.4?}", program(name, args)?.run(engine, 1)?);
        }
        return Ok(());
    }
    println!("A pair is starlift's figure, then regex's. Above 1x, starlift is faster.\n");
    let mut titles = vec![
        "patterns",
        "CPU, ms",
        "vs regex",
        "vs regex-filtered",
        "slowest text, ms",
        "peak MiB",
    ];
    titles.extend(cfg!(feature = "hyperscan").then_some("vs Hyperscan: in all, searching"));
    let numbers = titles.iter().map(|title| Column::number(&format!("{title:>12}")));
    let table = Table::start([Column::text("set", 14)].into_iter().chain(numbers).collect());
    let mut ratios = Vec::new();
    for name in chosen {
        let program = program(name, args)?;
        let engines = [Engine::Starlift, Engine::Regex, Engine::RegexFiltered];
        let [own, regex, filtered] = median_runs(&program, engines, 1, args.runs)?;
        let pair = |values: [f64; 2]| values.map(figure).join(" / ");
        let speedups = [regex.seconds / own.seconds, filtered.seconds / own.seconds];
        let cells = [
            name.to_owned(),
            program.patterns.len().to_string(),
            pair([own, regex].map(|run| run.seconds * 1e3)),
            ratio(speedups[0]),
            ratio(speedups[1]),
            pair([own, regex].map(|run| run.slowest * 1e3)),
            pair([own, regex].map(|run| run.kib as f64 / 1024.0)),
        ];
        table.row(cells.into_iter().chain(beside_hyperscan(program, args.runs)?));
        ratios.push(speedups);
    }
    let mean = |column: usize| {
        geometric_mean(ratios.iter().map(|row| row[column])).map_or_else(String::new, ratio)
    };
    table.row(["geometric mean".to_owned(), String::new(), String::new(), mean(0), mean(1)]);
    Ok(())
}

/// Both engines on the patterns that Hyperscan accepts. Its classes are ASCII here, as it compiles few
/// sets with Unicode ones, so its answers are not checked.
#[cfg(feature = "hyperscan")]
fn beside_hyperscan(mut program: Program, runs: u8) -> Result<Option<String>> {
    program.patterns.retain(|pattern| super::engines::hyperscan::accepts(pattern));
    let [own] = median_runs(&program, [Engine::Starlift], 1, runs)?;
    let [other] = median_runs(&program, [Engine::Hyperscan], 1, runs)?;
    let searching = (other.seconds - other.building) / (own.seconds - own.building);
    let (count, in_all) = (program.patterns.len(), other.seconds / own.seconds);
    Ok(Some(format!("{}, {} ({count} patterns)", ratio(in_all), ratio(searching))))
}

#[cfg(not(feature = "hyperscan"))]
fn beside_hyperscan(_: Program, _: u8) -> Result<Option<String>> {
    Ok(None)
}
