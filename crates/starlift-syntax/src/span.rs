//! A place in a pattern.

use std::ops::Range;

/// Bytes of the pattern. Patterns of 4 GiB are refused before any span is made.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Span {
    start: u32,
    end: u32,
}

impl Span {
    pub fn new(start: usize, end: usize) -> Span {
        Span { start: start as u32, end: end as u32 }
    }

    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    pub fn to(self, last: Span) -> Span {
        Span { start: self.start, end: last.end }
    }

    pub fn of(self, pattern: &str) -> &str {
        &pattern[self.range()]
    }
}
