//! The ε-closure of a DFA state, given the byte ahead. It is depth-first, so threads come out in
//! priority order, and each remembers the tags on its path.

use starlift_runtime::ByteSet;

use super::key::{GROUP_END, Inject, Key};
use super::{Mode, Node, Semantics};
use crate::assertion::{Ask, Side};
use crate::nfa::{Direction, Nfa, State};
use crate::state_set::StateSet;
use crate::{NfaId, PatternId, Slot};

/// Marks an empty history, and the origin of a thread that begins here.
pub(super) const NONE: u32 = u32::MAX;

#[derive(Clone, Debug, Default)]
pub(super) struct Closure {
    /// The threads that are ready to read.
    pub(super) threads: Vec<Thread>,
    /// How many of the first threads are dead ends.
    pub(super) dead_ends: usize,
    pub(super) accepted: Vec<PatternId>,
    /// The thread that accepted first.
    pub(super) winner: Option<Thread>,
    /// The bytes before which it would be the same. It has none at the edge of the text.
    pub(super) alike: ByteSet,
    /// The tags on each path, as linked lists that share their beginnings: an entry is a slot, and
    /// the index of the entry before it. A thread holds only the index of its last entry, so a
    /// choice copies no tags.
    history: Vec<(Slot, u32)>,
    stack: Vec<(NfaId, u32)>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Thread {
    pub(super) state: u32,
    /// The index of the key's thread that this one comes from.
    pub(super) origin: u32,
    history: u32,
}

impl Closure {
    /// The error is what must be learned about the text first.
    pub(super) fn compute(
        &mut self,
        nfa: &Nfa,
        seen: &mut StateSet,
        mode: Mode,
        key: Key<'_>,
        byte: Option<u8>,
    ) -> Result<(), Node> {
        let header = key.header();
        let (left, right) = match nfa.direction() {
            Direction::Forward => (header.behind, nfa.facts(byte)),
            Direction::Backward => (nfa.facts(byte), header.behind),
        };
        let left = Side { facts: left, neighbor: header.left };
        let right = Side { facts: right, neighbor: header.right };
        self.threads.clear();
        self.accepted.clear();
        self.history.clear();
        self.stack.clear();
        (self.dead_ends, self.winner) = (0, None);
        self.alike = match byte {
            None => ByteSet::EMPTY,
            Some(_) if header.inject == Inject::Never || nfa.may_start_before(Some(0x80)) => {
                ByteSet::ALL
            }
            Some(0x80..0xC0) => ByteSet::CONTINUATION,
            Some(_) => !ByteSet::CONTINUATION,
        };

        // A thread that begins here comes after all others, since a match further left wins. Where
        // threads are grouped by their start, a separator goes before it. So the slice has both
        // entries, only the thread, or neither.
        let begins = header.inject != Inject::Never && nfa.may_start_before(byte);
        let new_thread = [(GROUP_END, NONE), (nfa.start().0, NONE)];
        let new_thread = &new_thread[if begins { usize::from(!mode.groups()) } else { 2 }..];
        for (from, origin) in
            key.threads().iter().copied().zip(0..).chain(new_thread.iter().copied())
        {
            if from == GROUP_END {
                // The groups that remain began later than one that has matched, and have lost.
                if self.winner.is_some() {
                    break;
                }
                self.threads.push(Thread { state: GROUP_END, origin, history: NONE });
                continue;
            }
            let history = if origin == NONE { self.record(mode, Slot(0), NONE) } else { NONE };
            self.stack.push((NfaId(from), history));
            while let Some((id, history)) = self.stack.pop() {
                if !seen.insert(id) {
                    continue;
                }
                let thread = Thread { state: id.0, origin, history };
                match *nfa.state(id) {
                    State::Range { .. } | State::Ranges(_) => self.threads.push(thread),
                    State::Choice(list) => {
                        let alternatives = nfa.alternatives(list).iter().rev();
                        self.stack.extend(alternatives.map(|&next| (next, history)));
                    }
                    State::Assert { assertion, next } => {
                        if let Some(byte) = byte {
                            let (left, right) = assertion.reads();
                            let ahead =
                                if nfa.direction() == Direction::Forward { right } else { left };
                            ahead.narrow(&mut self.alike, byte, nfa.terminator());
                        }
                        let decode = |side| {
                            if side == Ask::Left { Node::WordBefore } else { Node::WordAfter }
                        };
                        if assertion.holds(left, right).map_err(decode)? {
                            self.stack.push((next, history));
                        }
                    }
                    State::Ask { question, negated, next } => {
                        byte.inspect(|&byte| nfa.narrow_glance(id, byte, &mut self.alike));
                        let answered = || Some(key.answer(question)? != negated);
                        if nfa.glance(id, byte).or_else(answered).ok_or(Node::Ask(question))? {
                            self.stack.push((next, history));
                        }
                    }
                    State::Tag { slot, next } => {
                        let history = self.record(mode, slot, history);
                        self.stack.push((next, history));
                    }
                    State::Match(_) if mode.semantics == Semantics::Whole && byte.is_some() => {}
                    State::Match(pattern) => {
                        self.accept(mode, pattern, thread);
                        // Whatever has not been visited has lower priority, and is dropped.
                        if matches!(mode.semantics, Semantics::First | Semantics::Earliest) {
                            return Ok(());
                        }
                    }
                }
            }
            if (origin as usize) < key.dead_ends() {
                self.dead_ends = self.threads.len();
            }
        }
        Ok(())
    }

    /// The tags that `thread` passed in this closure.
    #[inline]
    pub(super) fn tags(&self, thread: Thread) -> impl Iterator<Item = Slot> {
        let entry = |index: u32| self.history.get(index as usize);
        std::iter::successors(entry(thread.history), move |last| entry(last.1)).map(|last| last.0)
    }

    fn record(&mut self, mode: Mode, slot: Slot, history: u32) -> u32 {
        if !mode.keeps(slot) {
            return history;
        }
        self.history.push((slot, history));
        self.history.len() as u32 - 1
    }

    fn accept(&mut self, mode: Mode, pattern: PatternId, thread: Thread) {
        match self.accepted.first_mut() {
            // Sorted threads have lost their priority, but patterns still have theirs.
            Some(best) if mode.semantics != Semantics::All => *best = pattern.min(*best),
            _ => self.accepted.push(pattern),
        }
        self.winner.get_or_insert(thread);
    }
}
