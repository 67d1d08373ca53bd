//! The fast path: a compiled automaton on a planned filter's candidates. It takes no lock,
//! allocates nothing and writes to no shared memory. Whatever it cannot finish goes to `warm`.

use starlift_runtime::{Attempt, Filter, Step, UNSET};

use super::strategy::{Goal, Program, Strategy};
use super::{Core, Cursor, Found, Request};

/// Before this much text, finding a match that ends with the text is faster from the front.
pub(super) const FAR_FROM_END: usize = 256;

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
        if text.len() - at < Filter::SHORT
            && let Some((filter, program)) = self.ready(goal)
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
        loop {
            let found = match self.bounds.at_start || self.bounds.at_end {
                true => self.search_anchored(request, cursor.at, slots),
                false => self.advance(request, cursor, slots),
            };
            let Some(found) = found else {
                cursor.at = usize::MAX;
                return None;
            };
            if found.end != cursor.last_end {
                (cursor.at, cursor.last_end) = (found.end, found.end);
                return Some(found);
            }
            cursor.at = found.end + 1;
        }
    }

    /// Such a pattern has so few matches that each is best searched for afresh.
    #[inline(never)]
    fn search_anchored(
        &self,
        request: Request<'_>,
        at: usize,
        slots: &mut [usize],
    ) -> Option<Found> {
        self.search(request, at, slots)
    }

    #[inline(never)]
    fn search_long(&self, request: Request<'_>, at: usize, slots: &mut [usize]) -> Option<Found> {
        if self.bounds.at_end && request.text.len() - at > FAR_FROM_END {
            return self.search_from_end(request, at, slots);
        }
        self.advance(request, &mut Cursor::new(at), slots)
    }

    /// The first match from the cursor on.
    #[inline(always)]
    fn advance(
        &self,
        request: Request<'_>,
        cursor: &mut Cursor,
        slots: &mut [usize],
    ) -> Option<Found> {
        let Request { goal, text } = request;
        if let Some((filter, program)) = self.ready(goal) {
            if goal.has_groups() {
                slots.fill(UNSET);
            }
            let attempt = |start| program.attempt(text, start, slots);
            match cursor.scan.find(filter, self.kernels, text, cursor.at, attempt) {
                Step::Found(start, attempt) => return Some(found(start, attempt)),
                Step::End => return None,
                Step::Paused(at) => cursor.at = at,
            }
        }
        self.search_warming(request, cursor, slots)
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
    fn ready(&self, goal: Goal) -> Option<(&Filter, &Program)> {
        let Strategy { plan, program, .. } = self.tier(goal).strategy.get()?;
        Some((&plan.filter, program.as_ref().filter(|_| !plan.sweep)?))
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
