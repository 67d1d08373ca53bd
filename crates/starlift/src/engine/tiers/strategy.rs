//! How one kind of search is made at present: a filter, and perhaps a compiled automaton.

use std::sync::Arc;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicBool, AtomicU32};

use starlift_automata::lazy::Visits;
use starlift_plan::FilterPlan;
use starlift_runtime::Latest;

use super::policy::{Form, THOROUGH_PLANNINGS};
use crate::engine::execute::Program;
use crate::engine::tuning::MAX_COMPILATIONS;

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
    /// Whether every search must go through `search`: to sweep, or to be watched.
    is_indirect: AtomicBool,
    /// Set while filters are tried on short texts, so that those are seen.
    watched: AtomicBool,
    /// Without one, the prefilter proposes the candidates.
    pub(in crate::engine) plan: Option<FilterPlan>,
    pub(in crate::engine) reason: Reason,
    /// The steps taken so far, as `Stage` counts them.
    pub(super) plannings: u32,
    pub(super) compilations: u32,
    /// Whether the program is quick code, and Cranelift may yet replace it.
    pub(super) may_optimize: bool,
    /// How many states the program has, and which. The next one must have them too.
    pub(in crate::engine) states: usize,
    pub(super) visits: Option<Visits>,
}

/// Why the program is what it is.
#[derive(Clone, Debug, Default)]
pub(in crate::engine) enum Reason {
    /// There has been no reason to build one.
    #[default]
    NotDue,
    BuildTime,
    NoDfa(Arc<str>),
    Built {
        form: Form,
        /// Whether it has every state.
        is_whole: bool,
        /// What kept it from a better form.
        obstacle: Option<Arc<str>>,
    },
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
        let (plan, program, reason) = (Some(plan), Some(program), Reason::BuildTime);
        let strategy = Strategy {
            plan,
            program,
            reason,
            plannings: THOROUGH_PLANNINGS,
            ..Strategy::default()
        };
        self.strategy.publish(strategy);
    }
}

impl Claim<'_> {
    /// A copy of the strategy, to be changed.
    pub(super) fn draft(&self) -> Strategy {
        let Some(old) = self.0.strategy() else { return Strategy::default() };
        Strategy {
            program: old.program.clone(),
            is_indirect: AtomicBool::new(false),
            watched: AtomicBool::new(false),
            plan: old.plan.clone(),
            reason: old.reason.clone(),
            visits: old.visits.clone(),
            ..*old
        }
    }

    pub(super) fn publish(self, mut strategy: Strategy) {
        *strategy.is_indirect.get_mut() = strategy.plan.as_ref().is_some_and(|plan| plan.sweep);
        self.0.strategy.publish(strategy);
    }
}

impl Drop for Claim<'_> {
    fn drop(&mut self) {
        self.0.claimant.store(0, Release);
    }
}

impl Strategy {
    /// The program, if a search can do with that and the filter alone.
    #[inline(always)]
    pub(in crate::engine) fn ready(&self) -> Option<&Program> {
        self.program.as_ref().filter(|_| !self.is_indirect.load(Relaxed))
    }

    #[inline(always)]
    pub(in crate::engine) fn is_watched(&self) -> bool {
        self.watched.load(Relaxed)
    }

    /// Whether the filter is the best of every kind.
    #[inline(always)]
    pub(in crate::engine) fn is_thorough(&self) -> bool {
        self.plannings >= THOROUGH_PLANNINGS
    }

    /// Whether no other program will follow.
    pub(super) fn is_final(&self) -> bool {
        self.compilations >= MAX_COMPILATIONS && !self.may_optimize
    }

    pub(super) fn watch(&self) {
        self.watched.store(true, Relaxed);
        self.is_indirect.store(true, Relaxed);
    }
}
