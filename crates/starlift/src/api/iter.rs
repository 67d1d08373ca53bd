//! Iteration over successive matches. The engine's cursor does the work.

use std::fmt;
use std::iter::FusedIterator;

use super::{Captures, Match, Regex, Text, quoted, raw};
use crate::compiled::Compiled;
use crate::engine::Cursor;

/// Iteration.
impl Regex {
    /// All matches that do not overlap, from left to right.
    ///
    /// An empty match that touches the end of the previous match is left out.
    #[doc = example!(re = r"\d+";
        "let spans: Vec<_> = re.find_iter(" ["1, 22, 333"] ").map(|m| m.range()).collect();",
        "assert_eq!(spans, [0..1, 3..5, 7..10]);",
    )]
    #[inline]
    pub fn find_iter<'r, 'h>(&'r self, haystack: &'h Text) -> Matches<'r, 'h> {
        Matches(Scan::new(&self.compiled, haystack))
    }

    /// The matches of [`find_iter`](Self::find_iter), with their groups.
    #[doc = example!(re = r"(\w)=\d";
        "let mut pairs = re.captures_iter(" ["x=1 y=2"] ");",
        "assert_eq!(&pairs.next().unwrap()[1], " ["x"] ");",
        "assert_eq!(&pairs.next().unwrap()[1], " ["y"] ");",
        "assert!(pairs.next().is_none());",
    )]
    #[inline]
    pub fn captures_iter<'r, 'h>(&'r self, haystack: &'h Text) -> CaptureMatches<'r, 'h> {
        CaptureMatches(Scan::new(&self.compiled, haystack))
    }
}

/// A pass over one haystack. Its methods return the index of the pattern that matched, too.
pub(super) struct Scan<'r, 'h> {
    compiled: &'r Compiled,
    pub(super) haystack: &'h Text,
    cursor: Cursor,
}

impl<'r, 'h> Scan<'r, 'h> {
    #[inline]
    pub(super) fn new(compiled: &'r Compiled, haystack: &'h Text) -> Self {
        Scan { compiled, haystack, cursor: Cursor::new(0) }
    }

    #[inline]
    pub(super) fn next_match(&mut self) -> Option<(usize, Match<'h>)> {
        let found = self.compiled.engine.next(raw(self.haystack), &mut self.cursor)?;
        Some((found.pattern, Match::of(self.haystack, found)))
    }

    #[inline]
    pub(super) fn next_captures<T>(
        &mut self,
        wrap: impl FnOnce(usize, Captures<'h>) -> T,
    ) -> Option<T> {
        let mut caps = Captures::blank(&self.compiled.engine, self.haystack);
        let found = caps.advance(self.compiled, &mut self.cursor)?;
        Some(wrap(found.pattern, caps))
    }

    /// Counts the remaining matches without working out their groups.
    #[inline]
    pub(super) fn count(mut self) -> usize {
        std::iter::from_fn(|| self.next_match()).count()
    }
}

impl fmt::Debug for Scan<'_, '_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Scan")
            .field("patterns", &self.compiled.patterns)
            .field("haystack", &quoted(self.haystack))
            .finish_non_exhaustive()
    }
}

/// The matches of a pattern, from [`Regex::find_iter`].
#[doc = example!(re = r"\w+";
    "assert_eq!(re.find_iter(" ["to be or not"] ").count(), 4);",
)]
#[derive(Debug)]
pub struct Matches<'r, 'h>(Scan<'r, 'h>);

impl<'h> Iterator for Matches<'_, 'h> {
    type Item = Match<'h>;

    #[inline]
    fn next(&mut self) -> Option<Match<'h>> {
        Some(self.0.next_match()?.1)
    }

    #[inline]
    fn count(self) -> usize {
        self.0.count()
    }
}

impl FusedIterator for Matches<'_, '_> {}

/// The matches of a pattern with their groups, from [`Regex::captures_iter`].
#[doc = example!(re = r"(\d+)x";
    "let last = re.captures_iter(" ["2x 30x"] ").last().unwrap();",
    "assert_eq!(&last[1], " ["30"] ");",
)]
#[derive(Debug)]
pub struct CaptureMatches<'r, 'h>(Scan<'r, 'h>);

impl<'h> Iterator for CaptureMatches<'_, 'h> {
    type Item = Captures<'h>;

    #[inline]
    fn next(&mut self) -> Option<Captures<'h>> {
        self.0.next_captures(|_, caps| caps)
    }

    #[inline]
    fn count(self) -> usize {
        self.0.count()
    }
}

impl FusedIterator for CaptureMatches<'_, '_> {}
