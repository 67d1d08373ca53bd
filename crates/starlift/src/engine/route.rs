//! Picks the route of a search that has passed the prefilter's screen: one anchored attempt, back from
//! the end, a short text in one step, or a scan.
//!
//! With compiled code, these routes borrow no memory and write to none that is shared. Whatever they
//! cannot finish goes to `search`.

use starlift_plan::{FilterPlan, Hits};
use starlift_runtime::{Attempt, Filter, Guard, Step};

use super::cursor::Phase;
use super::execute::{Program, found, plain, unset};
use super::tiers::{self, Strategy};
use super::tuning::{
    FAR_FROM_END, FILTERED_PER_WASTE, LONG_TEXT, NEAR, NEAR_END, REPORTED_SHORTFALL,
    WASTE_PER_CANDIDATE,
};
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
    let Some((strategy, program)) = ready(core, goal) else {
        return search::first(core, request, at, hits, slots);
    };
    let plan = strategy.plan.as_ref();
    if goal.has_groups() {
        unset(slots);
    }
    if let Some(plan) = plan.filter(|_| text.len() - at >= Filter::SHORT) {
        return search_long(core, request, at, (strategy, plan, program), slots);
    }
    let mut guard = Guard::for_rest(at, text.len() - at);
    let attempt = |start| program.attempt(text, start, slots);
    let step = candidates::attempts_once(core, plan, (text, at), (&mut hits, &mut guard), attempt);
    // A paused search hands its guard on, so its waste is reported by the loop.
    if !matches!(step, Step::Paused(_))
        && tiers::is_sampled(guard.waste() + shortfall(core, strategy, text, at, step))
    {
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

/// The first match of a plain pattern in a long text, if it is at the first candidate and that is near. A loop
/// that asks for one match after another then costs hardly more than the prefilter.
#[inline(always)]
pub(super) fn plain_and_near(core: &Core, text: &[u8], at: usize) -> Option<Found> {
    (core.plain.is_some() && text.len().saturating_sub(at) > FAR_FROM_END).then_some(())?;
    let (fingerprint, offset) = core.prefilter.fixed_fingerprint()?;
    // Near the end of the piece, a short alternative could pass just after a long one that was cut off.
    let hit = fingerprint.find(text.get(at + offset..)?.get(..NEAR)?);
    let start = at + hit.filter(|hit| hit + fingerprint.span() <= NEAR)?;
    let attempt = plain::attempt(&core.patterns()[0].hir, text, start);
    attempt.matched().then(|| found(start, attempt))
}

/// The first match in a text that is too long to be filtered in one step. `slots` must be unset.
#[inline(never)]
fn search_long(
    core: &Core,
    request: &Request<'_>,
    mut at: usize,
    (strategy, plan, program): (&Strategy, &FilterPlan, &Program),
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
    let step = scan(core, request, (strategy, program), &mut cursor, slots);
    let waste = if matches!(step, Step::End) { cursor.scan.guard.waste() } else { 0 };
    if tiers::is_sampled(waste + shortfall(core, strategy, text, at, step)) {
        search::report_waste(core, request, at);
    }
    match step {
        Step::Found(start, attempt) => return Some(found(start, attempt)),
        Step::End => return None,
        Step::Paused(at) => cursor.at = at,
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
        while let Some((strategy, program)) = ready(core, request.goal) {
            let (from, step) = (cursor.at, scan(core, request, (strategy, program), cursor, slots));
            cursor.shortfall += shortfall(core, strategy, request.text, from, step);
            if matches!(step, Step::End) && tiers::is_sampled(cursor.shortfall) {
                search::report_waste(core, request, from);
            } else if !matches!(step, Step::End) && cursor.shortfall >= REPORTED_SHORTFALL {
                search::report_shortfall(core, request, from, cursor);
            }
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

/// The strategy and its program, if a search can do with those alone.
#[inline(always)]
fn ready(core: &Core, goal: Goal) -> Option<(&Strategy, &Program)> {
    let strategy = core.tier(goal).strategy()?;
    Some((strategy, strategy.ready()?))
}

/// What a thorough plan might have saved in a long text, on the way `from` a position to `step`, as waste.
#[inline(always)]
fn shortfall(core: &Core, strategy: &Strategy, text: &[u8], from: usize, step: Step) -> usize {
    if strategy.is_thorough() || text.len() < LONG_TEXT {
        return 0;
    }
    let to = match step {
        Step::Found(to, _) | Step::Paused(to) => to,
        Step::End => text.len(),
    };
    WASTE_PER_CANDIDATE
        + core.filtered(strategy.plan.as_ref(), to.saturating_sub(from)) / FILTERED_PER_WASTE
}

/// Makes attempts from the cursor on.
#[cfg_attr(not(debug_assertions), inline(always))]
fn scan(
    core: &Core,
    request: &Request<'_>,
    (strategy, program): (&Strategy, &Program),
    cursor: &mut Cursor,
    slots: &mut [usize],
) -> Step {
    let Request { goal, text } = *request;
    // Filling no slots would still call `memset`, which is slow on a dangling pointer.
    if goal.has_groups() {
        unset(slots);
    }
    candidates::attempts(
        core,
        strategy.plan.as_ref(),
        text,
        cursor,
        #[cfg_attr(not(debug_assertions), inline(always))]
        |start| program.attempt(text, start, slots),
    )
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
