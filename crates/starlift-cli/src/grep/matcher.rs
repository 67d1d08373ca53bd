//! All the patterns as one regex that never matches across a line end. The searcher can therefore
//! hand it a whole buffer, and look for the line's ends only around a match.

use anyhow::{Result, anyhow};
use grep_matcher::{LineTerminator, Match, Matcher, NoCaptures, NoError};
use memchr::{memchr, memrchr};
use starlift::bytes::{Regex, RegexBuilder};
use starlift_syntax::internal::{Hir, Look, MAX_DEPTH, WordLook, WordSet};

use super::Pattern;

/// Ten times the library's default, for long lists of patterns.
const SIZE_LIMIT: usize = 100 << 20;

/// How much of a line a match must cover.
#[derive(Clone, Copy, Debug)]
pub enum Extent {
    Any,
    Word,
    Line,
}

#[derive(Debug)]
pub struct LineMatcher {
    regex: Regex,
    /// Finds the patterns' clues, if all have some. Only lines with a clue are then searched.
    clues: Option<Regex>,
    looks_for_line_end: bool,
}

impl LineMatcher {
    pub fn new(patterns: &[Pattern], ignore_case: bool, extent: Extent) -> Result<LineMatcher> {
        let branches = patterns.iter().map(|pattern| pattern.within_a_line(ignore_case));
        let any = Hir::alternation(branches.collect::<Result<_>>()?);
        let half = |look| Hir::look(Look::Word(look, WordSet::Unicode));
        let [before, after] = match extent {
            Extent::Any => [Hir::empty(), Hir::empty()],
            Extent::Word => [WordLook::StartHalf, WordLook::EndHalf].map(half),
            Extent::Line => [Look::StartLine(b'\n'), Look::EndLine(b'\n')].map(Hir::look),
        };
        let whole = Hir::concat(vec![before, any, after]);
        let ends = [Look::EndLine(b'\n'), Look::EndCrlf];
        let looks_for_line_end = ends.into_iter().any(|end| whole.looks().contains(end));
        let pattern = whole.to_pattern();
        // Each pattern has passed the usual nesting limit, but is deeper as rewritten.
        let regex =
            RegexBuilder::new(&pattern).size_limit(SIZE_LIMIT).nest_limit(MAX_DEPTH).build();
        let clues = any_clue(patterns, ignore_case);
        regex.map(|regex| LineMatcher { regex, clues, looks_for_line_end }).map_err(|error| match error {
            starlift::Error::CompiledTooBig(limit) => anyhow!(
                "the patterns compile to more than the limit of {limit} bytes; use fewer patterns \
                 or smaller repetition counts"
            ),
            error => error.into(),
        })
    }

    /// Runs `search` on the haystack from `at`, or on each of its lines that has a clue.
    #[inline]
    fn first<T>(
        &self,
        haystack: &[u8],
        mut at: usize,
        search: impl Fn(&Regex, &[u8], usize) -> Option<T>,
    ) -> Option<T> {
        let Some(clues) = &self.clues else { return search(&self.regex, haystack, at) };
        loop {
            let clue = clues.shortest_match_at(haystack, at)?;
            let start = memrchr(b'\n', &haystack[at..clue]).map_or(at, |before| at + before + 1);
            at = memchr(b'\n', &haystack[clue..]).map_or(haystack.len(), |after| clue + after);
            if let Some(found) = search(&self.regex, &haystack[..at], start) {
                return Some(found);
            }
        }
    }

    /// How many lines of this text match, without converting its CRLF line ends. `None` if that
    /// would miss matches, because the text has a CR and the pattern looks for a line's end.
    pub fn count_lines(&self, text: &[u8]) -> Option<u64> {
        if self.looks_for_line_end && memchr(b'\r', text).is_some() {
            return None;
        }
        let (mut at, mut count) = (0, 0);
        while at < text.len()
            && let Some(end) = self.first(text, at, Regex::shortest_match_at)
        {
            let matches = match &text[end..] {
                // After a last line end, there is no further, empty line.
                [] => !text.ends_with(b"\n"),
                // The match has taken in the CR, or lies after it: try the line without.
                [b'\n', ..] if text[..end].ends_with(b"\r") => {
                    let start = memrchr(b'\n', &text[..end]).map_or(0, |previous| previous + 1);
                    self.regex.is_match(&text[start..end - 1])
                }
                _ => true,
            };
            count += u64::from(matches);
            at = memchr(b'\n', &text[end..]).map_or(text.len(), |line_end| end + line_end + 1);
        }
        Some(count)
    }

    /// The matches in a line that have some text to show.
    pub fn spans(&self, line: &[u8]) -> impl Iterator<Item = Match> {
        let matches = self.regex.find_iter(line).filter(|found| !found.is_empty());
        matches.map(|found| Match::new(found.start(), found.end()))
    }
}

fn any_clue(patterns: &[Pattern], ignore_case: bool) -> Option<Regex> {
    if patterns.is_empty() || patterns.iter().any(|pattern| pattern.clues.is_empty()) {
        return None;
    }
    let clues = patterns.iter().flat_map(|pattern| &pattern.clues);
    let any = Vec::from_iter(clues.map(|clue| starlift::escape(clue))).join("|");
    RegexBuilder::new(&any).case_insensitive(ignore_case).build().ok()
}

impl Matcher for LineMatcher {
    type Captures = NoCaptures;
    type Error = NoError;

    fn find_at(&self, haystack: &[u8], at: usize) -> Result<Option<Match>, NoError> {
        Ok(self.first(haystack, at, |regex, text, at| {
            regex.find_at(text, at).map(|found| Match::new(found.start(), found.end()))
        }))
    }

    fn shortest_match_at(&self, haystack: &[u8], at: usize) -> Result<Option<usize>, NoError> {
        Ok(self.first(haystack, at, Regex::shortest_match_at))
    }

    /// Only the printers call this, with `at` at the start of a line, so what precedes is no matter.
    fn find_iter_at<F>(&self, haystack: &[u8], at: usize, mut matched: F) -> Result<(), NoError>
    where
        F: FnMut(Match) -> bool,
    {
        self.spans(&haystack[at..]).all(|span| matched(span.offset(at)));
        Ok(())
    }

    fn new_captures(&self) -> Result<NoCaptures, NoError> {
        Ok(NoCaptures::new())
    }

    fn line_terminator(&self) -> Option<LineTerminator> {
        Some(LineTerminator::byte(b'\n'))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn counting_in_place_agrees_with_each_line_alone() {
        let pieces = ["", "a", "\r", "\n"];
        for pattern in ["", "a", "^", "^$", "a$", "a.", r"\r", r"\B", r"a\b", "(?mR)^a", "(?mR)\r$"]
        {
            let matcher = LineMatcher::new(&[Pattern::new(pattern)], false, Extent::Any).unwrap();
            for code in 0..4_usize.pow(5) {
                let text: String = (0..5).map(|at| pieces[code >> (2 * at) & 3]).collect();
                let lines = text.lines().filter(|line| matcher.regex.is_match(line.as_bytes()));
                let declines = pattern.ends_with('$') && text.contains('\r');
                let expected = (!declines).then(|| lines.count() as u64);
                assert_eq!(matcher.count_lines(text.as_bytes()), expected, "{pattern} {text:?}");
            }
        }
    }
}
