//! The matches for a program. They are written as they are found, so memory does not grow with them.

use std::io::{self, Write};
use std::ops::Range;

use serde::{Serialize, Serializer};
use starlift::{Captures, Regex};
use starlift_study::internal::Miss;

#[derive(Serialize)]
struct Report<'a> {
    matches: Matches<'a>,
    #[serde(skip_serializing_if = "Option::is_none")]
    replaced: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    best_attempt: Option<BestAttempt<'a>>,
}

struct Matches<'a>(&'a Regex, &'a str);

#[derive(Serialize)]
struct Match<'a> {
    #[serde(flatten)]
    span: Span<'a>,
    groups: Vec<Group<'a>>,
}

#[derive(Serialize)]
struct Group<'a> {
    index: usize,
    name: Option<&'a str>,
    #[serde(flatten)]
    span: Span<'a>,
}

#[derive(Serialize)]
struct BestAttempt<'a> {
    #[serde(flatten)]
    span: Span<'a>,
    /// Spans of the pattern.
    expected: Vec<Span<'a>>,
}

/// All null for a group that took no part in the match.
#[derive(Default, Serialize)]
struct Span<'a> {
    start: Option<usize>,
    end: Option<usize>,
    text: Option<&'a str>,
}

impl<'a> Span<'a> {
    fn of(text: &'a str, range: Range<usize>) -> Span<'a> {
        Span { start: Some(range.start), end: Some(range.end), text: Some(&text[range]) }
    }
}

impl Serialize for Matches<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Matches(regex, text) = *self;
        serializer.collect_seq(regex.captures_iter(text).map(|found: Captures<'_>| {
            let span = |group| found.get(group).map(|part| Span::of(text, part.range()));
            let group =
                |(index, name)| Group { index, name, span: span(index).unwrap_or_default() };
            let groups = regex.capture_names().enumerate().skip(1).map(group).collect();
            Match { span: span(0).unwrap_or_default(), groups }
        }))
    }
}

pub fn write(
    out: &mut impl Write,
    regex: &Regex,
    text: &str,
    template: Option<&str>,
    miss: Option<&Miss<'_>>,
) -> io::Result<()> {
    let replaced = template.map(|template| regex.replace_all(text, template));
    let best_attempt = miss.and_then(|miss| miss.attempt.as_ref()).map(|attempt| BestAttempt {
        span: Span::of(text, attempt.span.clone()),
        expected: attempt
            .expected
            .iter()
            .map(|item| Span::of(regex.as_str(), item.clone()))
            .collect(),
    });
    let report =
        Report { matches: Matches(regex, text), replaced: replaced.as_deref(), best_attempt };
    serde_json::to_writer(&mut *out, &report)?;
    writeln!(out)
}
