//! The whole pipeline, in the order in which a pattern passes through it.

use std::fmt;

use starlift_automata::dfa::{Budget, Dfa, OverBudget, Powerset, minimize, prune};
use starlift_automata::nfa::{self, Nfa, TooBig, thompson};
use starlift_automata::{Mode, Semantics};
use starlift_runtime::{ByteSet, Isa, Kernels};
use starlift_syntax::internal::{Config, Hir, HirKind, Parsed, parse};

use crate::{Bounds, FilterPlan, Plan, Runs, Sample};

/// Why patterns were refused.
#[derive(Clone, Debug)]
pub enum BuildError {
    /// One of them is malformed.
    Syntax(starlift_syntax::Error),
    /// Their NFA is too large.
    TooBig {
        /// The size limit, in bytes.
        limit: usize,
    },
}

impl fmt::Display for BuildError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            BuildError::Syntax(ref error) => error.fmt(f),
            BuildError::TooBig { limit } => TooBig { limit }.fmt(f),
        }
    }
}

impl std::error::Error for BuildError {}

/// Patterns compiled as far as the NFA, which is where `Regex::new` stops.
#[derive(Clone, Debug)]
pub struct Pipeline {
    patterns: Vec<Parsed>,
    nfa: Nfa,
    breadth: usize,
}

/// How much of a DFA to build.
#[derive(Clone, Copy, Debug)]
pub enum Coverage<'r> {
    /// All of it, or fail.
    Whole,
    /// The states that `visited` passes, and up to `spare` more, nearest first and those on ASCII
    /// paths before the others. Past the budget, less.
    Hot {
        /// Attempts that must not exit.
        visited: &'r [&'r Runs],
        /// How many states to add.
        spare: usize,
    },
}

impl Coverage<'_> {
    /// The spare states when no text has been seen: all the ASCII paths of an everyday pattern.
    pub const SPARE_WITHOUT_TEXT: usize = 320;
}

/// The IRs from the DFA on.
#[derive(Clone, Debug)]
pub struct Stages {
    /// From the powerset construction.
    pub dfa: Dfa,
    /// Pruned and minimized.
    pub minimal: Dfa,
    /// The shape of each state.
    pub plan: Plan,
}

impl Pipeline {
    /// Tokens, syntax tree, HIR and NFA.
    pub fn new(
        patterns: &[&str],
        syntax: &Config,
        size_limit: usize,
    ) -> Result<Pipeline, BuildError> {
        let patterns = patterns.iter().map(|pattern| parse(pattern, syntax));
        let patterns = patterns.collect::<Result<Vec<_>, _>>().map_err(BuildError::Syntax)?;
        let nfa = thompson(&patterns, nfa::Options { size_limit, utf8: syntax.utf8 })
            .map_err(|TooBig { limit }| BuildError::TooBig { limit })?;
        let breadth = patterns.iter().map(|parsed| breadth(&parsed.hir)).sum();
        Ok(Pipeline { patterns, nfa, breadth })
    }

    /// Each pattern's HIR and group names.
    #[inline]
    pub fn patterns(&self) -> &[Parsed] {
        &self.patterns
    }

    /// The NFA.
    #[inline]
    pub fn nfa(&self) -> &Nfa {
        &self.nfa
    }

    /// Where a match can lie, and how long it can be.
    pub fn bounds(&self) -> Bounds {
        Bounds::new(&self.patterns)
    }

    /// What a byte of an unanchored pass is expected to cost beyond the usual, in the unit of
    /// `Scan::waste`. Each state of that DFA, or of the reversed one, holds a thread for every
    /// alternative, so with hundreds of them it keeps outgrowing its cache.
    #[inline]
    pub fn sweep_surcharge(&self) -> usize {
        const BROAD: usize = 256;
        /// A thread costs about eight units, and few bytes need a new edge.
        const THREADS_PER_UNIT: usize = 16;
        if self.breadth < BROAD { 0 } else { self.breadth / THREADS_PER_UNIT }
    }

    /// Powerset construction, pruning, minimization and planning. `typical` orders the edges.
    pub fn stages(
        &self,
        mode: Mode,
        coverage: Coverage<'_>,
        budget: Budget,
        typical: &Runs,
    ) -> Result<Stages, OverBudget> {
        let dfa = self.determinize(mode, coverage, budget)?;
        let minimal = minimize(&prune(dfa.clone()));
        let plan = Plan::new(&minimal, typical);
        Ok(Stages { dfa, minimal, plan })
    }

    /// The filter that searches `sample` fastest with these kernels.
    pub fn filter(&self, semantics: Semantics, sample: &Sample, kernels: Kernels) -> FilterPlan {
        FilterPlan::choose(self, semantics, sample, (kernels.isa(), kernels))
    }

    /// The filter for ordinary text on a processor with `isa`. It is the same on every host.
    pub fn filter_ahead(&self, semantics: Semantics, isa: Isa) -> FilterPlan {
        let trials = Kernels::at_most(Isa::Portable);
        FilterPlan::choose(self, semantics, &Sample::ordinary(), (isa, trials))
    }

    fn determinize(
        &self,
        mode: Mode,
        coverage: Coverage<'_>,
        budget: Budget,
    ) -> Result<Dfa, OverBudget> {
        let mut powerset = Powerset::new(&self.nfa, mode, budget)?;
        let Coverage::Hot { visited, spare } = coverage else {
            powerset.spread(ByteSet::ALL, usize::MAX)?;
            return Ok(powerset.finish());
        };
        let mut runs = visited.iter().flat_map(|runs| runs.iter());
        let built =
            runs.try_for_each(|(text, start)| powerset.replay(text, start)).and_then(|()| {
                let hot = powerset.expanded();
                powerset.spread(ByteSet::ASCII, spare)?;
                // Enough to complete `.` and the like, but not to waste much on a class like `\w`.
                powerset.spread(ByteSet::ALL, (spare - (powerset.expanded() - hot)).min(spare / 4))
            });
        match built {
            Err(OverBudget::Registers) => Err(OverBudget::Registers),
            _ => Ok(powerset.finish()),
        }
    }
}

/// The most alternatives that stand side by side at one place.
fn breadth(hir: &Hir) -> usize {
    let mut total = 0;
    for sub in hir.subs() {
        let side_by_side = matches!(hir.kind(), HirKind::Alternation(_));
        total = if side_by_side { total + breadth(sub) } else { total.max(breadth(sub)) };
    }
    total.max(1)
}
