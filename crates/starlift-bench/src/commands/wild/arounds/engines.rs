//! The engines that have look-around. Two may take minutes on one pattern, so they run in a process of
//! their own, which ends itself in time.

use std::io::{BufReader, Write};
use std::process::{Command, Stdio};
use std::time::Duration;

use anyhow::{Context, Result};
use cpu_time::ThreadTime;
use serde::{Deserialize, Serialize};
use starlift::{Dialect, RegexBuilder};

use crate::commands::wild::engines::{Call, Pattern, digest_of_span};

/// A peer that takes longer on one pattern is counted as having taken this long.
const PATIENCE: Duration = Duration::from_secs(2);
/// PCRE2's default of 32 KiB is too small for some of the patterns.
const JIT_STACK_BYTES: usize = 16 << 20;

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub enum Peer {
    FancyRegex,
    Resharp,
}

impl Peer {
    /// The CPU seconds of one run, or `None` if it refuses the pattern or crashes.
    pub fn time(self, pattern: &str, call: Call, texts: &[String]) -> Result<Option<f64>> {
        let mut command = Command::new(std::env::current_exe()?);
        command
            .args(["wild", "peer"])
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::null());
        let mut child = command.spawn()?;
        child
            .stdin
            .take()
            .context("it is piped")?
            .write_all(&serde_json::to_vec(&(self, pattern, call, texts))?)?;
        Ok(String::from_utf8(child.wait_with_output()?.stdout)?
            .lines()
            .next()
            .and_then(|line| line.parse().ok()))
    }
}

/// The other end of [`Peer::time`].
pub fn run_peer() -> Result<()> {
    let (peer, pattern, call, texts): (Peer, String, Call, Vec<String>) =
        serde_json::from_reader(BufReader::new(std::io::stdin()))?;
    std::thread::spawn(|| {
        std::thread::sleep(PATIENCE);
        println!("{}", PATIENCE.as_secs_f64());
        std::process::exit(0);
    });
    let engine = match peer {
        Peer::FancyRegex => with_fancy_regex,
        Peer::Resharp => with_resharp,
    };
    let start = ThreadTime::now();
    if std::hint::black_box(engine(&pattern, call, &texts)).is_some() {
        println!("{}", start.elapsed().as_secs_f64());
    }
    Ok(())
}

/// Builds a pattern and searches the texts.
pub type Engine = fn(&str, Call, &[String]) -> Option<Run>;

/// What an engine that accepts the pattern has found.
#[derive(Clone, Copy, Default)]
pub struct Run {
    pub digest: u64,
    /// The texts on which it reached a limit.
    pub given_up: usize,
}

impl FromIterator<Option<u64>> for Run {
    fn from_iter<I: IntoIterator<Item = Option<u64>>>(texts: I) -> Run {
        texts.into_iter().fold(Run::default(), |run, text| Run {
            digest: run.digest + text.unwrap_or(0),
            given_up: run.given_up + usize::from(text.is_none()),
        })
    }
}

pub fn with_starlift(pattern: &str, call: Call, texts: &[String]) -> Option<Run> {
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

pub fn with_pcre2(pattern: &str, call: Call, texts: &[String]) -> Option<Run> {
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
        Call::FindIter | Call::FindAt => {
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
        Call::FindIter | Call::FindAt => {
            regex.find_iter(text.as_str()).map(|found| found.ok().map(|_| 1)).sum()
        }
    };
    Some(texts.iter().map(search).collect())
}

/// It has no groups and takes the longest match, so it answers an easier question.
fn with_resharp(pattern: &str, call: Call, texts: &[String]) -> Option<Run> {
    let regex = resharp::Regex::new(pattern).ok()?;
    let search = |text: &String| match call {
        Call::IsMatch | Call::Captures => Some(regex.is_match(text.as_bytes()).ok()?.into()),
        Call::FindIter | Call::FindAt => Some(regex.find_all(text.as_bytes()).ok()?.len() as u64),
    };
    Some(texts.iter().map(search).collect())
}
