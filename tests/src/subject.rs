//! starlift, answering queries through its public API.

use starlift::internal::Forced;
use starlift::stream::Stream;
use starlift::{EngineInfo, Error, bytes};

use crate::case::configure;
use crate::query::{ask_regex, ask_set, hit, utf8};
use crate::{Anchor, Answer, Case, Hit, Query};

/// A compiled [`Case`].
#[derive(Clone, Debug)]
#[expect(missing_docs, reason = "the types say it")]
pub enum Subject {
    Str(starlift::Regex),
    Bytes(bytes::Regex),
    StrSet(starlift::RegexSet),
    BytesSet(bytes::RegexSet),
}

macro_rules! answer_regex {
    ($re:expr, $text:expr, $query:expr) => {{
        let (re, text) = ($re, $text);
        ask_regex!(re, text, $query).unwrap_or_else(|| match $query {
            Query::Find(Anchor::At(at)) => {
                Answer::hits(re.find_anchored(text, at).map(|m| Hit::span(0, m.range())))
            }
            Query::Find(Anchor::Whole) => {
                Answer::hits(re.is_whole_match(text).then(|| Hit::span(0, 0..text.len())))
            }
            Query::Captures(Anchor::At(at)) => {
                Answer::hits(re.captures_anchored(text, at).map(|c| hit!(0, c)))
            }
            Query::Captures(Anchor::Whole) => {
                Answer::hits(re.captures_whole(text).map(|c| hit!(0, c)))
            }
            Query::Shortest(at) => Answer::End(re.shortest_match_at(text, at)),
            query => panic!("a Regex cannot answer {query:?}"),
        })
    }};
}

macro_rules! answer_set {
    ($set:expr, $text:expr, $query:expr) => {{
        let (set, text) = ($set, $text);
        ask_set!(set, text, $query).unwrap_or_else(|| match $query {
            Query::Find(anchor) => {
                let found = match anchor {
                    Anchor::From(at) => set.find_at(text, at),
                    Anchor::At(at) => set.find_anchored(text, at),
                    Anchor::Whole => set.find_whole(text),
                };
                Answer::hits(found.map(|(i, m)| Hit::span(i, m.range())))
            }
            Query::Captures(anchor) => {
                let found = match anchor {
                    Anchor::From(at) => set.captures_at(text, at),
                    Anchor::At(at) => set.captures_anchored(text, at),
                    Anchor::Whole => set.captures_whole(text),
                };
                Answer::hits(found.map(|(i, c)| hit!(i, c)))
            }
            Query::FindIter => {
                let hits = set.find_iter(text).take(2 * text.len() + 2);
                Answer::hits(hits.map(|(i, m)| Hit::span(i, m.range())))
            }
            Query::CapturesIter => {
                let hits = set.captures_iter(text).take(2 * text.len() + 2);
                Answer::hits(hits.map(|(i, c)| hit!(i, c)))
            }
            query => panic!("a RegexSet cannot answer {query:?}"),
        })
    }};
}

impl Subject {
    /// Compiles `case` for one variant of the engine.
    pub fn new(case: &Case, variant: Forced) -> Result<Subject, Error> {
        macro_rules! build {
            ($builder:expr) => {{
                let mut builder = $builder;
                if let Some(limit) = case.dfa_size_limit {
                    builder.dfa_size_limit(limit);
                }
                configure!(builder, case)
                    .leftmost_longest(case.longest)
                    .dialect(case.dialect)
                    .forced(variant)
                    .build()?
            }};
        }
        let patterns = &case.patterns;
        Ok(match (case.set, case.bytes) {
            (false, false) => Subject::Str(build!(starlift::RegexBuilder::new(&patterns[0]))),
            (false, true) => Subject::Bytes(build!(bytes::RegexBuilder::new(&patterns[0]))),
            (true, false) => Subject::StrSet(build!(starlift::RegexSetBuilder::new(patterns))),
            (true, true) => Subject::BytesSet(build!(bytes::RegexSetBuilder::new(patterns))),
        })
    }

    /// Which engine runs now.
    pub fn engine(&self) -> EngineInfo {
        match self {
            Subject::Str(re) => re.engine(),
            Subject::Bytes(re) => re.engine(),
            Subject::StrSet(set) => set.engine(),
            Subject::BytesSet(set) => set.engine(),
        }
    }

    /// Starts a stream.
    pub fn stream(&self, limit: usize) -> Stream {
        match self {
            Subject::Str(re) => re.stream(limit),
            Subject::Bytes(re) => re.stream(limit),
            Subject::StrSet(set) => set.stream(limit),
            Subject::BytesSet(set) => set.stream(limit),
        }
    }

    /// Makes the call that `query` stands for.
    pub fn answer(&self, text: &[u8], query: Query) -> Answer {
        match self {
            Subject::Str(re) => answer_regex!(re, utf8(text), query),
            Subject::Bytes(re) => answer_regex!(re, text, query),
            Subject::StrSet(set) => answer_set!(set, utf8(text), query),
            Subject::BytesSet(set) => answer_set!(set, text, query),
        }
    }
}
