//! NFA simulation in a fixed amount of stack, for a pattern whose DFA would be too large.
//!
//! All threads advance together in priority order, and each step of the NFA is taken at most once
//! at each position, so the time is linear in the text. A thread carries one position, not one for
//! each group, which keeps the memory small. The same thread wins whichever position is carried, so
//! the groups are found by a pass for each of their ends.
//!
//! The C source and the object files have the same loop, over the same tables.

use super::Symbols;
use crate::{Attempt, UNSET, word};

/// An NFA as tables.
#[derive(Clone, Copy, Debug)]
pub struct Nfa {
    /// Three little-endian `u16`s for each step: its kind, the next step, and an argument. The first
    /// is the start.
    pub steps: &'static [u8],
    /// Sets of numbers below 256, each as 32 bytes with the lowest bit first.
    pub sets: &'static [u8],
    /// What to read after a lead byte, if the pattern is folded.
    pub symbols: Option<&'static Symbols>,
    /// The table of word characters, if an assertion needs it.
    pub words: Option<&'static [u8]>,
}

/// The kinds of step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// Reads a byte of the set that the argument numbers.
    Read = 0,
    /// Goes on, and with less priority also to the argument.
    Split = 1,
    /// Goes on if the set has `8 * left + right`, for the [`SIDES`] of the position.
    Assert = 2,
    /// Notes the position, for the slot that the argument numbers.
    Tag = 3,
    /// Accepts.
    Match = 4,
}

/// What an automaton is asked. All but the last are anchored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Goal {
    /// The end of the match.
    Span = 0,
    /// Whether there is a match.
    Exists = 1,
    /// Whether a match ends with the text.
    Whole = 2,
    /// The end of the match, and its groups.
    Groups = 3,
    /// The end of the next match, and in slot 0 its start.
    Locate = 4,
}

/// What an assertion sees in a byte: 1 for LF, 2 for CR, 3 for a word character and 4 for other
/// ASCII, 7 for a continuation byte and 6 for the rest. The edge of the text is 0. With a table of
/// words, a character beyond ASCII is [`WIDE_SIDE`] plus its `Neighbor`.
pub const SIDES: [u8; 256] = {
    let (mut sides, mut index) = ([0; 256], 0);
    while index < 256 {
        sides[index] = match index as u8 {
            b'\n' => 1,
            b'\r' => 2,
            b'0'..=b'9' | b'A'..=b'Z' | b'_' | b'a'..=b'z' => 3,
            0..=0x7f => 4,
            0x80..=0xbf => 7,
            _ => 6,
        };
        index += 1;
    }
    sides
};
/// The first of the sides beyond ASCII.
pub const WIDE_SIDE: u8 = 5;
/// The bytes after which a folded pattern reads a symbol.
pub const LEAD_BYTES: (u8, u8) = (0xc2, 0xf4);

/// No step tags the end of the match, so a pass for this slot carries nothing.
const NO_SLOT: usize = 1;

struct Memory<'m> {
    /// Two lists of threads, which take turns: the step of each, and the position that it carries.
    steps: &'m mut [u16],
    values: &'m mut [usize],
    /// Steps still to take, each above a bit that tells whether its path has passed the tag.
    stack: &'m mut [u16],
    /// A bit for each step that has been taken at this position.
    seen: &'m mut [u32],
}

impl Nfa {
    /// Runs from `at`, under the contract of a Plan. There must be room for the most `THREADS` that
    /// can be alive and one more, for a `DEPTH` of one more than the splits, and for a bit for each
    /// step in the `SEEN` words.
    pub fn simulate<const THREADS: usize, const DEPTH: usize, const SEEN: usize>(
        &self,
        goal: Goal,
        text: &[u8],
        at: usize,
        slots: &mut [usize],
    ) -> Attempt {
        let (steps, values) = (&mut [[0; THREADS]; 2], &mut [[0; THREADS]; 2]);
        let (steps, values) = (steps.as_flattened_mut(), values.as_flattened_mut());
        let memory = &mut Memory { steps, values, stack: &mut [0; DEPTH], seen: &mut [0; SEEN] };
        let mut slot = match goal {
            Goal::Groups => 2,
            Goal::Locate => 0,
            _ => NO_SLOT,
        };
        loop {
            let (attempt, value) = self.pass(memory, goal, text, at, slot);
            if attempt.matched() && slot != NO_SLOT {
                slots[slot] = value;
            }
            slot += 1;
            if !attempt.matched() || goal != Goal::Groups || slot == slots.len() {
                return attempt;
            }
        }
    }

    /// One run, and the value of `slot` in its match.
    ///
    /// `steps` and `values` are each two lists end to end. The threads at this position are the
    /// `count` from the index `current`, best first, and those that survive its byte are written
    /// from `next` up to `kept`. Then the lists swap.
    ///
    /// Each thread in turn follows its ε-steps depth first, the preferred way first, so survivors
    /// are written in order of priority too. A step that is `seen` was reached by a better path,
    /// which has the same future, so the later path is dropped.
    fn pass(
        &self,
        memory: &mut Memory<'_>,
        goal: Goal,
        text: &[u8],
        from: usize,
        slot: usize,
    ) -> (Attempt, usize) {
        let Memory { steps, values, stack, seen } = memory;
        let (mut current, mut next, mut count) = (0, steps.len() / 2, 0);
        let (mut at, mut end, mut found) = (from, Attempt::FAILED, UNSET);
        'text: loop {
            // An unanchored run starts a thread at each position until it has a match. The new
            // thread goes last, as a match that starts earlier is preferred.
            if at == from || goal == Goal::Locate && end == Attempt::FAILED {
                steps[current + count] = 0;
                values[current + count] = if slot == 0 { at } else { UNSET };
                count += 1;
            }
            if count == 0 {
                break;
            }
            let (read, sides, mut kept) = (self.read(text, at), self.sides(text, at), next);
            seen.fill(0);
            'threads: for thread in current..current + count {
                stack[0] = steps[thread] << 1;
                let mut depth = 1;
                while depth > 0 {
                    depth -= 1;
                    let (id, tagged) = (usize::from(stack[depth] >> 1), stack[depth] & 1);
                    if seen[id / 32] >> (id % 32) & 1 != 0 {
                        continue;
                    }
                    seen[id / 32] |= 1 << (id % 32);
                    let value = if tagged != 0 { at } else { values[thread] };
                    let mut push = |step: u16, tagged: u16| {
                        stack[depth] = step << 1 | tagged;
                        depth += 1;
                    };
                    let [kind, onward, argument] = self.step(id);
                    if kind == Kind::Read as u16 {
                        if read.is_some_and(|(byte, _)| self.has(argument, byte)) {
                            (steps[kept], values[kept]) = (onward, value);
                            kept += 1;
                        }
                    } else if kind == Kind::Split as u16 {
                        push(argument, tagged);
                        push(onward, tagged);
                    } else if kind == Kind::Assert as u16 {
                        if self.has(argument, sides) {
                            push(onward, tagged);
                        }
                    } else if kind == Kind::Tag as u16 {
                        push(onward, tagged | u16::from(usize::from(argument) == slot));
                    } else if goal != Goal::Whole || read.is_none() {
                        // The threads still to come have less priority, and are dropped. Those
                        // already kept have more, and may yet replace this match.
                        (end, found) = (at, value);
                        match goal {
                            Goal::Exists => break 'text,
                            _ => break 'threads,
                        }
                    }
                }
            }
            let Some((_, after)) = read else { break };
            (at, count, current, next) = (after, kept - next, next, current);
        }
        (Attempt { end, stopped: at, pattern: 0 }, found)
    }

    fn step(&self, id: usize) -> [u16; 3] {
        let [a, b, c, d, e, f] = self.steps.as_chunks().0[id];
        [[a, b], [c, d], [e, f]].map(u16::from_le_bytes)
    }

    fn has(&self, set: u16, member: u8) -> bool {
        self.sets[32 * usize::from(set) + usize::from(member / 8)] >> (member % 8) & 1 != 0
    }

    /// The byte or the symbol at `at`, and the position after it.
    fn read(&self, text: &[u8], at: usize) -> Option<(u8, usize)> {
        let is_lead = |byte: &u8| (LEAD_BYTES.0..=LEAD_BYTES.1).contains(byte);
        match self.symbols {
            Some(symbols) if text[..at].last().is_some_and(is_lead) => symbols.read(text, at),
            _ => Some((*text.get(at)?, at + 1)),
        }
    }

    /// `8 * left + right`, for the `SIDES` of the two neighbors of `at`.
    fn sides(&self, text: &[u8], at: usize) -> u8 {
        let side = |byte: Option<&u8>, ask: fn(&[u8], &[u8], usize) -> word::Neighbor| match (
            byte, self.words,
        ) {
            (None, _) => 0,
            (Some(&byte), Some(words)) if !byte.is_ascii() => {
                WIDE_SIDE + ask(words, text, at) as u8
            }
            (Some(&byte), _) => SIDES[usize::from(byte)],
        };
        8 * side(text[..at].last(), word::before) + side(text.get(at), word::after)
    }
}
