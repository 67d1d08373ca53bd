//! Iteration over matches that follow each other without a gap. Those are found many at a time, by
//! [`LazyDfa::gapless`](starlift_automata::lazy::LazyDfa::gapless), which beats native code on short matches.
//!
//! The first tier notices such a streak, and marks the regex. From then on its iterations come here, and
//! search that way for as long as their own text keeps the streak up.

use std::sync::atomic::Ordering::Relaxed;

use starlift_automata::Scope;
use starlift_automata::lazy::Boundaries;

use super::cursor::Phase;
use super::tuning::{GAP_SHARE, PAYING_SHARE, SHORT_MATCH, STREAK_CAP};
use super::{Core, Cursor, Found, Goal, Request, execute, route};

/// Matches that have been found and not yet reported.
#[derive(Clone, Debug)]
pub(super) struct GaplessMatches {
    /// Each match ends where the next begins. For `\w+| ` on `to be`, these are 0, 2, 3 and 5.
    boundaries: Boundaries,
    /// The indices in `boundaries` at which the unreported matches start.
    pending: std::ops::Range<u8>,
}

impl GaplessMatches {
    #[inline(always)]
    pub(super) fn next(&mut self) -> Option<(usize, usize)> {
        let index = self.pending.next()?;
        Some((self.boundaries[usize::from(index)], self.boundaries[usize::from(index + 1)]))
    }
}

/// Notes a match that was searched for from `from`, and says whether the streak is long enough.
#[inline(always)]
fn extend_streak(core: &Core, cursor: &mut Cursor, from: usize, found: Found) -> bool {
    let enough = core.tuning.streak;
    cursor.streak = match found.start == from && found.end - from <= SHORT_MATCH {
        true => (cursor.streak + 1).min(STREAK_CAP * enough),
        false => cursor.streak.saturating_sub(enough / GAP_SHARE),
    };
    cursor.streak >= enough
}

/// Counts a match that the lazy DFA has found, and marks the regex once the streak is long enough.
/// A gapless search records only boundaries, so it needs one pattern that has no empty match.
#[inline(always)]
pub(super) fn notice(core: &Core, cursor: &mut Cursor, from: usize, found: Found) {
    if !core.is_gapless.load(Relaxed)
        && extend_streak(core, cursor, from, found)
        && core.prefilter.bounds().min_len > 0
        && core.patterns().len() == 1
        && !execute::simulates(core)
    {
        core.is_gapless.store(true, Relaxed);
    }
}

/// The next match, for a regex that has been marked.
#[inline(never)]
pub(super) fn next(core: &Core, text: &[u8], cursor: &mut Cursor) -> Option<Found> {
    let from = cursor.at;
    if cursor.streak >= core.tuning.streak && cursor.phase == Phase::Attempts && from < text.len() {
        refill(core, text, cursor);
        if let Some(found) = cursor.known_match() {
            return Some(found);
        }
    }
    let found = route::next(core, &Request { goal: Goal::Span, text }, cursor, &mut [])?;
    extend_streak(core, cursor, from, found);
    Some(found)
}

/// Runs one gapless search from the cursor, and sets the streak by how well that went. The streak
/// must be at least `Tuning::streak`.
fn refill(core: &Core, text: &[u8], cursor: &mut Cursor) {
    let is_first = cursor.gapless.is_none();
    let gapless = cursor
        .gapless
        .get_or_insert_with(|| Box::new(GaplessMatches { boundaries: [0; _], pending: 0..0 }));
    let machines = &mut core.pool.get().machines;
    let (dfa, oracle) = machines.forward(core, Goal::Span.semantics(&core.config), Scope::Anchored);
    std::mem::swap(&mut oracle.memo, &mut cursor.memo);
    gapless.boundaries[0] = cursor.at;
    let (count, stopped) =
        dfa.gapless(core.pipeline().nfa(), text, &mut gapless.boundaries, oracle);
    std::mem::swap(&mut oracle.memo, &mut cursor.memo);
    machines.forget_text();
    execute::tally(cursor.at, stopped);
    gapless.pending = 0..count as u8;
    // Short matches whose attempts read far past them make a streak too, but a gapless search gives
    // up on those. If it does so at once, the regex loses its mark.
    if is_first && count == 0 && stopped - cursor.at > SHORT_MATCH {
        core.is_gapless.store(false, Relaxed);
    }
    // A gapless search has paid if it has found enough matches for its call, and they are short.
    let enough = core.tuning.streak;
    let has_paid = count >= enough / PAYING_SHARE && stopped - cursor.at <= count * SHORT_MATCH;
    cursor.streak = match has_paid {
        true => STREAK_CAP * enough,
        false => cursor.streak - enough,
    };
}
