//! Finds the matching lines in a buffer of many, and the matches in one line.
//!
//! Text is searched as it lies in the file, with its CRLF line ends, so that it need not be copied
//! or scanned for them. For that, `$` is loosened to hold before any CR. Every line that matches
//! without its CR is then found, and perhaps some others; but only a match that touches a CR can be
//! wrong, and its line is tried again alone. A regex that sees CRs is exact as it is.

use std::ops::Range;
use std::sync::OnceLock;

use anyhow::Result;
use memchr::{memchr, memrchr};
use starlift::bytes::{Captures, Matches, Regex};

use super::compile::{Combined, Purpose, Rules};
use super::fuzzy_list::FuzzyList;
use super::line_ends::without_line_end;
use super::marks::{Marked, Marks};
use super::normal_forms::OtherForm;
use super::{Pattern, cr, notes};

#[derive(Debug)]
pub struct LineMatcher {
    regex: Regex,
    /// If `regex` is loosened, the true pattern. Only a text with a CR has it built.
    strict: Option<(Combined, OnceLock<Regex>)>,
    rules: Rules,
    crosses_lines: bool,
    sees_cr: bool,
    /// Searches in place of `regex`, which then matches nothing. Its candidates are whole lines.
    list: Option<FuzzyList>,
    /// The patterns with their groups, and the template that replaces a match.
    replacer: Option<(Regex, Vec<u8>)>,
    other_form: Option<OtherForm>,
}

impl LineMatcher {
    pub fn new(patterns: &[Pattern], rules: Rules) -> Result<LineMatcher> {
        let exact = rules.combine(patterns, Purpose::Finding)?;
        let Combined { crosses_lines, sees_cr, .. } = exact;
        let loose = if crosses_lines || sees_cr { None } else { cr::loosened(&exact.parsed.hir) };
        let (searched, strict) = match loose {
            Some(hir) => (Combined { parsed: exact.parsed.with(hir), ..exact }, Some(exact)),
            None => (exact, None),
        };
        Ok(LineMatcher {
            regex: rules.build(searched)?,
            strict: strict.map(|exact| (exact, OnceLock::new())),
            rules,
            crosses_lines,
            sees_cr,
            list: None,
            replacer: None,
            other_form: None,
        })
    }

    /// For the words of `--fuzzy`.
    pub fn of_list(words: &[Pattern], edits: usize, rules: Rules) -> Result<LineMatcher> {
        let list = Some(FuzzyList::new(words, edits, rules)?);
        Ok(LineMatcher { list, ..LineMatcher::new(&[], rules)? })
    }

    /// Makes [`LineMatcher::mark`] replace each match.
    pub fn replace_with(&mut self, patterns: &[Pattern], template: Vec<u8>) -> Result<()> {
        // A list finds the matches itself, and has no groups. Its regex only takes each as a whole.
        let groups = match self.list {
            Some(_) => Regex::new("(?s-u:.*)")?,
            None => self.rules.build(self.rules.combine(patterns, Purpose::Replacing)?)?,
        };
        notes::tell(notes::on_template(
            &String::from_utf8_lossy(&template),
            groups.capture_names(),
        ));
        self.replacer = Some((groups, template));
        Ok(())
    }

    /// Until something matches, also looks for text that would in another Unicode form.
    pub fn watch_other_form(&mut self, patterns: &[Pattern]) {
        self.other_form = OtherForm::new(patterns, self.rules);
    }

    pub fn note_on_other_form(&self) -> Option<&'static str> {
        self.other_form.as_ref()?.note()
    }

    /// Whether a match can take in a line end, so that a file must be searched in one piece.
    pub fn crosses_lines(&self) -> bool {
        self.crosses_lines
    }

    /// Whether some pattern names a CR, so that the text must keep them.
    #[inline]
    pub fn sees_cr(&self) -> bool {
        self.sees_cr
    }

    pub fn replaces(&self) -> bool {
        self.replacer.is_some()
    }

    /// The first match from `at`, which is the start of a line. Its line may yet fail to match alone.
    #[inline]
    pub fn candidate(&self, text: &[u8], at: usize) -> Option<Range<usize>> {
        let found = match &self.list {
            None => self.regex.find_at(text, at).map(|found| found.range()),
            Some(list) => list.find_line(text, at),
        };
        self.observe(&text[at..], found.is_some());
        found
    }

    /// All candidates, unless a list finds them. The caller must [`LineMatcher::observe`].
    pub fn candidates<'a>(&'a self, text: &'a [u8]) -> Option<Matches<'a, 'a>> {
        self.list.is_none().then(|| self.regex.find_iter(text))
    }

    /// Whether the candidates in this line, with its end, are just its matches.
    #[inline]
    pub fn candidates_are_exact(&self, line: &[u8]) -> bool {
        match self.strict {
            None => self.sees_cr || !line.ends_with(b"\r\n"),
            Some(_) => memchr(b'\r', line).is_none(),
        }
    }

    /// Whether the line of this candidate matches.
    #[inline]
    pub fn confirms(&self, text: &[u8], Range { start, end }: Range<usize>) -> bool {
        let is_doubtful = match &text[end..] {
            // After a last line end, there is no further, empty line.
            [] if text.ends_with(b"\n") => return false,
            _ if self.sees_cr => false,
            [b'\n', ..] if text[..end].ends_with(b"\r") => true,
            _ if self.strict.is_none() => false,
            [b'\r', rest @ ..] if !rest.starts_with(b"\n") => true,
            _ => memchr(b'\r', &text[start..end]).is_some(),
        };
        !is_doubtful || self.is_match(without_line_end(&text[line_around(text, end)]))
    }

    /// The end of a match in the first matching line from `at`, which is the start of a line.
    #[inline]
    pub fn find_line(&self, text: &[u8], mut at: usize) -> Option<usize> {
        while at < text.len() {
            let span = self.candidate(text, at)?;
            if self.confirms(text, span.clone()) {
                return Some(span.end);
            }
            at = line_around(text, span.end).end;
        }
        None
    }

    /// Finds the matches in one line with its end, and makes any replacements.
    pub fn mark<'a>(&self, line: &'a [u8], marks: &'a mut Marks) -> Marked<'a> {
        let body = without_line_end(line);
        // A regex that sees CRs needs the LF to tell which ends the line. Nothing begins after that.
        let text = if self.sees_cr { line } else { body };
        let last_start = line.len() - usize::from(line.ends_with(b"\n"));
        marks.clear();
        match (&self.replacer, &self.list) {
            (None, None) => {
                let has_cr = self.strict.is_some() && memchr(b'\r', text).is_some();
                let regex = if has_cr { self.strict() } else { &self.regex };
                let spans = regex.find_iter(text).map(|found| found.range());
                spans.filter(|span| span.start <= last_start).for_each(|span| marks.add(span));
            }
            (None, Some(list)) => list.spans(text).into_iter().for_each(|span| marks.add(span)),
            (Some((groups, _)), None) => {
                let all = groups.captures_iter(text);
                for found in all.filter(|found| found.get_match().start() <= last_start) {
                    marks.replace(line, found.get_match().range(), |out| self.expand(&found, out));
                }
            }
            (Some((whole, _)), Some(list)) => {
                for span in list.spans(text) {
                    let found = whole.captures(&text[span.clone()]).expect("it matches any text");
                    marks.replace(line, span, |out| self.expand(&found, out));
                }
            }
        }
        marks.finish(line, body.len())
    }

    /// All matches in a whole text. If they are to be `replaced`, each has its groups.
    pub fn matches_across<'a>(
        &'a self,
        text: &'a [u8],
        replaced: bool,
    ) -> Box<dyn Iterator<Item = (Range<usize>, Option<Captures<'a>>)> + 'a> {
        match self.replacer.as_ref().filter(|_| replaced) {
            None => Box::new(self.regex.find_iter(text).map(|found| (found.range(), None))),
            Some((groups, _)) => Box::new(
                groups.captures_iter(text).map(|found| (found.get_match().range(), Some(found))),
            ),
        }
    }

    /// Writes what replaces a match.
    pub fn expand(&self, groups: &Captures<'_>, out: &mut Vec<u8>) {
        if let Some((_, template)) = &self.replacer {
            groups.expand(template, out);
        }
    }

    fn strict(&self) -> &Regex {
        let Some((combined, regex)) = &self.strict else { return &self.regex };
        let build = || self.rules.build(combined.clone()).expect("its loose form was as large");
        regex.get_or_init(build)
    }

    /// Whether one line without its end matches.
    fn is_match(&self, line: &[u8]) -> bool {
        self.list.as_ref().map_or_else(|| self.strict().is_match(line), |list| list.is_match(line))
    }

    /// Takes note of a search of these lines, for [`LineMatcher::note_on_other_form`].
    #[inline]
    pub fn observe(&self, lines: &[u8], has_match: bool) {
        match &self.other_form {
            None => {}
            Some(other) if has_match => other.give_up(),
            Some(other) => other.look(lines, |line| self.is_match(line)),
        }
    }
}

/// The line that holds this position, with its end.
fn line_around(text: &[u8], at: usize) -> Range<usize> {
    let start = memrchr(b'\n', &text[..at]).map_or(0, |before| before + 1);
    start..memchr(b'\n', &text[at..]).map_or(text.len(), |after| at + after + 1)
}

/// The lines from `at` on in which `clues` finds something.
pub(super) fn lines_with(
    clues: &Regex,
    text: &[u8],
    mut at: usize,
) -> impl Iterator<Item = Range<usize>> {
    std::iter::from_fn(move || {
        let line = line_around(text, clues.find_at(text, at)?.start());
        at = line.end;
        Some(line)
    })
}
