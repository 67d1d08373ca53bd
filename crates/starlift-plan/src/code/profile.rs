//! How often typical attempts take each edge. Where they say nothing, ordinary byte frequencies
//! stand in, weighted toward the edges on which a match goes on.

use starlift_automata::dfa::{Dfa, Edge, Target};
use starlift_automata::{Node, StateId};
use starlift_runtime::ByteSet;

use crate::Runs;
use crate::sample::Frequencies;

pub(super) struct Profile {
    /// For each state that was visited, how often it looked at each byte.
    bytes: Vec<Option<Box<[u32; 256]>>>,
    loops: Vec<Loops>,
    is_empty: bool,
    is_eager: bool,
}

/// The lengths of a state's stays on its own loop.
#[derive(Clone, Copy, Default)]
pub(super) struct Loops {
    pub(super) stays: u32,
    pub(super) bytes: u32,
    /// The stays whose length differed from the one before, which a branch predictor would miss.
    pub(super) surprises: u32,
    last: u32,
}

impl Profile {
    pub(super) fn new(dfa: &Dfa, typical: &Runs) -> Profile {
        let mut bytes = vec![None; dfa.state_count()];
        let mut loops = vec![Loops::default(); dfa.state_count()];
        for (text, start) in typical.iter() {
            let mut len = 0;
            for (id, at, edge) in dfa.path(text, start) {
                let counts = bytes[id.index()].get_or_insert_with(|| Box::new([0; 256]));
                let byte =
                    if dfa.node(id) == Node::Behind { text[..at].last() } else { text.get(at) };
                byte.inspect(|&&byte| counts[usize::from(byte)] += 1);
                if edge.target == Target::State(id) {
                    len += 1;
                    continue;
                }
                let stats = &mut loops[id.index()];
                stats.stays += 1;
                stats.bytes += len;
                stats.surprises += u32::from(stats.last != len);
                stats.last = std::mem::take(&mut len);
            }
        }
        Profile { is_empty: bytes[0].is_none(), is_eager: typical.is_eager(), bytes, loops }
    }

    /// Whether every shape is to be used wherever it can be.
    pub(super) fn is_eager(&self) -> bool {
        self.is_eager
    }

    pub(super) fn has_evidence(&self) -> bool {
        self.is_eager || !self.is_empty
    }

    pub(super) fn is_cold(&self, id: StateId) -> bool {
        !self.is_empty && !self.is_eager && self.bytes[id.index()].is_none()
    }

    pub(super) fn loops(&self, id: StateId) -> Loops {
        self.loops[id.index()]
    }

    /// About how often the state takes `edge` on one of `bytes`.
    pub(super) fn weight(&self, id: StateId, bytes: ByteSet, edge: Edge) -> f64 {
        let seen = self.bytes[id.index()]
            .as_ref()
            .map_or(0, |counts| bytes.iter().map(|byte| counts[usize::from(byte)]).sum::<u32>());
        // After a filter, text mostly fits the pattern.
        let fit = if matches!(edge.target, Target::State(_)) { 1.0 } else { 0.02 };
        f64::from(seen) + fit * Frequencies::ordinary().mass(bytes)
    }

    /// A state's edges on bytes with their weights, heaviest first.
    pub(super) fn edges(&self, dfa: &Dfa, id: StateId) -> Vec<(ByteSet, Edge, f64)> {
        let weigh = |(bytes, edge)| (bytes, edge, self.weight(id, bytes, edge));
        let mut edges: Vec<_> = dfa.byte_edges(id).into_iter().map(weigh).collect();
        edges.sort_by(|a, b| b.2.total_cmp(&a.2));
        edges
    }
}
