//! `fuzzy`: counting the lines that have one of many words within a few edits, beside a plain loop of
//! Myers's bit-vector algorithm over the words. Both start from nothing each time.

use std::collections::BTreeSet;
use std::path::PathBuf;

use anyhow::ensure;
use fastrand::Rng;
use starlift::fuzzy::WordList;

use crate::haystacks::Text;
use crate::table::{Column, Table, figure, ratio};
use crate::timing::{Budget, Task};

const TEXT_SIZE: usize = 900_000;
const BUDGET: Budget = Budget::from_millis(50, 400);

/// Search for lists of words with a few edits, beside a loop of Myers's algorithm
#[derive(Debug, clap::Args)]
pub struct Args {
    /// The rebar folder, for its sample of prose
    dir: PathBuf,
    /// Also write each case's list and text to this folder, to time `starlift grep` on them
    #[arg(long, value_name = "FOLDER")]
    save: Option<PathBuf>,
}

pub fn run(args: Args) -> anyhow::Result<()> {
    let rng = &mut Rng::with_seed(1);
    let mut prose = Text::English.make(&args.dir, TEXT_SIZE)?;
    // The peer reads bytes.
    prose.retain(|c| c.is_ascii());
    let dna = Text::Dna.make(&args.dir, TEXT_SIZE)?;
    let few_lines = String::from_iter(prose.split_inclusive('\n').take(3000));
    let mut words = |lens: std::ops::Range<usize>| {
        let all = prose.split(|c: char| !c.is_ascii_alphabetic());
        pick(all.filter(|word| lens.contains(&word.len())), 100, rng)
    };
    let (short, long) = (words(5..13), words(9..17));
    let phrases = pick(prose.lines().filter(|line| (20..60).contains(&line.len())), 200, rng);
    let barcode = |_| String::from_iter((0..12).map(|_| ['A', 'C', 'G', 'T'][rng.usize(..4)]));
    let barcodes = Vec::from_iter((0..96).map(barcode));

    let numbers = ["edits", "lines", "starlift ms", "Myers ms", "speed"].map(Column::number);
    let table = Table::start([Column::text("list", 16)].into_iter().chain(numbers).collect());
    for (name, list, edits, text) in [
        ("100 words", &short, 3, &prose),
        ("100 long words", &long, 3, &prose),
        ("200 phrases", &phrases, 3, &few_lines),
        ("96 barcodes", &barcodes, 2, &dna),
    ] {
        if let Some(path) = args.save.as_ref().map(|folder| folder.join(name.replace(' ', "-"))) {
            std::fs::write(path.with_extension("list"), list.join("\n"))?;
            std::fs::write(path.with_extension("txt"), text)?;
        }
        let (ours, peer) = (|| with_list(list, edits, text), || with_myers(list, edits, text));
        let lines = ours();
        ensure!(lines == peer(), "the counts differ for {name}");
        let mut tasks: [Task<'_>; 2] = [Box::new(ours), Box::new(peer)];
        let seconds = BUDGET.compare(&mut tasks);
        let counts = [name.to_owned(), edits.to_string(), lines.to_string()];
        let times = seconds.iter().map(|seconds| figure(seconds * 1e3));
        table.row(counts.into_iter().chain(times).chain([ratio(seconds[1] / seconds[0])]));
    }
    Ok(())
}

fn pick<'t>(from: impl Iterator<Item = &'t str>, count: usize, rng: &mut Rng) -> Vec<String> {
    let mut distinct = Vec::from_iter(BTreeSet::from_iter(from));
    rng.shuffle(&mut distinct);
    distinct.into_iter().take(count).map(str::to_owned).collect()
}

fn with_list(words: &[String], edits: usize, text: &str) -> u64 {
    let list = WordList::new(words, edits).expect("the words are short");
    let (mut rest, mut count) = (text.as_bytes(), 0);
    while let Some(line) = list.find_line(rest) {
        count += 1;
        rest = rest.get(line.end + 1..).unwrap_or_default();
    }
    count
}

/// Leaves a line at the first word that it has. Each word has from `edits + 1` to 64 bytes.
fn with_myers(words: &[String], edits: usize, text: &str) -> u64 {
    let table = |word: &String| {
        let mut equal = [0_u64; 256];
        word.bytes().enumerate().for_each(|(row, byte)| equal[usize::from(byte)] |= 1 << row);
        (equal, word.len())
    };
    let tables = Vec::from_iter(words.iter().map(table));
    let occurs = |&(ref equal, len): &([u64; 256], usize), line: &str| {
        let (mut rises, mut falls, mut score, last) = (u64::MAX, 0, len, 1 << (len - 1));
        line.bytes().any(|byte| {
            let equal = equal[usize::from(byte)];
            let across = ((equal & rises).wrapping_add(rises) ^ rises) | equal;
            let (grows, shrinks, down) = (falls | !(across | rises), rises & across, equal | falls);
            score = score + usize::from(grows & last != 0) - usize::from(shrinks & last != 0);
            (rises, falls) = (shrinks << 1 | !(down | grows << 1), grows << 1 & down);
            score <= edits
        })
    };
    text.lines().filter(|line| tables.iter().any(|table| occurs(table, line))).count() as u64
}
