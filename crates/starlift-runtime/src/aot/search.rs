//! The search around generated automata: anchored attempts at a filter's candidates.
//!
//! **Why a search is linear.** Attempts may waste a constant for each byte of progress. When they
//! waste more, the unanchored automaton reads on once to the start of the match. A pattern has no
//! such automaton only if a failing attempt reads a bounded number of bytes.

use core::marker::PhantomData;

use super::v1::Bits;
use crate::{Attempt, ByteSet, Filter, Guard, Kernels, Scan, Step};

/// `fn(text, at, slots)`, under the contract of a Plan.
pub type Automaton = fn(&[u8], usize, &mut [usize]) -> Attempt;

/// On less text than this, entering a kernel takes longer than looking at each first byte.
const WORTH_FILTERING: usize = 32;

/// What is known about a pattern at build time.
pub trait Machine {
    /// Where to make attempts.
    const FILTER: &'static Filter;
    /// The bytes at which an attempt can succeed. For one repeated class, just its first bytes.
    const FIRST: Bits;
    /// A lower bound on the length of a match.
    const MIN_LEN: usize;
    /// An upper bound on it.
    const MAX_LEN: usize;
    /// Whether every match begins at the start of the text.
    const AT_START: bool;
    /// Whether every match ends at the end of the text.
    const AT_END: bool;
    /// The unanchored automaton, which writes the start of the match to slot 0.
    const LOCATE: Option<Automaton>;
}

/// The state of a search through one text.
#[derive(Clone, Debug)]
pub struct Search<M> {
    /// No match starts before this.
    at: usize,
    /// Where the previous match ended. An empty match there is not reported.
    last_end: usize,
    scan: Scan,
    machine: PhantomData<M>,
}

impl<M: Machine> Search<M> {
    /// A search from `at`.
    #[inline]
    pub fn new(at: usize) -> Search<M> {
        Search { at, last_end: usize::MAX, scan: Scan::new(at), machine: PhantomData }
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
            if M::MIN_LEN > 0 || end != self.last_end {
                (self.at, self.last_end) = (end, end);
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
        let rest = text.len().checked_sub(self.at).filter(|&rest| rest >= M::MIN_LEN)?;
        if M::AT_START {
            let possible = self.at == 0 && !(M::AT_END && rest > M::MAX_LEN);
            return if possible { span(0, attempt(0)) } else { None };
        }
        if M::AT_END {
            self.at = text.len() - rest.min(M::MAX_LEN);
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

/// Whether the byte at `at`, or the end of the text, allows a match there.
#[inline]
pub(crate) fn may_start<M: Machine>(text: &[u8], at: usize) -> bool {
    text.get(at)
        .map_or(M::MIN_LEN == 0, |&byte| const { &ByteSet::from_bits(M::FIRST) }.contains(byte))
}

/// Without optimization, a copy of the kernels for each pattern would only slow the build.
#[cfg(debug_assertions)]
#[expect(clippy::extra_unused_type_parameters)]
fn kernels<M>() -> Kernels {
    Kernels::best()
}

#[cfg(not(debug_assertions))]
use fixed::kernels;

#[cfg(not(debug_assertions))]
mod fixed {
    use core::ops::Range;

    use super::{Kernels, Machine, PhantomData};
    use crate::Batch;
    use crate::kernel_set::KernelSet;
    use crate::mask_filter::MaskFilter;
    use crate::window::Window;

    #[inline(always)]
    pub(super) fn kernels<M: Machine>() -> impl KernelSet {
        PhantomData::<M>
    }

    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    impl Batch {
        /// Takes one word, by a test of each position.
        #[inline]
        pub(crate) fn fill_each(&mut self, range: Range<usize>, passes: impl Fn(usize) -> bool) {
            let positions = range.start..range.end.min(range.start + 64);
            let word = positions.rfold(0, |word, at| word << 1 | u64::from(passes(at)));
            self.fill(range.start, 1, range.end, |_| word);
        }
    }

    impl<M: Machine> KernelSet for PhantomData<M> {
        #[inline(always)]
        fn window(self, _: &Window, text: &[u8], at: Range<usize>, words: usize, to: &mut Batch) {
            Window::fill_fixed::<M, false>(Kernels::best(), text, at, words, to);
        }

        #[inline(always)]
        fn mask_filter(
            self,
            _: &MaskFilter,
            text: &[u8],
            at: Range<usize>,
            _: usize,
            to: &mut Batch,
        ) {
            MaskFilter::fill_fixed::<M>(Kernels::best(), text, at, to);
        }

        #[inline(always)]
        fn gate(self, _: &Window, text: &[u8], at: Range<usize>, words: usize, to: &mut Batch) {
            Window::fill_fixed::<M, true>(Kernels::best(), text, at, words, to);
        }
    }
}
