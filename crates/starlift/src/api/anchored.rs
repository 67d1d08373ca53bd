//! Searches that are pinned to a position, or to the whole text, whatever the pattern says.

use super::{Captures, Match, Regex, Text};
use crate::engine::Anchor;

/// Anchored searches, which `regex` lacks.
impl Regex {
    /// Whether the pattern can match all of `haystack`, as if it were written `\A(?:...)\z`.
    ///
    /// This differs from checking the span of [`find`](Self::find), which stops at the match that
    /// the pattern prefers.
    #[doc = example!(re = r"in|int";
        "assert!(re.is_whole_match(" ["int"] "));",
        "assert!(!re.is_whole_match(" ["into"] "));",
    )]
    #[inline]
    pub fn is_whole_match(&self, haystack: &Text) -> bool {
        Match::search(&self.compiled, haystack, 0, Anchor::Both).is_some()
    }

    /// The groups of a match that spans all of `haystack`.
    #[doc = example!(re = r"(\d+?)(px|em)?";
        "assert_eq!(&re.captures_whole(" ["120px"] ").unwrap()[1], " ["120"] ");",
        "assert!(re.captures_whole(" ["120pt"] ").is_none());",
    )]
    #[inline]
    pub fn captures_whole<'h>(&self, haystack: &'h Text) -> Option<Captures<'h>> {
        Captures::search(&self.compiled, haystack, 0, Anchor::Both, |_, caps| caps)
    }

    /// The match that begins exactly at `start`. Assertions see the text before it.
    ///
    /// # Panics
    ///
    /// If `start > haystack.len() + 1`.
    #[doc = example!(re = r"\d+";
        "assert_eq!(re.find_anchored(" ["x = 42"] ", 4).unwrap().range(), 4..6);",
        "assert!(re.find_anchored(" ["x = 42"] ", 3).is_none());",
    )]
    #[inline]
    pub fn find_anchored<'h>(&self, haystack: &'h Text, start: usize) -> Option<Match<'h>> {
        Some(Match::search(&self.compiled, haystack, start, Anchor::Start)?.1)
    }

    /// Like [`find_anchored`](Self::find_anchored), with the match's groups.
    ///
    /// # Panics
    ///
    /// If `start > haystack.len() + 1`.
    #[doc = example!(re = r"0x([0-9a-f]+)";
        "assert_eq!(&re.captures_anchored(" ["x = 0xff"] ", 4).unwrap()[1], " ["ff"] ");",
    )]
    #[inline]
    pub fn captures_anchored<'h>(&self, haystack: &'h Text, start: usize) -> Option<Captures<'h>> {
        Captures::search(&self.compiled, haystack, start, Anchor::Start, |_, caps| caps)
    }
}
