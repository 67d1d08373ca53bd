//! What Python's `re` asks of an engine, and no other caller.

use std::ops::Range;

use starlift_automata::Oracle;

use super::empties::{Empties, halves};
use crate::engine::{Anchor, Engine};

impl Engine {
    /// As [`Engine::first_into`], for the best match that begins at `at` and is not empty. That is
    /// what an iteration tries after an empty match, so a caller can iterate without a cursor.
    pub fn longer_into(&self, text: &[u8], at: usize, slots: &mut [usize]) -> bool {
        let engine = if self.empties() == Empties::Retried { &halves(&self.0)[1] } else { self };
        engine.first_into(text, at, Anchor::Start, slots) && slots[1] > at
    }

    /// The group that the match at `span` has closed last. It takes a simulation of the match.
    pub fn last_closed(&self, text: &[u8], span: Range<usize>) -> Option<usize> {
        Oracle::default().last_closed(self.nfa(), text, span, self.slot_count())
    }
}
