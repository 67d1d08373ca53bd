//! An automaton over words as one over characters, so that it can be compared with any other.

use starlift_runtime::ByteSet;
use starlift_syntax::internal::CharSet;

use super::alphabet::Alphabet;
use super::{Edge, Label, Machine, State};
use crate::Error;

/// The NFA for the texts of `nfa`, written with one space between words.
///
/// Each state has two copies: the first for when no word has been read, and the second, whose edges
/// begin with the space.
pub fn spelled_out(nfa: &Machine) -> Result<Machine, Error> {
    let letters = nfa.alphabet.words.iter().flat_map(|word| word.chars()).chain([' ']);
    let alphabet = Alphabet::separating(letters.map(|c| CharSet::from_ranges([(c, c)])))?;
    let count = nfa.states.len();
    let copies = nfa.states.iter().cycle().take(2 * count);
    let mut states: Vec<_> =
        copies.map(|state| State { accepting: state.accepting, ..State::default() }).collect();
    let edge = |label, to| Edge { label, to, action: String::new() };
    for (id, state) in nfa.states.iter().enumerate() {
        for Edge { label, to, .. } in &state.edges {
            let Label::Symbols(symbols) = label else {
                states[id].edges.push(edge(Label::Epsilon, *to));
                states[count + id].edges.push(edge(Label::Epsilon, count + to));
                continue;
            };
            let reads = |c| Label::Symbols(ByteSet::of(alphabet.symbol_of(c)));
            for symbol in symbols.iter() {
                let first = nfa.alphabet.word(symbol).chars().rfold(count + to, |next, c| {
                    states.push(State { edges: vec![edge(reads(c), next)], ..State::default() });
                    states.len() - 1
                });
                states[id].edges.push(edge(Label::Epsilon, first));
                states[count + id].edges.push(edge(reads(' '), first));
            }
        }
    }
    Ok(Machine::new(alphabet, states))
}
