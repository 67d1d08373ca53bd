//! Tests of the study tools through their interface.

mod browser;
mod formats;
mod languages;
mod reading;
mod snapshots;
mod tour;

use starlift_study::{Cpu, Format, Stage, Study};

fn study(pattern: &str) -> Study {
    Study::of_pattern(pattern).unwrap_or_else(|error| panic!("{error}"))
}

fn dump(pattern: &str, stage: Stage, format: Format) -> String {
    study(pattern)
        .for_cpu(Cpu::X86_64V3)
        .dump(stage, format)
        .unwrap_or_else(|error| panic!("{pattern:?}: {error}"))
}

fn json(pattern: &str, stage: Stage) -> serde_json::Value {
    serde_json::from_str(&dump(pattern, stage, Format::Json)).unwrap()
}
