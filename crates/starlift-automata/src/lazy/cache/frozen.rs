//! Attempts on a table that has stopped growing.
//!
//! The DFA of a long list is its trie over again, with a whole row for each node, so it outgrows any
//! cache. Most of those rows would be used once, and building one takes as long as fifty steps in the
//! trie. So such a table is *frozen* when it is nearly full. By then it holds the states near the root,
//! which every attempt passes. Where an attempt leaves it, the threads of its last state are followed
//! through the NFA, depth first and in order of priority.
//!
//! In a trie that walk hardly ever backs up. Other parts of a pattern could make it exponential, so it
//! gives up after a few choices, and the attempt is made in the usual way.

use starlift_runtime::Attempt;

use super::{Cache, Row};
use crate::lazy::LazyDfa;
use crate::nfa::{Nfa, State};
use crate::{NfaId, Semantics};

/// The states that read nothing which one walk may pass. Each word that ends on its path takes one.
const MAX_CHOICES: usize = 256;
/// The table is built anew after this many walks for each of its states, in case the text has changed.
/// That adds a few per cent to their time.
const WALKS_PER_STATE: usize = 512;

/// What a frozen table needs for its walks.
#[derive(Clone, Debug, Default)]
pub(super) struct Frozen {
    /// The threads yet to be followed, each with its position, best last.
    pending: Vec<(NfaId, usize)>,
    walks: usize,
}

impl LazyDfa {
    /// Whether the table has stopped growing, so that [`LazyDfa::attempt_frozen`] is of use.
    #[inline]
    pub fn is_frozen(&self) -> bool {
        self.cache.frozen.is_some()
    }

    /// As [`LazyDfa::attempt`], but builds no state. Returns `None` if the table is not frozen, or the
    /// walk gives up. For [`Semantics::Earliest`], the match need not be the first to end.
    #[inline]
    pub fn attempt_frozen(&mut self, nfa: &Nfa, text: &[u8], mut at: usize) -> Option<Attempt> {
        let cache = &mut self.cache;
        cache.frozen.as_ref()?;
        let mut row = cache.start(nfa, None, at, text[..at].last());
        let (mut end, mut pattern) = (Attempt::FAILED, 0);
        loop {
            let edge = row.edge(nfa.classes().of_or_edge(text.get(at)));
            let entry = cache.table[edge];
            if !entry.is_special() {
                (row, at) = (entry.plain_row(), at + 1);
                continue;
            }
            if !entry.is_settled() {
                return cache.walk(nfa, text, row, Attempt { end, stopped: at, pattern });
            }
            if entry.accepts() {
                end = at;
                pattern = if cache.labelled { cache.accepted(edge)[0].index() } else { 0 };
            }
            if entry.stops() {
                return Some(Attempt { end, stopped: at, pattern });
            }
            (row, at) = (entry.row(), at + 1);
        }
    }
}

impl Cache {
    /// Completes an attempt that has stopped in `row`.
    fn walk(&mut self, nfa: &Nfa, text: &[u8], row: Row, mut best: Attempt) -> Option<Attempt> {
        let key = self.keys.get(self.id(row));
        let Frozen { pending, walks } = self.frozen.as_mut()?;
        *walks += 1;
        if *walks > WALKS_PER_STATE * self.keys.len() {
            self.clear();
            return None;
        }
        let start = nfa.may_start_before(text.get(best.stopped).copied()).then(|| nfa.start());
        pending.clear();
        key.states(start).for_each(|id| pending.push((id, best.stopped)));
        pending.reverse();
        let mut fuel = MAX_CHOICES;
        // Read on for as long as the thread has no choice, which costs no fuel. The stack is in
        // order of priority, so unless the longest match is wanted, the first one found is the
        // answer.
        while let Some((mut id, mut at)) = pending.pop() {
            while let Some(next) = text.get(at).and_then(|&byte| nfa.next(id, byte)) {
                (id, at) = (next, at + 1);
            }
            best.stopped = best.stopped.max(at);
            fuel = fuel.checked_sub(1)?;
            match *nfa.state(id) {
                State::Range { .. } | State::Ranges(_) => {}
                State::Choice(list) => {
                    let alternatives = nfa.alternatives(list);
                    (alternatives.len() <= fuel).then_some(())?;
                    pending.extend(alternatives.iter().rev().map(|&next| (next, at)));
                }
                State::Ask { .. } => return None,
                State::Assert { assertion, .. } if !nfa.holds(assertion, text, at) => {}
                State::Assert { next, .. } | State::Tag { next, .. } => pending.push((next, at)),
                State::Match(pattern) if self.mode.semantics != Semantics::Longest => {
                    return Some(Attempt { end: at, pattern: pattern.index(), ..best });
                }
                State::Match(pattern) => {
                    let wins = at > best.end || at == best.end && pattern.index() < best.pattern;
                    if !best.matched() || wins {
                        (best.end, best.pattern) = (at, pattern.index());
                    }
                }
            }
        }
        Some(best)
    }
}
