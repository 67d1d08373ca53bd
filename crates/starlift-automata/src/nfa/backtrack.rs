//! Resolves the groups of a match whose span is known, by depth-first search in priority order.
//! A bitmap of the (choice, position) pairs already tried keeps it linear; where that bitmap
//! would be too large, the caller uses the simulation.
//!
//! Most bytes of most matches are read by a loop over one class, such as `.*` or `\w+?`. Such a loop
//! crosses a whole run of ASCII at once, and leaves one task for all the places where it could end.

use starlift_runtime::UNSET;

use super::{Nfa, State};
use crate::{Found, NfaId, Oracle, interrupt};

/// The most pairs that a search may track: a bitmap of 4 MiB.
const MAX_PAIRS: usize = 32 << 20;
/// The most tasks on the stack, which take 6 MiB.
const MAX_TASKS: usize = 256 << 10;
/// Memory beyond this many words is given back after a search, so that one long match does not keep it.
const KEPT_WORDS: usize = 4 << 10;
/// The states looked at to learn what may follow a loop. That is enough for a few optional parts,
/// and costs little where it shows nothing.
const FOLLOWING_STATES: usize = 12;
/// Few patterns have more loops than this that take turns.
const KNOWN_OPENERS: usize = u16::BITS as usize;

/// Some microseconds' worth, so that a short match never polls.
const STEPS_TO_POLL: usize = 1 << 12;

/// The memory of the backtracking search.
#[derive(Clone, Debug, Default)]
pub struct Backtracker {
    /// For each choice, a bit for each position of the span.
    tried: Vec<u64>,
    stack: Vec<Task>,
    steps: usize,
    /// Results of [`Backtracker::openers`], by the low bits of the state. A loop asks each time it
    /// stops, and several loops may take turns.
    known_openers: [Option<(NfaId, Ascii)>; KNOWN_OPENERS],
    /// A bit for each of those that is from this search. The others may be about another NFA.
    fresh_openers: u16,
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
        (self.steps, self.fresh_openers) = (0, 0);
        loop {
            self.steps += 1;
            if self.steps.is_multiple_of(STEPS_TO_POLL) {
                interrupt::poll(STEPS_TO_POLL);
            }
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
            if greedy != Ascii::NONE {
                // For `\w*x` on `abc`, move past all three letters, and leave one task to try `x`
                // at 2, 1 and 0. The try at 3 gets a task of its own, since it mostly succeeds and so
                // is not worth testing first. The loop's body still runs where the run ends, since
                // it may read a non-ASCII character there.
                *at += self.cross(&span[first..], pair + 1, greedy);
                if *at > first {
                    self.stack.push(Task::Try { state: other, first, last: *at - 1 });
                }
                self.stack.push(Task::Try { state: other, first: *at, last: *at });
                return Some(preferred);
            }
            if lazy != Ascii::NONE {
                // The loop may pass over the places where leaving it would fail at once.
                let stays = lazy.without(self.openers(nfa, preferred));
                *at += self.cross(&span[first..], pair + 1, stays);
            }
        }
        let others = alternatives[1..].iter().rev();
        self.stack.extend(others.map(|&state| Task::Try { state, first: *at, last: *at }));
        Some(alternatives[0])
    }

    /// The number of leading `bytes` that are `members`, up to the first after which the pair has been
    /// tried. Marks the pairs that it reaches, of which `pair` is the first.
    ///
    /// The pairs of one choice at successive positions are successive bits. So each round handles
    /// one word of the bitmap: its trailing zeros say how far the run may go, and one mask marks
    /// how far it went. Only a run that reaches the end of the word goes on to the next.
    #[inline(always)]
    fn cross(&mut self, bytes: &[u8], pair: usize, members: Ascii) -> usize {
        let mut len = 0;
        while len < bytes.len() {
            let (word, shift) = (&mut self.tried[(pair + len) / 64], (pair + len) % 64);
            let untried = ((*word >> shift).trailing_zeros() as usize).min(64 - shift);
            let block = &bytes[len..bytes.len().min(len + untried)];
            let run = block.iter().position(|&byte| !members.contains(byte)).unwrap_or(block.len());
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
                    let excluded = Ascii::ALL.without(self.openers(nfa, state));
                    let may_pass =
                        |&at: &usize| span.get(at).is_none_or(|&b| !excluded.contains(b));
                    let at = (first + 1..last + 1).rfind(may_pass);
                    self.stack.extend(at.map(|at| Task::Try { state, first, last: at - 1 }));
                    return Some((state, at.unwrap_or(first)));
                }
            }
        }
    }

    /// The ASCII bytes before which `state` could succeed, and perhaps more.
    #[inline(always)]
    fn openers(&mut self, nfa: &Nfa, state: NfaId) -> Ascii {
        let index = state.index() % KNOWN_OPENERS;
        match &mut self.known_openers[index] {
            Some((known, bytes)) if *known == state && self.fresh_openers >> index & 1 != 0 => {
                *bytes
            }
            entry => {
                let mut fuel = FOLLOWING_STATES;
                let bytes = first_bytes(nfa, state, &mut fuel);
                self.steps += FOLLOWING_STATES - fuel;
                self.fresh_openers |= 1 << index;
                entry.insert((state, bytes)).1
            }
        }
    }
}

/// A set of ASCII bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Ascii([u64; 2]);

impl Ascii {
    const NONE: Ascii = Ascii([0; 2]);
    const ALL: Ascii = Ascii([!0; 2]);

    /// With the ASCII part of a range, which must begin in ASCII.
    #[inline(always)]
    fn with_range(self, first: u8, last: u8) -> Ascii {
        let bits = u128::MAX << first & u128::MAX >> (127 - last.min(127));
        self.with(Ascii([bits as u64, (bits >> 64) as u64]))
    }

    #[inline(always)]
    fn with(self, other: Ascii) -> Ascii {
        Ascii([self.0[0] | other.0[0], self.0[1] | other.0[1]])
    }

    #[inline(always)]
    fn without(self, other: Ascii) -> Ascii {
        Ascii([self.0[0] & !other.0[0], self.0[1] & !other.0[1]])
    }

    #[inline(always)]
    fn contains(self, byte: u8) -> bool {
        self.0.get(usize::from(byte / 64)).is_some_and(|word| word >> (byte % 64) & 1 != 0)
    }
}

/// The ASCII bytes that `state` reads, up to the first whose target is not `wanted`.
#[inline(always)]
fn bytes_read(nfa: &Nfa, state: NfaId, wanted: impl Fn(NfaId) -> bool) -> Ascii {
    match *nfa.state(state) {
        State::Range { first, last, next } if wanted(next) && first.is_ascii() => {
            Ascii::NONE.with_range(first, last)
        }
        State::Ranges(list) => (nfa.listed(list).iter())
            .take_while(|edge| edge.first.is_ascii() && wanted(list.target(edge)))
            .fold(Ascii::NONE, |bytes, edge| bytes.with_range(edge.first, edge.last)),
        _ => Ascii::NONE,
    }
}

/// The ASCII bytes on which `body` leads straight back to `choice`.
#[inline(always)]
fn loop_bytes(nfa: &Nfa, body: NfaId, choice: NfaId) -> Ascii {
    bytes_read(nfa, body, |next| next == choice)
}

/// The ASCII bytes that a path from `state` can read first, if every condition on it holds. A path that
/// accepts adds none, as it succeeds only at the end of the span. Each state takes one unit of `fuel`,
/// and when that is gone, any byte is taken to be possible.
fn first_bytes(nfa: &Nfa, mut state: NfaId, fuel: &mut usize) -> Ascii {
    while *fuel > 0 {
        *fuel -= 1;
        match *nfa.state(state) {
            State::Tag { next, .. } | State::Assert { next, .. } | State::Ask { next, .. } => {
                state = next;
            }
            State::Choice(list) if list.len as usize > *fuel => break,
            State::Choice(list) => {
                let add = |bytes: Ascii, &next| bytes.with(first_bytes(nfa, next, fuel));
                return nfa.alternatives(list).iter().fold(Ascii::NONE, add);
            }
            State::Range { .. } | State::Ranges(_) | State::Match(_) => {
                return bytes_read(nfa, state, |_| true);
            }
        }
    }
    Ascii::ALL
}
