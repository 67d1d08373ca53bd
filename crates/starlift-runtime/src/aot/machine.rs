//! What generated code says about its pattern.

use crate::{Attempt, Bounds, ByteSet, Filter};

/// A bit for each byte, lowest first.
pub type Bits = [u64; 4];

/// `fn(text, at, slots)`, under the contract of a Plan.
pub type Automaton = fn(&[u8], usize, &mut [usize]) -> Attempt;

/// What is known about a pattern at build time.
pub trait Machine {
    /// Where to make attempts.
    const FILTER: &'static Filter;
    /// The bytes at which an attempt can succeed. For one repeated class, just its first bytes.
    const FIRST: Bits;
    /// A lower bound on the length of a match.
    const MIN_LEN: usize;
    /// An upper bound on it.
    const MAX_LEN: usize;
    /// Whether every match begins at the start of the text.
    const AT_START: bool;
    /// Whether every match ends at the end of the text.
    const AT_END: bool;
    /// The unanchored automaton, which writes the start of the match to slot 0.
    const LOCATE: Option<Automaton>;
}

/// The bounds of `M`, which fold to constants.
#[inline(always)]
pub(super) const fn bounds<M: Machine>() -> Bounds {
    Bounds { min_len: M::MIN_LEN, max_len: M::MAX_LEN, at_start: M::AT_START, at_end: M::AT_END }
}

/// Whether the byte at `at`, or the end of the text, allows a match there.
#[inline]
pub(super) fn may_start<M: Machine>(text: &[u8], at: usize) -> bool {
    text.get(at)
        .map_or(M::MIN_LEN == 0, |&byte| const { &ByteSet::from_bits(M::FIRST) }.contains(byte))
}
