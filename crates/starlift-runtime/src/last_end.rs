//! The rule for empty matches: an iteration reports none where the previous match ended.
//!
//! On `baa`, `a*` matches at 0..0 and 1..3. The next search, from 3, finds 3..3. That match is passed
//! over, and the search after it begins one byte further on.

/// Where the latest match of an iteration ended. It has 64 bits for the offsets of a stream.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LastEnd(u64);

impl LastEnd {
    /// Before the first match.
    pub const NONE: LastEnd = LastEnd(u64::MAX);
    /// After a match that an empty one may follow, as in PCRE and Python.
    pub const WAIVED: LastEnd = LastEnd(u64::MAX - 1);

    /// Whether a match that ends at `end` would be reported.
    #[inline(always)]
    pub fn allows(self, end: u64) -> bool {
        end != self.0
    }

    /// Notes a match that ends at `end`, and says whether it is to be reported.
    #[inline(always)]
    pub fn pass(&mut self, end: u64) -> bool {
        core::mem::replace(self, LastEnd(end)).allows(end)
    }
}
