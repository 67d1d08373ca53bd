//! `Match`: a span of the haystack.

use std::fmt;
use std::ops::Range;

use super::{TEXT_FIELD, Text, quoted, raw};
use crate::compiled::{Compiled, check_start};
use crate::engine::{Anchor, Found};

/// Where a pattern, or one of its groups, matched. `'h` is the lifetime of the haystack.
#[doc = example!(re = r"\d+";
    "let found = re.find(" ["room 101"] ").unwrap();",
    "assert_eq!((found.start(), found.end()), (5, 8));",
    "assert_eq!(found." [as_text] ", " ["101"] ");",
)]
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Match<'h> {
    haystack: &'h Text,
    start: usize,
    end: usize,
}

impl<'h> Match<'h> {
    #[inline]
    pub(super) fn new(haystack: &'h Text, (start, end): (usize, usize)) -> Self {
        Match { haystack, start, end }
    }

    #[inline]
    pub(super) fn of(haystack: &'h Text, found: Found) -> Self {
        Match::new(haystack, (found.start, found.end))
    }

    /// Runs one search, and returns the pattern that matched with its match.
    #[inline]
    pub(super) fn search(
        compiled: &Compiled,
        haystack: &'h Text,
        start: usize,
        anchor: Anchor,
    ) -> Option<(usize, Self)> {
        check_start(raw(haystack), start);
        let found = compiled.engine.find(raw(haystack), start, anchor)?;
        Some((found.pattern, Match::of(haystack, found)))
    }

    #[inline]
    pub(super) fn text(self) -> &'h Text {
        &self.haystack[self.range()]
    }

    /// The offset of the match's first byte.
    #[doc = example!(re = r"b+";
        "assert_eq!(re.find(" ["abbc"] ").unwrap().start(), 1);",
    )]
    #[inline]
    pub fn start(&self) -> usize {
        self.start
    }

    /// The offset just past the match's last byte.
    #[doc = example!(re = r"b+";
        "assert_eq!(re.find(" ["abbc"] ").unwrap().end(), 3);",
    )]
    #[inline]
    pub fn end(&self) -> usize {
        self.end
    }

    /// Whether the match holds no text.
    #[doc = example!(re = r"b*";
        "assert!(re.find(" ["abbc"] ").unwrap().is_empty());",
    )]
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.start == self.end
    }

    /// The length of the match in bytes.
    #[doc = example!(re = r"b+";
        "assert_eq!(re.find(" ["abbc"] ").unwrap().len(), 2);",
    )]
    #[inline]
    pub fn len(&self) -> usize {
        self.end - self.start
    }

    /// The match's offsets, ready for slicing the haystack.
    #[doc = example!(re = r"b+";
        "assert_eq!(re.find(" ["abbc"] ").unwrap().range(), 1..3);",
    )]
    #[inline]
    pub fn range(&self) -> Range<usize> {
        self.start..self.end
    }
}

impl fmt::Debug for Match<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Match")
            .field("start", &self.start)
            .field("end", &self.end)
            .field(TEXT_FIELD, &quoted(self.text()))
            .finish()
    }
}

impl<'h> From<Match<'h>> for &'h Text {
    #[inline]
    fn from(found: Match<'h>) -> &'h Text {
        found.text()
    }
}

impl From<Match<'_>> for Range<usize> {
    #[inline]
    fn from(found: Match<'_>) -> Range<usize> {
        found.range()
    }
}
