//! Tests of the study tools through their interface.

mod bison;
mod course;
mod formats;
mod grammars;
mod languages;
mod notations;
mod reading;
mod real;
mod shapes;
mod snapshots;
mod tour;

use starlift_study::{Cpu, Format, Stage, Study};

const DATE: &str = r"(?<year>\d{4})-(?<month>\d{2})-(?<day>\d{2})";
const SEMVER: &str = r"^(0|[1-9]\d*)\.(0|[1-9]\d*)\.(0|[1-9]\d*)(?:-([0-9A-Za-z-]+(?:\.[0-9A-Za-z-]+)*))?(?:\+([0-9A-Za-z.-]+))?$";
const URL: &str = r"https?://(www\.)?[-\w@:%.+~#=]{1,256}\.[a-z]{2,6}\b([-\w()@:%+.~#?&/=]*)";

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
