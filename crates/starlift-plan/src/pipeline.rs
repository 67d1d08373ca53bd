//! The whole pipeline, in the order in which a pattern passes through it.

use std::fmt;

use starlift_automata::dfa::{Budget, Dfa, OverBudget};
use starlift_automata::lazy::LazyDfa;
use starlift_automata::nfa::{self, Nfa, TooBig, folded_thompson, thompson};
use starlift_automata::{Alphabet, Mode, Oracle, Scope, Semantics};
use starlift_runtime::{Attempt, Latest};
use starlift_syntax::internal::{Config, Hir, HirKind, Parsed, parse_compact};

use crate::filter::{LONG_LIST, has_long_list, long_list};
use crate::passes::{Coverage, minimal_dfa, verified};
use crate::{Bounds, Plan, Shapes};

/// A deeper pattern gets its NFA at once. The construction recurses, and a search may have less stack
/// than whoever builds the regex.
const MAX_DEFERRED_DEPTH: usize = 12;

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
    /// `None` if the patterns are not folded.
    folded: Latest<Option<Nfa>>,
    reversed: Latest<Nfa>,
    breadth: Latest<usize>,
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
            nfa::Options { size_limit, utf8: syntax.utf8, decodes: syntax.has_valid_text() },
        )
    }

    /// Starts from the HIR, for a caller that rewrites it.
    pub fn from_hir(patterns: Vec<Parsed>, options: nfa::Options) -> Result<Pipeline, BuildError> {
        let (nfa, folded) = (Latest::default(), Latest::default());
        let shallow = patterns.iter().all(|parsed| parsed.hir.depth() <= MAX_DEFERRED_DEPTH);
        if !(shallow && nfa::surely_fits(&patterns, options)) {
            nfa.publish(build_nfa(&patterns, options)?);
        }
        let breadth = Latest::default();
        if !shallow {
            breadth.publish(total_breadth(&patterns));
            folded.publish(build_folded(&patterns, options));
        }
        Ok(Pipeline { patterns, options, nfa, folded, reversed: Latest::default(), breadth })
    }

    /// Two pipelines that divide the matches of this one: the empty ones, and the others.
    pub fn split_by_emptiness(&self) -> [Pipeline; 2] {
        let empty = self.patterns.iter().map(|parsed| parsed.with(Hir::empty())).collect();
        let (nfa, others) = (self.nfa(), self.patterns.clone());
        [(empty, nfa.with_only_empty_matches()), (others, nfa.without_empty_matches())].map(
            |(patterns, own)| {
                let (nfa, folded, reversed, breadth): (Latest<_>, Latest<_>, _, _) =
                    Default::default();
                folded.publish(None);
                nfa.publish(verified(own, Nfa::verify));
                Pipeline { patterns, options: self.options, nfa, folded, reversed, breadth }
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

    /// The NFA for attempts, which is folded where that pays. It is far smaller than [`Pipeline::nfa`] then,
    /// and most searches never need that.
    #[inline]
    pub fn for_attempts(&self) -> &Nfa {
        let folded = self.folded.get_or_init(|| build_folded(&self.patterns, self.options));
        folded.as_ref().unwrap_or_else(|| self.nfa())
    }

    /// The NFA that reads backward.
    #[inline]
    pub fn reversed(&self) -> &Nfa {
        self.reversed.get_or_init(|| verified(self.nfa().reversed(), Nfa::verify))
    }

    /// Where a match can lie, and how long it can be.
    pub fn bounds(&self) -> Bounds {
        crate::bounds_of(&self.patterns)
    }

    /// What a byte of an unanchored pass is expected to cost beyond the usual, in the unit of
    /// the guard's waste. Each state of that DFA, or of the reversed one, holds a thread for every
    /// alternative, so with hundreds of them it keeps outgrowing its cache.
    #[inline]
    pub fn extra_sweep_cost(&self) -> usize {
        /// With fewer alternatives than this, the DFA is taken to fit its cache.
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
        coverage: Coverage,
        budget: Budget,
        shapes: Shapes,
    ) -> Result<Stages, OverBudget> {
        let (minimal, dfa) = minimal_dfa(self.nfa(), mode, coverage, budget, Dfa::clone)?;
        let plan = Plan::new(&minimal, shapes);
        Ok(Stages { dfa, minimal, plan })
    }

    /// Attempts on a new lazy DFA, for a trial outside any search.
    pub fn stand_in(&self, semantics: Semantics) -> impl FnMut(&[u8], usize) -> Attempt {
        const MEMORY: usize = 2 << 20;
        let mut lazy = LazyDfa::new(self.for_attempts(), semantics, Scope::Anchored, MEMORY);
        let mut oracle = Oracle::default();
        move |text, at| {
            oracle.memo.clear();
            lazy.attempt(self.for_attempts(), text, at, &mut oracle)
        }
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

fn build_folded(patterns: &[Parsed], options: nfa::Options) -> Option<Nfa> {
    let alphabet = Alphabet::quickest(patterns.iter().map(|parsed| &parsed.hir))?;
    Some(verified(folded_thompson(patterns, options, alphabet).ok()?, Nfa::verify))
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
