//! A filter for very many alternatives: each has a literal not far from its start.
//!
//! **Why it is sound.** Every match holds one of the literals, and what precedes that fits the
//! literal's [`Lead`]. Each occurrence marks all positions from which that is so. A batch looks for
//! literals some way past its end, far enough for every bounded lead. A literal beyond that can belong
//! to a match in the batch only by an unbounded lead, so if the bytes of such leads run all the way
//! there, the positions of that run are marked too.

use alloc::boxed::Box;
use core::ops::{ControlFlow, Range};

use super::Literals;
use crate::batch::{WORDS, low_bits};
use crate::{Batch, ByteSet, Kernels};

/// Longer than most words, so that a run of an unbounded lead seldom crosses it.
const MARGIN: usize = 64;
/// A batch has a word for each this many bytes of the horizon. It reads that far past what it
/// covers, so covering about twice as much keeps the text that is read again a small part.
const HORIZON_PER_WORD: usize = 32;

/// What can lie between the start of a match and one of its literals.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Lead {
    /// The fewest bytes.
    pub min: u32,
    /// The most; `u32::MAX` for any number.
    pub max: u32,
    /// The bytes that may occur.
    pub bytes: ByteSet,
}

/// Literals, each with its lead.
#[derive(Clone, Debug)]
pub struct LiteralStarts {
    literals: Literals,
    leads: Box<[Lead]>,
    /// The bytes of all unbounded leads.
    unbounded: ByteSet,
    /// A literal that begins this far past a batch, or further, has no bounded lead into it.
    horizon: usize,
    /// The most bytes that a literal takes in a text.
    longest: usize,
}

impl LiteralStarts {
    /// `leads` has one for each literal, and `longest` is the most bytes that a literal takes in a
    /// text.
    ///
    /// An unbounded lead may allow every byte only if its literal is a stand-in, such as a
    /// non-ASCII case of a letter, which shows that another literal may be there in a spelling that
    /// the scan cannot find. It must lie within `longest` bytes of where that one begins. Past the
    /// horizon the lead of that other literal accounts for the match, so the stand-in's is left out
    /// of `unbounded`, where it would mark every position.
    pub fn new(literals: Literals, leads: Box<[Lead]>, longest: usize) -> LiteralStarts {
        let (open, bounded) =
            (|lead: &&Lead| lead.max == u32::MAX, |lead: &&Lead| lead.max != u32::MAX);
        let horizon = leads
            .iter()
            .filter(bounded)
            .map(|lead| lead.max as usize)
            .max()
            .unwrap_or(0)
            .max(MARGIN);
        let unbounded = leads
            .iter()
            .filter(open)
            .map(|lead| lead.bytes)
            .filter(|&bytes| bytes != ByteSet::ALL)
            .collect();
        LiteralStarts { literals, leads, unbounded, horizon, longest }
    }

    /// The number of literals.
    pub fn count(&self) -> usize {
        self.leads.len()
    }

    /// Whether they are so few that only every other pair of bytes is looked up.
    pub fn skips_pairs(&self) -> bool {
        self.literals.first_stage.skips
    }

    /// The candidates of a text of under 128 bytes.
    pub(crate) fn short(&self, kernels: Kernels, text: &[u8]) -> u128 {
        let mut batch = Batch::new();
        self.fill(kernels, text, 0..text.len() + 1, 2, &mut batch);
        core::iter::from_fn(|| batch.take_word())
            .fold(0, |all, (at, word)| all | u128::from(word) << at)
    }

    /// Puts the candidates of about `words` words from the start of `range` in `batch`.
    #[inline(never)]
    pub fn fill(
        &self,
        kernels: Kernels,
        text: &[u8],
        range: Range<usize>,
        words: usize,
        batch: &mut Batch,
    ) {
        let words =
            words.max(self.horizon / HORIZON_PER_WORD).min(WORDS).min(range.len().div_ceil(64));
        let (base, end, mut marks) = (range.start, range.start + 64 * words, [0; WORDS]);
        // Marks the positions from which `lead` can extend to `at`. They form one range: from as
        // far back as its bytes and its `max` allow, to `min` before `at`. For `[0-9]{1,3}px` in
        // `w=1200px`, the literal is at 6, and 3, 4 and 5 are marked.
        let mut mark = |lead: Lead, at: usize| {
            let floor = base.max(at.saturating_sub(if lead.max == u32::MAX {
                at
            } else {
                lead.max as usize
            }));
            let Some(before) = text.get(floor..at) else { return };
            let stop = before.iter().rposition(|&byte| !lead.bytes.contains(byte));
            let mut first = stop.map_or(floor, |index| floor + index + 1);
            let until = (at + 1).saturating_sub(lead.min as usize).min(end);
            while first < until {
                let offset = first - base;
                marks[offset / 64] |= low_bits(until - first) << (offset % 64);
                first += 64 - offset % 64;
            }
        };
        let beyond = super::shift_or::quickest_len(self.horizon + self.longest);
        let scanned = base..text.len().min(end + beyond);
        let _ = self.literals.scan(kernels, text, scanned, |id, at| {
            mark(self.leads[id], at);
            ControlFlow::Continue(())
        });
        // A literal may lie beyond the horizon, so suppose that one with an unbounded lead does.
        mark(Lead { min: 0, max: u32::MAX, bytes: self.unbounded }, end + self.horizon);
        batch.fill(base, words, range.end, |index| marks[index]);
    }
}
