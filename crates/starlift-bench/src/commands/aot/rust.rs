//! Generated Rust beside `regex`. Each task's sum depends on every offset or group that it is given.

use std::hint::black_box;

use anyhow::{Result, ensure};
use regex::Regex;

use super::patterns::{PATTERNS, whole};
use super::texts::{COUNT, candidates, strings, value};
use crate::haystacks::Fields;
use crate::report::{Report, Row, Unit};
use crate::timing::{Budget, Task};
use crate::workload::Filter;

mod generated {
    include!(concat!(env!("OUT_DIR"), "/patterns.rs"));
}

/// The workloads of a pattern: three on short strings, and two on one long text.
const WORKLOADS: [&str; 5] = ["validate", "find", "captures", "find_iter", "captures_iter"];

struct Texts {
    candidates: Vec<String>,
    /// Lines of words and numbers, half of them with a value.
    lines: Vec<String>,
    /// Such lines, one in eight with a value.
    long: String,
}

fn line(name: &str, odds: u32, f: &mut Fields<'_>) -> String {
    let middle = if f.one_in(odds) { value(name, f) } else { f.words(2, "-") };
    format!("{} {} {middle} {}.", f.words(5, " "), f.skewed(5000), f.words(5, " "))
}

fn each<'a>(strings: &'a [String], call: impl Fn(&str) -> usize + 'a) -> Task<'a> {
    Box::new(move || strings.iter().map(|text| call(black_box(text)) as u64).sum())
}

/// The tasks of the matchers, in the order of `PATTERNS`.
macro_rules! ours {
    ($($search:ident $whole:ident [$($field:ident)*])*) => {[$(
        (|Texts { candidates, lines, long }| {
            use generated::{$search, $whole};
            macro_rules! lengths {
                () => { |groups| 0 $(+ Option::<&str>::from(groups.$field).map_or(0, str::len))* };
            }
            let span = |found: starlift::pattern::Match<'_>| found.start() + found.end();
            let long = std::slice::from_ref(long);
            [
                each(candidates, |text| $whole.is_match(text).into()),
                each(lines, move |text| $search.find(text).map_or(0, span)),
                each(lines, |text| $search.captures(text).map_or(0, lengths!())),
                each(long, move |text| $search.find_iter(text).map(span).sum()),
                each(long, |text| $search.captures_iter(text).map(lengths!()).sum()),
            ]
        }) as for<'a> fn(&'a Texts) -> [Task<'a>; 5]
    ),*]};
}

fn theirs<'a>(search: &'a Regex, whole: &'a Regex, texts: &'a Texts) -> [Task<'a>; 5] {
    let span = |found: regex::Match<'_>| found.start() + found.end();
    let lengths = |groups: regex::Captures<'_>| {
        groups.iter().skip(1).flatten().map(|m| m.len()).sum::<usize>()
    };
    let long = std::slice::from_ref(&texts.long);
    [
        each(&texts.candidates, |text| whole.is_match(text).into()),
        each(&texts.lines, move |text| search.find(text).map_or(0, span)),
        each(&texts.lines, move |text| search.captures(text).map_or(0, lengths)),
        each(long, move |text| search.find_iter(text).map(span).sum()),
        each(long, move |text| search.captures_iter(text).map(lengths).sum()),
    ]
}

pub fn run(filter: &Filter) -> Result<()> {
    let makers = ours! {
        Date WholeDate [year month day]
        Time WholeTime [hour minute second]
        Email WholeEmail [user host]
        Uuid WholeUuid [head node]
        Ipv4 WholeIpv4 [network host]
        Semver WholeSemver [major minor patch pre]
        Url WholeUrl [scheme host port path]
        Phone WholePhone [area exchange line]
        Setting WholeSetting [key value]
        LogLine WholeLogLine [time level thread message]
    };
    let budget = Budget::from_millis(10, 40);
    let caption = "Calls on short strings, and iterations over a long text";
    let mut report = Report::start(caption, vec!["starlift", "regex"], "unit");
    for ((name, pattern), ours) in PATTERNS.into_iter().zip(makers) {
        let texts = Texts {
            candidates: candidates(name),
            lines: strings(|f| line(name, 2, f)),
            long: strings(|f| line(name, 8, f)).join("\n"),
        };
        let (search, whole) = (Regex::new(pattern)?, Regex::new(&whole(pattern))?);
        let pairs = ours(&texts).into_iter().zip(theirs(&search, &whole, &texts));
        for (kind, pair) in WORKLOADS.into_iter().zip(pairs) {
            let (name, mut tasks): (_, [_; 2]) = (format!("{name}/{kind}"), pair.into());
            if !filter.accepts(&name) {
                continue;
            }
            ensure!(tasks[0]() == tasks[1](), "{name}: starlift and regex disagree");
            let (unit, note) = match kind.ends_with("_iter") {
                true => (Unit::Throughput(texts.long.len()), "MB/s"),
                false => (Unit::NanosecondsEach(COUNT), "ns"),
            };
            let seconds = budget.compare(&mut tasks).into_iter().map(Some).collect();
            report.add(Row { name, kind, unit, seconds, note: note.to_owned() });
        }
    }
    ensure!(!report.rows.is_empty(), "no workload passes the filter");
    report.finish();
    Ok(())
}
