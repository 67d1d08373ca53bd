//! The whole pipeline, in the order in which a pattern passes through it.

use std::fmt;

use starlift_automata::dfa::{
    Budget, Dfa, OverBudget, Powerset, Unfolding, minimize, prune, unfold,
};
use starlift_automata::lazy::{LazyDfa, Visits};
use starlift_automata::nfa::{self, Nfa, TooBig, thompson};
use starlift_automata::{Mode, Oracle, Scope, Semantics, Tags};
use starlift_runtime::{Attempt, ByteSet, Filter, Isa, Kernels, Latest};
use starlift_syntax::internal::{Config, Hir, HirKind, Parsed, parse_compact};

use crate::filter::{LONG_LIST, has_long_list, long_list};
use crate::{Bounds, Effort, Evidence, FilterPlan, Plan, Sample, Texts, Trial, Wanted};

/// A deeper pattern gets its NFA at once. The construction recurses, and a search may have less stack
/// than whoever builds the regex.
const MAX_DEFERRED_DEPTH: usize = 12;

/// For a partial DFA: the states that look-around may add, which is half of what native code can have,
/// and the bytes for which one without a bound is unrolled. Most of those are settled within a word.
const HOT_UNFOLDING: Unfolding =
    Unfolding { states: Plan::MAX_NATIVE_STATES / 2, unrolled: Some(8) };
/// The questions to unfold into one DFA. A run that meets another exits.
const MAX_UNFOLDED: usize = 256;
/// Up to this many questions divide a budget equally.
const EQUAL_SHARES: usize = 16;
/// The least number of spare states for the DFA of a question, which has few and seldom runs.
const QUESTION_SPARE: usize = 64;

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

/// Patterns compiled as far as the HIR, which is where `Regex::new` stops. Their NFA is known to fit
/// its limit, and is built when it is first asked for.
#[derive(Clone, Debug)]
pub struct Pipeline {
    patterns: Vec<Parsed>,
    options: nfa::Options,
    nfa: Latest<Nfa>,
    reversed: Latest<Nfa>,
    breadth: Latest<usize>,
}

/// How much of a DFA to build.
#[derive(Clone, Copy, Debug)]
pub enum Coverage<'r> {
    /// All of it, or fail.
    Whole,
    /// The states that were `visited`, and up to `spare` more, nearest first and those on ASCII
    /// paths before the others. Past the budget, less.
    Hot {
        /// Where texts have led lazy DFAs.
        visited: &'r [Visits],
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
    /// Tokens, syntax tree and HIR.
    pub fn new(
        patterns: &[impl AsRef<str>],
        syntax: &Config,
        size_limit: usize,
    ) -> Result<Pipeline, BuildError> {
        let mut parsed = Vec::with_capacity(patterns.len());
        for pattern in patterns {
            let one = parse_compact(pattern.as_ref(), syntax).map_err(BuildError::Syntax)?;
            parsed.push(one.without_idle_possessives());
        }
        Pipeline::from_hir(
            parsed,
            nfa::Options { size_limit, utf8: syntax.utf8, decodes: syntax.utf8 },
        )
    }

    /// Starts from the HIR, for a caller that rewrites it.
    pub fn from_hir(patterns: Vec<Parsed>, options: nfa::Options) -> Result<Pipeline, BuildError> {
        let nfa = Latest::default();
        let shallow = patterns.iter().all(|parsed| parsed.hir.depth() <= MAX_DEFERRED_DEPTH);
        if !(shallow && nfa::surely_fits(&patterns, options)) {
            nfa.publish(build_nfa(&patterns, options)?);
        }
        let breadth = Latest::default();
        if !shallow {
            breadth.publish(total_breadth(&patterns));
        }
        Ok(Pipeline { patterns, options, nfa, reversed: Latest::default(), breadth })
    }

    /// Two pipelines that divide the matches of this one: the empty ones, and the others.
    pub fn split_by_emptiness(&self) -> [Pipeline; 2] {
        let empty = self.patterns.iter().map(|parsed| parsed.with(Hir::empty())).collect();
        let (nfa, others) = (self.nfa(), self.patterns.clone());
        [(empty, nfa.with_only_empty_matches()), (others, nfa.without_empty_matches())].map(
            |(patterns, own)| {
                let (nfa, reversed, breadth): (Latest<Nfa>, _, _) = Default::default();
                nfa.publish(verified(own, Nfa::verify));
                Pipeline { patterns, options: self.options, nfa, reversed, breadth }
            },
        )
    }

    /// Each pattern's HIR and group names.
    #[inline]
    pub fn patterns(&self) -> &[Parsed] {
        &self.patterns
    }

    /// The NFA.
    #[inline]
    pub fn nfa(&self) -> &Nfa {
        self.nfa.get_or_init(|| build_nfa(&self.patterns, self.options).expect("it surely fits"))
    }

    /// The NFA that reads backward.
    #[inline]
    pub fn reversed(&self) -> &Nfa {
        self.reversed.get_or_init(|| verified(self.nfa().reversed(), Nfa::verify))
    }

    /// Where a match can lie, and how long it can be.
    pub fn bounds(&self) -> Bounds {
        Bounds::new(&self.patterns)
    }

    /// What a byte of an unanchored pass is expected to cost beyond the usual, in the unit of
    /// the guard's waste. Each state of that DFA, or of the reversed one, holds a thread for every
    /// alternative, so with hundreds of them it keeps outgrowing its cache.
    #[inline]
    pub fn extra_sweep_cost(&self) -> usize {
        const BROAD: usize = 256;
        /// A thread costs about eight units, and few bytes need a new edge.
        const THREADS_PER_UNIT: usize = 16;
        let breadth = *self.breadth.get_or_init(|| total_breadth(&self.patterns));
        if breadth < BROAD { 0 } else { breadth / THREADS_PER_UNIT }
    }

    /// For patterns of this many `bytes`, the length of an ordinary pattern whose filter takes as long
    /// to plan. The strings of a long list are only hashed.
    pub fn bytes_to_plan(&self, bytes: usize) -> usize {
        const STRINGS_PER_BYTE: usize = 128;
        /// About the length of a list's summary.
        const SUMMARY: usize = 128;
        fn weigh(hir: &Hir) -> usize {
            match (hir.list(), long_list(hir)) {
                (_, Some(list)) => SUMMARY + list.count() / STRINGS_PER_BYTE,
                (Some(list), None) => list.text().len(),
                _ if let HirKind::Literal(bytes) = hir.kind() => bytes.len(),
                _ => 1 + hir.subs().iter().map(weigh).sum::<usize>(),
            }
        }
        if bytes < LONG_LIST || !has_long_list(&self.patterns) {
            return bytes;
        }
        self.patterns.iter().map(|parsed| weigh(&parsed.hir)).sum()
    }

    /// Powerset construction, pruning, minimization and planning.
    pub fn stages(
        &self,
        mode: Mode,
        coverage: Coverage<'_>,
        budget: Budget,
        evidence: Evidence<'_>,
    ) -> Result<Stages, OverBudget> {
        let dfa = self.determinize(mode, coverage, budget)?;
        let minimal = Pipeline::reduce(dfa.clone());
        let plan = Plan::new(&minimal, evidence);
        Ok(Stages { dfa, minimal, plan })
    }

    /// Pruning and minimization.
    pub fn reduce(dfa: Dfa) -> Dfa {
        verified(minimize(&verified(prune(dfa), Dfa::verify)), Dfa::verify)
    }

    /// The filter for ordinary text on a processor with `isa`. It is the same on every host.
    pub fn build_time_filter(&self, semantics: Semantics, isa: Isa) -> FilterPlan {
        let (sample, kernels) = (Sample::ordinary(), Kernels::at_most(Isa::Portable));
        let mut trial = Trial::new(
            &self.patterns,
            None,
            (Texts::Long(sample), Effort::Thorough),
            (isa, kernels),
        );
        let mut attempt = self.stand_in(semantics);
        for piece in sample.pieces() {
            trial.run((&self.patterns, None), piece, Wanted::All, &mut attempt);
        }
        trial.finish(self).unwrap_or(FilterPlan::new(Filter::NONE, true, 0.0))
    }

    /// Attempts on a new lazy DFA, for a trial outside any search.
    pub fn stand_in(&self, semantics: Semantics) -> impl FnMut(&[u8], usize) -> Attempt {
        const MEMORY: usize = 2 << 20;
        let mut lazy = LazyDfa::new(self.nfa(), semantics, Scope::Anchored, MEMORY);
        let mut oracle = Oracle::default();
        move |text, at| {
            oracle.memo.clear();
            lazy.attempt(self.nfa(), text, at, &mut oracle)
        }
    }

    /// The powerset construction, with the questions that it asks unfolded.
    pub fn determinize(
        &self,
        mode: Mode,
        coverage: Coverage<'_>,
        budget: Budget,
    ) -> Result<Dfa, OverBudget> {
        let dfa = powerset(self.nfa(), mode, coverage, budget)?;
        let limits = match coverage {
            Coverage::Whole => Unfolding { states: budget.states, unrolled: None },
            Coverage::Hot { .. } => HOT_UNFOLDING,
        };
        // The shares shrink, so that thousands of questions together take only a few budgets.
        let mut shares = (1..=MAX_UNFOLDED).map(|count| Budget {
            work: budget.work / count.max(self.nfa().questions().len().min(EQUAL_SHARES)),
            ..budget
        });
        let mode =
            Mode { semantics: Semantics::Earliest, scope: Scope::Anchored, tags: Tags::None };
        let dfa = unfold(dfa, self.nfa(), limits, |question| {
            let share = shares.next()?;
            let Coverage::Hot { visited, spare } = coverage else {
                return powerset(question.outward(), mode, coverage, share).ok();
            };
            let own = visited.iter().filter_map(|visits| visits.of_question(question.id()));
            let (visited, spare) = (&Vec::from_iter(own.cloned()), spare.max(QUESTION_SPARE));
            powerset(question.outward(), mode, Coverage::Hot { visited, spare }, share).ok()
        });
        Ok(verified(dfa, Dfa::verify))
    }
}

fn powerset(
    nfa: &Nfa,
    mode: Mode,
    coverage: Coverage<'_>,
    budget: Budget,
) -> Result<Dfa, OverBudget> {
    let mut powerset = Powerset::new(nfa, mode, budget)?;
    let Coverage::Hot { visited, spare } = coverage else {
        powerset.spread(ByteSet::ALL, usize::MAX)?;
        return Ok(powerset.finish());
    };
    let built = visited.iter().try_for_each(|visits| powerset.follow(visits)).and_then(|()| {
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

/// Whoever drops a regex may have as little stack as a search has.
impl Drop for Pipeline {
    fn drop(&mut self) {
        let deep = self.patterns.drain(..).filter(|parsed| parsed.hir.depth() > MAX_DEFERRED_DEPTH);
        deep.for_each(|parsed| parsed.hir.dismantle());
    }
}

fn build_nfa(patterns: &[Parsed], options: nfa::Options) -> Result<Nfa, BuildError> {
    let nfa =
        thompson(patterns, options).map_err(|TooBig { limit }| BuildError::TooBig { limit })?;
    Ok(verified(nfa, Nfa::verify))
}

/// Checks the result of a pass, in builds with debug assertions: the tests and the fuzzers.
fn verified<T>(ir: T, verify: fn(&T) -> Result<(), String>) -> T {
    debug_assert_eq!(verify(&ir), Ok(()));
    ir
}

fn total_breadth(patterns: &[Parsed]) -> usize {
    patterns.iter().map(|parsed| breadth(&parsed.hir)).sum()
}

/// The most alternatives that stand side by side at one place.
fn breadth(hir: &Hir) -> usize {
    if let Some(list) = hir.list() {
        return list.count();
    }
    let mut total = 0;
    for sub in hir.subs() {
        let side_by_side = matches!(hir.kind(), HirKind::Alternation(_));
        total = if side_by_side { total + breadth(sub) } else { total.max(breadth(sub)) };
    }
    total.max(1)
}
