//! The guard against quadratic time.
//!
//! An attempt that fails, or that reads far past its match, reads text that later attempts read
//! again. Every loop of attempts adds up such *waste* here, and pauses when a review is due. The
//! review compares the waste with the progress since the last one. If the waste is more than a
//! constant for each byte, the caller switches to an unanchored automaton, which reads the text once.

use crate::Attempt;

/// The waste of one search, in bytes read.
#[derive(Clone, Copy, Debug)]
pub struct Guard {
    waste: usize,
    /// With more waste than this, a review is due.
    limit: usize,
    /// Where the waste began to be counted.
    since: usize,
}

/// What happened between two reviews.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Review {
    /// The bytes read in vain.
    pub waste: usize,
    /// How far the search moved on.
    pub progress: usize,
}

impl Guard {
    /// The waste that a failed attempt counts beyond the bytes it read: a call and a misprediction.
    pub const FAILURE: usize = 12;
    /// Reading this far past a match is free, as it is mostly done by a vector loop.
    pub const OVERSHOOT: usize = 256;
    /// The waste between reviews on a long text: some microseconds, so that reviews cost nothing.
    pub const REVIEW: usize = 8192;
    /// What compiled attempts may waste for each byte, which is about what the unanchored pass costs.
    pub const TOLERATED: usize = 4;
    /// The waste that a match forgives, as the unanchored automaton would have to stop for it.
    const MATCH: usize = 48;
    /// The limit of a search allows for this many failures on top of what its length gives, so that
    /// a text of a few bytes does not pause at its first.
    const FREE_FAILURES: usize = 4;

    /// For a search from `at` in a text that may be long.
    #[inline]
    pub const fn new(at: usize) -> Guard {
        Guard { waste: 0, limit: Guard::REVIEW, since: at }
    }

    /// For a search of `rest` bytes from `at`. A short text is reviewed as soon as attempts have
    /// cost more than one pass over all of it.
    #[inline]
    pub fn for_rest(at: usize, rest: usize) -> Guard {
        let limit = Guard::TOLERATED * rest.min(Guard::REVIEW / Guard::TOLERATED);
        Guard { waste: 0, limit: limit + Guard::FREE_FAILURES * Guard::FAILURE, since: at }
    }

    /// The waste since the last review.
    #[inline]
    pub fn waste(&self) -> usize {
        self.waste
    }

    /// Whether attempts must pause.
    #[inline]
    pub fn is_due(&self) -> bool {
        self.waste > self.limit
    }

    /// Counts the attempt that began at `start`, and that matched or failed.
    #[inline(always)]
    pub fn count(&mut self, start: usize, attempt: Attempt) {
        self.waste = if attempt.matched() {
            let overshoot = (attempt.stopped - attempt.end).saturating_sub(Guard::OVERSHOOT);
            (self.waste + overshoot).saturating_sub(Guard::MATCH)
        } else {
            self.waste + Guard::FAILURE + (attempt.stopped - start)
        };
    }

    /// Counts other work that found nothing.
    #[inline]
    pub fn add(&mut self, waste: usize) {
        self.waste = self.waste.saturating_add(waste).min(usize::MAX / 2);
    }

    /// Starts counting anew at `at`.
    #[inline]
    pub fn review(&mut self, at: usize) -> Review {
        let progress = at.saturating_sub(core::mem::replace(&mut self.since, at));
        Review { waste: core::mem::take(&mut self.waste), progress }
    }
}

impl Review {
    /// Whether more than `tolerated` was wasted for each byte of progress.
    #[inline]
    pub fn exceeds(self, tolerated: usize) -> bool {
        self.waste > tolerated.saturating_mul(self.progress)
    }
}
