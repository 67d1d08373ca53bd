//! Whether a text can be extended to a whole match.
//!
//! The threads that survive the text are followed through every possible future, by a search over
//! (state, kind of byte before, kind of byte after). That makes assertions exact, so `a$b` is known
//! to be hopeless. The one thing that it does not track is whether a non-ASCII character still to
//! come is a word character; an assertion that turns on that is taken to hold. So "no" is certain.

use rustc_hash::FxHashSet;

use super::ahead::{kinds, left_side};
use super::{survivors, whole_characters};
use crate::NfaId;
use crate::assertion::{Facts, Side};
use crate::nfa::{Nfa, State};

#[derive(Clone, Copy)]
struct Point {
    state: NfaId,
    /// The position, until it reaches the end of the text and stays there.
    at: usize,
    left: Side,
    right: Facts,
}

/// Whether `nfa` matches all of some text that begins with `text`. The table that reads `text` keeps
/// to about `size_limit` bytes.
pub fn can_complete(nfa: &Nfa, text: &[u8], size_limit: usize) -> bool {
    let future = kinds(nfa);
    let arrive = |stack: &mut Vec<Point>, state, at, left| {
        let known = text.get(at).map(|&byte| [nfa.facts(Some(byte))]);
        let rights = known.as_ref().map_or(&future[..], |known| known);
        stack.extend(rights.iter().map(|&right| Point { state, at, left, right }));
    };

    let settled = whole_characters(text);
    let mut stack = Vec::new();
    for state in survivors(nfa, settled, size_limit) {
        arrive(&mut stack, state, settled.len(), left_side(nfa, settled));
    }
    let mut seen = FxHashSet::default();
    while let Some(point @ Point { state, at, left, right }) = stack.pop() {
        if !seen.insert((state, at, left.facts.0, left.neighbor, right.0)) {
            continue;
        }
        match *nfa.state(state) {
            State::Match(_) if right == nfa.facts(None) => return true,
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
                    arrive(&mut stack, next, at, Side { facts: right, neighbor: None });
                }
                _ => {}
            }
        }
    }
    false
}
