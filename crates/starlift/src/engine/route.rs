//! Picks the route of a search that has passed the prefilter's screen: one anchored attempt, back from
//! the end, a short text in one step, or a scan.
//!
//! With compiled code, these routes borrow no memory and write to none that is shared. Whatever they
//! cannot finish goes to `search`.

use starlift_plan::{FilterPlan, Hits};
use starlift_runtime::{Attempt, Filter, Guard, Step};

use super::cursor::Phase;
use super::execute::{Program, found, unset};
use super::tiers::{self, Strategy};
use super::tuning::{FAR_FROM_END, NEAR_END};
use super::{Core, Cursor, Found, Goal, Request, candidates, search};

/// The first match from `at` on. Groups, but not the whole match, go in `slots`.
///
/// A pattern that is tied to an end of the text is dealt with first. Any other goes to the loop in
/// `search` until its goal has a program. With one, the search stays here unless it pauses, because
/// the guard wants a review or an attempt has left a partial DFA. The loop then takes over from
/// that position.
#[inline(never)]
pub(super) fn search(
    core: &Core,
    request: &Request<'_>,
    mut at: usize,
    mut hits: Hits,
    slots: &mut [usize],
) -> Option<Found> {
    let (Request { goal, text }, bounds) = (*request, core.prefilter.bounds());
    if bounds.at_start {
        return attempt(core, request, 0, slots);
    }
    let far = text.len() - at > FAR_FROM_END;
    // Looking back needs the HIR. A precompiled regex would have to parse its pattern for that,
    // which only a long text is worth.
    if bounds.at_end && (far || core.source.is_parsed()) {
        // A match that ends with the text often starts only a few bytes before. For `\d+\z` on
        // `page 12`, walking back over digits stops at the space, so attempts can begin at the `1`.
        // If the walk gets as far as `floor` and text is left before that, it has shown nothing. A
        // DFA then reads backward, if the text is long or any start will do.
        let floor = at.max(text.len().saturating_sub(NEAR_END));
        match core.prefilter.earliest_from_end(core.patterns(), text, floor) {
            start if start > floor || floor == at => at = start,
            _ if far => {
                return search::from_end(
                    core,
                    request,
                    core.prefilter.screen_end(core.patterns(), text, at)?,
                    slots,
                );
            }
            _ if goal == Goal::Exists => return search::from_end(core, request, at, slots),
            _ => {}
        }
    }
    let Some((plan, program)) =
        core.tier(goal).strategy().and_then(|strategy| strategy.ready(text))
    else {
        return search::first(core, request, at, hits, slots);
    };
    if goal.has_groups() {
        unset(slots);
    }
    if let Some(plan) = plan.filter(|_| text.len() - at >= Filter::SHORT) {
        return search_long(core, request, at, (plan, program), slots);
    }
    let mut guard = Guard::for_rest(at, text.len() - at);
    let attempt = |start| program.attempt(text, start, slots);
    let step = candidates::attempts_once(core, plan, (text, at), (&mut hits, &mut guard), attempt);
    // A paused search hands its guard on, so its waste is reported by the loop.
    if !matches!(step, Step::Paused(_)) && tiers::is_sampled(guard.waste()) {
        search::report_waste(core, request, at);
    }
    match step {
        Step::Found(start, attempt) => Some(found(start, attempt)),
        Step::End => None,
        Step::Paused(at) => {
            search::next(core, request, &mut Cursor::for_one(at, hits, guard), slots)
        }
    }
}

/// As [`search`], for a text that the prefilter has not seen yet.
#[inline(never)]
pub(super) fn screen_and_search(
    core: &Core,
    request: &Request<'_>,
    at: usize,
    slots: &mut [usize],
) -> Option<Found> {
    let (at, hits) = core.prefilter.screen(request.text, at)?;
    search(core, request, at, hits, slots)
}

/// The first match in a text that is too long to be filtered in one step. `slots` must be unset.
#[inline(never)]
fn search_long(
    core: &Core,
    request: &Request<'_>,
    mut at: usize,
    (plan, program): (&FilterPlan, &Program),
    slots: &mut [usize],
) -> Option<Found> {
    let text = request.text;
    // Where matches are dense, setting up a scan would take longer than finding one. So the nearest
    // candidate is tried first. Without one, `Err` tells how far there is none.
    if let Some(window) = &plan.nearby {
        let nearby = window.nearby(core.kernels, text, at);
        let (Ok(start) | Err(start)) = nearby;
        at = start;
        if nearby.is_ok() {
            let attempt = program.attempt(text, start, slots);
            if attempt.matched() {
                return Some(found(start, attempt));
            }
            // An attempt whose result is unknown has not ruled its position out.
            at += usize::from(attempt.end == Attempt::FAILED);
        }
    }
    let mut cursor = Cursor::for_one(at, Hits::default(), Guard::for_rest(at, text.len() - at));
    match scan(core, request, &mut cursor, slots) {
        Some(Step::Found(start, attempt)) => return Some(found(start, attempt)),
        Some(Step::End) => {
            if tiers::is_sampled(cursor.scan.guard.waste()) {
                search::report_waste(core, request, at);
            }
            return None;
        }
        Some(Step::Paused(at)) => cursor.at = at,
        None => {}
    }
    search::next(core, request, &mut cursor, slots)
}

/// The next match of an iteration.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn next(
    core: &Core,
    request: &Request<'_>,
    cursor: &mut Cursor,
    slots: &mut [usize],
) -> Option<Found> {
    // The result is built here and returned at once. If it were merged with that of the slow path,
    // the compiler would store it field by field and copy it with one wide load. A processor cannot
    // serve such a load from stores that are still pending, and stalls until they are done.
    let bounds = core.prefilter.bounds();
    if !(bounds.at_start || bounds.at_end) && cursor.phase == Phase::Attempts {
        while let Some(step) = scan(core, request, cursor, slots) {
            match step {
                Step::Found(start, attempt) if cursor.pass(attempt.end) => {
                    return Some(found(start, attempt));
                }
                // An empty match where the last one ended. `pass` has stepped over it.
                Step::Found(..) => {}
                Step::End => {
                    cursor.at = usize::MAX;
                    return None;
                }
                Step::Paused(at) => {
                    cursor.at = at;
                    break;
                }
            }
        }
    }
    if bounds.at_start || bounds.at_end || cursor.is_fresh() {
        return next_screened(core, request, cursor, slots);
    }
    search::next(core, request, cursor, slots)
}

/// The first match of an iteration, or any of a pattern that is tied to an end of the text. That has so
/// few matches that each is best searched for afresh.
#[inline(never)]
fn next_screened(
    core: &Core,
    request: &Request<'_>,
    cursor: &mut Cursor,
    slots: &mut [usize],
) -> Option<Found> {
    let bounds = core.prefilter.bounds();
    while let Some((at, hits)) = core.prefilter.screen(request.text, cursor.at) {
        if !(bounds.at_start || bounds.at_end) {
            cursor.hits = hits;
            return search::next(core, request, cursor, slots);
        }
        let Some(found) = search(core, request, at, hits, slots) else { break };
        if cursor.pass(found.end) {
            return Some(found);
        }
    }
    cursor.at = usize::MAX;
    None
}

/// Makes attempts from the cursor on, if there is compiled code for them.
#[cfg_attr(not(debug_assertions), inline(always))]
fn scan(
    core: &Core,
    request: &Request<'_>,
    cursor: &mut Cursor,
    slots: &mut [usize],
) -> Option<Step> {
    let Request { goal, text } = *request;
    let (plan, program) = core.tier(goal).strategy()?.ready(text)?;
    // Filling no slots would still call `memset`, which is slow on a dangling pointer.
    if goal.has_groups() {
        unset(slots);
    }
    Some(candidates::attempts(
        core,
        plan,
        text,
        cursor,
        #[cfg_attr(not(debug_assertions), inline(always))]
        |start| program.attempt(text, start, slots),
    ))
}

/// The match that begins at `at`.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn attempt(
    core: &Core,
    request: &Request<'_>,
    at: usize,
    slots: &mut [usize],
) -> Option<Found> {
    let Request { goal, text } = *request;
    if let Some(Strategy { program: Some(program), .. }) = core.tier(goal).strategy() {
        if goal.has_groups() {
            unset(slots);
        }
        let attempt = program.attempt(text, at, slots);
        if attempt.end != Attempt::UNKNOWN {
            return attempt.matched().then(|| found(at, attempt));
        }
    }
    search::attempt(core, request, at, slots)
}
