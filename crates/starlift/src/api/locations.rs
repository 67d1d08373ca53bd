//! `CaptureLocations`: group offsets in a buffer that the caller keeps between searches.

use super::{Match, Regex, Text, raw};
use crate::compiled::check_start;
use crate::engine::{Anchor, UNSET};

/// The offsets of a match's groups, in a buffer that can be filled again and again.
///
/// It borrows no haystack, and a search into it allocates nothing however many groups there are.
#[doc = example!(re = r"(\w+):(\d+)";
    "let mut locs = re.capture_locations();",
    "re.captures_read(&mut locs, " ["host:80"] ");",
    "assert_eq!(locs.get(2), Some((5, 7)));",
)]
#[derive(Clone, Debug)]
pub struct CaptureLocations {
    slots: Vec<usize>,
    /// After a miss the slots hold nothing of use.
    matched: bool,
}

#[doc(hidden)]
pub type Locations = CaptureLocations;

/// The offsets of group `i`, if it has slots and took part in the match.
#[inline]
pub(super) fn span(slots: &[usize], i: usize) -> Option<(usize, usize)> {
    let &[start, end] = slots.as_chunks().0.get(i)?;
    (start != UNSET && end != UNSET).then_some((start, end))
}

impl CaptureLocations {
    /// The start and end of group `i`. `None` if there is no such group, if it took no part in the
    /// match, or if the last search found nothing.
    #[doc = example!(re = r"(a)|(b)";
        "let mut locs = re.capture_locations();",
        "re.captures_read(&mut locs, " ["b"] ");",
        "assert_eq!((locs.get(1), locs.get(2)), (None, Some((0, 1))));",
    )]
    #[inline]
    pub fn get(&self, i: usize) -> Option<(usize, usize)> {
        span(&self.slots, i).filter(|_| self.matched)
    }

    /// The number of groups in the pattern, counting group 0.
    #[doc = example!(re = r"(a)|(b)";
        "assert_eq!(re.capture_locations().len(), 3);",
    )]
    #[inline]
    #[expect(clippy::len_without_is_empty, reason = "group 0 is always there")]
    pub fn len(&self) -> usize {
        self.slots.len() / 2
    }

    #[doc(hidden)]
    #[inline]
    pub fn pos(&self, i: usize) -> Option<(usize, usize)> {
        self.get(i)
    }
}

/// Searching into a reusable buffer.
impl Regex {
    /// A buffer for [`captures_read`](Self::captures_read), with no match in it yet.
    #[doc = example!(re = r"(a)";
        "assert_eq!(re.capture_locations().get(0), None);",
    )]
    #[inline]
    pub fn capture_locations(&self) -> CaptureLocations {
        CaptureLocations { slots: vec![UNSET; self.compiled.engine.slot_count()], matched: false }
    }

    /// Returns the first match, and writes the offsets of its groups to `locs`.
    #[doc = example!(re = r"<(\w+)>";
        "let mut locs = re.capture_locations();",
        "assert_eq!(re.captures_read(&mut locs, " ["a <b>"] ").unwrap().range(), 2..5);",
        "assert_eq!(locs.get(1), Some((3, 4)));",
    )]
    #[inline]
    pub fn captures_read<'h>(
        &self,
        locs: &mut CaptureLocations,
        haystack: &'h Text,
    ) -> Option<Match<'h>> {
        self.captures_read_at(locs, haystack, 0)
    }

    /// Like [`captures_read`](Self::captures_read), for matches that begin at or after `start`.
    ///
    /// # Panics
    ///
    /// If `start > haystack.len() + 1`.
    #[doc = example!(re = r"<(\w+)>";
        "let mut locs = re.capture_locations();",
        "re.captures_read_at(&mut locs, " ["<a><b>"] ", 1);",
        "assert_eq!(locs.get(1), Some((4, 5)));",
    )]
    #[inline]
    pub fn captures_read_at<'h>(
        &self,
        locs: &mut CaptureLocations,
        haystack: &'h Text,
        start: usize,
    ) -> Option<Match<'h>> {
        check_start(raw(haystack), start);
        let engine = &self.compiled.engine;
        // The buffer may have been made for another pattern.
        if locs.slots.len() != engine.slot_count() {
            *locs = self.capture_locations();
        }
        let found = engine.captures(raw(haystack), start, Anchor::None, &mut locs.slots);
        locs.matched = found.is_some();
        Some(Match::of(haystack, found?))
    }

    #[doc(hidden)]
    #[inline]
    pub fn locations(&self) -> CaptureLocations {
        self.capture_locations()
    }

    #[doc(hidden)]
    #[inline]
    pub fn read_captures_at<'h>(
        &self,
        locs: &mut CaptureLocations,
        haystack: &'h Text,
        start: usize,
    ) -> Option<Match<'h>> {
        self.captures_read_at(locs, haystack, start)
    }
}
