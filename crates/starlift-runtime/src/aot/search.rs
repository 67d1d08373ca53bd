//! The search around generated automata: anchored attempts at a filter's candidates.
//!
//! **Why a search is linear.** Attempts may waste a constant for each byte of progress. When they
//! waste more, the unanchored automaton reads on once to the start of the match. A pattern has no
//! such automaton only if a failing attempt reads a bounded number of bytes.

use core::marker::PhantomData;

#[cfg(not(debug_assertions))]
use super::constant_filter::kernels;
use super::machine::{Machine, bounds, may_start};
use crate::{Attempt, Guard, LastEnd, Scan, Step};

/// On less text than this, entering a kernel takes longer than looking at each first byte.
const WORTH_FILTERING: usize = 32;

/// The state of a search through one text.
#[derive(Clone, Debug)]
pub struct Search<M> {
    /// No match starts before this.
    at: usize,
    last_end: LastEnd,
    scan: Scan,
    machine: PhantomData<M>,
}

impl<M: Machine> Search<M> {
    /// A search from `at`.
    #[inline]
    pub fn new(at: usize) -> Search<M> {
        Search { at, last_end: LastEnd::NONE, scan: Scan::new(at), machine: PhantomData }
    }

    /// The start and end of the next match of an iteration. `attempt` runs an anchored automaton.
    #[inline]
    pub fn next(
        &mut self,
        text: &[u8],
        mut attempt: impl FnMut(usize) -> Attempt,
    ) -> Option<(usize, usize)> {
        loop {
            let Some((start, end)) = self.find(text, &mut attempt) else {
                self.at = usize::MAX;
                return None;
            };
            if M::MIN_LEN > 0 || self.last_end.pass(end as u64) {
                self.at = end;
                return Some((start, end));
            }
            self.at = end + 1;
        }
    }

    /// As [`Search::next`], with an automaton that writes the match's groups to unset `slots`.
    #[inline]
    pub fn next_groups(
        &mut self,
        text: &[u8],
        automaton: impl Fn(&[u8], usize, &mut [usize]) -> Attempt,
        slots: &mut [usize],
    ) -> Option<(usize, usize)> {
        self.next(text, |at| {
            // A failed attempt writes nothing, but an empty match that was passed over has.
            if M::MIN_LEN == 0 {
                slots.fill(crate::UNSET);
            }
            automaton(text, at, slots)
        })
    }

    #[inline]
    fn find(
        &mut self,
        text: &[u8],
        attempt: &mut impl FnMut(usize) -> Attempt,
    ) -> Option<(usize, usize)> {
        self.at = bounds::<M>().first_start(text.len(), self.at)?;
        if M::AT_START {
            return span(0, attempt(0));
        }
        self.scan.known_match().or_else(|| self.search(text, attempt))
    }

    /// One copy of this serves every kind of search.
    #[inline(never)]
    fn search(
        &mut self,
        text: &[u8],
        attempt: &mut dyn FnMut(usize) -> Attempt,
    ) -> Option<(usize, usize)> {
        #[cfg(all(target_arch = "x86_64", target_feature = "sse2", not(debug_assertions)))]
        if let Some(candidates) = super::line::candidates::<M>(&text[self.at..]) {
            return match M::FILTER.find_short((text, self.at), candidates, None, attempt) {
                Step::Found(start, attempt) => Some((start, attempt.end)),
                _ => None,
            };
        }
        if text.len() - self.at < WORTH_FILTERING {
            return (self.at..text.len() + 1 - M::MIN_LEN)
                .filter(|&start| may_start::<M>(text, start))
                .find_map(|start| span(start, attempt(start)));
        }
        loop {
            match self.scan.find(M::FILTER, kernels::<M>(), text, self.at, &mut *attempt) {
                Step::Found(start, attempt) => return Some((start, attempt.end)),
                Step::End => return None,
                Step::Paused(at) => self.at = self.review(text, at)?,
            }
        }
    }

    /// Compares the waste with the progress, and returns where attempts should go on.
    #[cold]
    fn review(&mut self, text: &[u8], at: usize) -> Option<usize> {
        let review = self.scan.guard.review(at);
        let Some(locate) = M::LOCATE.filter(|_| review.exceeds(Guard::TOLERATED)) else {
            return Some(at);
        };
        let mut start = [crate::UNSET];
        locate(text, at, &mut start).matched().then_some(start[0])
    }
}

#[inline]
fn span(start: usize, attempt: Attempt) -> Option<(usize, usize)> {
    attempt.matched().then_some((start, attempt.end))
}

/// Without optimization, a copy of the kernels for each pattern would only slow the build.
#[cfg(debug_assertions)]
#[expect(clippy::extra_unused_type_parameters)]
fn kernels<M>() -> crate::Kernels {
    crate::Kernels::best()
}
