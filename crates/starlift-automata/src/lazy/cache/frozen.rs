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
//!
//! A walk takes its steps in a [`Packed`] copy of the NFA, which is denser than the table. So if the
//! pattern has few choices before its list, the walk begins at the start, and the table is not used.

use starlift_runtime::Attempt;

use super::packed::{Link, Packed, Unpacked};
use super::{Cache, Row};
use crate::lazy::LazyDfa;
use crate::nfa::{Nfa, State};
use crate::{NfaId, Semantics};

/// The states that read nothing which one walk may pass. Each word that ends on its path takes one.
const MAX_CHOICES: usize = 256;
/// The table is built anew after this many walks for each of its states, in case the text has changed.
/// That adds a few per cent to their time.
const WALKS_PER_STATE: usize = 512;

/// A walk from the start may pass this many. With more, the table is the quicker way to begin.
const FEW_CHOICES: usize = 24;
/// Walks from the start end once more than one in this many has given up, after a grace of as many.
const GIVING_UP: usize = 16;

/// What has happened since the table was frozen.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Frozen {
    /// The walks that went on from a row.
    walks: usize,
    /// The walks from the start, and how many of those gave up.
    direct: usize,
    given_up: usize,
}

/// The memory of walks, which outlasts the table's contents.
#[derive(Clone, Debug, Default)]
pub(super) struct Walker {
    packed: Packed,
    /// The threads yet to be followed, each with its position, best last.
    pending: Vec<(Link, usize)>,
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
    pub fn attempt_frozen(&mut self, nfa: &Nfa, text: &[u8], at: usize) -> Option<Attempt> {
        self.cache.frozen.as_ref()?;
        self.cache.attempt_frozen(nfa, text, at)
    }
}

impl Cache {
    #[inline(never)]
    fn attempt_frozen(&mut self, nfa: &Nfa, text: &[u8], mut at: usize) -> Option<Attempt> {
        let Frozen { direct, given_up, .. } = self.frozen.as_mut()?;
        if *given_up <= *direct / GIVING_UP + GIVING_UP {
            let start = nfa.may_start_before(text.get(at).copied()).then(|| nfa.start());
            let none = Attempt { end: Attempt::FAILED, stopped: at, pattern: 0 };
            let (walker, limits) =
                (self.walker.get_or_insert_default(), (self.mode.semantics, FEW_CHOICES));
            *direct = direct.saturating_add(1);
            match walker.walk(nfa, text, start.into_iter(), none, limits) {
                None => *given_up += 1,
                found => return found,
            }
        }
        let mut row = self.start(nfa, None, at, text[..at].last());
        let (mut end, mut pattern) = (Attempt::FAILED, 0);
        loop {
            let edge = row.edge(nfa.classes().of_or_edge(text.get(at)));
            let entry = self.table[edge];
            if !entry.is_special() {
                (row, at) = (entry.plain_row(), at + 1);
                continue;
            }
            if !entry.is_settled() {
                return self.walk_on(nfa, text, row, Attempt { end, stopped: at, pattern });
            }
            if entry.accepts() {
                end = at;
                pattern = if self.labelled { self.accepted(edge)[0].index() } else { 0 };
            }
            if entry.stops() {
                return Some(Attempt { end, stopped: at, pattern });
            }
            (row, at) = (entry.row(), at + 1);
        }
    }

    /// Completes an attempt that has stopped in `row`.
    fn walk_on(&mut self, nfa: &Nfa, text: &[u8], row: Row, best: Attempt) -> Option<Attempt> {
        let key = self.keys.get(self.id(row));
        let Frozen { walks, .. } = self.frozen.as_mut()?;
        *walks += 1;
        if *walks > WALKS_PER_STATE * self.keys.len() {
            self.clear();
            return None;
        }
        let start = nfa.may_start_before(text.get(best.stopped).copied()).then(|| nfa.start());
        let limits = (self.mode.semantics, MAX_CHOICES);
        self.walker.get_or_insert_default().walk(nfa, text, key.states(start), best, limits)
    }
}

impl Walker {
    /// Follows `threads`, best first, from where `best` has stopped. Gives up if `fuel` runs out.
    #[inline(always)]
    fn walk(
        &mut self,
        nfa: &Nfa,
        text: &[u8],
        threads: impl Iterator<Item = NfaId>,
        mut best: Attempt,
        (semantics, mut fuel): (Semantics, usize),
    ) -> Option<Attempt> {
        let Walker { packed, pending } = self;
        if packed.is_full(nfa) {
            packed.clear();
        }
        pending.clear();
        threads.for_each(|id| pending.push((packed.link(nfa, id), best.stopped)));
        pending.reverse();
        // Read on for as long as the thread has no choice, which costs no fuel. The stack is in
        // order of priority, so unless the longest match is wanted, the first one found is the
        // answer.
        while let Some((mut link, mut at)) = pending.pop() {
            while let Unpacked::Reader(base) = link.unpack()
                && let Some(next) = text.get(at).and_then(|&byte| packed.next(nfa, base, byte))
            {
                (link, at) = (next, at + 1);
            }
            best.stopped = best.stopped.max(at);
            fuel = fuel.checked_sub(1)?;
            let id = match link.unpack() {
                Unpacked::Reader(_) => continue,
                Unpacked::Choice(base) => {
                    let first = pending.len();
                    let alternatives = (0..=u8::MAX).map_while(|nth| packed.next(nfa, base, nth));
                    pending.extend(alternatives.map(|next| (next, at)));
                    (pending.len() - first <= fuel).then_some(())?;
                    pending[first..].reverse();
                    continue;
                }
                Unpacked::Other(id) => id,
            };
            match *nfa.state(id) {
                State::Assert { assertion, .. } if !nfa.holds(assertion, text, at) => {}
                State::Assert { next, .. } | State::Tag { next, .. } => {
                    pending.push((packed.link(nfa, next), at));
                }
                State::Match(pattern) if semantics != Semantics::Longest => {
                    return Some(Attempt { end: at, pattern: pattern.index(), ..best });
                }
                State::Match(pattern) => {
                    let wins = at > best.end || at == best.end && pattern.index() < best.pattern;
                    if !best.matched() || wins {
                        (best.end, best.pattern) = (at, pattern.index());
                    }
                }
                // A question, or a state that could not be packed.
                _ => return None,
            }
        }
        Some(best)
    }
}
