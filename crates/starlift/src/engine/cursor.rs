//! What a search remembers about its text, and an iterator from one match to the next. Whatever is
//! computed about a text and needed again belongs here, since nothing else outlives an attempt.

use starlift_automata::Memo;
use starlift_automata::lazy::DeadEnds;
use starlift_plan::{Hits, Wanted};
use starlift_runtime::{Guard, LastEnd, Scan};

use super::Found;
use super::gapless::GaplessMatches;
use super::postprocess::Merge;
use super::tiers::Gains;

/// The place of a search in its text.
#[derive(Clone, Debug)]
pub struct Cursor {
    /// No match starts before this. It only grows.
    pub(super) at: usize,
    last_end: LastEnd,
    pub(super) phase: Phase,
    /// The candidates of the planned filter, and the guard.
    pub(super) scan: Scan,
    /// The candidates of the prefilter.
    pub(super) hits: Hits,
    pub(super) sweeps: Sweeps,
    pub(super) wanted: Wanted,
    /// Where the search began, and what higher tiers would have saved it since.
    pub(super) origin: usize,
    pub(super) gains: Gains,
    /// What a better filter might have saved its compiled searches, as waste, since that was last reported.
    pub(super) shortfall: usize,
    /// What the oracle has found out about look-around in this text.
    pub(super) memo: Memo,
    /// The state of an iteration under `Empties::Retried`.
    pub(super) merge: Option<Box<Merge>>,
    /// How many short matches have come in a row, less some for each gap.
    pub(super) streak: usize,
    pub(super) gapless: Option<Box<GaplessMatches>>,
}

/// How matches are looked for at the cursor.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Phase {
    /// By an anchored attempt at each candidate.
    Attempts,
    /// By a sweep, which is one pass of the unanchored DFA, if they start before `until`.
    Sweep { until: usize },
}

/// What one sweep leaves for the next.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Sweeps {
    /// The length of the latest stretch, while one follows another.
    pub(super) stretch: usize,
    /// Threads that went on past the last match and died. The next sweep need not wait for them.
    pub(super) dead_ends: Option<DeadEnds>,
    /// Whether finding groups by an attempt has read far past a match.
    pub(super) overshoots: bool,
}

impl Cursor {
    /// For all matches from `at` on.
    #[inline(always)]
    pub fn new(at: usize) -> Cursor {
        Cursor::with(at, Hits::default(), Guard::new(at), Wanted::All)
    }

    /// For the first match from `at` on.
    #[inline(always)]
    pub(super) fn for_one(at: usize, hits: Hits, guard: Guard) -> Cursor {
        Cursor::with(at, hits, guard, Wanted::First)
    }

    /// A cursor is large, so it is written once and in place.
    #[inline(always)]
    fn with(at: usize, hits: Hits, guard: Guard, wanted: Wanted) -> Cursor {
        Cursor {
            at,
            last_end: LastEnd::NONE,
            phase: Phase::Attempts,
            scan: Scan::with_guard(guard),
            hits,
            sweeps: Sweeps::default(),
            wanted,
            origin: at,
            gains: Gains::default(),
            shortfall: 0,
            memo: Memo::default(),
            merge: None,
            streak: 0,
            gapless: None,
        }
    }

    /// Whether no match has been found yet.
    #[inline]
    pub(super) fn is_fresh(&self) -> bool {
        self.last_end == LastEnd::NONE
    }

    /// Moves past a match that ends at `end`, and says whether it is to be reported.
    ///
    /// A match that ends where the last one did must be empty. It is dropped, and the cursor moves
    /// on a byte so that it is not found again. For `a*` on `ab`, that drops `1..1` between `0..1`
    /// and `2..2`.
    #[inline]
    pub(super) fn pass(&mut self, end: usize) -> bool {
        let is_new = self.last_end.pass(end as u64);
        self.at = if is_new { end } else { end + 1 };
        is_new
    }

    /// Whether an empty match there would be reported.
    pub(super) fn allows_empty_at(&self, at: usize) -> bool {
        self.last_end.allows(at as u64)
    }

    /// Lets an empty match follow `found`, which has just been passed, as in PCRE and Python. If
    /// `found` is empty itself, the cursor moves on a byte instead, so that it is not found again.
    pub(super) fn allow_adjacent(&mut self, found: Found) {
        (self.at, self.last_end) =
            (found.end + usize::from(found.start == found.end), LastEnd::WAIVED);
    }

    /// Moves past the next match, if the filter or a gapless search has already found it. Every step of an
    /// iteration must ask this first.
    #[inline]
    pub(super) fn known_match(&mut self) -> Option<Found> {
        let (start, end) = self.scan.known_match().or_else(|| self.gapless.as_mut()?.next())?;
        self.at = end;
        self.last_end.pass(end as u64);
        Some(Found { pattern: 0, start, end })
    }
}
