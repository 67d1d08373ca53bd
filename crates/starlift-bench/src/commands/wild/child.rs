//! One program on one engine, in a process of its own, so that it starts cold and its memory can
//! be told. The parent writes the program to standard input, and reads the outcome as JSON.

use std::io::{Read, Write};
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use clap::ValueEnum;
use cpu_time::ProcessTime;
use serde::{Deserialize, Serialize};

use super::engines::{Call, Engine, Pattern, Set};

/// What a program does with its patterns for each text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Task {
    /// Calls every pattern.
    Each(Call),
    /// Asks each pattern in turn for its groups, until one matches.
    FirstThatMatches,
    /// Asks one set of them all which match.
    AsOneSet,
}

/// Patterns, texts, and what to do with them.
#[derive(Clone, Debug)]
pub struct Program {
    pub task: Task,
    pub patterns: Vec<String>,
    pub texts: Vec<String>,
}

/// The first line of a child's input. The patterns and then the texts follow, with nothing between
/// them. The child thus frees no large buffer that the engine could use unnoticed.
#[derive(Serialize, Deserialize)]
struct Header {
    task: Task,
    threads: usize,
    pattern_count: usize,
    lengths: Vec<u32>,
}

#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct Outcome {
    /// CPU seconds of all threads, building included.
    pub seconds: f64,
    /// The part of them before the first text.
    pub building: f64,
    /// The seconds that the slowest text took.
    pub slowest: f64,
    /// The peak of resident memory, less what the process had before building. It includes the pages
    /// of the program's own code that the engine touched.
    pub kib: u64,
    /// Depends on every answer.
    pub digest: u64,
}

impl Program {
    /// Runs the program in a new process. The threads share the patterns and divide the texts.
    pub fn run(&self, engine: Engine, threads: usize) -> Result<Outcome> {
        let strings = || self.patterns.iter().chain(&self.texts);
        let lengths = strings().map(|string| string.len() as u32).collect();
        let header =
            Header { task: self.task, threads, pattern_count: self.patterns.len(), lengths };
        let mut input = serde_json::to_string(&header)? + "\n";
        input.extend(strings().map(String::as_str));

        let name = engine.to_possible_value().context("an engine has a name")?;
        let mut command = Command::new(std::env::current_exe()?);
        command.args(["wild", "child", name.get_name()]);
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
        child.stdin.take().context("it is piped")?.write_all(input.as_bytes())?;
        let output = child.wait_with_output()?;
        ensure!(output.status.success(), "{} failed", name.get_name());
        Ok(serde_json::from_slice(&output.stdout)?)
    }
}

pub fn run(engine: Engine) -> Result<()> {
    let mut input = String::new();
    std::io::stdin().read_to_string(&mut input)?;
    let (header, mut rest) = input.split_once('\n').context("the input has no header")?;
    let header: Header = serde_json::from_str(header)?;
    let mut strings = Vec::with_capacity(header.lengths.len());
    for &len in &header.lengths {
        let string;
        (string, rest) = rest.split_at_checked(len as usize).context("the input is cut short")?;
        strings.push(string);
    }
    let (patterns, texts) = strings.split_at(header.pattern_count);
    let outcome = match (engine, header.task == Task::AsOneSet) {
        (Engine::Starlift, false) => separately::<starlift::Regex>(&header, patterns, texts),
        (Engine::Regex, false) => separately::<regex::Regex>(&header, patterns, texts),
        (_, false) => anyhow::bail!("{engine:?} runs only sets"),
        (Engine::Starlift, true) => together::<starlift::RegexSet>(&header, patterns, texts),
        (Engine::Regex, true) => together::<regex::RegexSet>(&header, patterns, texts),
        (Engine::RegexFiltered, true) => {
            together::<regex_filtered::Regexes>(&header, patterns, texts)
        }
        #[cfg(feature = "hyperscan")]
        (Engine::Hyperscan, true) => {
            together::<super::engines::hyperscan::Rules>(&header, patterns, texts)
        }
    }?;
    println!("{}", serde_json::to_string(&outcome)?);
    Ok(())
}

/// A program with a regex for each pattern.
fn separately<P: Pattern>(header: &Header, patterns: &[&str], texts: &[&str]) -> Result<Outcome> {
    let build = || Ok(patterns.iter().map(|pattern| P::build(pattern)).collect::<Vec<_>>());
    measure(header.threads, texts, build, |regexes, text| match header.task {
        Task::Each(call) => regexes.iter().map(|regex| regex.call(call, text)).sum(),
        _ => (regexes.iter().zip(0..))
            .map(|(regex, index)| (regex.call(Call::Captures, text), index))
            .find(|&(digest, _)| digest != 0)
            .map_or(0, |(digest, index)| digest + index),
    })
}

/// A program with one set of all the patterns.
fn together<S: Set>(header: &Header, patterns: &[&str], texts: &[&str]) -> Result<Outcome> {
    measure(header.threads, texts, || S::build(patterns), S::matches)
}

fn measure<T: Sync>(
    threads: usize,
    texts: &[&str],
    build: impl FnOnce() -> Result<T>,
    search: impl Fn(&T, &str) -> u64 + Sync,
) -> Result<Outcome> {
    let before = memory("VmRSS")?;
    let start = ProcessTime::now();
    let built = build()?;
    let building = start.elapsed().as_secs_f64();
    let share = |first: usize| {
        let (mut digest, mut slowest) = (0, 0.0);
        for text in texts.iter().skip(first).step_by(threads) {
            let start = Instant::now();
            digest += search(&built, text);
            slowest = start.elapsed().as_secs_f64().max(slowest);
        }
        (digest, slowest)
    };
    let (digest, slowest) = std::thread::scope(|scope| {
        let others: Vec<_> = (1..threads).map(|first| scope.spawn(move || share(first))).collect();
        let own = share(0);
        let others = others.into_iter().map(|thread| thread.join().expect("no search panics"));
        others.fold(own, |a, b| (a.0 + b.0, f64::max(a.1, b.1)))
    });
    let seconds = start.elapsed().as_secs_f64();
    let kib = memory("VmHWM")?.saturating_sub(before);
    Ok(Outcome { seconds, building, slowest, kib, digest })
}

/// A figure of this process, in KiB.
fn memory(field: &str) -> Result<u64> {
    let status =
        std::fs::read_to_string("/proc/self/status").context("measuring memory needs Linux")?;
    let line = status.lines().find_map(|line| line.strip_prefix(field)?.strip_prefix(':'));
    Ok(line.context("the kernel reports no memory")?.trim_end_matches("kB").trim().parse()?)
}
