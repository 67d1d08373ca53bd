//! Patterns that need look-around or atomic groups, each alone, beside the engines that have them.

use std::hint::black_box;

use anyhow::{Result, ensure};
use cpu_time::ThreadTime;
use starlift::{Dialect, RegexBuilder};

use super::corpus::Corpus;
use super::engines::{Call, Pattern, digest_of_span};
use super::programs::{grok_texts, tokenizer_texts};
use crate::table::{Column, Table, figure, ratio};
use crate::timing::{geometric_mean, median};
use crate::workload::Filter;

const MINED_LINES: usize = 10_000;
/// PCRE2's default of 32 KiB is too small for some of the patterns.
const JIT_STACK_BYTES: usize = 16 << 20;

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

/// Builds a pattern and searches the texts.
type Engine = fn(&str, Call, &[String]) -> Option<Run>;

/// What an engine that accepts the pattern has found.
#[derive(Clone, Copy, Default)]
struct Run {
    digest: u64,
    /// The texts on which it reached a limit.
    given_up: usize,
}

impl FromIterator<Option<u64>> for Run {
    fn from_iter<I: IntoIterator<Item = Option<u64>>>(texts: I) -> Run {
        texts.into_iter().fold(Run::default(), |run, text| Run {
            digest: run.digest + text.unwrap_or(0),
            given_up: run.given_up + usize::from(text.is_none()),
        })
    }
}

fn with_starlift(pattern: &str, call: Call, texts: &[String]) -> Option<Run> {
    let regex = RegexBuilder::new(pattern).dialect(Dialect::Pcre).build().ok()?;
    // Both engines fill groups that they keep between calls.
    let mut groups = regex.capture_locations();
    let search = |text: &String| {
        Some(match call {
            Call::Captures => regex.captures_read(&mut groups, text).map_or(0, |_| {
                (0..groups.len())
                    .filter_map(|i| groups.get(i))
                    .map(|g| digest_of_span(g.0..g.1))
                    .sum()
            }),
            _ => regex.call(call, text),
        })
    };
    Some(texts.iter().map(search).collect())
}

fn with_pcre2(pattern: &str, call: Call, texts: &[String]) -> Option<Run> {
    let mut builder = pcre2::bytes::RegexBuilder::new();
    builder.utf(true).ucp(true).jit(true).max_jit_stack_size(Some(JIT_STACK_BYTES));
    let regex = builder.build(pattern).ok()?;
    let mut groups = regex.capture_locations();
    let search = |text: &String| match call {
        Call::IsMatch => Some(regex.is_match(text.as_bytes()).ok()?.into()),
        Call::Captures => {
            Some(regex.captures_read(&mut groups, text.as_bytes()).ok()?.map_or(0, |_| {
                (0..groups.len())
                    .filter_map(|i| groups.get(i))
                    .map(|g| digest_of_span(g.0..g.1))
                    .sum()
            }))
        }
        Call::FindIter => {
            // The crate's own iterator steps into the middle of a character after an empty match.
            let (mut at, mut sum) = (0, 0);
            while let Some(found) = regex.captures_read_at(&mut groups, text.as_bytes(), at).ok()? {
                sum += digest_of_span(found.start()..found.end());
                at = found.end();
                if found.start() == at {
                    let Some(next) = text[at..].chars().next() else { break };
                    at += next.len_utf8();
                }
            }
            Some(sum)
        }
    };
    Some(texts.iter().map(search).collect())
}

fn with_fancy_regex(pattern: &str, call: Call, texts: &[String]) -> Option<Run> {
    let regex = fancy_regex::Regex::new(pattern).ok()?;
    let search = |text: &String| match call {
        Call::IsMatch => Some(regex.is_match(text.as_str()).ok()?.into()),
        Call::Captures => Some(regex.captures(text.as_str()).ok()?.is_some().into()),
        Call::FindIter => regex.find_iter(text.as_str()).map(|found| found.ok().map(|_| 1)).sum(),
    };
    Some(texts.iter().map(search).collect())
}

/// It has no groups and takes the longest match, so it answers an easier question.
fn with_resharp(pattern: &str, call: Call, texts: &[String]) -> Option<Run> {
    let regex = resharp::Regex::new(pattern).ok()?;
    let search = |text: &String| match call {
        Call::IsMatch | Call::Captures => Some(regex.is_match(text.as_bytes()).ok()?.into()),
        Call::FindIter => Some(regex.find_all(text.as_bytes()).ok()?.len() as u64),
    };
    Some(texts.iter().map(search).collect())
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
        let others = [with_fancy_regex, with_resharp]
            .map(|engine| Some((!args.pcre2_only).then(|| time(engine, &pattern))??.0));
        Times { pattern, starlift: median(own), pcre2: median(peers), others, given_up }
    });
    Ok(times.collect())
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
