//! An NFA from a plain graph, for automata that no pattern describes.

use starlift_runtime::ByteSet;

use super::{Direction, Graph, Nfa, State, Transition};
use crate::{NfaId, PatternId};

/// A state of a plain graph, which may accept, read and have ε-edges all at once.
#[derive(Clone, Debug, Default)]
pub struct Vertex {
    /// Whether it accepts.
    pub accepting: bool,
    /// The vertices that it reaches without reading.
    pub epsilons: Vec<usize>,
    /// The bytes that it reads, which may overlap, and where each set leads.
    pub reads: Vec<(ByteSet, usize)>,
}

impl Vertex {
    /// Adds an edge, or widens the last one if that has the same target.
    pub fn read(&mut self, bytes: ByteSet, to: usize) {
        match self.reads.last_mut() {
            Some(last) if last.1 == to => last.0 |= bytes,
            _ => self.reads.push((bytes, to)),
        }
    }
}

impl Nfa {
    /// The NFA that starts at vertex 0. Each vertex keeps its index, and every byte leads to one,
    /// so the threads of a DFA state are vertices.
    pub fn from_vertices(vertices: &[Vertex]) -> Nfa {
        let mut graph = Graph::default();
        let unfinished = graph.choice(&[]);
        graph.states.resize(vertices.len(), unfinished);
        let accept = graph.add(State::Match(PatternId::new(0)));
        for (index, vertex) in vertices.iter().enumerate() {
            let mut ways: Vec<_> = vertex.epsilons.iter().map(|&to| NfaId::new(to)).collect();
            for &(bytes, to) in &vertex.reads {
                let target = NfaId::new(to).0;
                let ranges = bytes.ranges().map(|(first, last)| Transition { first, last, target });
                let reader = graph.reader(&ranges.collect::<Vec<_>>());
                ways.push(graph.add(reader));
            }
            ways.extend(vertex.accepting.then_some(accept));
            graph.states[index] = graph.choice(&ways);
        }
        Nfa::new(graph, NfaId::new(0), Direction::Forward, false)
    }
}
