//! The matcher as ripgrep's searcher calls it, to learn which line comes next.

use grep_matcher::{LineTerminator, Match, Matcher, NoCaptures, NoError};

use super::LineMatcher;

#[derive(Clone, Copy, Debug)]
pub enum Finder<'a> {
    Matching(&'a LineMatcher),
    /// For `--passthru`. The searcher's own way to do that would take each line's LF off but not its CR.
    Every,
}

impl Matcher for Finder<'_> {
    type Captures = NoCaptures;
    type Error = NoError;

    #[inline]
    fn find_at(&self, haystack: &[u8], at: usize) -> Result<Option<Match>, NoError> {
        let place = match *self {
            Finder::Matching(matcher) => matcher.find_line(haystack, at),
            Finder::Every => (at < haystack.len()).then_some(at),
        };
        Ok(place.map(Match::zero))
    }

    fn new_captures(&self) -> Result<NoCaptures, NoError> {
        Ok(NoCaptures::new())
    }

    fn line_terminator(&self) -> Option<LineTerminator> {
        Some(LineTerminator::byte(b'\n'))
    }
}
