//! What streams and partial matches read from the engine, since they run automata of their own.

use starlift_automata::frontier::Outline;
use starlift_automata::nfa::Nfa;
use starlift_runtime::{Filter, Kernels};
use starlift_syntax::internal::{Hir, HirKind, Repeat};

use super::{Config, Engine};

impl Engine {
    pub(crate) fn nfa(&self) -> &Nfa {
        self.0.nfa()
    }

    pub(crate) fn config(&self) -> &Config {
        &self.0.config
    }

    /// A filter that reads only the first few bytes of a match, so also passes unfinished ones.
    pub(crate) fn start_filter(&self) -> (Filter, Kernels) {
        (starlift_plan::quick_filter(self.0.pipeline().patterns(), self.0.kernels), self.0.kernels)
    }

    pub(crate) fn outline(&self) -> Outline {
        let lazy = self.0.pipeline().patterns().iter().any(|pattern| has_lazy_loop(&pattern.hir));
        Outline {
            max_len: Some(self.0.bounds.max_len).filter(|&len| len != usize::MAX),
            lazy: lazy && !self.0.config.longest,
        }
    }
}

fn has_lazy_loop(hir: &Hir) -> bool {
    matches!(hir.kind(), HirKind::Repeat(Repeat { greedy: false, max: None, .. }))
        || hir.subs().iter().any(has_lazy_loop)
}
