//! What a search remembers about its text, and an iterator from one match to the next.

use starlift_automata::lazy::Doomed;
use starlift_runtime::Scan;

use super::Found;

#[derive(Clone, Debug)]
pub(crate) struct Cursor {
    /// No match starts before this. It only grows.
    pub(super) at: usize,
    /// Where the previous match ended. An empty match there is not reported.
    pub(super) last_end: usize,
    pub(super) scan: Scan,
    /// What only searches off the fast path need.
    pub(super) detour: Option<Detour>,
    /// Where the waste in `scan` began to be counted.
    pub(super) reviewed: usize,
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Detour {
    /// Matches that start before this are left to the unanchored pass.
    pub(super) sweep_until: usize,
    /// The length of the latest such stretch, while one follows another.
    pub(super) stretch: usize,
    pub(super) doomed: Option<Doomed>,
    /// Whether finding groups by an attempt has read far past a match.
    pub(super) overshoots: bool,
    /// The lazy DFA's churn in failed attempts since the last review.
    pub(super) churn: u64,
}

impl Cursor {
    #[inline]
    pub(crate) fn new(at: usize) -> Cursor {
        Cursor { at, last_end: usize::MAX, scan: Scan::new(), detour: None, reviewed: at }
    }

    /// Moves past a match that ends at `end`, and says whether it is to be reported.
    #[inline]
    pub(super) fn pass(&mut self, end: usize) -> bool {
        let is_new = end != std::mem::replace(&mut self.last_end, end);
        self.at = if is_new { end } else { end + 1 };
        is_new
    }

    /// Moves past the next match, if the filter has already found it. Every step of an iteration
    /// must ask this first.
    #[inline]
    pub(super) fn known_match(&mut self) -> Option<Found> {
        let (start, end) = self.scan.known_match()?;
        (self.at, self.last_end) = (end, end);
        Some(Found { pattern: 0, start, end })
    }
}
