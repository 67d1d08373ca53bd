//! Matches that are read off a mask. If the pattern is one greedy repeat of a class and the filter
//! passes exactly the bytes of that class, a run of candidates is a match, and no automaton runs.
//!
//! **When that is sound.** The run must end within its word, or its end is not known. Unless the
//! class is one of bytes, the text there must be ASCII, so that bytes are characters. And if the
//! pattern has word boundaries, the class must be that of word characters, and the run must not be
//! the rest of a longer one. Any other run gets an attempt.

use crate::ByteSet;

/// What a run of candidates must satisfy to be a match.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct WholeRuns {
    /// The least length of a match, under 64.
    pub min_len: u8,
    /// Whether the text must be ASCII.
    pub ascii: bool,
    /// Whether the pattern has a word boundary on each side.
    pub bounded: bool,
    /// Whether the class is not repeated, so that each candidate is a match of its own.
    pub single: bool,
}

impl WholeRuns {
    /// Takes the runs that can be settled out of `word`, the candidates from `base` on. Returns the
    /// starts and the ends of those that are matches.
    ///
    /// Both are masks like `word`, and the n-th start goes with the n-th end. With a `min_len` of
    /// 2, and the lowest bit on the left:
    ///
    /// ```text
    /// word      0 1 1 1 0 1 0 ... 1 1
    /// closed    0 1 1 1 0 1 0 ... 0 0    the last run may go on, and stays in `word`
    /// long      0 1 1 0 0 0 0            `min_len` candidates in a row begin here
    /// starts    0 1 0 0 0 0 0            the first bit of each run of `long`
    /// ends      0 0 0 0 1 0 0            its last bit, moved on by `min_len`
    /// ```
    #[inline(always)]
    pub(crate) fn take_matches(&self, text: &[u8], base: usize, word: &mut u64) -> (u64, u64) {
        let first = base + word.trailing_zeros() as usize;
        let before = text.get(first.wrapping_sub(1));
        // Only the first run can be the rest of a longer word. Each later one follows a byte that
        // is no candidate.
        if self.bounded && before.is_some_and(|&b| !b.is_ascii() || ByteSet::WORD.contains(b)) {
            return (0, 0);
        }
        if self.ascii {
            let any = |bytes: &[u8]| bytes.iter().fold(0, |any, byte| any | byte);
            let rest = &text[base..];
            if !rest.first_chunk::<64>().map_or_else(|| any(rest), |block| any(block)).is_ascii() {
                return (0, 0);
            }
        }
        if self.single {
            // The end of a match at the top bit would not fit the word, so that gets an attempt.
            let starts = *word & u64::MAX >> 1;
            *word ^= starts;
            return (starts, starts << 1);
        }
        let closed = *word & u64::MAX.unbounded_shr(word.leading_ones());
        *word ^= closed;
        let long = (1..self.min_len).fold(closed, |long, _| long & long >> 1);
        (long & !(long << 1), (long & !(long >> 1)) << self.min_len)
    }
}
