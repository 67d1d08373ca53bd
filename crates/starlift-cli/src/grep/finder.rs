//! The matcher as ripgrep's searcher and JSON printer call it.

use std::ops::Range;

use grep_matcher::{LineTerminator, Match, Matcher, NoCaptures, NoError};

use super::LineMatcher;

/// The matcher, for one kind of text.
#[derive(Clone, Copy, Debug)]
pub enum Finder<'a> {
    /// Lines as they are in the file.
    Raw(&'a LineMatcher),
    /// Lines whose ends have been made LF, so that every CR is text.
    Converted(&'a LineMatcher),
    /// This whole converted text, for a pattern that crosses lines.
    Whole(&'a LineMatcher, &'a [u8]),
}

impl Matcher for Finder<'_> {
    type Captures = NoCaptures;
    type Error = NoError;

    #[inline]
    fn find_at(&self, haystack: &[u8], at: usize) -> Result<Option<Match>, NoError> {
        let span = match *self {
            // The searcher asks only which line matches.
            Finder::Raw(matcher) => matcher.find_line(haystack, at).map(|end| end..end),
            Finder::Converted(matcher) => matcher.exact_match(haystack, at),
            // The searcher passes only the rest of the text, in which `^` would hold at the start.
            Finder::Whole(matcher, text) => {
                let passed = text.len() - haystack.len();
                let found = matcher.exact_match(text, passed + at);
                found.map(|span| span.start - passed..span.end - passed)
            }
        };
        Ok(span.map(|span| Match::new(span.start, span.end)))
    }

    /// Only the JSON printer calls this, with `at` at the start of a line. It shows no empty match.
    fn find_iter_at<F>(&self, haystack: &[u8], at: usize, mut matched: F) -> Result<(), NoError>
    where
        F: FnMut(Match) -> bool,
    {
        let mut show = |span: Range<usize>, shift| {
            span.is_empty() || matched(Match::new(span.start, span.end).offset(shift))
        };
        match *self {
            Finder::Raw(matcher) | Finder::Converted(matcher) => {
                matcher.spans(&haystack[at..]).all(|span| show(span, at))
            }
            Finder::Whole(matcher, text) => {
                // A line of context comes alone, and not as part of the text.
                let text = if haystack.as_ptr() == text.as_ptr() { text } else { haystack };
                matcher.spans_across(text, at..haystack.len()).all(|span| show(span, 0))
            }
        };
        Ok(())
    }

    fn new_captures(&self) -> Result<NoCaptures, NoError> {
        Ok(NoCaptures::new())
    }

    fn line_terminator(&self) -> Option<LineTerminator> {
        (!matches!(self, Finder::Whole(..))).then_some(LineTerminator::byte(b'\n'))
    }
}
