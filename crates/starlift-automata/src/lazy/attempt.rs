//! An anchored attempt. This is the one walk that performs actions, decodes symbols and counts edges.

use starlift_runtime::{Attempt, UNSET};

use super::cache::{Cache, Entry, Row};
use super::{LazyDfa, STEPS_TO_ASK, column_at};
use crate::dfa::ActionId;
use crate::nfa::Nfa;
use crate::{ByteClasses, Column, Node, Oracle, interrupt};

/// A walk that is in a loop after this many bytes without a flag is taken to stay long in it.
const GLIDE: usize = 64;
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
        let counts = self.wants_counts();
        self.cache.attempt(nfa, (text, at), slots, oracle, counts)
    }

    /// Lets a new DFA drop the threads that could matter only past a line end. An attempt that then meets
    /// one before it accepts is unknown.
    pub fn allow_guesses(&mut self) {
        self.cache.allow_guesses();
    }

    /// Whether that has happened.
    #[inline]
    pub fn has_lost_a_guess(&self) -> bool {
        self.cache.has_lost
    }

    /// Makes attempts count the edges that they take, until there are `per_state` for each state.
    pub fn start_counting(&mut self, per_state: usize) {
        self.cache.start_counting(per_state);
    }

    /// Whether the next attempt will count.
    #[inline(always)]
    pub fn wants_counts(&self) -> bool {
        self.cache.counts.as_ref().is_some_and(|counts| {
            let states = self.state_count().max(1);
            counts.total < counts.per_state * states && states <= MAX_COUNTED_STATES
        })
    }
}

impl Cache {
    #[inline(never)]
    fn attempt(
        &mut self,
        nfa: &Nfa,
        (text, mut at): (&[u8], usize),
        slots: &mut [usize],
        oracle: &mut Oracle,
        counts: bool,
    ) -> Attempt {
        let classes = nfa.classes();
        let mut row = self.start(nfa, None, at, text[..at].last());
        let (mut end, mut pattern) = (Attempt::FAILED, 0);
        // The action that has last written the slots, unless the table may have been emptied since.
        let mut written = ActionId::NONE;
        let mut stretch = &text[..text.len().min(at + interrupt::STRIDE)];
        loop {
            if !counts {
                let until = at + GLIDE;
                (row, at) = self.glide(classes, &stretch[..until.min(stretch.len())], row, at);
                if let Some(&byte) = stretch.get(at).filter(|_| at == until) {
                    self.note_loop(row, row.edge(classes.of(byte)));
                }
            }
            if at >= stretch.len() && at < text.len() {
                interrupt::poll(interrupt::STRIDE);
                stretch = &text[..text.len().min(at + interrupt::STRIDE)];
                continue;
            }
            let column = classes.of_or_edge(text.get(at));
            let mut edge = row.edge(column);
            let mut entry = self.table()[edge];
            if !entry.is_settled() {
                written = ActionId::NONE;
                let Some(found) = self.settle(nfa, (text, at), (row, column), oracle, counts)
                else {
                    return Attempt { end: Attempt::UNKNOWN, stopped: at, pattern };
                };
                (edge, entry) = found;
            } else if entry.loops() || counts && self.is_loop(row, edge) {
                let run = self.run(classes, &stretch[at + 1..], row, edge);
                at += run;
                if counts {
                    self.count_stay(row, edge, run);
                    if run >= GLIDE / 2 {
                        self.note_loop(row, edge);
                    }
                }
            }
            // An edge on a lead byte is followed by one on the symbol, which goes round here again.
            let mut alphabet = nfa.alphabet().filter(|_| text.get(at) >= Some(&0xC0));
            loop {
                self.count(edge, counts);
                if let Some((id, action, registers)) = self.action(edge) {
                    if let Some(accepted) = action.accept {
                        if std::mem::replace(&mut written, id) != id && end != Attempt::FAILED {
                            slots.fill(UNSET);
                        }
                        (end, pattern) = (at, accepted.index());
                    }
                    action.perform(at, registers, slots);
                } else if entry.accepts() {
                    end = at;
                    pattern = if self.is_labelled() { self.accepted(edge)[0].index() } else { 0 };
                }
                if entry.stops() {
                    return Attempt { end, stopped: at, pattern };
                }
                (row, at) = (entry.row(), at + 1);
                let Some(alphabet) = alphabet.take() else { break };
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

    /// Follows the edges that have no flag, as far as `text` goes. No branch depends on what they do, so
    /// a change of state costs no misprediction.
    #[inline(always)]
    fn glide(
        &mut self,
        classes: &ByteClasses,
        text: &[u8],
        mut row: Row,
        mut at: usize,
    ) -> (Row, usize) {
        let (table, mut marking) = self.table_and_marks();
        while let Some(&byte) = text.get(at) {
            let edge = row.edge(classes.of(byte));
            if table[edge].is_special() {
                break;
            }
            if let Some((labels, marks, values)) = &mut marking {
                marks[labels[edge] as usize]
                    .iter()
                    .for_each(|&place| values[usize::from(place)] = at);
            }
            (row, at) = (table[edge].plain_row(), at + 1);
        }
        (row, at)
    }

    /// How many bytes at the start of `text` take the same loop as `edge` of `row`. While the state stays
    /// the same, no load waits for the one before, which makes this several times as fast as gliding. The
    /// action of such a loop is repeatable, so only the last counts.
    #[inline(always)]
    fn run(&self, classes: &ByteClasses, text: &[u8], row: Row, edge: usize) -> usize {
        let (entries, entry) = (self.entries(row), self.table()[edge]);
        let stays = |byte: u8| entries[classes.of(byte).index()] == entry;
        if entry.loops() && !entry.acts() {
            return text.iter().take_while(|&&byte| stays(byte)).count();
        }
        text.iter().take_while(|&&byte| self.is_same_edge(edge, row.edge(classes.of(byte)))).count()
    }

    #[inline(always)]
    fn count(&mut self, edge: usize, counts: bool) {
        if counts && let Some(counts) = &mut self.counts {
            counts.take(edge, 1);
        }
    }

    /// As [`LazyDfa::resolve`], but it counts, and gives up at the limit of work or when a guess is lost.
    #[inline(never)]
    fn settle(
        &mut self,
        nfa: &Nfa,
        (text, at): (&[u8], usize),
        (mut row, column): (Row, Column),
        oracle: &mut Oracle,
        counts: bool,
    ) -> Option<(usize, Entry)> {
        loop {
            if self.work > self.work_limit {
                return None;
            }
            let (edge, entry) = self.follow(nfa, row, column);
            if entry == Entry::UNBUILT {
                return None;
            }
            let answer = match self.node_after(entry) {
                Node::Read => return Some((edge, entry)),
                node => column_at(nfa, node, text, at, oracle),
            };
            interrupt::poll(STEPS_TO_ASK);
            self.count(edge, counts);
            let (edge, entry) = self.follow(nfa, entry.row(), answer);
            self.count(edge, counts);
            row = entry.row();
        }
    }
}
