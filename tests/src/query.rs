//! Questions about a text, and their answers, in a form that every engine can share.

use std::ops::Range;

/// Where a match must lie.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Anchor {
    /// At or after this offset.
    From(usize),
    /// Exactly at this offset.
    At(usize),
    /// Over the whole text.
    Whole,
}

/// A call of the API.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Query {
    /// `is_match_at`.
    IsMatch(usize),
    /// `find_at` and its anchored kin.
    Find(Anchor),
    /// `captures_at` and its anchored kin.
    Captures(Anchor),
    /// `find_iter`.
    FindIter,
    /// `captures_iter`.
    CapturesIter,
    /// A set's `matches_at`.
    Which(usize),
    /// A single pattern's `shortest_match_at`.
    Shortest(usize),
    /// A single pattern's `capture_names` and `static_captures_len`.
    Groups,
}

impl Query {
    /// The offset at which the search begins.
    pub(crate) fn start(self) -> usize {
        match self {
            Query::IsMatch(at) | Query::Which(at) | Query::Shortest(at) => at,
            Query::Find(Anchor::From(at) | Anchor::At(at)) => at,
            Query::Captures(Anchor::From(at) | Anchor::At(at)) => at,
            _ => 0,
        }
    }
}

/// A match.
#[derive(Clone, Debug, PartialEq)]
pub struct Hit {
    /// The index of the pattern.
    pub pattern: usize,
    /// Group 0.
    pub span: Range<usize>,
    /// The groups from 1, up to the last that took part. Empty if they were not asked for.
    pub groups: Vec<Option<Range<usize>>>,
}

impl Hit {
    /// A match without its groups.
    pub fn span(pattern: usize, span: Range<usize>) -> Hit {
        Hit { pattern, span, groups: Vec::new() }
    }

    /// A match from all its groups, starting with group 0.
    pub fn groups(pattern: usize, groups: impl IntoIterator<Item = Option<Range<usize>>>) -> Hit {
        let mut groups: Vec<_> = groups.into_iter().collect();
        let span = groups.remove(0).expect("group 0 takes part in every match");
        while groups.pop_if(|group| group.is_none()).is_some() {}
        Hit { pattern, span, groups }
    }
}

/// The result of a [`Query`].
#[derive(Clone, Debug, PartialEq)]
pub enum Answer {
    /// For `IsMatch`.
    Bool(bool),
    /// For the searches. At most one, except from the iterators.
    Hits(Vec<Hit>),
    /// For `Which`.
    Patterns(Vec<usize>),
    /// For `Shortest`.
    End(Option<usize>),
    /// For `Groups`.
    Groups(Vec<Option<String>>, Option<usize>),
}

impl Answer {
    pub(crate) fn hits(hits: impl IntoIterator<Item = Hit>) -> Answer {
        Answer::Hits(hits.into_iter().collect())
    }
}

/// Answers the queries that a `Regex` of either crate and either half can, or gives `None`.
macro_rules! ask_regex {
    ($re:expr, $text:expr, $query:expr) => {{
        use $crate::{Anchor::From, Answer, Hit, Query};
        let (re, text) = ($re, $text);
        match $query {
            Query::IsMatch(at) => Some(Answer::Bool(re.is_match_at(text, at))),
            Query::Find(From(at)) => {
                Some(Answer::hits(re.find_at(text, at).map(|m| Hit::span(0, m.range()))))
            }
            Query::Captures(From(at)) => {
                Some(Answer::hits(re.captures_at(text, at).map(|c| $crate::query::hit!(0, c))))
            }
            Query::FindIter => {
                let hits = re.find_iter(text).take(2 * text.len() + 2);
                Some(Answer::hits(hits.map(|m| Hit::span(0, m.range()))))
            }
            Query::CapturesIter => {
                let hits = re.captures_iter(text).take(2 * text.len() + 2);
                Some(Answer::hits(hits.map(|c| $crate::query::hit!(0, c))))
            }
            Query::Groups => {
                let names = re.capture_names().map(|name| name.map(str::to_owned)).collect();
                Some(Answer::Groups(names, re.static_captures_len()))
            }
            _ => None,
        }
    }};
}

/// The same for a `RegexSet`.
macro_rules! ask_set {
    ($set:expr, $text:expr, $query:expr) => {
        match $query {
            Query::IsMatch(at) => Some(Answer::Bool($set.is_match_at($text, at))),
            Query::Which(at) => Some(Answer::Patterns($set.matches_at($text, at).iter().collect())),
            _ => None,
        }
    };
}

/// A [`Hit`] from any crate's `Captures`.
macro_rules! hit {
    ($pattern:expr, $caps:expr) => {
        Hit::groups($pattern, $caps.iter().map(|group| group.map(|m| m.range())))
    };
}

pub(crate) use {ask_regex, ask_set, hit};

/// The text of a case that uses the `str` half.
pub(crate) fn utf8(text: &[u8]) -> &str {
    str::from_utf8(text).expect("only the bytes half searches invalid UTF-8")
}
