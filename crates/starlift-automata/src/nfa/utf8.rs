//! A class of characters as a deterministic automaton over its UTF-8 bytes: a trie of the byte
//! range sequences, with equal subtrees shared. It is built once for each class, and its copies
//! share the transition lists.

use rustc_hash::FxHashMap;
use starlift_syntax::internal::CharSet;
use starlift_syntax::internal::unicode::utf8_sequences;

use super::{Graph, Ranges, State, Transition};
use crate::NfaId;

/// The offset and length of each state's transitions; children come first, and the root last.
pub(super) struct Template(Vec<(u32, u32)>);

#[derive(Clone, Copy)]
struct Sequence {
    ranges: [(u8, u8); 4],
    len: usize,
}

struct Builder<'g> {
    graph: &'g mut Graph,
    states: Vec<(u32, u32)>,
    known: FxHashMap<Vec<Transition>, u32>,
    /// The transitions of the states under construction, innermost last.
    open: Vec<Transition>,
}

impl Template {
    pub(super) fn new(graph: &mut Graph, chars: &CharSet) -> Template {
        let mut sequences = Vec::with_capacity(2 * chars.ranges().len());
        for &(first, last) in chars.ranges() {
            utf8_sequences(first, last, |bytes| {
                let mut ranges = [(0, 0); 4];
                ranges[..bytes.len()].copy_from_slice(bytes);
                sequences.push(Sequence { ranges, len: bytes.len() });
            });
        }
        let mut builder =
            Builder { graph, states: Vec::new(), known: FxHashMap::default(), open: Vec::new() };
        builder.state(&sequences, 0);
        Template(builder.states)
    }

    /// Adds states that read one character of the class and go on to `exit`.
    pub(super) fn copy(&self, graph: &mut Graph, exit: NfaId) -> NfaId {
        let base = graph.states.len() as u32;
        let copy = |&(offset, len)| State::Ranges(Ranges { offset, len, base, exit });
        graph.states.extend(self.0.iter().map(copy));
        NfaId::new(graph.states.len() - 1)
    }
}

impl Builder<'_> {
    /// `sequences` are sorted and agree before `depth`, where their ranges are equal or disjoint.
    fn state(&mut self, sequences: &[Sequence], depth: usize) -> u32 {
        let from = self.open.len();
        for group in sequences.chunk_by(|a, b| a.ranges[depth] == b.ranges[depth]) {
            let (first, last) = group[0].ranges[depth];
            let ends = group[0].len == depth + 1;
            let target = if ends { Transition::EXIT } else { self.state(group, depth + 1) };
            match self.open[from..].last_mut() {
                Some(edge) if edge.target == target && edge.last + 1 == first => edge.last = last,
                _ => self.open.push(Transition { first, last, target }),
            }
        }
        let transitions = &self.open[from..];
        let id = self.known.get(transitions).copied().unwrap_or_else(|| {
            let id = self.states.len() as u32;
            self.states.push((self.graph.transitions.len() as u32, transitions.len() as u32));
            self.graph.transitions.extend(transitions);
            self.known.insert(transitions.to_vec(), id);
            id
        });
        self.open.truncate(from);
        id
    }
}
