//! `lines`: the cost of one call on a short line, through the `str` API with default settings. Each
//! run goes over thousands of different lines, which all match or all do not.

use anyhow::{Result, ensure};

use crate::haystacks::Fields;
use crate::report::{Report, Row, Unit};
use crate::timing::{Budget, Task};
use crate::tuning::Tuning;
use crate::workload::Filter;

const LINES: usize = 10_000;
const LENGTHS: std::ops::RangeInclusive<usize> = 10..=100;

type MakeLine = fn(&mut Fields<'_>) -> String;

/// A name, a pattern, and the makers of lines that mostly match and mostly do not.
#[rustfmt::skip]
const CASES: [(&str, &str, MakeLine, MakeLine); 8] = [
    ("literal", r"connection (reset|refused)", |f| amid(f, |_| "connection refused".into()), sentence),
    ("caseless", r"(?i)\b(warning|fatal)\b", |f| amid(f, |f| f.pick(&["Warning:", "FATAL"]).into()), sentence),
    ("date", r"(\d{4})-(\d{2})-(\d{2})", |f| amid(f, |f| f.date()), sentence),
    ("email", r"([\w.+-]+)@([\w-]+\.[\w.]+)", |f| amid(f, |f| f.email()), sentence),
    ("ip-address", r"(\d{1,3})\.(\d{1,3})\.(\d{1,3})\.(\d{1,3})", |f| amid(f, |f| f.ip()), sentence),
    ("whole-uuid", r"^([0-9a-f]{8})(?:-[0-9a-f]{4}){3}-([0-9a-f]{12})$", |f| f.uuid(), |f| f.uuid().replacen(f.rng.digit(16), "_", 1)),
    ("setting", r"^\s*(\w+)\s*=\s*(.*)$", |f| format!("{} = {}", f.words(3, "_"), sentence(f)), sentence),
    ("extension", r"\.(png|jpe?g|gif)$", |f| f.path() + f.pick(&[".png", ".jpg"]), |f| f.path()),
];

fn sentence(f: &mut Fields<'_>) -> String {
    format!("{} {} {}", f.words(9, " "), f.skewed(5000), f.words(9, " "))
}

fn amid(f: &mut Fields<'_>, middle: MakeLine) -> String {
    format!("{} {} {}", f.words(7, " "), middle(f), f.words(7, " "))
}

/// Time single calls of is_match, find and captures on lines of 10 to 100 bytes
#[derive(Debug, clap::Args)]
pub struct Args {
    #[command(flatten)]
    filter: Filter,
    /// Milliseconds of searching before each peer is timed
    #[arg(long, value_name = "MS", default_value_t = 100)]
    warm_up: u64,
    /// Milliseconds of timing for each peer on each workload
    #[arg(long, value_name = "MS", default_value_t = 40)]
    time: u64,
    #[command(flatten)]
    tuning: Tuning,
}

/// A task for each method, for a regex of either crate. Its sum depends on every reported offset.
macro_rules! tasks {
    ($regex:ident, $lines:ident) => {{
        let is_match = task(&$lines, |line| usize::from($regex.is_match(line)));
        let find = task(&$lines, |line| $regex.find(line).map_or(0, |m| m.start() + m.end()));
        let captures = task(&$lines, |line| {
            let groups = $regex.captures(line);
            groups.map_or(0, |groups| groups.iter().flatten().map(|m| m.start() + m.end()).sum())
        });
        [("is_match", is_match), ("find", find), ("captures", captures)]
    }};
}

fn task<'a>(lines: &'a [String], call: impl Fn(&str) -> usize + 'a) -> Task<'a> {
    Box::new(move || lines.iter().map(|line| call(line) as u64).sum())
}

pub fn run(args: Args) -> Result<()> {
    let budget = Budget::from_millis(args.warm_up, args.time);
    let peers = vec!["starlift", "regex"];
    let mut report = Report::start("One call, in ns", peers, "starlift's engine");
    for (case, pattern, make_hit, make_miss) in CASES {
        let theirs = regex::Regex::new(pattern)?;
        let mut builder = starlift::RegexBuilder::new(pattern);
        let ours = builder.native(args.tuning.native()).forced(args.tuning.forced()).build()?;
        for (outcome, make, hit) in [("hit", make_hit, true), ("miss", make_miss, false)] {
            let mut rng = fastrand::Rng::with_seed(1);
            let mut fields = Fields::new(&mut rng);
            let lines: Vec<String> = std::iter::repeat_with(|| make(&mut fields))
                .filter(|line| LENGTHS.contains(&line.len()) && theirs.is_match(line) == hit)
                .take(LINES)
                .collect();
            let pairs = tasks!(ours, lines).into_iter().zip(tasks!(theirs, lines));
            for ((method, our_task), (_, their_task)) in pairs {
                let name = format!("{case}/{outcome}/{method}");
                if !args.filter.accepts(&name) {
                    continue;
                }
                let mut tasks = [our_task, their_task];
                let seconds = budget.compare(&mut tasks).into_iter().map(Some).collect();
                ensure!(tasks[0]() == tasks[1](), "{name}: starlift and regex disagree");
                let (unit, note) = (Unit::NanosecondsEach(LINES), ours.engine().to_string());
                report.add(Row { name, kind: method, unit, seconds, note });
            }
        }
    }
    ensure!(!report.rows.is_empty(), "no workload passes the filter");
    report.finish();
    Ok(())
}
