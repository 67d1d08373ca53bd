//! An anchored attempt. This is the one walk that performs actions, decodes symbols and counts edges.

use starlift_runtime::{Attempt, UNSET};

use super::cache::{Cache, Entry, Row};
use super::{LazyDfa, STEPS_TO_ASK, column_at};
use crate::dfa::ActionId;
use crate::nfa::Nfa;
use crate::{Column, Node, Oracle, interrupt};

/// For each state, the edges to count. That is enough to order its tests.
const COUNTED_PER_STATE: usize = 1000;
/// With more states, the DFA will not become code, and counting would only crowd the caches.
const MAX_COUNTED_STATES: usize = 2000;

impl LazyDfa {
    /// Runs from `at` until the result is certain. The DFA must have no tags.
    #[inline(always)]
    pub fn attempt(&mut self, nfa: &Nfa, text: &[u8], at: usize, oracle: &mut Oracle) -> Attempt {
        self.attempt_with_groups(nfa, text, at, &mut [], oracle)
    }

    /// As [`LazyDfa::attempt`], and with tags it fills `slots`, which must be unset. The result is unknown
    /// if its [`LazyDfa::work`] passes the limit that has been set, and `slots` may then hold anything.
    #[inline(always)]
    pub fn attempt_with_groups(
        &mut self,
        nfa: &Nfa,
        text: &[u8],
        at: usize,
        slots: &mut [usize],
        oracle: &mut Oracle,
    ) -> Attempt {
        match self.wants_counts() {
            true => self.cache.attempt::<true>(nfa, text, at, slots, oracle),
            false => self.cache.attempt::<false>(nfa, text, at, slots, oracle),
        }
    }

    /// Makes attempts count the edges that they take, until there are enough.
    pub fn start_counting(&mut self) {
        self.cache.start_counting();
    }

    /// Whether the next attempt will count.
    #[inline(always)]
    pub fn wants_counts(&self) -> bool {
        self.cache.counts.as_ref().is_some_and(|counts| {
            let states = self.state_count().max(1);
            counts.total < COUNTED_PER_STATE * states && states <= MAX_COUNTED_STATES
        })
    }
}

impl Cache {
    #[inline(never)]
    fn attempt<const COUNTS: bool>(
        &mut self,
        nfa: &Nfa,
        text: &[u8],
        mut at: usize,
        slots: &mut [usize],
        oracle: &mut Oracle,
    ) -> Attempt {
        let (classes, is_labelled) = (nfa.classes(), self.is_labelled());
        let mut row = self.start(nfa, None, at, text[..at].last());
        let (mut end, mut pattern) = (Attempt::FAILED, 0);
        // The action that has last written the slots, unless the table may have been emptied since.
        let mut written = ActionId::NONE;
        let mut stretch = &text[..text.len().min(at + interrupt::STRIDE)];
        'walk: loop {
            let (table, labels, mut counts) = self.parts::<COUNTS>();
            let (mut edge, mut entry);
            loop {
                edge = match stretch.get(at) {
                    Some(&byte) => row.edge(classes.of(byte)),
                    None if at == text.len() => row.edge(classes.edge()),
                    None => {
                        interrupt::poll(interrupt::STRIDE);
                        stretch = &text[..text.len().min(at + interrupt::STRIDE)];
                        continue 'walk;
                    }
                };
                entry = table[edge];
                if entry.is_special() {
                    break;
                }
                counts.iter_mut().for_each(|counts| counts.take(edge, 1));
                (row, at) = (entry.plain_row(), at + 1);
            }
            if !entry.is_settled() {
                written = ActionId::NONE;
                let column = classes.of_or_edge(text.get(at));
                let Some(found) = self.settle::<COUNTS>(nfa, (text, at), row, column, oracle)
                else {
                    return Attempt { end: Attempt::UNKNOWN, stopped: at, pattern };
                };
                (edge, entry) = found;
            } else if entry.loops() {
                // While the state stays the same, no load waits for the one before, which makes this
                // several times as fast. The action of a loop is repeatable, so only the last counts.
                let (own, rest) = (&table[row.offset()..], stretch[at + 1..].iter());
                let run = if entry.acts() {
                    let edge_of = |byte: u8| row.edge(classes.of(byte));
                    rest.take_while(|&&b| {
                        table[edge_of(b)] == entry && labels[edge_of(b)] == labels[edge]
                    })
                    .count()
                } else {
                    rest.take_while(|&&byte| own[classes.of(byte).index()] == entry).count()
                };
                at += run;
                if COUNTS {
                    self.count_stay(row, edge, run);
                }
            }
            // An edge on a lead byte is followed by one on the symbol, which goes round here again.
            let mut is_lead =
                entry.acts() && nfa.alphabet().is_some() && text.get(at) >= Some(&0xC0);
            loop {
                self.parts::<COUNTS>().2.iter_mut().for_each(|counts| counts.take(edge, 1));
                if let Some((id, action, registers)) = self.action(edge, entry) {
                    if let Some(accepted) = action.accept {
                        if std::mem::replace(&mut written, id) != id && end != Attempt::FAILED {
                            slots.fill(UNSET);
                        }
                        (end, pattern) = (at, accepted.index());
                    }
                    action.perform(at, registers, slots);
                } else if entry.accepts() {
                    end = at;
                    pattern = if is_labelled { self.accepted(edge)[0].index() } else { 0 };
                }
                if entry.stops() {
                    return Attempt { end, stopped: at, pattern };
                }
                (row, at) = (entry.row(), at + 1);
                let Some(alphabet) = nfa.alphabet().filter(|_| std::mem::take(&mut is_lead)) else {
                    break;
                };
                if at == text.len() {
                    return Attempt { end, stopped: at, pattern };
                }
                let symbol;
                (symbol, at) = alphabet.decoder().read(text, at);
                edge = row.edge(classes.of(symbol));
                entry = self.table()[edge];
                if entry == Entry::UNBUILT {
                    written = ActionId::NONE;
                    (edge, entry) = self.follow(nfa, row, classes.of(symbol));
                }
            }
        }
    }

    /// As [`LazyDfa::resolve`], but it counts, and gives up at the limit of work.
    #[inline(never)]
    fn settle<const COUNTS: bool>(
        &mut self,
        nfa: &Nfa,
        (text, at): (&[u8], usize),
        mut row: Row,
        column: Column,
        oracle: &mut Oracle,
    ) -> Option<(usize, Entry)> {
        loop {
            if self.work > self.work_limit {
                return None;
            }
            let (edge, entry) = self.follow(nfa, row, column);
            let answer = match self.node_after(entry) {
                Node::Read => return Some((edge, entry)),
                node => column_at(nfa, node, text, at, oracle),
            };
            interrupt::poll(STEPS_TO_ASK);
            self.parts::<COUNTS>().2.iter_mut().for_each(|counts| counts.take(edge, 1));
            let (edge, entry) = self.follow(nfa, entry.row(), answer);
            self.parts::<COUNTS>().2.iter_mut().for_each(|counts| counts.take(edge, 1));
            row = entry.row();
        }
    }
}
