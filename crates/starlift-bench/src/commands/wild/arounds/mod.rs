//! Patterns that need look-around or atomic groups, each alone, beside the engines that have them.

mod engines;

use std::hint::black_box;

use anyhow::{Result, ensure};
use cpu_time::ThreadTime;

pub use self::engines::run_peer;
use self::engines::{Engine, Peer, with_pcre2, with_starlift};
use super::corpus::Corpus;
use super::engines::Call;
use super::programs::{grok_texts, tokenizer_texts};
use crate::table::{Column, Table, figure, ratio};
use crate::timing::{geometric_mean, median};
use crate::workload::Filter;

const MINED_LINES: usize = 10_000;

/// Time the patterns that need look-around or atomic groups, beside PCRE2's JIT
#[derive(Debug, clap::Args)]
pub struct Args {
    #[command(flatten)]
    corpus: Corpus,
    #[command(flatten)]
    filter: Filter,
    /// How often to run starlift and PCRE2. The median is shown
    #[arg(long, default_value_t = 3, value_parser = clap::value_parser!(u8).range(1..))]
    runs: u8,
    /// Time only the patterns that hold this text
    #[arg(long, value_name = "TEXT", default_value = "", allow_hyphen_values = true)]
    holding: String,
    /// Leave out fancy-regex and resharp, which take most of the time
    #[arg(long)]
    pcre2_only: bool,
    /// How many of the slowest patterns to name for each workload
    #[arg(long, default_value_t = 3)]
    slowest: usize,
}

/// Whether `regex` refuses the pattern or misreads a possessive repeat, and both main engines take it.
fn needs_the_syntax(pattern: &str) -> bool {
    let signs = ["(?=", "(?!", "(?<=", "(?<!", "(?>"];
    let is_refused =
        signs.iter().any(|sign| pattern.contains(sign)) && regex::Regex::new(pattern).is_err();
    let is_misread =
        regex::Regex::new(r"[^\\][*+?]\+|[0-9,]\}\+").is_ok_and(|sign| sign.is_match(pattern));
    (is_refused || is_misread)
        && [with_starlift, with_pcre2]
            .iter()
            .all(|engine| engine(pattern, Call::IsMatch, &[]).is_some())
}

/// The CPU seconds of one pattern.
struct Times {
    pattern: String,
    starlift: f64,
    pcre2: f64,
    /// Those of fancy-regex and resharp, if they take the pattern.
    others: [Option<f64>; 2],
    given_up: usize,
}

fn measure(args: &Args, patterns: Vec<String>, call: Call, texts: &[String]) -> Result<Vec<Times>> {
    let time = |engine: Engine, pattern: &str| {
        let start = ThreadTime::now();
        let run = black_box(engine(black_box(pattern), call, texts));
        run.map(|run| (start.elapsed().as_secs_f64(), run))
    };
    let mut samples = vec![(Vec::new(), Vec::new(), 0); patterns.len()];
    // Each round goes through all patterns, so that no pattern finds the caches as it left them.
    for round in 0..usize::from(args.runs) {
        for (index, (pattern, (own, peers, given_up))) in
            patterns.iter().zip(&mut samples).enumerate()
        {
            // The second to run finds the texts in the cache, so the engines take turns at it.
            let (turn, mut engines) = ((round + index) % 2, [with_starlift, with_pcre2]);
            engines.rotate_left(turn);
            let mut runs =
                engines.map(|engine| time(engine, pattern).expect("it was accepted before"));
            runs.rotate_left(turn);
            let [ours, theirs] = runs;
            ensure!(
                theirs.1.given_up > 0 || ours.1.digest == theirs.1.digest,
                "the engines disagree on {pattern}"
            );
            own.push(ours.0);
            peers.push(theirs.0);
            *given_up = theirs.1.given_up;
        }
    }
    let times = patterns.into_iter().zip(samples).map(|(pattern, (own, peers, given_up))| {
        let time =
            |peer: Peer| if args.pcre2_only { Ok(None) } else { peer.time(&pattern, call, texts) };
        let others = [time(Peer::FancyRegex)?, time(Peer::Resharp)?];
        Ok(Times { pattern, starlift: median(own), pcre2: median(peers), others, given_up })
    });
    times.collect()
}

pub fn run(args: &Args) -> Result<()> {
    type Texts = fn(&Corpus) -> Result<Vec<String>>;
    let workloads: [(&str, Call, Texts); 3] = [
        ("tokenizers", Call::FindIter, tokenizer_texts),
        ("grok", Call::Captures, grok_texts),
        ("mined-java", Call::IsMatch, |corpus| corpus.mixed_lines(MINED_LINES)),
    ];
    println!(
        "Above 1x, starlift is faster. A ratio is the geometric mean over the patterns that a peer takes.\n"
    );
    let titles = [
        "patterns",
        "starlift, ms",
        "PCRE2, ms",
        "vs PCRE2",
        "lowest",
        "PCRE2 gave up",
        "vs fancy-regex (of)",
        "vs resharp (of)",
    ];
    let columns = [Column::text("workload", 12)].into_iter().chain(titles.map(Column::number));
    let (table, mut means, mut slowest) = (Table::start(columns.collect()), Vec::new(), Vec::new());
    for (name, call, texts) in
        workloads.into_iter().filter(|workload| args.filter.accepts(workload.0))
    {
        let mut patterns = args.corpus.file(name)?.patterns;
        patterns.retain(|pattern| pattern.contains(&args.holding) && needs_the_syntax(pattern));
        let mut all = measure(args, patterns, call, &texts(&args.corpus)?)?;
        let speedup = |times: &Times| times.pcre2 / times.starlift;
        all.sort_by(|a, b| speedup(a).total_cmp(&speedup(b)));
        let mean = geometric_mean(all.iter().map(speedup)).unwrap_or(1.0);
        let other = |index: usize| {
            let ratios =
                || all.iter().filter_map(|times| Some(times.others[index]? / times.starlift));
            geometric_mean(ratios())
                .map_or("-".to_owned(), |mean| format!("{} ({})", ratio(mean), ratios().count()))
        };
        table.row([
            name.to_owned(),
            all.len().to_string(),
            figure(all.iter().map(|times| times.starlift * 1e3).sum()),
            figure(all.iter().map(|times| times.pcre2 * 1e3).sum()),
            ratio(mean),
            ratio(all.first().map_or(1.0, speedup)),
            all.iter().map(|times| times.given_up).sum::<usize>().to_string(),
            other(0),
            other(1),
        ]);
        means.push(mean);
        slowest.extend(all.iter().take(args.slowest).map(|times| {
            let pattern = times.pattern.escape_debug().to_string().replace(r"\\", r"\");
            format!(
                "- {name}: {} in {} ms, `{pattern:.100}`",
                ratio(speedup(times)),
                figure(times.starlift * 1e3)
            )
        }));
    }
    println!("\nGeometric mean against PCRE2: {}", ratio(geometric_mean(means).unwrap_or(1.0)));
    println!("\nThe slowest patterns:\n\n{}", slowest.join("\n"));
    Ok(())
}
