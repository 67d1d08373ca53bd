//! The text between matches.

use std::iter::FusedIterator;

use super::iter::Scan;
use super::{Regex, Text};

/// Splitting.
impl Regex {
    /// The pieces of `haystack` between matches: one more than there are matches.
    ///
    /// A match at either end, or two matches side by side, give an empty piece.
    #[doc = example!(re = r"\s*,\s*";
        "let fields: Vec<_> = re.split(" ["ab, cd ,ef"] ").collect();",
        "assert_eq!(fields, [" ["ab"] ", " ["cd"] ", " ["ef"] "]);",
    )]
    #[inline]
    pub fn split<'r, 'h>(&'r self, haystack: &'h Text) -> Split<'r, 'h> {
        Split { scan: Scan::new(&self.compiled, haystack), rest: Some(0) }
    }

    /// Like [`split`](Self::split), with at most `limit` pieces. The last holds all that is left.
    #[doc = example!(re = r":\s*";
        "let parts: Vec<_> = re.splitn(" ["start: 12:30"] ", 2).collect();",
        "assert_eq!(parts, [" ["start"] ", " ["12:30"] "]);",
    )]
    #[inline]
    pub fn splitn<'r, 'h>(&'r self, haystack: &'h Text, limit: usize) -> SplitN<'r, 'h> {
        SplitN { split: self.split(haystack), limit }
    }
}

/// The pieces between matches, from [`Regex::split`].
#[doc = example!(re = r",";
    "assert_eq!(re.split(" [",a,"] ").count(), 3);",
)]
#[derive(Debug)]
pub struct Split<'r, 'h> {
    scan: Scan<'r, 'h>,
    /// Where the next piece starts, or `None` once the last has been given.
    rest: Option<usize>,
}

impl<'h> Split<'_, 'h> {
    #[inline]
    fn remainder(&mut self) -> Option<&'h Text> {
        Some(&self.scan.haystack[self.rest.take()?..])
    }
}

impl<'h> Iterator for Split<'_, 'h> {
    type Item = &'h Text;

    #[inline]
    fn next(&mut self) -> Option<&'h Text> {
        let start = self.rest?;
        let Some((_, separator)) = self.scan.next_match() else { return self.remainder() };
        self.rest = Some(separator.end());
        Some(&self.scan.haystack[start..separator.start()])
    }
}

impl FusedIterator for Split<'_, '_> {}

/// A limited number of pieces between matches, from [`Regex::splitn`].
#[doc = example!(re = r",";
    "assert_eq!(re.splitn(" ["a,b,c"] ", 2).last().unwrap(), " ["b,c"] ");",
)]
#[derive(Debug)]
pub struct SplitN<'r, 'h> {
    split: Split<'r, 'h>,
    limit: usize,
}

impl<'h> Iterator for SplitN<'_, 'h> {
    type Item = &'h Text;

    #[inline]
    fn next(&mut self) -> Option<&'h Text> {
        self.limit = self.limit.checked_sub(1)?;
        if self.limit == 0 { self.split.remainder() } else { self.split.next() }
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        (0, Some(self.limit))
    }
}

impl FusedIterator for SplitN<'_, '_> {}
