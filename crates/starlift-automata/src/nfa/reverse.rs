//! The NFA that reads backward: every edge turned around. It is run from the end of a match to
//! find the start, where only the language matters, so priorities and tags are dropped.

use super::{Direction, Graph, Nfa, State, Transition};
use crate::{NfaId, PatternId};

impl Nfa {
    /// Matches from the end of a match of any pattern back to its start.
    pub fn reversed(&self) -> Nfa {
        self.reversed_from(|state| matches!(state, State::Match(_)))
    }

    /// Matches the texts that lead from the start to a state for which `is_end` holds, backward.
    pub fn reversed_from(&self, is_end: impl Fn(&State) -> bool) -> Nfa {
        // Each state keeps its id, and becomes a choice among the edges that led to it.
        let mut graph = Graph::default();
        graph.states = vec![graph.choice(&[]); self.state_count()];
        let mut reads = Vec::new();
        let mut jumps = vec![(self.start, graph.add(State::Match(PatternId(0))))];
        for id in self.ids() {
            for (first, last, to) in self.transitions(id) {
                reads.push((to, Transition { first, last, target: id.0 }));
            }
            match *self.state(id) {
                State::Assert { assertion, next } => {
                    jumps.push((next, graph.add(State::Assert { assertion, next: id })));
                }
                State::Ask { question, negated, next } => {
                    jumps.push((next, graph.ask(self.question(question), negated, id)));
                }
                _ => jumps.extend(self.epsilons(id).iter().map(|&to| (to, id))),
            }
        }
        reads.sort_unstable_by_key(|(from, edge)| (*from, edge.first));
        jumps.sort_unstable();
        let (mut reads, mut jumps) = (&reads[..], &jumps[..]);
        for id in self.ids() {
            let (transitions, mut targets) = (take(&mut reads, id), take(&mut jumps, id));
            let reader = (!transitions.is_empty()).then(|| graph.reader(&transitions));
            graph.states[id.index()] = match reader {
                Some(reader) if targets.is_empty() => reader,
                _ => {
                    targets.extend(reader.map(|reader| graph.add(reader)));
                    graph.choice(&targets)
                }
            };
        }
        let ends: Vec<_> = self.ids().filter(|&id| is_end(self.state(id))).collect();
        let start = graph.add_choice(&ends);
        Nfa::new(graph, start, Direction::Backward, false)
    }
}

/// Removes the leading entries that belong to `id`.
fn take<T: Copy>(sorted: &mut &[(NfaId, T)], id: NfaId) -> Vec<T> {
    let (own, rest) = sorted.split_at(sorted.iter().take_while(|entry| entry.0 == id).count());
    *sorted = rest;
    own.iter().map(|entry| entry.1).collect()
}
