//! Whole programs: a user-agent parser, a secret scanner, two highlighters, a log parser and
//! tokenizers, each with a regex for every pattern.

use anyhow::{Result, ensure};

use super::child::{Outcome, Program, Task};
use super::corpus::{Corpus, accepted, pieces};
use super::engines::{Call, Engine};
use crate::haystacks::Text;
use crate::table::{Column, Table, figure, ratio};
use crate::timing::geometric_mean;
use crate::workload::Filter;

/// The threads that share the patterns in the second measurement of memory.
const THREADS: usize = 8;

/// Time whole programs, each engine in a process of its own
#[derive(Debug, clap::Args)]
pub struct Args {
    #[command(flatten)]
    corpus: Corpus,
    #[command(flatten)]
    filter: Filter,
    /// How often to run each program. The run with the median time is shown
    #[arg(long, default_value_t = 3, value_parser = clap::value_parser!(u8).range(1..))]
    runs: u8,
    /// Print the outcome of one run on this engine, and compare nothing. For a profiler
    #[arg(long, value_name = "ENGINE")]
    alone: Option<Engine>,
}

type Recipe = fn(&Corpus) -> Result<Program>;

const PROGRAMS: [(&str, Recipe); 7] = [
    ("uap/100-texts", |corpus| user_agents(corpus, 100)),
    ("uap/all-texts", |corpus| user_agents(corpus, usize::MAX)),
    ("secrets", secrets),
    ("textmate", |corpus| highlighter(corpus, "textmate")),
    ("pygments", |corpus| highlighter(corpus, "pygments")),
    ("grok", grok),
    ("tokenizers", tokenizers),
];

fn user_agents(corpus: &Corpus, count: usize) -> Result<Program> {
    let mut file = corpus.file("uap")?;
    file.patterns.truncate(file.groups.iter().take_while(|&list| *list == file.groups[0]).count());
    file.texts.truncate(count);
    let patterns = accepted(file.patterns).collect();
    Ok(Program { task: Task::FirstThatMatches, patterns, texts: file.texts })
}

fn secrets(corpus: &Corpus) -> Result<Program> {
    let mut texts = Vec::new();
    for language in [Text::Python, Text::Rust] {
        texts.extend(pieces(&corpus.text(language, 0)?, 20_000).take(25));
    }
    let patterns = accepted(corpus.file("secrets")?.patterns).collect();
    Ok(Program { task: Task::Each(Call::FindIter), patterns, texts })
}

fn highlighter(corpus: &Corpus, name: &str) -> Result<Program> {
    let file = corpus.file(name)?;
    let patterns = accepted(file.patterns).collect();
    Ok(Program { task: Task::Each(Call::Captures), patterns, texts: file.texts })
}

fn grok(corpus: &Corpus) -> Result<Program> {
    Ok(Program { texts: grok_texts(corpus)?, ..highlighter(corpus, "grok")? })
}

pub fn grok_texts(corpus: &Corpus) -> Result<Vec<String>> {
    Ok([corpus.file("grok")?.texts, corpus.lines(&[Text::AccessLog, Text::ServiceLog], 5_000)?]
        .concat())
}

pub fn tokenizer_texts(corpus: &Corpus) -> Result<Vec<String>> {
    let mut texts = Vec::new();
    for language in [Text::English, Text::Python, Text::Russian, Text::Chinese] {
        texts.extend(pieces(&corpus.text(language, 1 << 20)?, 4 << 10).take(256));
    }
    Ok(texts)
}

/// Without the look-ahead, which `regex` lacks.
fn tokenizers(corpus: &Corpus) -> Result<Program> {
    let texts = tokenizer_texts(corpus)?;
    let patterns = corpus.file("tokenizers")?.patterns.into_iter();
    let patterns = accepted(patterns.map(|pattern| pattern.replace(r"|\s+(?!\S)", ""))).collect();
    Ok(Program { task: Task::Each(Call::FindIter), patterns, texts })
}

/// The run of each engine that has the median time. The engines take turns, and must agree.
pub fn median_runs<const N: usize>(
    program: &Program,
    engines: [Engine; N],
    threads: usize,
    runs: u8,
) -> Result<[Outcome; N]> {
    let mut all = engines.map(|_| Vec::new());
    for _ in 0..runs {
        for (engine, outcomes) in engines.iter().zip(&mut all) {
            outcomes.push(program.run(*engine, threads)?);
        }
    }
    let digest = all[0][0].digest;
    ensure!(all.iter().flatten().all(|run| run.digest == digest), "the engines disagree");
    Ok(all.map(|mut outcomes| {
        outcomes.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
        outcomes[outcomes.len() / 2]
    }))
}

pub fn run(args: &Args) -> Result<()> {
    let chosen = PROGRAMS.into_iter().filter(|(name, _)| args.filter.accepts(name));
    if let Some(engine) = args.alone {
        for (name, recipe) in chosen {
            println!("{name}: {:.4?}", recipe(&args.corpus)?.run(engine, 1)?);
        }
        return Ok(());
    }
    println!("A pair is starlift's figure, then regex's. Above 1x, starlift is faster.\n");
    let titles =
        ["patterns", "CPU, ms", "vs regex", "slowest text, ms", "peak MiB", "on 8 threads"];
    let wide = |title: &str| Column::number(&format!("{title:>13}"));
    let columns = [Column::text("program", 16)].into_iter().chain(titles.map(wide));
    let (table, mut ratios) = (Table::start(columns.collect()), Vec::new());
    let engines = [Engine::Starlift, Engine::Regex];
    for (name, recipe) in chosen {
        let program = recipe(&args.corpus)?;
        let alone = median_runs(&program, engines, 1, args.runs)?;
        let shared = median_runs(&program, engines, THREADS, 1)?;
        let pair = |values: [f64; 2]| values.map(figure).join(" / ");
        let [memory, shared] = [alone, shared].map(|runs| runs.map(|run| run.kib as f64 / 1024.0));
        let speedup = alone[1].seconds / alone[0].seconds;
        table.row([
            name.to_owned(),
            program.patterns.len().to_string(),
            pair(alone.map(|run| run.seconds * 1e3)),
            ratio(speedup),
            pair(alone.map(|run| run.slowest * 1e3)),
            pair(memory),
            pair(shared),
        ]);
        ratios.push([speedup, memory[0] / memory[1], shared[0] / shared[1]]);
    }
    let mean = |column: usize| geometric_mean(ratios.iter().map(|row| row[column])).unwrap_or(1.0);
    let share = |column| format!("{} of it", figure(mean(column)));
    let blank = String::new;
    table.row([
        "geometric mean".to_owned(),
        blank(),
        blank(),
        ratio(mean(0)),
        blank(),
        share(1),
        share(2),
    ]);
    Ok(())
}
