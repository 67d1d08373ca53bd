//! The record of a search. Each algorithm is written once, over an [`Observer`] that either keeps
//! its steps or compiles to nothing, so a trace shows the very code that a plain search runs.

use std::ops::Range;

use super::Occurrence;

/// One step of a search. Offsets are in the text; needles and states are named by their numbers.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Step {
    /// A needle was laid against the text and compared with it.
    #[non_exhaustive]
    Align {
        /// The needle.
        needle: usize,
        /// Where its first byte lay.
        offset: usize,
        /// The indices of the needle that were compared, each once.
        compared: Range<usize>,
        /// The index that differed, or `None` at an occurrence.
        mismatch: Option<usize>,
    },
    /// Rabin-Karp hashed a window of the text.
    #[non_exhaustive]
    Hash {
        /// The needle, which is as long as the window.
        needle: usize,
        /// Where the window starts.
        offset: usize,
        /// The window's hash.
        hash: u64,
    },
    /// Aho-Corasick consumed a byte: along an edge of the trie, or by staying at the root.
    #[non_exhaustive]
    Goto {
        /// Where the byte is.
        offset: usize,
        /// The state before.
        from: usize,
        /// The state after.
        to: usize,
    },
    /// Aho-Corasick found no edge for a byte, and followed a failure link.
    #[non_exhaustive]
    Fail {
        /// Where the byte is.
        offset: usize,
        /// The state before.
        from: usize,
        /// The state after.
        to: usize,
    },
}

/// What a search did and found.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Trace {
    pub(super) steps: Vec<Step>,
    pub(super) occurrences: Vec<Occurrence>,
}

impl Trace {
    /// The steps, in the order taken.
    pub fn steps(&self) -> &[Step] {
        &self.steps
    }

    /// The occurrences, sorted.
    pub fn occurrences(&self) -> &[Occurrence] {
        &self.occurrences
    }

    /// How often a byte of the text was compared with a byte of a needle, or, in Aho-Corasick,
    /// looked up among the edges of a state. Hashing is not counted.
    pub fn comparisons(&self) -> usize {
        let cost = |step: &Step| match step {
            Step::Align { compared, .. } => compared.len(),
            Step::Hash { .. } => 0,
            Step::Goto { .. } | Step::Fail { .. } => 1,
        };
        self.steps.iter().map(cost).sum()
    }
}

pub(super) trait Observer {
    fn step(&mut self, step: Step);
}

impl Observer for () {
    #[inline]
    fn step(&mut self, _: Step) {}
}

impl Observer for Vec<Step> {
    fn step(&mut self, step: Step) {
        self.push(step);
    }
}
