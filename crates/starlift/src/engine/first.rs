//! Tries the program at the first position, before any filter has looked at the text.
//!
//! A parser or a validator is mostly given texts that match from their first byte, and for those the
//! prefilter is pure loss. The prefilter keeps no counts that would show this. So each new program is tried
//! first, and loses that place for good once it has failed too often, which bounds what the guess can cost.

use std::cell::Cell;
use std::sync::atomic::Ordering::Relaxed;

use starlift_runtime::Attempt;

use super::execute::unset;
use super::tuning::{FAILURE_DEBT, MAX_DEBT};
use super::{Core, Goal};

thread_local! {
    /// What such attempts have lost on this thread, for any regex, less what they have saved since.
    static DEBT: Cell<usize> = const { Cell::new(0) };
}

impl Core {
    /// Has the goal's new program tried first.
    pub(super) fn try_first(&self, goal: Goal) {
        if !self.postprocessing.finishes_groups {
            self.tried_first.fetch_or(1 << goal as u8, Relaxed);
        }
    }

    #[inline(always)]
    pub(super) fn tries_first(&self, goal: Goal) -> bool {
        self.tried_first.load(Relaxed) >> goal as u8 & 1 != 0
    }
}

/// The match that begins at `at`, if the program finds one.
#[inline(always)]
pub(super) fn attempt(
    core: &Core,
    goal: Goal,
    text: &[u8],
    at: usize,
    slots: &mut [usize],
) -> Option<Attempt> {
    let program = core.tier(goal).strategy()?.program.as_ref().filter(|_| at <= text.len())?;
    if goal.has_groups() {
        unset(slots);
    }
    let attempt = program.attempt(text, at, slots);
    if !attempt.matched() {
        return fail(core, goal, attempt.end, attempt.stopped - at);
    }
    DEBT.set(DEBT.get().saturating_sub(FAILURE_DEBT / 4));
    Some(attempt)
}

/// The regex whose failure takes the debt past its limit is charged with it, which is fair on average.
#[cold]
fn fail(core: &Core, goal: Goal, end: usize, read: usize) -> Option<Attempt> {
    // An unknown result says nothing against the guess.
    let debt = DEBT.get() + if end == Attempt::FAILED { FAILURE_DEBT + read } else { 0 };
    DEBT.set(if debt > MAX_DEBT { 0 } else { debt });
    if debt > MAX_DEBT {
        core.tried_first.fetch_and(!(1 << goal as u8), Relaxed);
    }
    None
}
