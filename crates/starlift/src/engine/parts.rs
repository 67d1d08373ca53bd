//! What streams and partial matches read from the engine, since they run automata of their own.

use starlift_automata::nfa::Nfa;

use super::{Config, Engine};

impl Engine {
    pub(crate) fn nfa(&self) -> &Nfa {
        self.0.nfa()
    }

    pub(crate) fn config(&self) -> &Config {
        &self.0.config
    }

    /// The length in bytes of the longest match, if there is one.
    pub(crate) fn max_len(&self) -> Option<usize> {
        Some(self.0.bounds.max_len).filter(|&len| len != usize::MAX)
    }
}
