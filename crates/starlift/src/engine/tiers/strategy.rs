//! How one kind of search is made at present: a filter, and perhaps a compiled automaton.

use std::sync::Arc;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicBool, AtomicU32};

use starlift_automata::lazy::Visits;
use starlift_plan::FilterPlan;
use starlift_runtime::Latest;

use super::policy::THOROUGH_PLANNINGS;
use crate::engine::execute::Program;

/// The shared state of one goal.
#[derive(Debug, Default)]
pub(in crate::engine) struct Tier {
    strategy: Latest<Strategy>,
    /// The id of the process in which a thread is taking a step, or 0. A child that is forked
    /// during a step inherits the claim but not the thread, so a plain lock would stay locked for
    /// good. The child has another id, and so sees the claim as free.
    claimant: AtomicU32,
}

/// A filter and a program. A step never changes a published strategy, but publishes a new one. The
/// old one lives as long as the regex, so other threads can go on using it without a lock.
#[derive(Debug, Default)]
pub(in crate::engine) struct Strategy {
    /// Without one, attempts run on the lazy DFA.
    pub(in crate::engine) program: Option<Program>,
    /// Whether the program is a table that stands in for native code. Its searches go through
    /// `search`, and not just `route`, so that what native code would save is still counted.
    pub(super) is_interim: bool,
    /// Set while filters are tried on short texts, so that those go through `search` and are seen.
    watched: AtomicBool,
    /// Without one, the prefilter proposes the candidates.
    pub(in crate::engine) plan: Option<FilterPlan>,
    /// Why the program is what it is; empty before there was a reason to build one.
    pub(in crate::engine) reason: Arc<str>,
    /// The steps taken so far, as `Stage` counts them.
    pub(super) plannings: u32,
    pub(super) compilations: u32,
    /// The states that the program has, which the next one must have too.
    pub(super) visited: Vec<Visits>,
}

/// The right to replace a strategy.
pub(super) struct Claim<'t>(&'t Tier);

impl Tier {
    #[inline(always)]
    pub(in crate::engine) fn strategy(&self) -> Option<&Strategy> {
        self.strategy.get()
    }

    /// Fails while another thread has the right. That thread does the step, and others go on as they were.
    pub(super) fn claim(&self) -> Option<Claim<'_>> {
        let process = if cfg!(unix) { std::process::id().max(1) } else { 1 };
        (self.claimant.swap(process, Acquire) != process).then(|| Claim(self))
    }

    /// Starts from code that was compiled at build time. Its filter counts as thoroughly planned.
    pub(in crate::engine) fn start_with(&self, plan: FilterPlan, program: Program) {
        let (plan, program, reason) =
            (Some(plan), Some(program), "it was compiled at build time".into());
        self.strategy.publish(Strategy {
            plan,
            program,
            reason,
            plannings: THOROUGH_PLANNINGS,
            ..Strategy::default()
        });
    }
}

impl Claim<'_> {
    /// A copy of the strategy, to be changed.
    pub(super) fn draft(&self) -> Strategy {
        let Some(old) = self.0.strategy() else { return Strategy::default() };
        Strategy {
            program: old.program.clone(),
            watched: AtomicBool::new(false),
            plan: old.plan.clone(),
            reason: old.reason.clone(),
            visited: old.visited.clone(),
            ..*old
        }
    }

    pub(super) fn publish(self, strategy: Strategy) {
        self.0.strategy.publish(strategy);
    }
}

impl Drop for Claim<'_> {
    fn drop(&mut self) {
        self.0.claimant.store(0, Release);
    }
}

impl Strategy {
    /// The filter and the program, if a search can do with those alone.
    #[inline(always)]
    pub(in crate::engine) fn ready(&self) -> Option<(Option<&FilterPlan>, &Program)> {
        let (plan, program) = (self.plan.as_ref(), self.program.as_ref()?);
        (!self.is_watched() && !self.is_interim && plan.is_none_or(|plan| !plan.sweep))
            .then_some((plan, program))
    }

    #[inline(always)]
    pub(in crate::engine) fn is_watched(&self) -> bool {
        self.watched.load(Relaxed)
    }

    #[inline(always)]
    pub(in crate::engine) fn is_interim(&self) -> bool {
        self.is_interim
    }

    /// Whether the filter is the best of every kind.
    #[inline(always)]
    pub(in crate::engine) fn is_thorough(&self) -> bool {
        self.plannings >= THOROUGH_PLANNINGS
    }

    pub(super) fn watch(&self) {
        self.watched.store(true, Relaxed);
    }
}
