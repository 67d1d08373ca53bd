//! Substring search by five classic algorithms, each of which can show its work.
//!
//! All five find every occurrence, overlapping ones too, and compare bytes. Aho-Corasick reads the
//! text once for all needles; the others read it once for each.
//!
//! ```
//! use starlift_text::search::{Algorithm, Searcher};
//!
//! let searcher = Searcher::new(Algorithm::AhoCorasick, ["he", "she", "hers"])?;
//! let found = searcher.find_all(b"ushers");
//! let found: Vec<_> = found.iter().map(|o| (o.offset(), o.needle())).collect();
//! assert_eq!(found, [(1, 1), (2, 0), (2, 2)]);
//! # Ok::<(), starlift_text::Error>(())
//! ```

mod aho_corasick;
mod boyer_moore;
mod kmp;
mod naive;
mod rabin_karp;
mod trace;

use crate::Error;
pub use aho_corasick::State;
pub use kmp::kmp_automaton;
use trace::Observer;
pub use trace::{Step, Trace};

/// A way to search. The costs are worst cases, for a needle of `m` bytes and a text of `n`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Algorithm {
    /// Tries every alignment: O(mn).
    Naive,
    /// Knuth-Morris-Pratt, which never moves back in the text: at most 2n comparisons.
    Kmp,
    /// Boyer-Moore, with both shift rules and Galil's: O(n), and n/m comparisons at best.
    BoyerMoore,
    /// Rabin-Karp, which compares only where a rolling hash agrees: O(mn), and usually O(n).
    RabinKarp,
    /// Aho-Corasick, a trie with failure links: at most 2n steps for any number of needles.
    AhoCorasick,
}

impl Algorithm {
    /// Every algorithm.
    pub const ALL: &[Algorithm] =
        &[Self::Naive, Self::Kmp, Self::BoyerMoore, Self::RabinKarp, Self::AhoCorasick];

    /// The name in lower case, such as `boyer-moore`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Naive => "naive",
            Self::Kmp => "kmp",
            Self::BoyerMoore => "boyer-moore",
            Self::RabinKarp => "rabin-karp",
            Self::AhoCorasick => "aho-corasick",
        }
    }
}

/// A place where a needle occurs. Occurrences sort by offset, then by needle.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Occurrence {
    offset: usize,
    needle: usize,
}

impl Occurrence {
    /// The byte offset at which the needle starts.
    pub fn offset(self) -> usize {
        self.offset
    }

    /// The needle's place among those given to [`Searcher::new`].
    pub fn needle(self) -> usize {
        self.needle
    }
}

/// What an algorithm computes before it sees the text.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Tables {
    /// The naive search prepares nothing.
    Naive,
    /// Knuth's table.
    #[non_exhaustive]
    Kmp {
        /// After a mismatch at index `i` of the needle, the index to compare with the same byte of
        /// the text, or -1 to go on to the next byte.
        next: Vec<isize>,
        /// The index to go on from after an occurrence: the length of the needle's longest border.
        border: usize,
    },
    /// The shifts of Boyer-Moore.
    #[non_exhaustive]
    BoyerMoore {
        /// For each byte, the distance from its last place in the needle to the needle's last byte,
        /// or the needle's length if it has no place there.
        bad_character: Box<[usize; 256]>,
        /// For each index of the needle, the shift after a mismatch there.
        good_suffix: Vec<usize>,
        /// The shift after an occurrence: the needle's shortest period.
        period: usize,
    },
    /// The hash of Rabin-Karp: the needle's bytes read as the digits of a number.
    #[non_exhaustive]
    RabinKarp {
        /// The number's base.
        base: u64,
        /// The prime by which it is divided.
        modulus: u64,
        /// The remainder.
        hash: u64,
    },
    /// The automaton of Aho-Corasick.
    #[non_exhaustive]
    AhoCorasick {
        /// Its states, numbered breadth-first from the root, 0.
        states: Vec<State>,
    },
}

/// Needles, prepared for one algorithm.
#[derive(Clone, Debug)]
pub struct Searcher {
    needles: Vec<Box<[u8]>>,
    tables: Vec<Tables>,
}

impl Searcher {
    /// Prepares the needles.
    ///
    /// # Errors
    ///
    /// [`Error::EmptyNeedle`] if one is empty.
    pub fn new(
        algorithm: Algorithm,
        needles: impl IntoIterator<Item = impl AsRef<[u8]>>,
    ) -> Result<Searcher, Error> {
        let needles: Vec<Box<[u8]>> = needles.into_iter().map(|n| n.as_ref().into()).collect();
        if let Some(needle) = needles.iter().position(|needle| needle.is_empty()) {
            return Err(Error::EmptyNeedle { needle });
        }
        let each = |prepare: fn(&[u8]) -> Tables| needles.iter().map(|n| prepare(n)).collect();
        let tables = match algorithm {
            Algorithm::Naive => each(|_| Tables::Naive),
            Algorithm::Kmp => each(kmp::prepare),
            Algorithm::BoyerMoore => each(boyer_moore::prepare),
            Algorithm::RabinKarp => each(rabin_karp::prepare),
            Algorithm::AhoCorasick => vec![aho_corasick::prepare(&needles)],
        };
        Ok(Searcher { needles, tables })
    }

    /// The tables of each needle in turn; for Aho-Corasick, the one automaton of them all.
    pub fn tables(&self) -> &[Tables] {
        &self.tables
    }

    /// Every occurrence of every needle, sorted.
    pub fn find_all(&self, text: &[u8]) -> Vec<Occurrence> {
        self.scan(text, &mut ())
    }

    /// Searches as [`find_all`](Self::find_all) does, and records each step.
    pub fn trace(&self, text: &[u8]) -> Trace {
        let mut steps = Vec::new();
        let occurrences = self.scan(text, &mut steps);
        Trace { steps, occurrences }
    }

    fn scan(&self, text: &[u8], observer: &mut impl Observer) -> Vec<Occurrence> {
        let mut found = Vec::new();
        for (id, (needle, tables)) in self.needles.iter().zip(&self.tables).enumerate() {
            let mut scan = Scan { id, needle, text, observer, found: &mut found };
            match tables {
                Tables::Naive => naive::scan(&mut scan),
                Tables::Kmp { next, border } => kmp::scan(&mut scan, next, *border),
                Tables::BoyerMoore { bad_character, good_suffix, period } => {
                    boyer_moore::scan(&mut scan, bad_character, good_suffix, *period);
                }
                Tables::RabinKarp { hash, .. } => rabin_karp::scan(&mut scan, *hash),
                Tables::AhoCorasick { states } => {
                    aho_corasick::scan(states, &self.needles, text, observer, &mut found);
                }
            }
        }
        found.sort();
        found
    }
}

/// One pass of one needle over the text.
struct Scan<'a, O> {
    id: usize,
    needle: &'a [u8],
    text: &'a [u8],
    observer: &'a mut O,
    found: &'a mut Vec<Occurrence>,
}

impl<O: Observer> Scan<'_, O> {
    /// Notes the outcome of an alignment. Without a mismatch it is an occurrence.
    #[inline]
    fn report(&mut self, offset: usize, compared: std::ops::Range<usize>, mismatch: Option<usize>) {
        self.observer.step(Step::Align { needle: self.id, offset, compared, mismatch });
        if mismatch.is_none() {
            self.found.push(Occurrence { offset, needle: self.id });
        }
    }

    /// Compares the needle at `offset` rightwards from its index `from`; returns the first mismatch.
    #[inline]
    fn compare_forward(&mut self, offset: usize, from: usize) -> Option<usize> {
        let length = self.needle.len();
        let window = &self.text[offset..][..length];
        let mismatch = (from..length).find(|&i| self.needle[i] != window[i]);
        self.report(offset, from..mismatch.map_or(length, |i| i + 1), mismatch);
        mismatch
    }

    /// The number of offsets at which the needle fits in the text.
    fn alignments(&self) -> usize {
        (self.text.len() + 1).saturating_sub(self.needle.len())
    }
}
