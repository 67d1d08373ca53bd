//! Texts for our own workloads. Each is made from a fixed seed and never repeats itself, so a
//! branch predictor cannot learn it as it can a small text that is searched over and over.

mod dna;
mod fields;
mod prose;
mod records;

use std::path::Path;

use anyhow::{Result, ensure};
use fastrand::Rng;

pub use self::fields::Fields;
pub use self::records::access_log;
use crate::definitions::read;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Text {
    AccessLog,
    ServiceLog,
    Csv,
    Json,
    Dna,
    English,
    Russian,
    Chinese,
    Python,
    Rust,
}

impl Text {
    /// About `size` bytes of whole lines. Prose is modelled on the subtitles in the rebar folder,
    /// and source code is read from that folder as it is, whatever its size.
    pub fn make(self, folder: &Path, size: usize) -> Result<String> {
        let sample = |path: &str| -> Result<String> {
            let bytes = read(&folder.join("haystacks").join(path))?;
            ensure!(!bytes.is_empty(), "{path} is empty");
            Ok(String::from_utf8_lossy(&bytes).into_owned())
        };
        let rng = &mut Rng::with_seed(self as u64 + 1);
        Ok(match self {
            Text::English => prose::imitate(&sample("opensubtitles/en-sampled.txt")?, size, rng),
            Text::Russian => prose::imitate(&sample("opensubtitles/ru-sampled.txt")?, size, rng),
            Text::Chinese => prose::imitate(&sample("opensubtitles/zh-sampled.txt")?, size, rng),
            Text::Python => sample("stand-in/python.txt")?,
            Text::Rust => sample("stand-in/rust.txt")?,
            Text::Dna => dna::fasta(size, rng),
            Text::AccessLog => lines(records::access_log, size, rng),
            Text::ServiceLog => lines(records::service_log, size, rng),
            Text::Csv => lines(records::csv, size, rng),
            Text::Json => lines(records::json, size, rng),
        })
    }
}

fn lines(record: fn(&mut Fields<'_>) -> String, size: usize, rng: &mut Rng) -> String {
    let mut fields = Fields::new(rng);
    let mut text = String::with_capacity(size + 1024);
    while text.len() < size {
        text += &record(&mut fields);
        text.push('\n');
    }
    text
}
