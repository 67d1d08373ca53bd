//! A class of characters as a deterministic automaton over its UTF-8 bytes: a trie of the byte
//! range sequences, with equal subtrees shared. It is built once for each class, and its copies
//! share the transition lists.
//!
//! Over an [`Alphabet`], the trie is just a lead byte and then a symbol.
//!
//! Nearly every large class in a real pattern is `\w`, `\d`, `\s` or `.`, or a complement, give or
//! take some ASCII, and with all surrogates or none. Their tries for the other characters are constants, built once for the process.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use starlift_runtime::aot::simulate::LEAD_BYTES;
use starlift_runtime::{ByteSet, Latest};
use starlift_syntax::internal::CharSet;
use starlift_syntax::internal::unicode::{Common, Surrogates, surrogate_sequences, utf8_sequences};

use super::{Graph, Ranges, State, Transition};
use crate::{Alphabet, NfaId};

/// The trie of a class's non-ASCII members. Targets are indices into `states`.
#[derive(Clone, Debug, Default)]
struct Trie {
    transitions: Vec<Transition>,
    /// The offset and length of each state's transitions. Children come first, and the root last.
    states: Vec<(u32, u32)>,
}

/// The classes of one NFA. For each, the offset and length of its states' transitions in the graph.
#[derive(Default)]
pub(super) struct Templates<'h> {
    classes: FxHashMap<&'h CharSet, Vec<(u32, u32)>>,
    /// Where the transitions of each common trie are, if some class has needed them.
    common: [Option<u32>; COMMON_TRIES],
    pub(super) alphabet: Option<Arc<Alphabet>>,
}

/// Each common class without surrogates, and then each with all.
const COMMON_TRIES: usize = 2 * Common::ALL.len();

impl<'h> Templates<'h> {
    pub(super) fn over(alphabet: Option<Arc<Alphabet>>) -> Self {
        Templates { alphabet, ..Templates::default() }
    }

    /// Adds states that read one character of the class and go on to `exit`.
    pub(super) fn copy(&mut self, graph: &mut Graph, chars: &'h CharSet, exit: NfaId) -> NfaId {
        let states = self.classes.entry(chars).or_insert_with(|| match &self.alphabet {
            Some(alphabet) => Trie::folded(alphabet.symbols(chars)).place(graph, chars, &mut None),
            None => match Trie::common(chars) {
                Some((index, trie)) => trie.place(graph, chars, &mut self.common[index]),
                None => Trie::new(chars).place(graph, chars, &mut None),
            },
        });
        let base = graph.states.len() as u32;
        let copy = |&(offset, len)| State::Ranges(Ranges { offset, len, base, exit });
        graph.states.extend(states.iter().map(copy));
        NfaId::new(graph.states.len() - 1)
    }
}

/// At most how many states and transitions a class with non-ASCII members takes. With `tight`, the
/// bound may take some microseconds to find.
pub(super) fn size_bound(chars: &CharSet, tight: bool) -> (usize, usize) {
    match tight.then(|| Trie::common(chars)).flatten() {
        Some((_, trie)) => (trie.states.len(), 2 * trie.transitions.len() + 64),
        // A range is cut into at most 21 sequences of at most four bytes. Only its two ends, and
        // the places where the length of the encoding changes, lead to states of their own.
        None => {
            let ranges = chars.ranges().len() + chars.surrogates().ranges().len();
            (6 * ranges + 32, 128 * ranges)
        }
    }
}

#[derive(Clone, Copy)]
struct Sequence {
    ranges: [(u8, u8); 4],
    len: usize,
}

#[derive(Default)]
struct Builder {
    trie: Trie,
    known: FxHashMap<Vec<Transition>, u32>,
    /// The transitions of the states under construction, innermost last.
    open: Vec<Transition>,
}

impl Trie {
    /// The constant trie that serves `chars`, and its number.
    fn common(chars: &CharSet) -> Option<(usize, &'static Trie)> {
        static TRIES: [Latest<Trie>; COMMON_TRIES] = [const { Latest::new() }; _];
        let index = Common::beyond_ascii(chars)? as usize
            + match chars.surrogates() {
                none if none.is_empty() => 0,
                all if all == Surrogates::default().complement() => Common::ALL.len(),
                _ => return None,
            };
        Some((index, TRIES[index].get_or_init(|| Trie::new(chars))))
    }

    fn folded(symbols: ByteSet) -> Trie {
        let symbols = symbols.ranges().map(|(first, last)| Transition {
            first,
            last,
            target: Transition::EXIT,
        });
        let lead = Transition { first: LEAD_BYTES.0, last: LEAD_BYTES.1, target: 0 };
        let transitions: Vec<_> = symbols.chain([lead]).collect();
        let inner = transitions.len() as u32 - 1;
        Trie { transitions, states: vec![(0, inner), (inner, 1)] }
    }

    fn new(chars: &CharSet) -> Trie {
        let mut sequences = Vec::with_capacity(2 * chars.ranges().len());
        let mut add = |bytes: &[(u8, u8)]| {
            let mut ranges = [(0, 0); 4];
            ranges[..bytes.len()].copy_from_slice(bytes);
            sequences.push(Sequence { ranges, len: bytes.len() });
        };
        for &(first, last) in chars.ranges().iter().filter(|range| !range.1.is_ascii()) {
            utf8_sequences(first.max('\u{80}'), last, &mut add);
        }
        if chars.has_surrogates() {
            for &(first, last) in chars.surrogates().ranges() {
                surrogate_sequences(first, last, &mut add);
            }
            sequences.sort_by_key(|sequence| sequence.ranges);
        }
        let mut builder = Builder::default();
        builder.state(&sequences, 0);
        builder.trie
    }

    /// Adds the transitions to the graph, unless they are `placed` there already, and a root that
    /// also reads the ASCII members of `chars`. Returns where each state's transitions are.
    fn place(
        &self,
        graph: &mut Graph,
        chars: &CharSet,
        placed: &mut Option<u32>,
    ) -> Vec<(u32, u32)> {
        let (root, children) = self.states.split_last().expect("a trie has a root");
        let (inner, leads) = self.transitions.split_at(root.0 as usize);
        let base = *placed.get_or_insert_with(|| {
            graph.transitions.extend(inner);
            (graph.transitions.len() - inner.len()) as u32
        });
        let offset = graph.transitions.len() as u32;
        let ascii = chars.ranges().iter().take_while(|range| range.0.is_ascii());
        graph.transitions.extend(ascii.map(|&(first, last)| Transition {
            first: first as u8,
            last: last.min('\x7f') as u8,
            target: Transition::EXIT,
        }));
        graph.transitions.extend(leads);
        let root = (offset, graph.transitions.len() as u32 - offset);
        children.iter().map(|&(offset, len)| (base + offset, len)).chain([root]).collect()
    }
}

impl Builder {
    /// Builds the state that reads byte `depth` of `sequences`, and returns its index. They are
    /// sorted and agree before `depth`, where their ranges are equal or disjoint.
    ///
    /// Children are built first, so two subtrees are equal exactly if their roots have equal
    /// transitions. One look-up in `known` thus shares them: all sequences that end in any
    /// continuation byte have the same last state.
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
        let (transitions, trie) = (&self.open[from..], &mut self.trie);
        let id = self.known.get(transitions).copied().unwrap_or_else(|| {
            let id = trie.states.len() as u32;
            trie.states.push((trie.transitions.len() as u32, transitions.len() as u32));
            trie.transitions.extend(transitions);
            self.known.insert(transitions.to_vec(), id);
            id
        });
        self.open.truncate(from);
        id
    }
}
