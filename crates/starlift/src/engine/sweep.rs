//! The unanchored pass, and the reviews that call for it.
//!
//! **Why a search is linear.** Attempts may waste a constant for each byte of progress. When they
//! waste more, a stretch of text at least as long as the waste is given to the unanchored DFA,
//! which reads it once; if that DFA must read on past the stretch, the stretch grows to cover
//! that too. Between the matches of an iteration it carries the threads that overshot in vain, so
//! finding all matches is linear as well.
//!
//! That DFA is not always cheap: one that keeps outgrowing its cache costs a step of the NFA for
//! each byte. Attempts may then waste as much more, which is at most the size of the NFA.

use starlift_automata::{Scope, Semantics};
use starlift_runtime::Scan;

use super::cursor::Detour;
use super::strategy::Goal;
use super::tiers::time;
use super::warm::Attempts;
use super::{Cursor, Found, Request, tally};

/// Attempts may waste this much for each byte of progress, which is about what a sweep would cost.
const TOLERATED: [u64; 2] = [2, 4];
/// Each stretch that follows another is this much longer, so that trying attempts again in between
/// costs ever less.
const GROWTH: usize = 4;
/// Stretches stop growing by that rule here, so that a change in the text is noticed.
const LONG_STRETCH: usize = 256 << 10;
/// Reading less than this past a stretch or a match is not worth acting on.
const SHORT_TAIL: usize = 256;
/// The stretch of an impatient engine.
const TINY_STRETCH: usize = 5;

/// The waste that takes as long as one NFA state of a lazy DFA's churn.
pub(super) const CHURN: u64 = 8;

/// What the unanchored pass has cost so far.
#[derive(Debug, Default)]
pub(super) struct Sweeps {
    bytes: u64,
    churn: u64,
}

impl Attempts<'_> {
    /// What a sweep is expected to cost for each byte beyond the usual, as waste.
    fn surcharge(&self) -> u64 {
        if self.core.config.forced.impatient {
            return 0;
        }
        let Sweeps { bytes, churn } = self.scratch.sweeps;
        (CHURN * churn / bytes.max(1)).max(self.core.pipeline().sweep_surcharge() as u64)
    }

    fn sweep_is_planned(&self) -> bool {
        self.strategy.is_some_and(|strategy| strategy.plan.sweep)
    }

    /// Whether the plan is to sweep, and that has not turned out dearer than failing everywhere.
    pub(super) fn prefers_sweep(&self) -> bool {
        self.sweep_is_planned() && self.surcharge() < Scan::FAILURE as u64
    }

    /// The next match by NFA simulation. That cannot carry doomed threads, so text which it has
    /// read far past a match is left to a sweep, however small the cache.
    pub(super) fn simulate_next(&mut self, cursor: &mut Cursor) -> Option<Found> {
        let detour = &mut cursor.detour.unwrap_or_default();
        let found = loop {
            if cursor.at > self.request.text.len() {
                return None;
            }
            if cursor.at >= detour.sweep_until {
                let found = self.simulate(cursor.at, Scope::Search)?;
                detour.cover(found.end, self.scratch.simulation(self.core.nfa()).stopped());
                break found;
            }
            if let Some(found) = self.sweep(cursor, detour) {
                break found;
            }
        };
        cursor.detour = Some(*detour);
        Some(found)
    }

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
        let tolerated = TOLERATED[usize::from(self.program().is_some())] + self.surcharge();
        let spent = waste as u64 + CHURN * std::mem::take(&mut detour.churn);
        if spent > tolerated.saturating_mul(progress as u64) {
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
        let semantics = core.semantics(goal);
        let churned = self.scratch.dfas.sweep_churn(semantics);
        let dfa = self.scratch.dfas.get(core, semantics, Scope::Search);
        let result = dfa.search(core.nfa(), text, (at, detour.sweep_until - 1), &mut detour.doomed);
        tally(at, result.stopped);
        let (end, bounds) = (result.end, &core.bounds);
        let start = result.matched().then(|| match goal {
            Goal::Exists => at,
            _ if bounds.min_len == bounds.max_len => end - bounds.min_len,
            _ => self
                .scratch
                .dfas
                .rewind(core, Semantics::Longest, text, at..end)
                .expect("a match has a start"),
        });
        let churn = self.scratch.dfas.sweep_churn(semantics) - churned;
        self.scratch.sweeps.bytes += (result.stopped - at) as u64;
        self.scratch.sweeps.churn += churn;
        let spent = time::CALL + time::attempt(result.stopped - at) + time::churning(churn);
        match self.program() {
            None => self.work += spent,
            Some(_) if self.sweep_is_planned() => self.regret(at, spent / 4),
            Some(_) => {}
        }
        let Some(start) = start else {
            (cursor.at, cursor.reviewed) = (detour.sweep_until, detour.sweep_until);
            detour.cover(cursor.at, result.stopped);
            return None;
        };
        detour.cover(end, result.stopped);
        cursor.reviewed = end + 1;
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

impl Detour {
    /// Extends the stretch over text that was read up to `stopped`, if that is far past `needed`.
    fn cover(&mut self, needed: usize, stopped: usize) {
        if stopped > needed.saturating_add(SHORT_TAIL) {
            self.sweep_until = self.sweep_until.max(stopped);
        }
    }
}
