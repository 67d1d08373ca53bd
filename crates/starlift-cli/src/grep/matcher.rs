//! Finds the matching lines in a buffer of many, and the matches in one line.
//!
//! Text is searched as it lies in the file, with its CRLF line ends, so that it need not be copied
//! or scanned for them. For that, `$` is loosened to hold before any CR. Every line that matches
//! without its CR is then found, and perhaps some others; but only a match that touches a CR can be
//! wrong, and its line is tried again alone.

use std::ops::Range;
use std::sync::OnceLock;

use anyhow::Result;
use memchr::{memchr, memrchr};
use starlift::bytes::{Captures, Matches, Regex};
use starlift::internal::engine::LastEnd;

use super::compile::{Combined, Rules, ending_at_cr};
use super::fuzzy_list::FuzzyList;
use super::line_ends::without_line_end;
use super::matching_lines::{Line, MatchingLines};
use super::normal_forms::OtherForm;
use super::{Pattern, notes};

#[derive(Debug)]
pub struct LineMatcher {
    regex: Regex,
    /// If `regex` is loosened, the true pattern. Only a text with a CR has it built.
    strict: Option<(String, OnceLock<Regex>)>,
    rules: Rules,
    crosses_lines: bool,
    /// Searches in place of `regex`, which then matches nothing. Its candidates are whole lines.
    list: Option<FuzzyList>,
    /// The patterns with their groups, and the template that replaces a match.
    replacer: Option<(Regex, Vec<u8>)>,
    other_form: Option<OtherForm>,
}

impl LineMatcher {
    pub fn new(patterns: &[Pattern], rules: Rules) -> Result<LineMatcher> {
        let combined = &rules.combine(patterns)?;
        let &Combined { ref hir, crosses_lines, .. } = combined;
        let loose = if crosses_lines { None } else { ending_at_cr(hir) };
        Ok(LineMatcher {
            regex: rules.build(&combined.pattern(loose.as_ref().unwrap_or(hir)))?,
            strict: loose.map(|_| (combined.pattern(hir), OnceLock::new())),
            rules,
            crosses_lines,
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
            Some(_) => self.rules.build("(?s-u:.*)")?,
            None => self.rules.with_groups(patterns)?,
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

    pub fn replaces(&self) -> bool {
        self.replacer.is_some()
    }

    /// The first match from `at`, which is the start of a line. Its line may yet fail to match alone.
    #[inline]
    pub fn candidate(&self, text: &[u8], at: usize) -> Option<Range<usize>> {
        self.find(Cr::MayEndLine, text, at)
    }

    /// The first match from `at`, in a text in which every CR is a character.
    pub fn exact_match(&self, text: &[u8], at: usize) -> Option<Range<usize>> {
        self.find(Cr::IsText, text, at)
    }

    /// All candidates, unless a list finds them. The caller must [`LineMatcher::observe`].
    pub fn candidates<'a>(&'a self, text: &'a [u8]) -> Option<Matches<'a, 'a>> {
        self.list.is_none().then(|| self.regex.find_iter(text))
    }

    /// Whether the candidates in this line, with its end, are just its matches.
    #[inline]
    pub fn candidates_are_exact(&self, line: &[u8]) -> bool {
        match self.strict {
            None => !line.ends_with(b"\r\n"),
            Some(_) => memchr(b'\r', line).is_none(),
        }
    }

    /// Whether the line of this candidate matches.
    #[inline]
    pub fn confirms(&self, text: &[u8], Range { start, end }: Range<usize>) -> bool {
        let is_doubtful = match &text[end..] {
            // After a last line end, there is no further, empty line.
            [] if text.ends_with(b"\n") => return false,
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

    /// Finds the matches in `text[lines]`, and returns those lines with any replacements made.
    /// Unless the pattern crosses lines, `lines` is one line without its end.
    pub fn mark<'a>(
        &self,
        text: &'a [u8],
        lines: Range<usize>,
        marks: &'a mut Marks,
    ) -> (&'a [u8], &'a [Range<usize>]) {
        let Marks { spans, replaced, keeps_empty, are_known } = marks;
        let part = &text[lines.clone()];
        if std::mem::take(are_known) {
            return (part, spans);
        }
        let wanted = |span: &Range<usize>| *keeps_empty || !span.is_empty();
        spans.clear();
        let Some((groups, template)) = &self.replacer else {
            if self.crosses_lines {
                let shift = |span: Range<usize>| span.start - lines.start..span.end - lines.start;
                spans.extend(self.spans_across(text, lines.clone()).filter(wanted).map(shift));
            } else {
                spans.extend(self.spans(part).filter(wanted));
            }
            return (part, spans);
        };
        replaced.clear();
        let (text, lines) = if self.crosses_lines { (text, lines) } else { (part, 0..part.len()) };
        let mut copied = lines.start;
        let mut replace = |span: Range<usize>, found: Captures<'_>| {
            replaced.extend_from_slice(&text[copied..span.start]);
            copied = span.end;
            let start = replaced.len();
            found.expand(template, replaced);
            spans.extend(wanted(&span).then_some(start..replaced.len()));
        };
        let mut replace_match = |found: Captures<'_>| replace(found.get_match().range(), found);
        if self.crosses_lines {
            let starts = self.spans_across(text, lines.clone()).map(|span| span.start);
            starts.filter_map(|at| groups.captures_at(text, at)).for_each(&mut replace_match);
        } else if let Some(list) = &self.list {
            for span in list.spans(text) {
                replace(span.clone(), groups.captures(&text[span]).expect("it matches any text"));
            }
        } else {
            groups.captures_iter(text).for_each(&mut replace_match);
        }
        replaced.extend_from_slice(&text[copied..lines.end]);
        (replaced, spans)
    }

    /// The matches in one line without its end.
    pub fn spans(&self, line: &[u8]) -> impl Iterator<Item = Range<usize>> {
        let has_cr = self.strict.is_some() && memchr(b'\r', line).is_some();
        let regex = if has_cr { self.strict() } else { &self.regex };
        let listed = self.list.as_ref().map_or(Vec::new(), |list| list.spans(line));
        regex.find_iter(line).map(|found| found.range()).chain(listed)
    }

    /// The matches that begin in these lines of a whole text.
    pub fn spans_across(
        &self,
        text: &[u8],
        lines: Range<usize>,
    ) -> impl Iterator<Item = Range<usize>> {
        let last_start = lines.end - usize::from(text[lines.clone()].ends_with(b"\n"));
        let (mut at, mut last_end) = (lines.start, LastEnd::NONE);
        std::iter::from_fn(move || {
            while at <= last_start {
                let span = self.regex.find_at(text, at)?.range();
                if span.start > last_start || span.end > lines.end {
                    break;
                }
                at = span.end + usize::from(span.is_empty());
                if last_end.pass(span.end as u64) {
                    return Some(span);
                }
            }
            None
        })
    }

    fn strict(&self) -> &Regex {
        let Some((pattern, regex)) = &self.strict else { return &self.regex };
        regex.get_or_init(|| self.rules.build(pattern).expect("its loose form was as large"))
    }

    /// Whether one line without its end matches.
    fn is_match(&self, line: &[u8]) -> bool {
        self.list.as_ref().map_or_else(|| self.strict().is_match(line), |list| list.is_match(line))
    }

    #[inline]
    fn find(&self, cr: Cr, text: &[u8], at: usize) -> Option<Range<usize>> {
        let found = match (&self.list, cr) {
            (None, Cr::MayEndLine) => self.regex.find_at(text, at).map(|found| found.range()),
            (None, Cr::IsText) => self.strict().find_at(text, at).map(|found| found.range()),
            (Some(list), _) => list.find_line(text, at, cr),
        };
        self.observe(&text[at..], found.is_some());
        found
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

/// What a CR before an LF is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cr {
    MayEndLine,
    IsText,
}

/// The memory that [`LineMatcher::mark`] reuses.
#[derive(Debug, Default)]
pub struct Marks {
    spans: Vec<Range<usize>>,
    replaced: Vec<u8>,
    keeps_empty: bool,
    /// Whether `spans` already has those of the next line.
    are_known: bool,
}

impl Marks {
    pub fn new(keeps_empty: bool) -> Marks {
        Marks { keeps_empty, ..Marks::default() }
    }

    /// Takes the latest line's matches from the search that found it, if that has them.
    #[inline]
    pub fn take_from(&mut self, lines: &mut MatchingLines<'_>, line: &Line, start: usize) {
        self.spans.clear();
        self.are_known = lines.spans(line, start, |span| {
            if self.keeps_empty || !span.is_empty() {
                self.spans.push(span);
            }
        });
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
