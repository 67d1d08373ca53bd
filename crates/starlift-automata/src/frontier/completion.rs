//! Whether a text can be extended to a whole match.
//!
//! The threads that survive the text are followed through every possible future, by a search over
//! (state, kind of byte before, kind of byte after). That makes assertions exact, so `a$b` is known
//! to be hopeless. The one thing that it does not track is whether a non-ASCII character still to
//! come is a word character; an assertion that turns on that is taken to hold, as is a question whose
//! answer depends on text to come. So "no" is certain.

use rustc_hash::FxHashSet;

use super::tail::{foresee, holds, kinds, left_side};
use super::{survivors, whole_characters};
use crate::NfaId;
use crate::assertion::{Facts, Side};
use crate::nfa::{Nfa, State};

/// The states that all questions together may visit for each byte of the text, and besides. Each could
/// read all of it, and after this they are taken to hold.
const FUEL_PER_BYTE: usize = 256;
const FUEL: usize = 1 << 16;

#[derive(Clone, Copy)]
struct Point {
    state: NfaId,
    /// The position. Any that is past the end of the text counts as the first such.
    at: usize,
    left: Side,
    /// The facts of the next byte. Past the text they are a guess: each is tried, and the thread
    /// must then read a byte that has them, so that assertions and reads agree on one future.
    right: Facts,
}

/// Whether `nfa` matches all of some text that begins with `text`, which it does not match itself. The
/// table that reads `text` keeps to about `size_limit` bytes.
pub fn can_complete(nfa: &Nfa, text: &[u8], size_limit: usize) -> bool {
    let (future, mut fuel) = (Vec::from_iter(kinds(nfa)), FUEL + FUEL_PER_BYTE * text.len());
    let arrive = |stack: &mut Vec<Point>, state, at, left| {
        let known = text.get(at).map(|&byte| [nfa.facts(Some(byte))]);
        let rights = known.as_ref().map_or(&future[..], |known| known);
        stack.extend(rights.iter().map(|&right| Point { state, at, left, right }));
    };

    // Up to here no question looks past the text, so a DFA can do the reading.
    let settled =
        nfa.span().map_or(0, |span| whole_characters(text).len().saturating_sub(span.ahead));
    let mut stack = Vec::new();
    for state in survivors(nfa, text, settled, size_limit) {
        arrive(&mut stack, state, settled, left_side(nfa, &text[..settled]));
    }
    let mut seen = FxHashSet::default();
    while let Some(point @ Point { state, at, left, right }) = stack.pop() {
        if !seen.insert((state, at, left.facts.0, left.neighbor, right.0)) {
            continue;
        }
        // A match counts only after at least one more byte, and where the guess is that the text
        // ends. The empty arms drop a thread whose condition surely fails.
        match *nfa.state(state) {
            State::Match(_) if at > text.len() && right == nfa.facts(None) => return true,
            State::Ask { question, negated, .. }
                if at <= text.len()
                    && foresee(nfa.question(question), text, at, &mut fuel) == Some(negated) => {}
            State::Assert { assertion, .. }
                if at < text.len() && holds(nfa, assertion, text, at) == Some(false) => {}
            State::Assert { assertion, .. }
                if assertion.holds(left, Side { facts: right, neighbor: None }) == Ok(false) => {}
            _ => stack.extend(nfa.epsilons(state).iter().map(|&state| Point { state, ..point })),
        }
        for (first, last, next) in nfa.transitions(state) {
            match text.get(at) {
                Some(byte) if (first..=last).contains(byte) => {
                    arrive(&mut stack, next, at + 1, left_side(nfa, &text[..=at]));
                }
                None if (first..=last).any(|byte| nfa.facts(Some(byte)) == right) => {
                    arrive(&mut stack, next, text.len() + 1, Side { facts: right, neighbor: None });
                }
                _ => {}
            }
        }
    }
    false
}
