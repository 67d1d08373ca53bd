//! Resolves the groups of a match whose span is known, by depth-first search in priority order.
//! A bitmap of the (choice, position) pairs already tried keeps it linear; where that bitmap
//! would be too large, the caller uses the simulation.
//!
//! Most bytes of most matches are read by a loop over one class, such as `.*` or `\w+?`. Such a loop
//! crosses a whole run of ASCII at once, and leaves one task for all the places where it could end.

use starlift_runtime::UNSET;

use super::{Nfa, State};
use crate::{Found, NfaId, Oracle};

/// The most pairs that a search may track: a bitmap of 4 MiB.
const MAX_PAIRS: usize = 32 << 20;
/// The most tasks on the stack, which take 6 MiB.
const MAX_TASKS: usize = 256 << 10;
/// Memory beyond this many words is given back after a search, so that one long match does not keep it.
const KEPT_WORDS: usize = 4 << 10;

/// The memory of the backtracking search.
#[derive(Clone, Debug, Default)]
pub struct Backtracker {
    /// For each choice, a bit for each position of the span.
    tried: Vec<u64>,
    stack: Vec<Task>,
    steps: usize,
}

#[derive(Clone, Copy, Debug)]
enum Task {
    /// Tries `state` at each position from `last` down to `first`.
    Try {
        state: NfaId,
        first: usize,
        last: usize,
    },
    Restore {
        slot: u32,
        value: usize,
    },
}

impl Backtracker {
    /// The states that the latest search has visited. Crossing a run is one visit.
    pub fn steps(&self) -> usize {
        self.steps
    }

    /// Fills `slots` from the best path over exactly the span of `found`. Returns false if the
    /// span is too long for this engine.
    pub fn resolve(
        &mut self,
        nfa: &Nfa,
        text: &[u8],
        found: Found,
        slots: &mut [usize],
        oracle: &mut Oracle,
    ) -> bool {
        // A choice that can be tried has two or more edges, so the offsets of any two lists differ
        // by at least 2, and half the offset identifies the choice.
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
        let resolved = self.search(nfa, text, found, slots, oracle);
        if self.tried.capacity() + self.stack.capacity() > KEPT_WORDS {
            (self.tried, self.stack) = Default::default();
        }
        resolved
    }

    fn search(
        &mut self,
        nfa: &Nfa,
        text: &[u8],
        found: Found,
        slots: &mut [usize],
        oracle: &mut Oracle,
    ) -> bool {
        let (span, positions) = (&text[..found.end], found.end - found.start + 1);
        let (mut state, mut at) = (nfa.start(), found.start);
        self.steps = 0;
        loop {
            self.steps += 1;
            let next = match *nfa.state(state) {
                State::Range { .. } | State::Ranges(_) => {
                    at += 1;
                    span.get(at - 1).and_then(|&byte| nfa.next(state, byte))
                }
                State::Choice(_) | State::Tag { .. } if self.stack.len() >= MAX_TASKS => {
                    return false;
                }
                State::Choice(list) if list.len > 0 => {
                    let pair = list.offset as usize / 2 * positions + (at - found.start);
                    self.choose(nfa, span, (state, nfa.alternatives(list)), pair, &mut at)
                }
                State::Assert { assertion, next } => {
                    assertion.holds_at(text, at, nfa.terminator).then_some(next)
                }
                State::Ask { question, negated, next } => {
                    (oracle.answer(nfa.question(question), text, at) != negated).then_some(next)
                }
                State::Tag { slot, next } => {
                    let value = std::mem::replace(&mut slots[slot.index()], at);
                    self.stack.push(Task::Restore { slot: slot.0, value });
                    Some(next)
                }
                State::Match(_) if at == found.end => return true,
                State::Choice(_) | State::Match(_) => None,
            };
            let next = next.map(|next| (next, at)).or_else(|| self.back_up(nfa, span, slots));
            let Some(next) = next else { return false };
            (state, at) = next;
        }
    }

    /// Takes the first alternative of a choice, unless that has been tried here, and leaves tasks
    /// for the others. If the choice closes a loop over one class, `at` moves along the run.
    #[inline(always)]
    fn choose(
        &mut self,
        nfa: &Nfa,
        span: &[u8],
        (choice, alternatives): (NfaId, &[NfaId]),
        pair: usize,
        at: &mut usize,
    ) -> Option<NfaId> {
        let (word, bit) = (&mut self.tried[pair / 64], 1 << (pair % 64));
        if *word & bit != 0 {
            return None;
        }
        *word |= bit;
        let first = *at;
        if let [preferred, other] = *alternatives {
            let (greedy, lazy) =
                (loop_bytes(nfa, preferred, choice), loop_bytes(nfa, other, choice));
            if greedy != [0; 2] {
                // For `\w*x` on `abc`, move past all three letters, and leave one task to try `x`
                // at 3, 2, 1 and 0. The loop's body still runs where the run ends, since it may
                // read a non-ASCII character there.
                *at += self.cross(&span[first..], pair + 1, |byte| contains(greedy, byte));
                self.stack.push(Task::Try { state: other, first, last: *at });
                return Some(preferred);
            }
            if lazy != [0; 2] {
                // The loop may pass over the places where leaving it would fail at once.
                let exit = first_read(nfa, preferred);
                let stays = |byte| contains(lazy, byte) && !may_pass(nfa, exit, Some(&byte));
                *at += self.cross(&span[first..], pair + 1, stays);
            }
        }
        let others = alternatives[1..].iter().rev();
        self.stack.extend(others.map(|&state| Task::Try { state, first: *at, last: *at }));
        Some(alternatives[0])
    }

    /// The number of leading `bytes` that are members, up to the first after which the pair has been
    /// tried. Marks the pairs that it reaches, of which `pair` is the first.
    ///
    /// The pairs of one choice at successive positions are successive bits. So each round handles
    /// one word of the bitmap: its trailing zeros say how far the run may go, and one mask marks
    /// how far it went. Only a run that reaches the end of the word goes on to the next.
    #[inline(always)]
    fn cross(&mut self, bytes: &[u8], pair: usize, is_member: impl Fn(u8) -> bool) -> usize {
        let mut len = 0;
        while len < bytes.len() {
            let (word, shift) = (&mut self.tried[(pair + len) / 64], (pair + len) % 64);
            let untried = ((*word >> shift).trailing_zeros() as usize).min(64 - shift);
            let block = &bytes[len..bytes.len().min(len + untried)];
            let run = block.iter().position(|&byte| !is_member(byte)).unwrap_or(block.len());
            *word |= !u64::MAX.unbounded_shl(run as u32) << shift;
            len += run;
            if shift + run < 64 {
                break;
            }
        }
        len
    }

    /// Undoes tags up to the latest alternative that is left, and returns that.
    #[inline(always)]
    fn back_up(&mut self, nfa: &Nfa, span: &[u8], slots: &mut [usize]) -> Option<(NfaId, usize)> {
        loop {
            match self.stack.pop()? {
                Task::Restore { slot, value } => slots[slot as usize] = value,
                Task::Try { state, first, last } if first == last => return Some((state, last)),
                Task::Try { state, first, last } => {
                    // Skip the positions where the state's first byte cannot match, and put back
                    // the part of the range that is left.
                    let reader = first_read(nfa, state);
                    let at = (first + 1..=last).rfind(|&at| may_pass(nfa, reader, span.get(at)));
                    self.stack.extend(at.map(|at| Task::Try { state, first, last: at - 1 }));
                    return Some((state, at.unwrap_or(first)));
                }
            }
        }
    }
}

/// The ASCII bytes on which `body` leads straight back to `choice`.
#[inline(always)]
fn loop_bytes(nfa: &Nfa, body: NfaId, choice: NfaId) -> [u64; 2] {
    let bits = |first: u8, last: u8| u128::MAX << first & u128::MAX >> (127 - last.min(127));
    let bytes = match *nfa.state(body) {
        State::Range { first, last, next } if next == choice && first.is_ascii() => {
            bits(first, last)
        }
        State::Ranges(list) => (nfa.listed(list).iter())
            .take_while(|edge| edge.first.is_ascii() && list.target(edge) == choice)
            .fold(0, |bytes, edge| bytes | bits(edge.first, edge.last)),
        _ => 0,
    };
    [bytes as u64, (bytes >> 64) as u64]
}

#[inline(always)]
fn contains(set: [u64; 2], byte: u8) -> bool {
    set.get(usize::from(byte / 64)).is_some_and(|word| word >> (byte % 64) & 1 != 0)
}

/// The first state from `state` on that is not a tag, an assertion or a question.
#[inline(always)]
fn first_read(nfa: &Nfa, mut state: NfaId) -> NfaId {
    while let State::Tag { next, .. } | State::Assert { next, .. } | State::Ask { next, .. } =
        *nfa.state(state)
    {
        state = next;
    }
    state
}

/// Whether `state` could succeed before `byte`, which is `None` at the end of the span.
#[inline(always)]
fn may_pass(nfa: &Nfa, state: NfaId, byte: Option<&u8>) -> bool {
    match nfa.state(state) {
        State::Range { .. } | State::Ranges(_) => {
            byte.is_some_and(|&b| nfa.next(state, b).is_some())
        }
        State::Match(_) => byte.is_none(),
        _ => true,
    }
}
