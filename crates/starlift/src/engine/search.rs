//! The fast path: a compiled automaton on a planned filter's candidates. It takes no lock,
//! allocates nothing and writes to no shared memory. Whatever it cannot finish goes to `warm`.

use starlift_plan::{FilterPlan, reach_from_end};
use starlift_runtime::{Attempt, Filter, Segment, Step, UNSET};

use super::strategy::{Goal, Program, Strategy};
use super::{Core, Cursor, Found, Request};

/// Before this much text, finding a match that ends with the text is faster from the front.
pub(super) const FAR_FROM_END: usize = 256;
/// Looking back further than this by classes takes longer than reading back with a DFA.
const NEAR_END: usize = 32;

impl Core {
    /// The first match from `at` on. Groups, but not the whole match, go in `slots`.
    #[inline(always)]
    pub(super) fn search(
        &self,
        request: Request<'_>,
        at: usize,
        slots: &mut [usize],
    ) -> Option<Found> {
        let Request { goal, text } = request;
        let mut at = self.first_possible(text, at)?;
        if self.bounds.at_start {
            return self.attempt(request, 0, slots);
        }
        if self.bounds.at_end && text.len() - at > FAR_FROM_END {
            at = self.near_end(text, at);
        }
        if text.len() - at < Filter::SHORT
            && let Some((FilterPlan { filter, .. }, program)) = self.ready(goal)
        {
            let candidates = filter.short(self.kernels, text, at);
            if candidates == 0 {
                return None;
            }
            if goal.has_groups() {
                slots.fill(UNSET);
            }
            match filter
                .find_short(text, at, candidates, |start| program.attempt(text, start, slots))
            {
                Step::Found(start, attempt) => return Some(found(start, attempt)),
                Step::End => return None,
                Step::Paused(start) => at = start,
            }
        }
        self.search_long(request, at, slots)
    }

    /// The next match of an iteration.
    #[inline(always)]
    pub(super) fn next(
        &self,
        request: Request<'_>,
        cursor: &mut Cursor,
        slots: &mut [usize],
    ) -> Option<Found> {
        // The result is built here and returned at once. Merged with the slow path's, it would be
        // copied through memory by loads wider than the stores, which stalls.
        if !(self.bounds.at_start || self.bounds.at_end) {
            while let Some(step) = self.scan(request, cursor, slots) {
                match step {
                    Step::Found(start, attempt) if cursor.pass(attempt.end) => {
                        return Some(found(start, attempt));
                    }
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
        self.next_slowly(request, cursor, slots)
    }

    #[inline(never)]
    fn next_slowly(
        &self,
        request: Request<'_>,
        cursor: &mut Cursor,
        slots: &mut [usize],
    ) -> Option<Found> {
        loop {
            let found = match self.bounds.at_start || self.bounds.at_end {
                // Such a pattern has so few matches that each is best searched for afresh.
                true => self.search(request, cursor.at, slots),
                false => self.search_warming(request, cursor, slots),
            };
            let Some(found) = found else {
                cursor.at = usize::MAX;
                return None;
            };
            if cursor.pass(found.end) {
                return Some(found);
            }
        }
    }

    /// A match that ends with the text often starts a few bytes before, which their classes show.
    #[inline(never)]
    fn near_end(&self, text: &[u8], at: usize) -> usize {
        let reach = self.reach_from_end.get_or_init(|| reach_from_end(self.pipeline().patterns()));
        let floor = text.len() - NEAR_END;
        Some(Segment::earliest_start(reach, text, floor, text.len()))
            .filter(|&start| start > floor)
            .unwrap_or(at)
    }

    #[inline(never)]
    fn search_long(
        &self,
        request: Request<'_>,
        mut at: usize,
        slots: &mut [usize],
    ) -> Option<Found> {
        let Request { goal, text } = request;
        if self.bounds.at_end && text.len() - at > FAR_FROM_END {
            return self.search_from_end(request, at, slots);
        }
        // Where matches are dense, setting up a scan would take longer than finding one.
        if let Some((FilterPlan { nearby: Some(window), .. }, program)) = self.ready(goal) {
            let nearby = window.nearby(self.kernels, text, at);
            let (Ok(start) | Err(start)) = nearby;
            at = start;
            if nearby.is_ok() {
                if goal.has_groups() {
                    slots.fill(UNSET);
                }
                let attempt = program.attempt(text, start, slots);
                if attempt.matched() {
                    return Some(found(start, attempt));
                }
                at += usize::from(attempt.end == Attempt::FAILED);
            }
        }
        let mut cursor = Cursor::new(at);
        match self.scan(request, &mut cursor, slots) {
            Some(Step::Found(start, attempt)) => return Some(found(start, attempt)),
            Some(Step::End) => return None,
            Some(Step::Paused(at)) => cursor.at = at,
            None => {}
        }
        self.search_warming(request, &mut cursor, slots)
    }

    /// Makes attempts from the cursor on, if there is a program for them.
    #[inline(always)]
    fn scan(&self, request: Request<'_>, cursor: &mut Cursor, slots: &mut [usize]) -> Option<Step> {
        let Request { goal, text } = request;
        let (plan, program) = self.ready(goal)?;
        if goal.has_groups() {
            slots.fill(UNSET);
        }
        let attempt = |start| program.attempt(text, start, slots);
        Some(cursor.scan.find(&plan.filter, self.kernels, text, cursor.at, attempt))
    }

    /// The first position from `at` on that the anchors and lengths allow a match to start at.
    #[inline(always)]
    pub(super) fn first_possible(&self, text: &[u8], at: usize) -> Option<usize> {
        let bounds = &self.bounds;
        let rest = text.len().checked_sub(at).filter(|&rest| rest >= bounds.min_len)?;
        let first = if bounds.at_end { text.len() - rest.min(bounds.max_len) } else { at };
        (first == 0 || !bounds.at_start).then_some(first)
    }

    #[inline(always)]
    fn ready(&self, goal: Goal) -> Option<(&FilterPlan, &Program)> {
        let Strategy { plan, program, .. } = self.tier(goal).strategy.get()?;
        Some((plan, program.as_ref().filter(|_| !plan.sweep)?))
    }

    /// The match that begins at `at`.
    #[inline(always)]
    pub(super) fn attempt(
        &self,
        request: Request<'_>,
        at: usize,
        slots: &mut [usize],
    ) -> Option<Found> {
        let Request { goal, text } = request;
        text.len().checked_sub(at).filter(|&rest| rest >= self.bounds.min_len)?;
        if let Some(Strategy { program: Some(program), .. }) = self.tier(goal).strategy.get() {
            if goal.has_groups() {
                slots.fill(UNSET);
            }
            let attempt = program.attempt(text, at, slots);
            if attempt.end != Attempt::UNKNOWN {
                return attempt.matched().then(|| found(at, attempt));
            }
        }
        self.attempt_warming(request, at, slots)
    }
}

#[inline(always)]
pub(super) fn found(start: usize, attempt: Attempt) -> Found {
    Found { pattern: attempt.pattern, start, end: attempt.end }
}
