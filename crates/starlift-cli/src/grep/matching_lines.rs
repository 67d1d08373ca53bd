//! The matching lines of a text in memory.
//!
//! Starting a search costs more than going on with one, so a single iteration runs through the text,
//! and the later matches in a line are passed over, or kept if they are to be shown. Where most
//! lines have many, as for `\w+`, it is cheaper to start again at each line, and the iteration is
//! dropped.

use std::ops::Range;

use memchr::{memchr, memrchr};
use starlift::bytes::Matches;

use super::LineMatcher;

/// How many matches may be passed over in a row. Each matching line earns one more, since a new
/// search costs about as much.
const MOST_CREDIT: usize = 32;

#[derive(Debug)]
pub struct MatchingLines<'a> {
    matcher: &'a LineMatcher,
    text: &'a [u8],
    /// The start of the next line to consider.
    at: usize,
    iteration: Option<Matches<'a, 'a>>,
    /// A match in a later line, which the iteration has already given.
    pending: Option<Range<usize>>,
    credit: usize,
}

/// A matching line, whose start is found only on request.
#[derive(Clone, Debug)]
pub struct Line {
    first_match: Range<usize>,
    /// The offset after its line end.
    pub end: usize,
}

impl Line {
    #[inline]
    pub fn start(&self, text: &[u8]) -> usize {
        memrchr(b'\n', &text[..self.first_match.start]).map_or(0, |before| before + 1)
    }
}

impl<'a> MatchingLines<'a> {
    pub fn new(matcher: &'a LineMatcher, text: &'a [u8]) -> MatchingLines<'a> {
        let iteration = matcher.candidates(text);
        MatchingLines { matcher, text, at: 0, iteration, pending: None, credit: MOST_CREDIT }
    }

    /// Shows `visit` the matches of the latest line, which begins at `start`, as offsets into it.
    /// Returns `false` instead if the line has to be searched alone for them.
    #[inline]
    pub fn spans(
        &mut self,
        line: &Line,
        start: usize,
        mut visit: impl FnMut(Range<usize>),
    ) -> bool {
        let whole = &self.text[start..line.end];
        let Some(iteration) = &mut self.iteration else { return false };
        if !self.matcher.candidates_are_exact(whole) {
            return false;
        }
        let last_start = line.end - usize::from(whole.ends_with(b"\n"));
        self.pending = Some(line.first_match.clone());
        while let Some(span) = self.pending.take_if(|span| span.start <= last_start) {
            visit(span.start - start..span.end - start);
            self.pending = iteration.next().map(|found| found.range());
        }
        true
    }

    #[inline]
    fn candidate(&mut self) -> Option<Range<usize>> {
        while let Some(iteration) = &mut self.iteration {
            let span = self.pending.take().or_else(|| iteration.next().map(|found| found.range()));
            if span.as_ref().is_none_or(|span| span.start >= self.at) {
                self.matcher.observe(&self.text[self.at..], span.is_some());
                self.credit = MOST_CREDIT.min(self.credit + 1);
                return span;
            }
            self.credit -= 1;
            if self.credit == 0 {
                self.iteration = None;
            }
        }
        self.matcher.candidate(self.text, self.at)
    }
}

impl Iterator for MatchingLines<'_> {
    type Item = Line;

    #[inline]
    fn next(&mut self) -> Option<Line> {
        let text = self.text;
        while self.at < text.len() {
            let span = self.candidate()?;
            self.at = memchr(b'\n', &text[span.end..]).map_or(text.len(), |to| span.end + to + 1);
            if self.matcher.confirms(text, span.clone()) {
                return Some(Line { first_match: span, end: self.at });
            }
        }
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::grep::line_ends::without_line_end;
    use crate::grep::marks::Marks;
    use crate::grep::{Pattern, Rules};

    #[test]
    fn searching_in_place_agrees_with_each_line_alone() {
        // The long piece has enough matches to end the iteration.
        let pieces = ["", "a", "\r", "\n", &"a".repeat(MOST_CREDIT + 2)];
        let plain = ["", "a", "^", "a.", r"\s", r"\B", r"a\b", "(?mR)^a", r"[^\r\n]+$"];
        let with_ends = ["^$", "a$", r"\s$", r"$\s", r"(a$|\s).", r"\B|a$", r"(?mR)\s$", "(?mR)a$"];
        // A pattern that names a CR has the others rewritten for a text with CRs.
        let companies = [&[][..], &[Pattern::new(r"never\r")]];
        for (pattern, company) in
            plain.iter().chain(&with_ends).flat_map(|p| companies.map(|c| (p, c)))
        {
            let patterns = [&[Pattern::new(pattern)], company].concat();
            let matcher = LineMatcher::new(&patterns, Rules::default()).unwrap();
            let (oracle, mut marks) = (regex::Regex::new(pattern).unwrap(), Marks::new(true));
            for code in 0..5_usize.pow(5) {
                let text: String = (0..5).map(|at| pieces[code / 5_usize.pow(at) % 5]).collect();
                let expected = Vec::from_iter(text.lines().filter(|line| oracle.is_match(line)));
                let bytes = text.as_bytes();
                let count = MatchingLines::new(&matcher, bytes).count();
                assert_eq!(count, expected.len(), "{pattern} {text:?}");

                let mut lines = MatchingLines::new(&matcher, bytes);
                for expected in expected {
                    let line = lines.next().unwrap();
                    let (start, mut spans) = (line.start(bytes), Vec::new());
                    let whole = &bytes[start..line.end];
                    if !lines.spans(&line, start, |span| spans.push(span)) {
                        spans.extend_from_slice(matcher.mark(whole, &mut marks).spans);
                    }
                    let matches = Vec::from_iter(oracle.find_iter(expected).map(|m| m.range()));
                    let found = (without_line_end(whole), spans);
                    assert_eq!(found, (expected.as_bytes(), matches), "{pattern} {text:?}");
                }
            }
        }
    }
}
