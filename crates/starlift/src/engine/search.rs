//! The fast path: a compiled automaton on a planned filter's candidates. It takes no lock,
//! allocates nothing and writes to no shared memory. Whatever it cannot finish goes to `warm`.

use starlift_runtime::{Attempt, Step, UNSET};

use super::strategy::{Goal, Strategy};
use super::{Core, Cursor, Found, Request};

/// Before this much text, finding a match that ends with the text is faster from the front.
pub(super) const FAR_FROM_END: usize = 256;

impl Core {
    pub(super) fn find(&self, text: &[u8], at: usize) -> Option<Found> {
        self.search(Request { goal: Goal::Span, text }, &mut Cursor::new(at), &mut [])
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
            let Some(found) = self.search(request, cursor, slots) else {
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

    /// The first match from the cursor on. Groups, but not the whole match, go in `slots`.
    #[inline(always)]
    pub(super) fn search(
        &self,
        request: Request<'_>,
        cursor: &mut Cursor,
        slots: &mut [usize],
    ) -> Option<Found> {
        let Request { goal, text } = request;
        let bounds = &self.bounds;
        let rest = text.len().checked_sub(cursor.at).filter(|&rest| rest >= bounds.min_len)?;
        if bounds.at_start {
            let possible = cursor.at == 0 && !(bounds.at_end && rest > bounds.max_len);
            return if possible { self.attempt(request, 0, slots) } else { None };
        }
        if bounds.at_end {
            cursor.at = text.len() - rest.min(bounds.max_len);
            if text.len() - cursor.at > FAR_FROM_END {
                return self.search_from_end(request, cursor.at, slots);
            }
        }
        if let Some(Strategy { plan, program: Some(program), .. }) = self.tier(goal).strategy.get()
            && !plan.sweep
        {
            if goal.has_groups() {
                slots.fill(UNSET);
            }
            let attempt = |start| program.attempt(text, start, slots);
            match cursor.scan.find(&plan.filter, self.kernels, text, cursor.at, attempt) {
                Step::Found(start, attempt) => return Some(found(start, attempt)),
                Step::End => return None,
                Step::Paused(at) => cursor.at = at,
            }
        }
        self.search_warming(request, cursor, slots)
    }

    /// The match that begins at `at`.
    #[inline]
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
