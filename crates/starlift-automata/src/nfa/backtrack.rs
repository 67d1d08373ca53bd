//! Resolves the groups of a match whose span is known, by depth-first search in priority order.
//! A bitmap of the (choice, position) pairs already tried keeps it linear; where that bitmap
//! would be too large, the caller uses the simulation.

use starlift_runtime::UNSET;

use super::{Nfa, State};
use crate::{Found, NfaId};

/// The most pairs that a search may track, which bounds the alternatives on the stack too.
const MAX_PAIRS: usize = 2 << 20;
/// Every tag passed also takes a task, and a loop may hold any number of tags.
const MAX_TASKS: usize = 1 << 20;

/// The memory of the backtracking search.
#[derive(Clone, Debug, Default)]
pub struct Backtracker {
    tried: Vec<u64>,
    stack: Vec<Task>,
}

#[derive(Clone, Copy, Debug)]
enum Task {
    Try { state: NfaId, at: usize },
    Restore { slot: u32, value: usize },
}

impl Backtracker {
    /// Fills `slots` from the best path over exactly the span of `found`. Returns false if the
    /// span is too long for this engine.
    pub fn resolve(&mut self, nfa: &Nfa, text: &[u8], found: Found, slots: &mut [usize]) -> bool {
        // A choice has two or more edges, so half the offset of its list identifies it.
        let choices = nfa.graph.alternatives.len() / 2;
        let pairs = choices.saturating_mul(found.end - found.start + 1);
        if pairs > MAX_PAIRS {
            return false;
        }
        self.tried.clear();
        self.tried.resize(pairs.div_ceil(64), 0);
        slots.fill(UNSET);
        slots[..2].copy_from_slice(&[found.start, found.end]);
        self.stack.clear();
        self.stack.push(Task::Try { state: nfa.start(), at: found.start });
        while let Some(task) = self.stack.pop() {
            let (mut state, mut at) = match task {
                Task::Try { state, at } => (state, at),
                Task::Restore { slot, value } => {
                    slots[slot as usize] = value;
                    continue;
                }
            };
            loop {
                state = match *nfa.state(state) {
                    State::Range { .. } | State::Ranges(_) if at < found.end => {
                        let Some(next) = nfa.next(state, text[at]) else { break };
                        at += 1;
                        next
                    }
                    State::Choice(list) if list.len > 0 => {
                        let pair = (at - found.start) * choices + list.offset as usize / 2;
                        let (word, bit) = (&mut self.tried[pair / 64], 1 << (pair % 64));
                        if *word & bit != 0 {
                            break;
                        }
                        *word |= bit;
                        let alternatives = nfa.alternatives(list);
                        let others = alternatives[1..].iter().rev();
                        self.stack.extend(others.map(|&state| Task::Try { state, at }));
                        alternatives[0]
                    }
                    State::Assert { assertion, next }
                        if assertion.holds_at(text, at, nfa.terminator) =>
                    {
                        next
                    }
                    State::Tag { .. } if self.stack.len() >= MAX_TASKS => return false,
                    State::Tag { slot, next } => {
                        let value = std::mem::replace(&mut slots[slot.index()], at);
                        self.stack.push(Task::Restore { slot: slot.0, value });
                        next
                    }
                    State::Match(_) if at == found.end => return true,
                    _ => break,
                };
            }
        }
        false
    }
}
