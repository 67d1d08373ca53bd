//! An NFA with its assertions worked into its states.
//!
//! The matcher's DFA answers assertions with states that ask about the text, which a textbook
//! automaton does not have. So each NFA state is paired with the kind of the character before it,
//! and the kinds that the assertions passed since then allow to come next. An assertion then only
//! narrows that set, and the language is unchanged. Without assertions this is a copy.

use std::collections::{BTreeSet, HashMap, HashSet};

use starlift_automata::nfa::Vertex;
use starlift_runtime::ByteSet;
use starlift_syntax::internal::unicode::word_chars;
use starlift_syntax::internal::{Look, WordLook, WordSet};

use super::alphabet::Unit;
use super::{Label, Machine};

/// What stands on one side of a position, as far as assertions care.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    Other,
    AsciiWord,
    UnicodeWord,
    LineFeed,
    Return,
    Nothing,
}

pub const KINDS: [Kind; 6] =
    [Kind::Other, Kind::AsciiWord, Kind::UnicodeWord, Kind::LineFeed, Kind::Return, Kind::Nothing];

/// For each of [`KINDS`], whether it may come next.
type Allowed = [bool; 6];

impl Kind {
    pub fn of(unit: Unit, c: char) -> Kind {
        match c {
            '\n' => Kind::LineFeed,
            '\r' => Kind::Return,
            _ if !word_chars().contains(c) => Kind::Other,
            _ if c.is_ascii() => Kind::AsciiWord,
            _ if unit == Unit::Char => Kind::UnicodeWord,
            _ => Kind::Other,
        }
    }
}

pub fn holds(look: Look, before: Kind, after: Kind) -> bool {
    use Kind::{AsciiWord, LineFeed, Nothing, Return, UnicodeWord};
    let inside_crlf = (before, after) == (Return, LineFeed);
    match look {
        Look::Start => before == Nothing,
        Look::End => after == Nothing,
        Look::StartLine(_) => matches!(before, Nothing | LineFeed),
        Look::EndLine(_) => matches!(after, Nothing | LineFeed),
        Look::StartCrlf => matches!(before, Nothing | LineFeed | Return) && !inside_crlf,
        Look::EndCrlf => matches!(after, Nothing | LineFeed | Return) && !inside_crlf,
        Look::Word(look, set) => {
            let is_word =
                |kind| kind == AsciiWord || (kind, set) == (UnicodeWord, WordSet::Unicode);
            let (left, right) = (is_word(before), is_word(after));
            match look {
                WordLook::Boundary => left != right,
                WordLook::NotBoundary => left == right,
                WordLook::Start => !left && right,
                WordLook::End => left && !right,
                WordLook::StartHalf => !left,
                WordLook::EndHalf => !right,
            }
        }
    }
}

/// Vertex 0 is the start.
#[derive(Clone, Debug)]
pub struct Flat {
    pub vertices: Vec<Vertex>,
    /// For each vertex, the NFA state that it is a copy of.
    origins: Vec<usize>,
}

impl Flat {
    pub fn new(nfa: &Machine) -> Flat {
        let mut symbols = [ByteSet::EMPTY; 6];
        for symbol in nfa.alphabet.symbols() {
            let kind = Kind::of(nfa.alphabet.unit, nfa.alphabet.first(symbol));
            symbols[kind as usize] |= ByteSet::of(symbol);
        }
        // Of the kinds that the assertions ahead of a state treat alike, the first stands for all.
        let assertions = reachable_assertions(nfa);
        let usual = |state: usize, before: Kind| {
            let answers = |kind| {
                assertions[state]
                    .iter()
                    .map(move |&look| KINDS.map(|after| holds(look, kind, after)))
            };
            KINDS.into_iter().find(|&kind| answers(kind).eq(answers(before))).unwrap_or(before)
        };

        let mut keys: Vec<(usize, Kind, Allowed)> = vec![(0, usual(0, Kind::Nothing), [true; 6])];
        let mut ids = HashMap::from([(keys[0], 0)]);
        let mut vertices = Vec::new();
        while let Some(&(state, before, allowed)) = keys.get(vertices.len()) {
            let mut id = |state, before, allowed| {
                *ids.entry((state, usual(state, before), allowed)).or_insert_with_key(|&key| {
                    keys.push(key);
                    keys.len() - 1
                })
            };
            let accepting = nfa.states[state].accepting && allowed[Kind::Nothing as usize];
            let mut vertex = Vertex { accepting, ..Vertex::default() };
            for edge in &nfa.states[state].edges {
                match edge.label {
                    Label::Epsilon => vertex.epsilons.push(id(edge.to, before, allowed)),
                    Label::Assertion(look) => {
                        let left = KINDS.map(|k| allowed[k as usize] && holds(look, before, k));
                        if left.contains(&true) {
                            vertex.epsilons.push(id(edge.to, before, left));
                        }
                    }
                    Label::Symbols(read) => {
                        for kind in KINDS.into_iter().filter(|&kind| allowed[kind as usize]) {
                            let read = read & symbols[kind as usize];
                            if !read.is_empty() {
                                vertex.read(read, id(edge.to, kind, [true; 6]));
                            }
                        }
                    }
                    Label::Probe(_) => unreachable!("search automata are only shown"),
                }
            }
            vertices.push(vertex);
        }
        Flat { vertices, origins: keys.iter().map(|key| key.0).collect() }
    }

    /// `seeds`, and the vertices that they reach without reading.
    pub fn closure(&self, seeds: impl IntoIterator<Item = usize>) -> Vec<usize> {
        let mut seen = HashSet::new();
        let mut found: Vec<_> = seeds.into_iter().filter(|&id| seen.insert(id)).collect();
        let mut done = 0;
        while let Some(&id) = found.get(done) {
            found.extend(self.vertices[id].epsilons.iter().filter(|&&to| seen.insert(to)));
            done += 1;
        }
        found
    }

    /// The vertices that `live` go to by reading `symbol`, before their closure.
    pub fn moves(&self, live: &[usize], symbol: u8) -> Vec<usize> {
        let edges = live.iter().flat_map(|&id| &self.vertices[id].reads);
        edges.filter(|edge| edge.0.contains(symbol)).map(|edge| edge.1).collect()
    }

    /// The NFA states behind `vertices`, in order.
    pub fn states(&self, vertices: &[usize]) -> Vec<usize> {
        vertices.iter().map(|&id| self.origins[id]).collect::<BTreeSet<_>>().into_iter().collect()
    }

    /// For each vertex, whether some text leads from it to acceptance.
    pub fn hopeful(&self) -> Vec<bool> {
        let targets = |id: usize| {
            let Vertex { epsilons, reads, .. } = &self.vertices[id];
            epsilons.iter().copied().chain(reads.iter().map(|edge| edge.1))
        };
        super::reaching(self.vertices.iter().map(|vertex| vertex.accepting).collect(), targets)
    }
}

/// For each state, the assertions that it can reach without reading.
fn reachable_assertions(nfa: &Machine) -> Vec<Vec<Look>> {
    let mut sources = vec![Vec::new(); nfa.states.len()];
    let mut pending = Vec::new();
    for (id, state) in nfa.states.iter().enumerate() {
        for edge in state.edges.iter().filter(|edge| !matches!(edge.label, Label::Symbols(_))) {
            sources[edge.to].push(id);
            if let Label::Assertion(look) = edge.label {
                pending.push((id, look));
            }
        }
    }
    let mut assertions = vec![Vec::new(); nfa.states.len()];
    while let Some((id, look)) = pending.pop() {
        if !assertions[id].contains(&look) {
            assertions[id].push(look);
            pending.extend(sources[id].iter().map(|&source| (source, look)));
        }
    }
    assertions
}
