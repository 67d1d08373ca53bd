//! The searches that need mutable memory: every one before there is compiled code, an attempt that leaves a
//! partial automaton, and a review of the waste. Each borrows memory and hands over to the loop in `rounds`.

mod rounds;

use starlift_automata::{Scope, Semantics};
use starlift_plan::Hits;

use self::rounds::{Round, Search};
use super::execute::{self, found};
use super::tuning::SAMPLED_WASTE;
use super::{Core, Cursor, Found, Goal, Request, route};

/// The next match from the cursor on, which is moved past it.
#[inline(never)]
pub(super) fn next(
    core: &Core,
    request: &Request<'_>,
    cursor: &mut Cursor,
    slots: &mut [usize],
) -> Option<Found> {
    if core.keeps_answers {
        return next_asking(core, request, cursor, slots);
    }
    Search::new(core, request, &mut core.pool.get(), slots).next(cursor)
}

/// As `next`, for a pattern with look-around. The oracle belongs to the borrowed memory, but its
/// answers are about this text, and finding them anew for each match could take quadratic time. So
/// the cursor keeps them, and lends them for the call.
#[inline(never)]
fn next_asking(
    core: &Core,
    request: &Request<'_>,
    cursor: &mut Cursor,
    slots: &mut [usize],
) -> Option<Found> {
    let mut scratch = core.pool.get();
    let mut search = Search::new(core, request, &mut scratch, slots);
    std::mem::swap(&mut search.executor.machines.oracle.memo, &mut cursor.memo);
    let found = search.next(cursor);
    std::mem::swap(&mut search.executor.machines.oracle.memo, &mut cursor.memo);
    found
}

/// The first match from `at` on. Most short texts are done in one round, and need no cursor.
#[inline(never)]
pub(super) fn first(
    core: &Core,
    request: &Request<'_>,
    at: usize,
    hits: Hits,
    slots: &mut [usize],
) -> Option<Found> {
    Search::new(core, request, &mut core.pool.get(), slots).first(at, hits)
}

/// The match that begins at `at`.
#[inline(never)]
pub(super) fn attempt(
    core: &Core,
    request: &Request<'_>,
    at: usize,
    slots: &mut [usize],
) -> Option<Found> {
    let mut scratch = core.pool.get();
    let mut search = Search::new(core, request, &mut scratch, slots);
    if execute::simulates(core) {
        return search.executor.simulate(at, Scope::Anchored).0;
    }
    let attempt = search.executor.attempt(at);
    if attempt.matched() {
        search.executor.work.immediate += 1;
        search.find_groups(at, attempt.end);
    }
    search.report(Round::Anchored);
    attempt.matched().then(|| found(at, attempt))
}

/// Sets `matched` for each pattern that matches from `at` on.
pub(super) fn which(core: &Core, text: &[u8], at: usize, hits: Hits, matched: &mut [bool]) {
    let (mut scratch, request) = (core.pool.get(), Request { goal: Goal::Which, text });
    let mut search = Search::new(core, &request, &mut scratch, &mut []);
    search.executor.collect_in(matched);
    // The executor notes each pattern that matches, and calls an attempt a match only once none is
    // missing. So the ordinary loop goes on to the end of the text, unless all are found sooner.
    let all = if execute::simulates(core) {
        search.executor.simulate_which(at);
        false
    } else if core.prefilter.bounds().at_start {
        search.executor.attempt(0).matched()
    } else {
        search.first(at, hits).is_some()
    };
    drop(search);
    if all {
        matched.fill(true);
    }
}

/// For patterns that end with the text: reads backward to the leftmost start.
#[inline(never)]
pub(super) fn from_end(
    core: &Core,
    request: &Request<'_>,
    at: usize,
    slots: &mut [usize],
) -> Option<Found> {
    let (text, exists) = (request.text, request.goal == Goal::Exists);
    if execute::simulates(core) {
        return next(core, request, &mut Cursor::new(at), slots);
    }
    // Every match has the same end, so to know that there is one, the nearest start will do.
    let semantics = if exists { Semantics::Earliest } else { Semantics::Longest };
    let start = {
        let mut scratch = core.pool.get();
        let mut search = Search::new(core, request, &mut scratch, slots);
        let start = search.executor.leftmost_start(semantics, at..text.len());
        search.report(Round::Anchored);
        start?
    };
    match exists {
        true => Some(Found { pattern: 0, start, end: text.len() }),
        false => route::attempt(core, request, start, slots),
    }
}

/// The first end of any match, given the leftmost match or a position before it.
///
/// The leftmost match need not end first: for `abcd|bc` on `abcd`, the answer is 3. No match starts
/// before `leftmost`, so the unanchored DFA runs from there until it first accepts. That is
/// needless if `leftmost` is as short as a match can be.
pub(super) fn earliest_end(core: &Core, text: &[u8], leftmost: Found) -> usize {
    if leftmost.end - leftmost.start == core.prefilter.bounds().min_len || execute::simulates(core)
    {
        return leftmost.end;
    }
    let mut scratch = core.pool.get();
    let (dfa, oracle) = scratch.machines.forward(core, Semantics::Earliest, Scope::Search);
    let starts = (leftmost.start, usize::MAX);
    let end = dfa.search(core.pipeline().nfa(), text, starts, &mut None, oracle).end;
    scratch.machines.forget_text();
    end
}

/// Charges the filter with the waste that compiled searches have run up on this thread.
#[cold]
pub(super) fn report_waste(core: &Core, request: &Request<'_>, from: usize) {
    report(core, request, SAMPLED_WASTE, Round::Only { from });
}

/// The same for what one iteration has run up. Its cursor also shows how much is yet to come.
#[cold]
pub(super) fn report_shortfall(
    core: &Core,
    request: &Request<'_>,
    from: usize,
    cursor: &mut Cursor,
) {
    report(core, request, std::mem::take(&mut cursor.shortfall), Round::OneOfMany { from, cursor });
}

fn report(core: &Core, request: &Request<'_>, waste: usize, round: Round<'_>) {
    let mut scratch = core.pool.get();
    let mut search = Search::new(core, request, &mut scratch, &mut []);
    search.executor.work.waste += waste;
    search.report(round);
}
