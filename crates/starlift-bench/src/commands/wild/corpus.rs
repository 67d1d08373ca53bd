//! The pattern files, and texts for those that have few or none.

use std::path::PathBuf;

use anyhow::{Context, Result};
use fastrand::Rng;
use serde::Deserialize;

use crate::definitions::read;
use crate::haystacks::Text;

/// Where the data is.
#[derive(Debug, clap::Args)]
pub struct Corpus {
    /// The folder of pattern files, such as uap.json
    wild: PathBuf,
    /// A folder in rebar's format, for its haystacks
    rebar: PathBuf,
}

/// One of the pattern files.
#[derive(Debug, Deserialize)]
pub struct PatternFile {
    pub patterns: Vec<String>,
    #[serde(default)]
    pub texts: Vec<String>,
    /// For each pattern, the list that it belongs to.
    #[serde(default)]
    pub groups: Vec<String>,
}

impl Corpus {
    pub fn file(&self, name: &str) -> Result<PatternFile> {
        let path = self.wild.join(name).with_extension("json");
        serde_json::from_slice(&read(&path)?)
            .with_context(|| format!("cannot parse {}", path.display()))
    }

    pub fn text(&self, kind: Text, size: usize) -> Result<String> {
        kind.make(&self.rebar, size)
    }

    /// `count` lines of each of `kinds` in equal shares, shuffled. Fewer if a kind runs out.
    pub fn lines(&self, kinds: &[Text], count: usize) -> Result<Vec<String>> {
        /// More than the mean line of any kind.
        const LINE_BYTES: usize = 256;
        let (mut rng, share) = (Rng::with_seed(1), count.div_ceil(kinds.len()));
        let mut lines = Vec::new();
        for &kind in kinds {
            let text = self.text(kind, share * LINE_BYTES)?;
            let mut own: Vec<&str> = text.lines().filter(|line| !line.is_empty()).collect();
            rng.shuffle(&mut own);
            lines.extend(own.into_iter().take(share).map(str::to_owned));
        }
        rng.shuffle(&mut lines);
        // Copied, so that they lie in memory in the order in which they are read, as a file's do.
        Ok(lines.iter().take(count).cloned().collect())
    }

    /// Log lines, code and prose, a third each.
    pub fn mixed_lines(&self, count: usize) -> Result<Vec<String>> {
        use Text::{AccessLog, English, Python, Rust, ServiceLog};
        self.lines(&[AccessLog, ServiceLog, Python, Rust, English, English], count)
    }
}

/// Those of `patterns` that both engines accept.
pub fn accepted(patterns: impl IntoIterator<Item = String>) -> impl Iterator<Item = String> {
    let accepts = |pattern: &String| {
        regex::Regex::new(pattern).is_ok() && starlift::Regex::new(pattern).is_ok()
    };
    patterns.into_iter().filter(accepts)
}

/// Up to `count` accepted patterns, picked at random.
pub fn pick(mut patterns: Vec<String>, count: usize, seed: u64) -> Vec<String> {
    Rng::with_seed(seed).shuffle(&mut patterns);
    accepted(patterns).take(count).collect()
}

/// `text` in pieces of about `size` bytes.
pub fn pieces(mut text: &str, size: usize) -> impl Iterator<Item = String> {
    std::iter::from_fn(move || {
        let piece;
        (piece, text) = text.split_at(text.ceil_char_boundary(size));
        (!piece.is_empty()).then(|| piece.to_owned())
    })
}
