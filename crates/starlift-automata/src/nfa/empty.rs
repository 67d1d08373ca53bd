//! Tells a path that has read nothing from one that has, by giving it states of its own.
//!
//! In PCRE and Python a loop ends after a round that read nothing. So each round begins in a copy of the
//! body's leading ε-states, whose end leads out of the loop. Reading a byte leads to the originals, whose
//! end leads back. No cycle of ε-edges is left, and an NFA without one finds just the match that a
//! backtracking engine does.

use rustc_hash::FxHashMap;

use super::{Direction, Graph, Nfa, State};
use crate::NfaId;

impl Graph {
    /// A state like `from`, but whose paths go to `instead` where they would reach a state for which
    /// `is_end` holds without reading.
    pub(super) fn copy_unread(
        &mut self,
        from: NfaId,
        is_end: impl Fn(NfaId, &State) -> bool,
        instead: NfaId,
    ) -> NfaId {
        let (mut copies, first) = (FxHashMap::default(), self.states.len());
        let mut copy = |graph: &mut Graph, id: NfaId| match graph.states[id.index()] {
            ref state if is_end(id, state) => instead,
            State::Range { .. } | State::Ranges(_) | State::Match(_) => id,
            state => *copies.entry(id).or_insert_with(|| graph.add(state)),
        };
        let start = copy(self, from);
        // Each new state still has the edges of its original.
        let mut index = first;
        while let Some(mut state) = self.states.get(index).copied() {
            match &mut state {
                State::Choice(list) => {
                    let old =
                        self.alternatives[list.offset as usize..][..list.len as usize].to_vec();
                    let new: Vec<_> = old.into_iter().map(|id| copy(self, id)).collect();
                    state = self.choice(&new);
                }
                State::Assert { next, .. } | State::Ask { next, .. } | State::Tag { next, .. } => {
                    *next = copy(self, *next);
                }
                _ => unreachable!("only ε-states are copied"),
            }
            self.states[index] = state;
            index += 1;
        }
        start
    }
}

impl Nfa {
    /// The same matches in the same order, but for the empty ones.
    pub fn without_empty_matches(&self) -> Nfa {
        self.failing_unread(|state| matches!(state, State::Match(_)))
    }

    /// Only the empty matches, in the same order.
    pub fn with_only_empty_matches(&self) -> Nfa {
        self.failing_unread(|state| matches!(state, State::Range { .. } | State::Ranges(_)))
    }

    fn failing_unread(&self, fails: fn(&State) -> bool) -> Nfa {
        let mut graph = Graph::clone(&self.graph);
        let fail = graph.add_choice(&[]);
        let start = graph.copy_unread(self.start, |_, state| fails(state), fail);
        Nfa {
            slot_count: self.slot_count,
            alphabet: self.alphabet.clone(),
            ..Nfa::new(graph, start, Direction::Forward, self.whole_characters)
        }
    }
}
