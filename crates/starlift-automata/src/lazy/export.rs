//! The edges that a lazy DFA has built, as a [`Dfa`]. Those that it lacks become exits.

use starlift_runtime::ByteSet;

use super::LazyDfa;
use super::cache::Entry;
use crate::dfa::{
    Action, ActionId, Branch, Dfa, Edge, Numbering, Origins, OverBudget, States, Target,
};
use crate::nfa::Nfa;
use crate::{Node, PatternId};

impl LazyDfa {
    /// The DFA of the states that have any edge, with their counts. [`LazyDfa::spread`] must have run.
    pub fn to_dfa(&self, nfa: &Nfa) -> Result<Dfa, OverBudget> {
        Ok(self.export(nfa)?.0)
    }

    /// As [`LazyDfa::to_dfa`], with the threads of each state.
    pub fn to_dfa_with_origins(&self, nfa: &Nfa) -> Result<Dfa, OverBudget> {
        let (dfa, numbering) = self.export(nfa)?;
        let threads = |&id| self.cache.key(self.cache.row(id)).states(Some(nfa.start())).collect();
        Ok(Dfa {
            origins: Origins::Threads(numbering.order().iter().map(threads).collect()),
            ..dfa
        })
    }

    fn export(&self, nfa: &Nfa) -> Result<(Dfa, Numbering), OverBudget> {
        let (cache, classes) = (&self.cache, nfa.classes());
        if cache.register_count() > Dfa::MAX_REGISTERS {
            return Err(OverBudget::Registers);
        }
        let start = cache.id(cache.known_start().expect("it has been spread").0);
        let mut numbering = Numbering::new(start, cache.state_count());
        let mut states = States::with_capacity(cache.state_count());
        let is_built = |row| cache.entries(row).iter().any(|&entry| entry != Entry::UNBUILT);
        while let Some(&id) = numbering.order().get(states.len()) {
            let row = cache.row(id);
            let (node, entries, base) = (cache.key(row).node(), cache.entries(row), row.offset());
            let mut visits = 0u32;
            let mut add = |bytes: ByteSet, columns: std::ops::Range<usize>| {
                let entry = entries[columns.start];
                let edge = match entry {
                    // The character is malformed, and only its symbol was looked at.
                    Entry::UNBUILT
                        if node == Node::Symbol && (bytes & ByteSet::CONTINUATION).is_empty() =>
                    {
                        Edge::STOP
                    }
                    Entry::UNBUILT => Edge::EXIT,
                    _ if !entry.stops() && !is_built(entry.row()) => Edge::EXIT,
                    _ => Edge {
                        action: self.action_of(base + columns.start),
                        target: match entry.stops() {
                            true => Target::Stop,
                            false => Target::State(numbering.name(cache.id(entry.row()))),
                        },
                    },
                };
                let counts =
                    cache.counts.iter().flat_map(|counts| &counts.edges[base..][columns.clone()]);
                let count = counts.fold(0u32, |sum, &count| sum.saturating_add(count));
                visits = visits.saturating_add(if entry.goes_on() && entry.row() == row {
                    0
                } else {
                    count
                });
                states.add(Branch { bytes, edge, count });
            };
            let edge = classes.edge().index();
            if let Some(outcomes) = node.outcomes() {
                (0..outcomes).for_each(|column| add(ByteSet::EMPTY, column..column + 1));
            } else {
                let mut first = 0;
                while first < edge {
                    let is_same = |&column: &usize| cache.is_same_edge(base + first, base + column);
                    let end = (first + 1..edge).find(|column| !is_same(column)).unwrap_or(edge);
                    add(classes.bytes_of(first..end), first..end);
                    first = end;
                }
                add(ByteSet::EMPTY, edge..edge + 1);
            }
            let stays = cache.counts.as_ref().map(|counts| counts.stays[id.index()]);
            states.end(node, stays.map_or(0, |stays| stays.surprises(visits)));
        }
        let accepting =
            |pattern| Action { accept: Some(PatternId::new(pattern)), ..Action::default() };
        let actions = match &cache.tagging {
            Some(tagging) => tagging.actions.all().into(),
            None => [Action::default()]
                .into_iter()
                .chain((0..nfa.pattern_count()).map(accepting))
                .collect(),
        };
        let dfa = Dfa {
            mode: cache.mode(),
            states,
            actions,
            register_count: cache.register_count(),
            pattern_count: nfa.pattern_count(),
            alphabet: nfa.alphabet().cloned(),
            origins: Origins::Unknown,
        };
        Ok((dfa, numbering))
    }

    /// Without tags, action `n` accepts pattern `n - 1`.
    fn action_of(&self, edge: usize) -> ActionId {
        let (cache, entry) = (&self.cache, self.cache.table()[edge]);
        match cache.tagging {
            Some(_) => cache.action_id(edge),
            None if !entry.accepts() => ActionId::NONE,
            None if cache.is_labelled() => ActionId(1 + cache.accepted(edge)[0].0),
            None => ActionId(1),
        }
    }
}
