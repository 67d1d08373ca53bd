//! Makes attempts at the positions that the planned filter proposes, or the prefilter if there is no plan.

use starlift_plan::{FilterPlan, Hits};
use starlift_runtime::{Attempt, Guard, Step};

use super::{Core, Cursor};

/// Runs `attempt` on the candidates of the planned filter, or else of the prefilter.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn attempts(
    core: &Core,
    plan: Option<&FilterPlan>,
    text: &[u8],
    cursor: &mut Cursor,
    attempt: impl FnMut(usize) -> Attempt,
) -> Step {
    let Cursor { at, scan, hits, .. } = cursor;
    match plan {
        Some(plan) => scan.find(&plan.filter, core.kernels, text, *at, attempt),
        None => {
            core.prefilter.find(|| core.patterns(), (hits, &mut scan.guard), text, *at, attempt)
        }
    }
}

/// As [`attempts`], for one match and without a cursor. With a plan, the rest of the text must be short.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn attempts_once(
    core: &Core,
    plan: Option<&FilterPlan>,
    (text, at): (&[u8], usize),
    (hits, guard): (&mut Hits, &mut Guard),
    attempt: impl FnMut(usize) -> Attempt,
) -> Step {
    match plan {
        Some(FilterPlan { filter, .. }) => filter.find_short(
            (text, at),
            filter.short(core.kernels, text, at),
            Some(guard),
            attempt,
        ),
        None => core.prefilter.find(|| core.patterns(), (hits, guard), text, at, attempt),
    }
}
