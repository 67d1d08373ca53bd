//! The unanchored pass, and the reviews that call for it.
//!
//! **Why a search is linear.** Attempts may waste a constant for each byte of progress. When they
//! waste more, a stretch of text at least as long as the waste is given to the unanchored DFA,
//! which reads it once; if that DFA must read on past the stretch, the stretch grows to cover
//! that too. Between the matches of an iteration it carries the threads that overshot in vain, so
//! finding all matches is linear as well.

use starlift_automata::Scope;
use starlift_runtime::Scan;

use super::cursor::Detour;
use super::strategy::Goal;
use super::tiers::time;
use super::warm::Attempts;
use super::{Cursor, Found, Request};

/// Attempts may waste this much for each byte of progress, which is about what a sweep would cost.
const TOLERATED: [usize; 2] = [2, 4];
/// Each stretch that follows another is this much longer, so that trying attempts again in between
/// costs ever less.
const GROWTH: usize = 4;
/// Stretches stop growing by that rule here, so that a change in the text is noticed.
const LONG_STRETCH: usize = 256 << 10;
/// Reading less than this past a stretch or a match is not worth acting on.
const SHORT_TAIL: usize = 256;
/// The stretch of an impatient engine.
const TINY_STRETCH: usize = 5;

impl Attempts<'_> {
    /// Compares the waste with the progress, and starts counting anew.
    pub(super) fn review(&mut self, cursor: &mut Cursor, detour: &mut Detour) {
        let waste = std::mem::take(&mut cursor.scan.waste);
        let progress =
            cursor.at - std::mem::replace(&mut cursor.reviewed, cursor.at).min(cursor.at);
        if progress == 0 && waste == Scan::REVIEW + 1 {
            // No attempt has run: the waste only marked the stretch that has just ended.
            return;
        }
        if let Some(strategy) = self.strategy
            && strategy.plan.is_surprised_by(waste, progress)
        {
            self.regret(cursor.at, time::wasted(waste));
        }
        if waste > TOLERATED[usize::from(self.program().is_some())] * progress {
            self.plan_sweep(cursor, detour, waste);
        } else {
            detour.stretch = 0;
        }
    }

    /// Gives the unanchored pass a stretch of at least `len` bytes from the cursor.
    pub(super) fn plan_sweep(&mut self, cursor: &mut Cursor, detour: &mut Detour, len: usize) {
        detour.stretch = match self.core.config.forced.impatient {
            true => TINY_STRETCH,
            false => (GROWTH * detour.stretch).clamp(Scan::REVIEW, LONG_STRETCH),
        };
        detour.sweep_until = cursor.at.saturating_add(detour.stretch.max(len));
        // This keeps the fast path from making attempts.
        cursor.scan.waste = Scan::REVIEW + 1;
    }

    /// Finds a match that starts in the stretch, or else moves the cursor past it.
    pub(super) fn sweep(&mut self, cursor: &mut Cursor, detour: &mut Detour) -> Option<Found> {
        let (core, Request { goal, text }, at) = (self.core, self.request, cursor.at);
        let dfa = self.scratch.dfas.get(core, core.semantics(goal), Scope::Search);
        let result = dfa.search(core.nfa(), text, (at, detour.sweep_until - 1), &mut detour.doomed);
        let spent = time::CALL + time::attempt(result.stopped - at);
        match self.program() {
            None => self.work += spent,
            Some(_) if self.strategy.is_some_and(|s| s.plan.sweep) => self.regret(at, spent / 4),
            Some(_) => {}
        }
        if !result.matched() {
            (cursor.at, cursor.reviewed) = (detour.sweep_until, detour.sweep_until);
            if result.stopped > cursor.at.saturating_add(SHORT_TAIL) {
                detour.sweep_until = result.stopped;
            }
            return None;
        }
        let (end, bounds) = (result.end, &core.bounds);
        cursor.reviewed = end + 1;
        let start = match goal {
            Goal::Exists => at,
            _ if bounds.min_len == bounds.max_len => end - bounds.min_len,
            _ => self.scratch.dfas.rewind(core, text, at, end).expect("a match has a start"),
        };
        let found = Found { pattern: result.pattern, start, end };
        if goal.has_groups() && !detour.overshoots {
            detour.overshoots = self.run(start).stopped > end + SHORT_TAIL;
        } else {
            self.resolve(found);
        }
        Some(found)
    }

    fn regret(&mut self, at: usize, time: u64) {
        let Request { goal, text } = self.request;
        self.core.regret(goal, time, self.scratch, &text[at..]);
    }
}
