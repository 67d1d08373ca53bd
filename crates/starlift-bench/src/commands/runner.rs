//! `runner`: the program that rebar starts for an engine. It reads one workload as
//! `key:length:value` records, and prints `nanoseconds,count` for each timed run.

use std::io::{self, BufWriter, Read, Write};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use bstr::ByteSlice;

use crate::job::{Job, Sample};
use crate::peer::Peer;
use crate::tuning::Tuning;
use crate::workload::{Model, Spec, Workload};

/// Speak rebar's runner protocol on standard input and output
#[derive(Debug, clap::Args)]
pub struct Args {
    #[command(flatten)]
    tuning: Tuning,
}

/// A phase ends at whichever of these it reaches first.
#[derive(Clone, Copy, Default)]
struct Phase {
    runs: u64,
    time: Duration,
}

impl Phase {
    fn run(self, job: &mut dyn Job, mut each: impl FnMut(Sample)) {
        let start = Instant::now();
        for _ in 0..self.runs {
            each(job.run(1));
            if start.elapsed() >= self.time {
                break;
            }
        }
    }
}

pub fn run(args: Args) -> Result<()> {
    let mut input = Vec::new();
    io::stdin().read_to_end(&mut input)?;
    let (workload, warm_up, measure) = parse(&input)?;
    let mut job = crate::adapters::job(Peer::Starlift, &workload, args.tuning)?;
    let mut samples = Vec::new();
    warm_up.run(&mut *job, drop);
    measure.run(&mut *job, |sample| samples.push(sample));
    let mut out = BufWriter::new(io::stdout().lock());
    for Sample { duration, count } in samples {
        writeln!(out, "{},{count}", duration.as_nanos())?;
    }
    Ok(out.flush()?)
}

fn parse(mut input: &[u8]) -> Result<(Workload, Phase, Phase)> {
    let (mut name, mut model, mut spec, mut haystack) = ("", None, Spec::default(), &[][..]);
    let (mut warm_up, mut measure) = (Phase::default(), Phase::default());
    while !input.is_empty() {
        let (key, value) = next_record(&mut input)?;
        let mut store = || {
            let text = || value.to_str();
            match key {
                "name" => name = text()?,
                "model" => model = Some(Model::named(text()?)?),
                "pattern" => spec.patterns.push(text()?.to_owned()),
                "case-insensitive" => spec.case_insensitive = text()?.parse()?,
                "unicode" => spec.unicode = text()?.parse()?,
                "haystack" => haystack = value,
                "max-iters" => measure.runs = text()?.parse()?,
                "max-warmup-iters" => warm_up.runs = text()?.parse()?,
                "max-time" => measure.time = Duration::from_nanos(text()?.parse()?),
                "max-warmup-time" => warm_up.time = Duration::from_nanos(text()?.parse()?),
                _ => anyhow::bail!("there is no such key"),
            }
            Ok(())
        };
        store().with_context(|| format!("bad record '{key}'"))?;
    }
    let model = model.context("the input names no model")?;
    let (name, haystack) = (name.to_owned(), haystack.into());
    Ok((Workload { name, model, spec, haystack, peers: Vec::new() }, warm_up, measure))
}

fn next_record<'a>(input: &mut &'a [u8]) -> Result<(&'a str, &'a [u8])> {
    let mut field = || -> Option<&str> {
        let (field, rest) = input.split_once_str(":")?;
        *input = rest;
        field.to_str().ok()
    };
    let (key, length) = field()
        .zip(field().and_then(|length| length.parse().ok()))
        .context("a record must start with key:length:")?;
    ensure!(input.get(length) == Some(&b'\n'), "'{key}' is not {length} bytes and a line end");
    let value = &input[..length];
    *input = &input[length + 1..];
    Ok((key, value))
}
