//! `costs`: measures the constants by which the engine decides when to plan and to compile, and prints
//! them beside those in `crates/starlift/src/engine/tuning.rs`.
//!
//! What compiled code saves is the difference between a regex that is held to the lazy DFA and one that
//! is compiled at once, on work that isolates one constant at a time.

use std::time::Instant;

use anyhow::{Result, ensure};
use fastrand::Rng;
use starlift::internal::{Costs, Forced, ForcedFilter};
use starlift::{EngineKind, Regex, RegexBuilder};
use starlift_automata::{Mode, Scope, Semantics, Tags};
use starlift_jit::matcher::Matcher;
use starlift_plan::{
    Coverage, Effort, Pipeline, Plan, Prefilter, Sample, Shapes, Texts, Trial, Wanted,
};
use starlift_runtime::Kernels;

use crate::table::{Column, Table, figure};
use crate::timing::{Budget, Task, median};

/// Measure the cost constants of the engine's tiers
#[derive(Debug, clap::Args)]
pub struct Args {
    /// Milliseconds of timing for each measurement
    #[arg(long, value_name = "MS", default_value_t = 100)]
    time: u64,
}

const WORDS: usize = 20_000;

pub fn run(args: Args) -> Result<()> {
    let budget = Budget::from_millis(args.time / 5, args.time);
    let mut rng = Rng::with_seed(1);
    let word = |_| (0..rng.usize(2..9)).map(|_| rng.lowercase()).chain([' ']).collect::<String>();
    let text: String = (0..WORDS).map(word).collect();
    let (bytes, words) = (text.len() as f64, WORDS as f64);
    let saved = |pattern: &str, search: &dyn Fn(&Regex) -> usize| -> Result<f64> {
        let mut tasks: Vec<Task> = Vec::new();
        for tier in [EngineKind::LazyDfa, EngineKind::Native] {
            let forced =
                Forced { tier: Some(tier), filter: Some(ForcedFilter::Off), ..Forced::default() };
            let regex = RegexBuilder::new(pattern).forced(forced).build()?;
            tasks.push(Box::new(move || search(&regex) as u64));
        }
        let seconds = budget.compare(&mut tasks);
        Ok((seconds[0] - seconds[1]) * 1e9)
    };
    let find = |regex: &Regex| regex.find_iter(&text).count();

    let byte = saved("^(?:[a-z]+ )*$", &find)? / bytes;
    // Every word is one match, with a call of its own. With a space after it, that takes no failure.
    let found = saved("[a-z]+ ", &find)? / words - byte * bytes / words;
    // Without the space, an attempt there fails after each word.
    let attempt = saved("[a-z]+", &find)? / words - found - byte * bytes / words;
    let (planning, planning_byte) = planning(&text)?;
    let (emitting, emitting_state) = compiling(true)?;
    let (compiling, compiling_state) = compiling(false)?;

    let assumed = Costs::MEASURED;
    let columns = ["assumed, ns", "measured, ns"].map(Column::number);
    let table = Table::start([Column::text("constant", 16)].into_iter().chain(columns).collect());
    for (name, assumed, measured) in [
        ("call", assumed.call, found - attempt),
        ("attempt", assumed.attempt, attempt),
        ("byte", assumed.byte, byte),
        ("planning", assumed.planning, planning),
        ("planning_byte", assumed.planning_byte, planning_byte),
        ("emitting", assumed.emitting, emitting),
        ("emitting_state", assumed.emitting_state, emitting_state),
        ("compiling", assumed.compiling, compiling),
        ("compiling_state", assumed.compiling_state, compiling_state),
    ] {
        table.row([name.to_owned(), assumed.to_string(), figure(measured.max(0.001))]);
    }
    let (states, time) = emitting_alone()?;
    println!("\nFrom a DFA of {states} states to loaded quick code: {} µs", figure(time / 1e3));
    Ok(())
}

/// Planning, verifying, emitting, loading and freeing, for the states of a parser of log lines.
fn emitting_alone() -> Result<(usize, f64)> {
    let pattern = r#"(?-u)^([!-~]+) ([!-~]+) (\w+) \[([ -\\]*)\] "(\w+) ([!-~]+) ([ !#-~]*)" (\d+) (\d+) "([ !#-~]*)" (\w+) (\w+)$"#;
    let pipeline = Pipeline::new(&[pattern], &Default::default(), 1 << 20)?;
    let mode = Mode { semantics: Semantics::First, scope: Scope::Anchored, tags: Tags::Groups };
    let dfa = pipeline.stages(mode, Coverage::Whole, Default::default(), Shapes::Quick)?.minimal;
    let time = nanoseconds(|| Ok(Matcher::quickly(&Plan::new(&dfa, Shapes::Quick)).map(drop)?))?;
    Ok((dfa.state_count(), time))
}

/// The line through two points: its value at 0, and its slope.
fn line([(x0, y0), (x1, y1)]: [(f64, f64); 2]) -> (f64, f64) {
    let slope = (y1 - y0) / (x1 - x0);
    (y0 - slope * x0, slope)
}

fn nanoseconds(mut work: impl FnMut() -> Result<()>) -> Result<f64> {
    let once = |_| {
        let start = Instant::now();
        work().map(|()| start.elapsed().as_secs_f64() * 1e9)
    };
    Ok(median((0..9).map(once).collect::<Result<_>>()?))
}

/// A quick plan, by the length of the pattern.
fn planning(text: &str) -> Result<(f64, f64)> {
    let point = |pattern: &str| -> Result<(f64, f64)> {
        let pipeline = Pipeline::new(&[pattern], &Default::default(), 1 << 20)?;
        let (patterns, kernels) = (pipeline.patterns(), Kernels::best());
        let (prefilter, sample) = (Prefilter::new(patterns, kernels), Sample::of(text.as_bytes()));
        let time = nanoseconds(|| {
            let texts = (Texts::Long(sample), Effort::Quick);
            let mut trial = Trial::new(patterns, Some(&prefilter), texts, (kernels.isa(), kernels));
            let mut lazy = pipeline.stand_in(Semantics::First);
            sample.pieces().any(|piece| {
                trial.race((patterns, Some(&prefilter)), piece, Wanted::All, &mut lazy);
                trial.has_seen(Sample::SIZE)
            });
            std::hint::black_box(trial.finish(&pipeline));
            Ok(())
        })?;
        Ok((pattern.len() as f64, time))
    };
    let long =
        r"(?i)\b(?:[a-z]+ing|\w+ed)\s+(\d{1,3}|[a-z]{4})[.,;]\s*(?:and|or)\s+\w+\s*=\s*(\S+)";
    Ok(line([point(r"\w+ \d+")?, point(long)?]))
}

/// Building and compiling a DFA, by the number of its states.
fn compiling(quick: bool) -> Result<(f64, f64)> {
    let point = |fields: usize| -> Result<(f64, f64)> {
        // Three states for each field. A pattern that is tied to the start gets no filter planned.
        let pattern = format!("^(?:[a-z]+[=:][0-9a-f]*,){{{fields}}}");
        let forced = Forced { tier: Some(EngineKind::Native), quick, ..Forced::default() };
        let time = nanoseconds(|| {
            let regex = RegexBuilder::new(&pattern).forced(forced).build()?;
            regex.find("a=,".repeat(fields).as_str());
            ensure!(regex.engine().kind() == EngineKind::Native, "{}", regex.engine());
            Ok(())
        })?;
        Ok(((3 * fields) as f64, time))
    };
    Ok(line([point(2)?, point(30)?]))
}
