//! What the engine finds in a text, and why it finds nothing in some lines. `script/data.js` describes
//! each field.

use std::ops::Range;

use serde::Serialize;
use starlift::Regex;

use crate::engine::Engine;
use crate::miss::{Explainer, Miss};
use crate::subject::Pattern;

/// The most spans of matches and groups that a page holds, and the most lines that it explains.
const MAX_SPANS: usize = 50_000;
const MAX_MISSES: usize = 20;

/// The matches in one text, and the lines that have none.
#[derive(Debug, Default, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Findings {
    #[serde(skip_serializing_if = "Option::is_none")]
    error: Option<String>,
    names: Vec<Option<String>>,
    count: usize,
    matches: Vec<Vec<Option<[usize; 2]>>>,
    misses: Vec<Failure>,
    more_misses: usize,
}

#[derive(Debug, Serialize)]
struct Failure {
    place: String,
    cause: String,
    hint: Option<String>,
    attempt: Option<usize>,
}

impl Findings {
    pub(super) fn new(pattern: &Pattern, text: &str) -> Findings {
        let engine = match Engine::new(pattern) {
            Ok(engine) => engine,
            Err(error) => {
                return Findings { error: Some(error.to_string()), ..Findings::default() };
            }
        };
        let mut findings = Findings { names: engine.names(), ..Findings::default() };
        let mut lines = Lines::new(text);
        for spans in engine.captures(text) {
            spans[0].iter().for_each(|span| lines.touch(span));
            findings.count += 1;
            if findings.count * spans.len() <= MAX_SPANS.max(spans.len()) {
                findings
                    .matches
                    .push(spans.into_iter().map(|span| span.map(|s| [s.start, s.end])).collect());
            }
        }
        if let Some(regex) = engine.text.as_ref().filter(|_| !text.is_empty()) {
            findings.explain(pattern, regex, &lines);
        }
        findings
    }

    fn explain(&mut self, pattern: &Pattern, regex: &Regex, lines: &Lines) {
        let (text, mut failed) = (lines.text, lines.untouched());
        if self.count > 0 && lines.untouched().next().is_none() {
            return;
        }
        let explainer = Explainer::new(&pattern.text, &pattern.config);
        if self.count == 0 {
            // A line alone says nothing about a pattern that is meant for several.
            let miss = explainer.miss(text);
            let reads_on =
                miss.attempt.as_ref().is_some_and(|best| text[best.span.clone()].contains('\n'));
            if lines.untouched().nth(1).is_none() || reads_on || explainer.needs_line_ends(text) {
                return self.misses.push(lines.failure(&miss, 0..text.len()));
            }
        }
        for line in failed.by_ref().take(MAX_MISSES) {
            self.misses.push(match regex.is_match(&text[line.clone()]) {
                true => Failure {
                    place: format!("Line {}", lines.number(line.start)),
                    cause: "matches on its own, but not in this text".into(),
                    hint: explainer.remedy(text, line.clone()),
                    attempt: Some(line.start),
                },
                false => lines.failure(&explainer.miss(&text[line.clone()]), line),
            });
        }
        self.more_misses = failed.count();
    }
}

/// The lines of a text, and which of them some match touches.
struct Lines<'t> {
    text: &'t str,
    starts: Vec<usize>,
    is_touched: Vec<bool>,
}

impl Lines<'_> {
    fn new(text: &str) -> Lines<'_> {
        let starts: Vec<_> =
            [0].into_iter().chain(text.match_indices('\n').map(|(at, _)| at + 1)).collect();
        Lines { text, is_touched: vec![false; starts.len()], starts }
    }

    /// That of the line in which `offset` lies, counted from one.
    fn number(&self, offset: usize) -> usize {
        self.starts.partition_point(|&start| start <= offset)
    }

    fn touch(&mut self, span: &Range<usize>) {
        let (first, last) =
            (self.number(span.start), self.number(span.end.saturating_sub(1).max(span.start)));
        self.is_touched[first - 1..last].fill(true);
    }

    /// Each without its LF. Blank ones are left out.
    fn untouched(&self) -> impl Iterator<Item = Range<usize>> {
        let lines = self.starts.iter().zip(self.text.split('\n')).zip(&self.is_touched);
        let lines =
            lines.filter(|((_, line), is_touched)| !**is_touched && !line.trim().is_empty());
        lines.map(|((&start, line), _)| start..start + line.len())
    }

    /// `miss`, which is about this part of the text.
    fn failure(&self, miss: &Miss, part: Range<usize>) -> Failure {
        let at = part.start + miss.attempt.as_ref().map_or(0, |best| best.span.end);
        let line = self.number(at);
        let column = self.text[self.starts[line - 1]..at].chars().count() + 1;
        Failure {
            place: if self.starts.len() > 1 {
                format!("Line {line}, column {column}")
            } else {
                format!("Column {column}")
            },
            cause: miss.sentence(if part.end == self.text.len() { "text" } else { "line" }),
            hint: miss.hint.clone(),
            attempt: miss.attempt.as_ref().map(|best| part.start + best.span.start),
        }
    }
}
