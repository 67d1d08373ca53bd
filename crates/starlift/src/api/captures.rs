//! `Captures`: a match with its groups. Making one takes no allocation and no atomic operation,
//! unless the pattern has many groups.

use std::fmt;
use std::iter::FusedIterator;
use std::ops::Index;
use std::slice;

use super::locations::span;
use super::{Buffer, Match, Text, append, quoted, raw};
use crate::compiled::{Compiled, check_start};
use crate::engine::{Anchor, Cursor, Engine, Found, UNSET};
use crate::group_info::GroupInfo;
use crate::small_slice::SmallSlice;
use crate::template::{Piece, Template};

/// The whole match and seven groups: enough for most patterns, and still quick to move.
const INLINE_SLOTS: usize = 16;

/// A match and its groups. `'h` is the lifetime of the haystack.
///
/// Groups are numbered by their opening parentheses, from 1; group 0 is the whole match. A group
/// inside a repeat holds the last text that it matched.
///
/// Indexing by number or name gives a group's text, and panics if the group took no part in the
/// match. That text borrows from the `Captures`; the text from [`get`](Self::get) and
/// [`name`](Self::name) borrows only from the haystack.
#[doc = example!(re = r"(?<sign>-)?(\d+)";
    "let caps = re.captures(" ["t = 17"] ").unwrap();",
    r#"assert!(caps.name("sign").is_none());"#,
    "assert_eq!(&caps[2], " ["17"] ");",
)]
pub struct Captures<'h> {
    haystack: &'h Text,
    /// Two for each group of the program's largest pattern, which may be more than this one's.
    slots: SmallSlice<usize, INLINE_SLOTS>,
    groups: GroupInfo,
}

impl<'h> Captures<'h> {
    /// Room for a match of `engine`. It must be filled before a user sees it.
    #[inline]
    pub(super) fn blank(engine: &Engine, haystack: &'h Text) -> Self {
        let slots = SmallSlice::filled(UNSET, engine.slot_count());
        Captures { haystack, slots, groups: GroupInfo::NONE }
    }

    /// Runs one search. `wrap` gets the pattern that matched, and saves the caller a move.
    #[inline]
    pub(super) fn search<T>(
        compiled: &Compiled,
        haystack: &'h Text,
        start: usize,
        anchor: Anchor,
        wrap: impl FnOnce(usize, Self) -> T,
    ) -> Option<T> {
        Captures::search_with((&compiled.engine, &compiled.groups), haystack, start, anchor, wrap)
    }

    /// The same, given an engine and the groups of each of its patterns.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn search_with<T>(
        (engine, groups): (&Engine, &[GroupInfo]),
        haystack: &'h Text,
        start: usize,
        anchor: Anchor,
        wrap: impl FnOnce(usize, Self) -> T,
    ) -> Option<T> {
        check_start(raw(haystack), start);
        let complete = |mut caps: Self, found: Found| {
            caps.groups = groups[found.pattern].clone();
            wrap(found.pattern, caps)
        };
        if engine.expects_captures(anchor) {
            let mut caps = Captures::blank(engine, haystack);
            let found = engine.captures(raw(haystack), start, anchor, &mut caps.slots)?;
            return Some(complete(caps, found));
        }
        let search = engine.screen(raw(haystack), start, anchor)?;
        let mut caps = Captures::blank(engine, haystack);
        let found = engine.captures_screened(raw(haystack), search, &mut caps.slots)?;
        Some(complete(caps, found))
    }

    /// Overwrites `self` with the cursor's next match.
    #[inline]
    pub(super) fn advance(&mut self, compiled: &Compiled, cursor: &mut Cursor) -> Option<Found> {
        let found = compiled.engine.next_captures(raw(self.haystack), cursor, &mut self.slots)?;
        self.groups = compiled.groups[found.pattern].clone();
        Some(found)
    }

    /// Group `i`, or `None` if there is no such group or it took no part in the match.
    #[doc = example!(re = r"(a)|(b)";
        "let caps = re.captures(" ["b"] ").unwrap();",
        "assert!(caps.get(1).is_none());",
        "assert_eq!(caps.get(2).unwrap().range(), 0..1);",
    )]
    #[inline]
    pub fn get(&self, i: usize) -> Option<Match<'h>> {
        if i >= self.len() {
            return None;
        }
        Some(Match::new(self.haystack, span(&self.slots, i)?))
    }

    /// The whole match, which is group 0.
    #[doc = example!(re = r"(\d+)%";
        "assert_eq!(re.captures(" ["up 12%"] ").unwrap().get_match().range(), 3..6);",
    )]
    #[inline]
    pub fn get_match(&self) -> Match<'h> {
        Match::new(self.haystack, (self.slots[0], self.slots[1]))
    }

    /// The group called `name`, or `None` if there is none or it took no part in the match.
    #[doc = example!(re = r"(?<amount>\d+)%";
        "let caps = re.captures(" ["up 12%"] ").unwrap();",
        r#"assert_eq!(caps.name("amount").unwrap()."# [as_text] ", " ["12"] ");",
    )]
    #[inline]
    pub fn name(&self, name: &str) -> Option<Match<'h>> {
        self.get(self.groups.index_of(name)?)
    }

    /// The text of the whole match, and of the `N` groups that took part in it.
    ///
    /// # Panics
    ///
    /// Unless exactly `N` groups, group 0 aside, take part in every match of the pattern. See
    /// [`static_captures_len`](super::Regex::static_captures_len).
    #[doc = example!(re = r"(\w+)=(?:'(\w+)'|(\d+))";
        "let (_, [key, value]) = re.captures(" ["size=12"] ").unwrap().extract();",
        "assert_eq!(key, " ["size"] ");",
        "assert_eq!(value, " ["12"] ");",
    )]
    #[inline]
    pub fn extract<const N: usize>(&self) -> (&'h Text, [&'h Text; N]) {
        let len = self.groups.static_len().expect("number of capture groups can vary in a match");
        assert_eq!(N, len - 1, "asked for {N} groups, but must ask for {}", len - 1);
        let mut texts = self.iter().flatten().map(Match::text);
        let mut next = || texts.next().expect("too few matching groups");
        (next(), std::array::from_fn(|_| next()))
    }

    /// Appends `replacement` to `dst`, with each reference to a group replaced by its text.
    ///
    /// | in `replacement` | stands for |
    /// |---|---|
    /// | `$2`, `${2}` | group 2 |
    /// | `$year`, `${year}` | the group named `year` |
    /// | `$$` | one `$` |
    ///
    /// A reference without braces takes every ASCII letter, digit and `_` that follows, so `$1st`
    /// names a group `1st`: write `${1}st`. A group that does not exist, or took no part in the
    /// match, gives nothing.
    #[doc = example!(re = r"(?<n>\d+) (\w+)";
        "let mut out = " [buffer] "::new();",
        "re.captures(" ["3 apples"] ").unwrap().expand(" ["$2: ${n}x"] ", &mut out);",
        "assert_eq!(out, " ["apples: 3x"] ");",
    )]
    pub fn expand(&self, replacement: &Text, dst: &mut Buffer) {
        for piece in Template::new(raw(replacement)) {
            let text = match piece {
                Piece::Literal(range) => Some(&replacement[range]),
                Piece::Index(i) => self.get(i).map(Match::text),
                Piece::Name(name) => self.name(name).map(Match::text),
            };
            if let Some(text) = text {
                append(dst, text);
            }
        }
    }

    /// Every group in order from 0, with `None` for those that took no part in the match.
    #[doc = example!(re = r"(a)(b)?(c)";
        "let caps = re.captures(" ["ac"] ").unwrap();",
        "let present: Vec<bool> = caps.iter().map(|group| group.is_some()).collect();",
        "assert_eq!(present, [true, true, false, true]);",
    )]
    #[inline]
    pub fn iter<'c>(&'c self) -> SubCaptureMatches<'c, 'h> {
        let slots = self.slots[..2 * self.len()].as_chunks().0.iter();
        SubCaptureMatches { haystack: self.haystack, slots }
    }

    /// The number of groups in the pattern, counting group 0 and those that did not match.
    #[doc = example!(re = r"(a)(b)?";
        "assert_eq!(re.captures(" ["a"] ").unwrap().len(), 3);",
    )]
    #[inline]
    #[expect(clippy::len_without_is_empty, reason = "group 0 is always there")]
    pub fn len(&self) -> usize {
        self.groups.len()
    }
}

/// Shows `Captures({0: 0..2/"ab", 1/"name": 1..2/"b", 2: None})`.
impl fmt::Debug for Captures<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let key = |i| {
            fmt::from_fn(move |f| match self.groups.name_of(i) {
                Some(name) => write!(f, "{i}/{name:?}"),
                None => write!(f, "{i}"),
            })
        };
        let value = |i| {
            fmt::from_fn(move |f| match self.get(i) {
                Some(group) => write!(f, "{:?}/{:?}", group.range(), quoted(group.text())),
                None => f.write_str("None"),
            })
        };
        let entries = || (0..self.len()).map(|i| (key(i), value(i)));
        let map = fmt::from_fn(|f| f.debug_map().entries(entries()).finish());
        f.debug_tuple("Captures").field(&map).finish()
    }
}

/// The text of a group. Panics if the group does not exist or took no part in the match.
impl Index<usize> for Captures<'_> {
    type Output = Text;

    #[inline]
    fn index(&self, i: usize) -> &Text {
        let Some(group) = self.get(i) else { panic!("no group at index '{i}'") };
        group.text()
    }
}

/// The text of a named group. Panics if the group does not exist or took no part in the match.
impl Index<&str> for Captures<'_> {
    type Output = Text;

    #[inline]
    fn index(&self, name: &str) -> &Text {
        let Some(group) = self.name(name) else { panic!("no group named '{name}'") };
        group.text()
    }
}

/// The groups of one match, from [`Captures::iter`].
#[doc = example!(re = r"(a)|(b)";
    "assert_eq!(re.captures(" ["b"] ").unwrap().iter().flatten().count(), 2);",
)]
#[derive(Clone, Debug)]
pub struct SubCaptureMatches<'c, 'h> {
    haystack: &'h Text,
    slots: slice::Iter<'c, [usize; 2]>,
}

impl<'h> Iterator for SubCaptureMatches<'_, 'h> {
    type Item = Option<Match<'h>>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        self.slots.next().map(|pair| Some(Match::new(self.haystack, span(pair, 0)?)))
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        self.slots.size_hint()
    }
}

impl ExactSizeIterator for SubCaptureMatches<'_, '_> {}

impl FusedIterator for SubCaptureMatches<'_, '_> {}
