//! What the streams of one pattern share. A stream borrows its lazy DFAs from here and returns them
//! when it ends, so that a server's next connection finds them warm.

use std::sync::{Mutex, MutexGuard, PoisonError};

use starlift_automata::Semantics;
use starlift_automata::frontier::{Frontier, Prefixes};
use starlift_runtime::{Filter, Kernels, Scan};

use crate::engine::Engine;

/// So that a burst of streams does not hold its memory for good.
const MOST_SPARES: usize = 8;

pub(crate) struct Pool {
    pub(super) engine: Engine,
    pub(super) prefixes: Prefixes,
    start_filter: (Filter, Kernels),
    spares: Mutex<Vec<Frontier>>,
}

impl Pool {
    pub(crate) fn new(engine: &Engine) -> Pool {
        let prefixes = Prefixes::new(engine.nfa(), engine.outline());
        Pool {
            engine: engine.clone(),
            prefixes,
            start_filter: engine.start_filter(),
            spares: Mutex::default(),
        }
    }

    /// The positions from `at` on whose first few bytes could begin a match.
    pub(super) fn starts(&self, text: &[u8], mut at: usize) -> impl Iterator<Item = usize> {
        let ((filter, kernels), mut scan) = (&self.start_filter, Scan::new(at));
        std::iter::from_fn(move || {
            scan.candidate(filter, *kernels, text, at).inspect(|start| at = start + 1)
        })
    }

    pub(super) fn take(&self) -> Frontier {
        let spare = self.spares().pop();
        spare.unwrap_or_else(|| {
            let config = self.engine.config();
            let semantics = if config.longest { Semantics::Longest } else { Semantics::First };
            Frontier::new(self.engine.nfa(), &self.prefixes, semantics, config.dfa_size_limit)
        })
    }

    pub(super) fn put(&self, mut frontier: Frontier) {
        frontier.reset();
        let mut spares = self.spares();
        if spares.len() < MOST_SPARES {
            spares.push(frontier);
        }
    }

    fn spares(&self) -> MutexGuard<'_, Vec<Frontier>> {
        self.spares.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
