//! Where a match can lie and how long it can be, which settles many searches without reading the text.

/// Bounds on every match.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Bounds {
    /// `usize::MAX` if nothing matches.
    pub min_len: usize,
    /// `usize::MAX` if there is no bound.
    pub max_len: usize,
    /// Whether every match begins at the start of the text.
    pub at_start: bool,
    /// Whether every match ends at the end of the text.
    pub at_end: bool,
}

impl Bounds {
    /// The first position from `at` on where these bounds let a match start, in a text of `len` bytes.
    ///
    /// Generated C and object code have their own form of this test, as they cannot call it.
    #[inline(always)]
    pub fn first_start(&self, len: usize, at: usize) -> Option<usize> {
        let rest = len.checked_sub(at).filter(|&rest| rest >= self.min_len)?;
        let start = if self.at_end { len - rest.min(self.max_len) } else { at };
        (!self.at_start || start == 0).then_some(start)
    }
}
