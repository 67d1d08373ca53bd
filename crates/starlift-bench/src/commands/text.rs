//! `starlift-bench text`: the classic string algorithms beside the compiled matcher and `strsim`,
//! and the time that a diff or a fuzzy search takes. All inputs but the diff's are cut from the given text.

use std::fs;
use std::hint::black_box;
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use starlift::bytes::{Regex, RegexBuilder};
use starlift::{Native, fuzzy};
use starlift_text::search::{Algorithm, Searcher};
use starlift_text::{diff, distance};

use crate::table::{Column, Table, figure, ratio};
use crate::timing::{Budget, Task};

const BUDGET: Budget = Budget::from_millis(20, 100);

/// None of these can overlap another or itself, so that a regex finds every occurrence.
const NEEDLES: [&[&str]; 4] = [
    &["the"],
    &["Sherlock Holmes"],
    &["I don't know what you're talking about."],
    &["Sherlock", "Watson", "Irene", "Lestrade", "Moriarty"],
];

/// Substring search, edit distance, diff and fuzzy search
#[derive(Debug, clap::Args)]
pub struct Args {
    /// A UTF-8 text of 20,000 characters or more, such as rebar's opensubtitles/en-sampled.txt
    text: PathBuf,
}

pub fn run(args: Args) -> Result<()> {
    let text = fs::read_to_string(&args.text)
        .with_context(|| format!("cannot read {}", args.text.display()))?;
    search(text.as_bytes())?;
    println!();
    distances(&text)?;
    println!();
    diffs();
    println!();
    fuzzy_searches(text.as_bytes())
}

fn search(text: &[u8]) -> Result<()> {
    let names = Algorithm::ALL.iter().map(|algorithm| algorithm.name()).chain(["compiled"]);
    let columns = [Column::text("needles; MB/s", 44)].into_iter().chain(names.map(Column::number));
    let table = Table::start(columns.collect());
    for needles in NEEDLES {
        let mut tasks: Vec<Task> = Vec::new();
        for &algorithm in Algorithm::ALL {
            let searcher = Searcher::new(algorithm, needles)?;
            tasks.push(Box::new(move || searcher.find_all(text).len() as u64));
        }
        let pattern = Vec::from_iter(needles.iter().map(|needle| starlift::escape(needle)));
        let regex = RegexBuilder::new(&pattern.join("|")).native(Native::Always).build()?;
        tasks.push(Box::new(move || regex.find_iter(text).count() as u64));
        let speeds = agreeing(&mut tasks)?.into_iter().map(|s| figure(text.len() as f64 / s / 1e6));
        table.row([needles.join(", ")].into_iter().chain(speeds));
    }
    Ok(())
}

fn distances(text: &str) -> Result<()> {
    let titles = ["characters", "levenshtein, ns", "strsim, ns", "ratio", "indel, ns"];
    let table = Table::start(titles.map(Column::number).into());
    let characters: Vec<char> = text.chars().collect();
    ensure!(characters.len() >= 20_000, "the text has fewer than 20,000 characters");
    for length in [3, 8, 30, 100, 1_000, 10_000] {
        let pieces = characters[..20_000].chunks_exact(length).map(String::from_iter);
        let pieces: Vec<String> = pieces.collect();
        let pairs = pieces.as_chunks().0;
        let over_pairs = |measure: fn(&str, &str) -> usize| -> Task {
            Box::new(move || pairs.iter().map(|[a, b]| measure(black_box(a), b) as u64).sum())
        };
        let seconds = agreeing(&mut [distance::levenshtein, strsim::levenshtein].map(over_pairs))?;
        let indel = BUDGET.compare(&mut [over_pairs(distance::indel)])[0];
        let each = |seconds: f64| figure(seconds * 1e9 / pairs.len() as f64);
        let speedup = ratio(seconds[1] / seconds[0]);
        table.row([length.to_string(), each(seconds[0]), each(seconds[1]), speedup, each(indel)]);
    }
    Ok(())
}

fn diffs() {
    const LINES: usize = 100_000;
    let table = Table::start(vec![Column::text("100,000 lines", 44), Column::number("diff, ms")]);
    let file = |number: fn(usize) -> usize| {
        String::from_iter((0..LINES).map(|i| format!("this is line number {}\n", number(i))))
    };
    let cases = [
        ("1 in 100 rewritten", file(|i| if i % 100 == 0 { LINES + i } else { i })),
        ("1 in 10 swapped with the next", file(|i| if i % 10 < 2 { i ^ 1 } else { i })),
        ("all rewritten", file(|i| LINES + i)),
        ("all shuffled", file(|i| i * 7919 % LINES)),
    ];
    let old = file(|i| i);
    for (name, new) in cases {
        let task: Task = Box::new(|| diff::unified(old.as_bytes(), new.as_bytes(), 3).len() as u64);
        table.row([name.to_owned(), figure(BUDGET.compare(&mut [task])[0] * 1e3)]);
    }
}

/// The first search also builds the regex and the states that the text visits; later ones do not.
fn fuzzy_searches(text: &[u8]) -> Result<()> {
    let numbers = ["edits", "first, ms", "later, MB/s"].map(Column::number);
    let table = Table::start([Column::text("word", 64)].into_iter().chain(numbers).collect());
    let long = "I don't know what you're talking about, and I don't want to know";
    for (word, edits) in [("Holmes", 1), ("Holmes", 2), ("Sherlock Holmes", 3), (long, 3)] {
        let pattern = fuzzy::search(word, edits)?;
        let count = |regex: &Regex| regex.find_iter(text).count() as u64;
        let kept = Regex::new(&pattern)?;
        let seconds = agreeing(&mut [
            Box::new(|| Regex::new(&pattern).map_or(u64::MAX, |new| count(&new))),
            Box::new(|| count(&kept)),
        ])?;
        let later = figure(text.len() as f64 / seconds[1] / 1e6);
        table.row([word.to_owned(), edits.to_string(), figure(seconds[0] * 1e3), later]);
    }
    Ok(())
}

/// Times tasks that must all give the same answer.
fn agreeing(tasks: &mut [Task]) -> Result<Vec<f64>> {
    let answers: Vec<u64> = tasks.iter_mut().map(|task| task()).collect();
    ensure!(answers.iter().all(|&answer| answer == answers[0]), "the peers disagree: {answers:?}");
    Ok(BUDGET.compare(tasks))
}
