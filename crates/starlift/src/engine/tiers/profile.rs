//! What one thread has learned from its texts for one goal. It is all counts: no text is kept.

use std::cell::Cell;

use starlift_plan::{ByteCounts, Effort, Trial};

use super::pause;
use super::policy::Gains;
use crate::engine::tuning::{SAMPLED_WASTE, Tuning};

#[derive(Debug, Default)]
pub(in crate::engine) struct Profile {
    /// What each step would have saved since it was last taken.
    pub(super) gains: Gains,
    /// The policy is asked again when a gain exceeds its value here.
    pub(super) due: Gains,
    pub(super) survey: Survey,
    /// The size of the work that a search may leave unreported.
    unreported: usize,
    /// The strategy's `plannings` and `compilations` when the gains were last reset. If the
    /// strategy now has others, some thread has taken a step since.
    pub(super) steps: (u32, u32),
    is_judged: bool,
    /// Whether the lazy DFA has been told to count its edges.
    pub(super) has_counted: bool,
}

/// What is being observed, in preparation for a filter.
#[derive(Debug, Default)]
pub(super) enum Survey {
    #[default]
    Nothing,
    /// The bytes of short texts, so that filters can be proposed.
    Bytes(Effort, Box<Lengths>),
    /// How those filters do on the texts that follow.
    Filters(Effort, Box<Trial>),
}

/// The bytes and lengths of some texts.
#[derive(Debug, Default)]
pub(super) struct Lengths {
    pub(super) counts: ByteCounts,
    pub(super) texts: usize,
    pub(super) bytes: usize,
}

impl Profile {
    #[inline(always)]
    pub(in crate::engine) fn unreported(&self) -> usize {
        self.unreported
    }

    /// Whether it is still open if the goal is to be tried first, which is so only once.
    pub(in crate::engine) fn judge(&mut self) -> bool {
        !std::mem::replace(&mut self.is_judged, true)
    }

    /// Sets how much work may go by before the next report. A survey must see every search.
    pub(in crate::engine) fn wait(&mut self, tuning: &Tuning) {
        self.unreported =
            if matches!(self.survey, Survey::Nothing) { tuning.unreported } else { 0 };
    }

    /// Adds the gains of some work, which also refill the thread's allowance. Says whether the policy
    /// should be asked.
    #[inline(always)]
    pub(in crate::engine) fn add(&mut self, gains: Gains) -> bool {
        self.gains += gains;
        pause::earn(gains.code.max(gains.filter).max(gains.optimized));
        !matches!(self.survey, Survey::Nothing)
            || self.gains.filter > self.due.filter
            || self.gains.code > self.due.code
            || self.gains.optimized > self.due.optimized
    }
}

/// Adds the waste of a compiled search to the thread's sum, and says whether that is now to be reported.
#[inline(always)]
pub(in crate::engine) fn is_sampled(waste: usize) -> bool {
    thread_local!(static WASTE: Cell<usize> = const { Cell::new(0) });
    waste > 0 && {
        let sum = WASTE.get() + waste;
        WASTE.set(sum % SAMPLED_WASTE);
        sum >= SAMPLED_WASTE
    }
}
