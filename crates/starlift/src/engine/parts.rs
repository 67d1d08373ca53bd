//! What streams and partial matches read from the engine, since they run automata of their own.

use starlift_automata::frontier::Outline;
use starlift_automata::nfa::Nfa;
use starlift_syntax::internal::{Hir, HirKind, Repeat};

use super::{Config, Engine};

impl Engine {
    pub(crate) fn nfa(&self) -> &Nfa {
        self.0.nfa()
    }

    pub(crate) fn config(&self) -> &Config {
        &self.0.config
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
