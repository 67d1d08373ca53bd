//! Searching a set as one alternation whose branches keep their own groups.

use std::iter::FusedIterator;

use super::iter::Scan;
use super::{Captures, Match, RegexSet, Text, raw};
use crate::engine::Anchor;

/// Searches that tell which pattern matched and where, which `regex` lacks.
///
/// Each returns the index of a pattern with its match. The match that starts first wins, and among
/// those the earliest pattern in the list. With
/// [`leftmost_longest`](super::RegexSetBuilder::leftmost_longest) the longest wins, and the list
/// only breaks ties. Groups are numbered and named within the pattern that matched.
impl RegexSet {
    /// The first match of any pattern.
    #[doc = example!(set = [r"\d+", r"[a-z]+"];
        "let (pattern, found) = set.find(" ["(abc 12)"] ").unwrap();",
        "assert_eq!((pattern, found.range()), (1, 1..4));",
    )]
    #[inline]
    pub fn find<'h>(&self, haystack: &'h Text) -> Option<(usize, Match<'h>)> {
        self.find_at(haystack, 0)
    }

    /// The first match that begins at or after `start`. Assertions see the text before `start`.
    ///
    /// # Panics
    ///
    /// If `start > haystack.len() + 1`.
    #[doc = example!(set = [r"\d+", r"[a-z]+"];
        "let (pattern, found) = set.find_at(" ["(abc 12)"] ", 4).unwrap();",
        "assert_eq!((pattern, found.range()), (0, 5..7));",
    )]
    #[inline]
    pub fn find_at<'h>(&self, haystack: &'h Text, start: usize) -> Option<(usize, Match<'h>)> {
        if let Some(rules) = self.rules_to_find(haystack, start) {
            return rules
                .find(raw(haystack))
                .map(|found| (found.pattern, Match::of(haystack, found)));
        }
        Match::search(&self.compiled, haystack, start, Anchor::None)
    }

    /// The match that begins exactly at `start`: the next token, for a lexer.
    ///
    /// # Panics
    ///
    /// If `start > haystack.len() + 1`.
    #[doc = example!(set = [r"\d+", r"[a-z]+"];
        "assert_eq!(set.find_anchored(" ["ab 12"] ", 3).unwrap().0, 0);",
        "assert!(set.find_anchored(" ["ab 12"] ", 2).is_none());",
    )]
    #[inline]
    pub fn find_anchored<'h>(
        &self,
        haystack: &'h Text,
        start: usize,
    ) -> Option<(usize, Match<'h>)> {
        Match::search(&self.compiled, haystack, start, Anchor::Start)
    }

    /// The earliest pattern in the list that can match all of `haystack`.
    #[doc = example!(set = [r"\d+", r"\d+\.\d+"];
        "assert_eq!(set.find_whole(" ["3.14"] ").unwrap().0, 1);",
    )]
    #[inline]
    pub fn find_whole<'h>(&self, haystack: &'h Text) -> Option<(usize, Match<'h>)> {
        Match::search(&self.compiled, haystack, 0, Anchor::Both)
    }

    /// All matches that do not overlap, from left to right.
    #[doc = example!(set = [r"\d+", r"[a-z]+"];
        "let kinds: Vec<usize> = set.find_iter(" ["x 1 y"] ").map(|(kind, _)| kind).collect();",
        "assert_eq!(kinds, [1, 0, 1]);",
    )]
    #[inline]
    pub fn find_iter<'r, 'h>(&'r self, haystack: &'h Text) -> SetFindIter<'r, 'h> {
        SetFindIter(Scan::new(&self.compiled, haystack))
    }

    /// Like [`find`](Self::find), with the match's groups.
    #[doc = example!(set = [r"(?<n>\d+)px", r"(?<n>\d+)%"];
        "let (unit, caps) = set.captures(" ["width: 50%"] ").unwrap();",
        "assert_eq!(unit, 1);",
        r#"assert_eq!(&caps["n"], "# ["50"] ");",
    )]
    #[inline]
    pub fn captures<'h>(&self, haystack: &'h Text) -> Option<(usize, Captures<'h>)> {
        self.captures_at(haystack, 0)
    }

    /// Like [`find_at`](Self::find_at), with the match's groups.
    ///
    /// # Panics
    ///
    /// If `start > haystack.len() + 1`.
    #[doc = example!(set = [r"(\d+)px", r"(\d+)%"];
        "let (_, caps) = set.captures_at(" ["5% 12px"] ", 2).unwrap();",
        "assert_eq!(&caps[1], " ["12"] ");",
    )]
    #[inline]
    pub fn captures_at<'h>(
        &self,
        haystack: &'h Text,
        start: usize,
    ) -> Option<(usize, Captures<'h>)> {
        if let Some(rules) = self.rules_to_find(haystack, start) {
            let found = rules.find(raw(haystack))?;
            return self.rule_captures(found.pattern, haystack, found.start, Anchor::Start);
        }
        Captures::search(&self.compiled, haystack, start, Anchor::None, pair)
    }

    /// The earliest pattern in the list that matches anywhere in `haystack`, with the groups of its
    /// first match. This is how an ordered list of rules is applied.
    ///
    /// [`captures`](Self::captures) differs: there the match that starts first wins.
    #[doc = example!(set = [r"Edg/(\d+)", r"Chrome/(\d+)"];
        "let (rule, caps) = set.first_match(" ["Chrome/126 Edg/125"] ").unwrap();",
        "assert_eq!((rule, &caps[1]), (0, &" ["125"] "[..]));",
    )]
    pub fn first_match<'h>(&self, haystack: &'h Text) -> Option<(usize, Captures<'h>)> {
        let captures = |&rule: &usize| self.rule_captures(rule, haystack, 0, Anchor::None);
        self.rules().in_order(raw(haystack), |rules| rules.iter().find_map(captures))
    }

    fn rule_captures<'h>(
        &self,
        rule: usize,
        haystack: &'h Text,
        start: usize,
        anchor: Anchor,
    ) -> Option<(usize, Captures<'h>)> {
        let (engine, groups) = (self.rules().engine(rule), &self.compiled.groups[rule..]);
        Captures::search_with((engine, groups), haystack, start, anchor, |_, caps| (rule, caps))
    }

    /// Like [`find_anchored`](Self::find_anchored), with the match's groups.
    ///
    /// # Panics
    ///
    /// If `start > haystack.len() + 1`.
    #[doc = example!(set = [r"'(\w*)'", r"<(\w*)>"];
        "let (_, caps) = set.captures_anchored(" ["use <io>"] ", 4).unwrap();",
        "assert_eq!(&caps[1], " ["io"] ");",
    )]
    #[inline]
    pub fn captures_anchored<'h>(
        &self,
        haystack: &'h Text,
        start: usize,
    ) -> Option<(usize, Captures<'h>)> {
        Captures::search(&self.compiled, haystack, start, Anchor::Start, pair)
    }

    /// Like [`find_whole`](Self::find_whole), with the match's groups: a router in one call.
    #[doc = example!(set = [r"/users", r"/users/(?<id>\d+)"];
        "let (route, caps) = set.captures_whole(" ["/users/42"] ").unwrap();",
        "assert_eq!(route, 1);",
        r#"assert_eq!(&caps["id"], "# ["42"] ");",
    )]
    #[inline]
    pub fn captures_whole<'h>(&self, haystack: &'h Text) -> Option<(usize, Captures<'h>)> {
        Captures::search(&self.compiled, haystack, 0, Anchor::Both, pair)
    }

    /// The matches of [`find_iter`](Self::find_iter), with their groups.
    #[doc = example!(set = [r"@(\w+)", r"#(\w+)"];
        "let (kind, caps) = set.captures_iter(" ["@ada likes #rust"] ").nth(1).unwrap();",
        "assert_eq!(kind, 1);",
        "assert_eq!(&caps[1], " ["rust"] ");",
    )]
    #[inline]
    pub fn captures_iter<'r, 'h>(&'r self, haystack: &'h Text) -> SetCapturesIter<'r, 'h> {
        SetCapturesIter(Scan::new(&self.compiled, haystack))
    }
}

#[inline]
fn pair(pattern: usize, caps: Captures<'_>) -> (usize, Captures<'_>) {
    (pattern, caps)
}

/// The matches of a set, each after its pattern's index, from [`RegexSet::find_iter`].
#[doc = example!(set = ["a", "b"];
    "assert_eq!(set.find_iter(" ["abba"] ").filter(|&(pattern, _)| pattern == 1).count(), 2);",
)]
#[derive(Debug)]
pub struct SetFindIter<'r, 'h>(Scan<'r, 'h>);

impl<'h> Iterator for SetFindIter<'_, 'h> {
    type Item = (usize, Match<'h>);

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        self.0.next_match()
    }
}

impl FusedIterator for SetFindIter<'_, '_> {}

/// The matches of a set with their groups, from [`RegexSet::captures_iter`].
#[doc = example!(set = ["a", "(b)(c)"];
    "assert!(set.captures_iter(" ["abc"] ").map(|(_, caps)| caps.len()).eq([1, 3]));",
)]
#[derive(Debug)]
pub struct SetCapturesIter<'r, 'h>(Scan<'r, 'h>);

impl<'h> Iterator for SetCapturesIter<'_, 'h> {
    type Item = (usize, Captures<'h>);

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        self.0.next_captures(pair)
    }
}

impl FusedIterator for SetCapturesIter<'_, '_> {}
