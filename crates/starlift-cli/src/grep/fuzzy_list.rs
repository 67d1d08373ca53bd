//! `--fuzzy` with a list of words, whose patterns would together make a huge automaton.
//!
//! The library's `WordList` selects the lines. Only where that is not enough, for the spans of
//! matches or for `-w` and `-x`, a word gets a regex of its own, when a line first has it. The best
//! of those regexes' matches is the one that their alternation would find.

use std::ops::Range;
use std::sync::OnceLock;

use anyhow::Result;
use starlift::bytes::Regex;
use starlift::fuzzy::{MAX_EDITS, WordList};

use super::compile::Purpose;
use super::{Extent, Pattern, Rules};
use crate::approximate::within_edits;

#[derive(Debug)]
pub struct FuzzyList {
    list: WordList,
    /// Each word, with its regex for each number of edits.
    words: Vec<(String, [OnceLock<Regex>; MAX_EDITS + 1])>,
    edits: usize,
    rules: Rules,
}

impl FuzzyList {
    /// No word may hold a CR or an LF.
    pub fn new(patterns: &[Pattern], edits: usize, rules: Rules) -> Result<FuzzyList> {
        let words = patterns.iter().map(|pattern| &pattern.typed);
        let list = match rules.ignore_case {
            true => WordList::case_insensitive(words.clone(), edits)?,
            false => WordList::new(words.clone(), edits)?,
        };
        let words = words.map(|word| (word.clone(), Default::default())).collect();
        Ok(FuzzyList { list, words, edits, rules })
    }

    /// The first matching line from `at` on, without its end.
    pub fn find_line(&self, text: &[u8], mut at: usize) -> Option<Range<usize>> {
        loop {
            // The CR cannot have helped: to replace a character with it costs as much as to delete that.
            let found = self.list.find_line(text.get(at..)?)?;
            let (start, end) = (at + found.start, at + found.end);
            let has_crlf = end < text.len() && text[start..end].ends_with(b"\r");
            let line = start..end - usize::from(has_crlf);
            if matches!(self.rules.extent, Extent::Any) || self.is_match(&text[line.clone()]) {
                return Some(line);
            }
            at = end + 1;
        }
    }

    /// Whether a line without its end matches.
    pub fn is_match(&self, line: &[u8]) -> bool {
        let mut near = self.list.distances(line);
        // The nearest word is the likeliest to match, which spares the others their regexes.
        near.sort_by_key(|&(_, edits)| edits);
        near.into_iter().any(|(word, _)| match self.rules.extent {
            Extent::Any => true,
            Extent::Line if !self.may_fill(word, line) => false,
            Extent::Word | Extent::Line => self.regex(word, self.edits).is_match(line),
        })
    }

    /// Whether a line is about as long as a word.
    fn may_fill(&self, word: usize, line: &[u8]) -> bool {
        let len = self.words[word].0.chars().count();
        str::from_utf8(line).is_ok_and(|line| line.chars().count().abs_diff(len) <= self.edits)
    }

    /// The matches in a line without its end.
    pub fn spans(&self, line: &[u8]) -> Vec<Range<usize>> {
        // The branches, in order: every word with fewer edits goes before any with more.
        let near = self.list.distances(line);
        let fewest = if self.words.len() > 1 { 0 } else { self.edits };
        let branches = (fewest..=self.edits).flat_map(|edits| {
            let words = near.iter().filter(move |&&(_, needed)| needed <= edits);
            words.map(move |&(word, _)| self.regex(word, edits))
        });
        let first = |regex| Some((regex, Regex::find(regex, line)?.range()));
        let mut next: Vec<(&Regex, Range<usize>)> = branches.filter_map(first).collect();

        let mut spans: Vec<Range<usize>> = Vec::new();
        while let Some(span) =
            next.iter().map(|(_, span)| span.clone()).min_by_key(|span| span.start)
        {
            let at = span.end + usize::from(span.is_empty());
            // As in `find_iter`, no empty match touches the one before it.
            if spans.last().is_none_or(|last| last.end != span.end) {
                spans.push(span);
            }
            next.retain_mut(|(regex, span)| {
                span.start >= at
                    || at <= line.len()
                        && regex.find_at(line, at).map(|m| *span = m.range()).is_some()
            });
        }
        spans
    }

    fn regex(&self, word: usize, edits: usize) -> &Regex {
        let (word, regexes) = &self.words[word];
        regexes[edits].get_or_init(|| {
            let build = || {
                let pattern = Pattern::new(&within_edits(word, edits, self.rules.extent)?);
                self.rules.build(self.rules.combine(&[pattern], Purpose::Finding)?)
            };
            build().expect("the pattern of one word is within the limits")
        })
    }
}
