//! Makes an attempt at the first position, before any filter has looked at the text.
//!
//! A parser or a validator is mostly given texts that match from their first byte, and for those the
//! prefilter is pure loss. The prefilter keeps no counts that would show this. So a goal is tried first when
//! its earliest searches have matched there, and again with each new program. It loses that place once it has
//! failed too often, which bounds what the guess can cost.

use std::cell::Cell;
use std::sync::atomic::Ordering::Relaxed;

use starlift_runtime::Attempt;

use super::execute::{found, unset};
use super::tiers::Strategy;
use super::tuning::{FAILURE_DEBT, MAX_DEBT};
use super::{Core, Found, Goal, Request, route, search};

thread_local! {
    /// What such attempts have lost on this thread, for any regex, less what they have saved since.
    static DEBT: Cell<usize> = const { Cell::new(0) };
}

impl Core {
    /// Has the goal tried first.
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

/// The first match from `at` on, as [`route::search`] gives it, in a text that has not been screened.
#[inline(always)]
pub(super) fn search(
    core: &Core,
    request: &Request<'_>,
    at: usize,
    slots: &mut [usize],
) -> Option<Found> {
    let Request { goal, text } = *request;
    (at <= text.len()).then_some(())?;
    let attempt = match core.tier(goal).strategy() {
        Some(Strategy { program: Some(program), .. }) => {
            if goal.has_groups() && !program.fills(slots) {
                unset(slots);
            }
            program.attempt(text, at, slots)
        }
        _ => lazily(core, request, at, slots),
    };
    if !attempt.matched() {
        return after_failure(core, request, (at, attempt.end, attempt.stopped), slots);
    }
    DEBT.set(DEBT.get().saturating_sub(FAILURE_DEBT / 4));
    Some(found(at, attempt))
}

/// A failure counts as if it had read the whole text, and has also borrowed memory in vain.
#[inline(always)]
fn lazily(core: &Core, request: &Request<'_>, at: usize, slots: &mut [usize]) -> Attempt {
    match search::attempt(core, request, at, slots) {
        Some(found) => Attempt { end: found.end, stopped: found.end, pattern: found.pattern },
        None => Attempt {
            end: Attempt::FAILED,
            stopped: request.text.len() + 4 * FAILURE_DEBT,
            pattern: 0,
        },
    }
}

/// The regex whose failure takes the debt past its limit is charged with it, which is fair on average.
#[inline(never)]
fn after_failure(
    core: &Core,
    request: &Request<'_>,
    (at, end, stopped): (usize, usize, usize),
    slots: &mut [usize],
) -> Option<Found> {
    // An unknown result says nothing against the guess.
    let debt = DEBT.get() + if end == Attempt::FAILED { FAILURE_DEBT + stopped - at } else { 0 };
    DEBT.set(if debt > MAX_DEBT { 0 } else { debt });
    if debt > MAX_DEBT {
        core.tried_first.fetch_and(!(1 << request.goal as u8), Relaxed);
    }
    if end == Attempt::FAILED && core.prefilter.bounds().at_start {
        return None;
    }
    let (at, hits) = core.prefilter.screen(request.text, at)?;
    route::search(core, request, at, hits, slots)
}
