//! How often typical attempts take each edge. Where the DFA's counts say nothing, ordinary byte
//! frequencies stand in, weighted toward the edges on which a match goes on.

use starlift_automata::dfa::{Dfa, Edge, Target};
use starlift_automata::{Node, StateId};
use starlift_runtime::ByteSet;

use crate::sample::Frequencies;

/// Where counts are lacking, the bytes of an edge that ends the attempt weigh this much beside
/// those of one that goes on. After a filter, text mostly fits the pattern.
const ENDING_WEIGHT: f64 = 0.02;

/// Which shapes of code a plan may give its states.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shapes {
    /// Those that take no time to find, and add little code.
    Quick,
    /// Any that is expected to pay.
    Best,
    /// Every one, wherever it fits. That is for tests.
    Every,
}

/// An edge on some bytes, with about how often it is taken.
pub(super) type Weighed = (ByteSet, Edge, f64);

pub(super) struct Profile<'d> {
    dfa: &'d Dfa,
    pub(super) shapes: Shapes,
    edges: Vec<Weighed>,
    /// For each state, where its `edges` begin, and last where they all end.
    starts: Vec<u32>,
    has_counts: bool,
}

/// The stays of attempts in one state. A stay that leaves at once has no bytes.
pub(super) struct Stays {
    /// How many there were.
    pub(super) count: u64,
    /// The bytes read on the state's own loop.
    pub(super) bytes: u64,
    /// The stays whose length a branch predictor would miss.
    pub(super) surprises: u64,
}

impl<'d> Profile<'d> {
    pub(super) fn new(dfa: &'d Dfa, shapes: Shapes) -> Profile<'d> {
        let mut edges = Vec::with_capacity(3 * dfa.state_count());
        let (mut starts, mut has_counts) = (Vec::with_capacity(dfa.state_count() + 1), false);
        for id in dfa.ids() {
            let start = edges.len();
            for branch in dfa.branches(id).iter().filter(|branch| !branch.bytes.is_empty()) {
                // The model adds at most 1, so it breaks ties and any real count outweighs it.
                let weight = f64::from(branch.count) + modelled(branch.bytes, branch.edge);
                edges.push((branch.bytes, branch.edge, weight));
                has_counts |= branch.count > 0;
            }
            edges[start..].sort_by(|a, b| b.2.total_cmp(&a.2));
            starts.push(start as u32);
        }
        starts.push(edges.len() as u32);
        Profile { dfa, shapes, edges, starts, has_counts }
    }

    pub(super) fn has_evidence(&self) -> bool {
        self.shapes == Shapes::Every || self.has_counts
    }

    /// Whether the counted attempts never came to the state. Those that peek for a question are not counted.
    pub(super) fn is_cold(&self, id: StateId) -> bool {
        self.has_counts
            && self.shapes != Shapes::Every
            && !matches!(self.dfa.node(id), Node::Behind | Node::Peek(..))
            && self.dfa.branches(id).iter().all(|branch| branch.count == 0)
    }

    pub(super) fn stays(&self, id: StateId) -> Stays {
        let mut stays = Stays { count: 0, bytes: 0, surprises: self.dfa.surprises(id).into() };
        for branch in self.dfa.branches(id) {
            let loops = branch.edge.target == Target::State(id);
            *if loops { &mut stays.bytes } else { &mut stays.count } += u64::from(branch.count);
        }
        stays
    }

    /// A state's edges on bytes, heaviest first.
    #[inline]
    pub(super) fn edges(&self, id: StateId) -> &[Weighed] {
        &self.edges[self.starts[id.index()] as usize..self.starts[id.index() + 1] as usize]
    }
}

/// How often ordinary text would take `edge` on one of `bytes`.
pub(super) fn modelled(bytes: ByteSet, edge: Edge) -> f64 {
    let fit = if matches!(edge.target, Target::State(_)) { 1.0 } else { ENDING_WEIGHT };
    fit * Frequencies::ordinary().mass(bytes)
}
