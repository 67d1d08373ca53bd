//! How often typical attempts take each edge. Where they say nothing, ordinary byte frequencies
//! stand in, weighted toward the edges on which a match goes on.

use std::collections::BTreeSet;

use starlift_automata::dfa::{Dfa, Edge, Target};
use starlift_automata::lazy::{Stays, Visited, Visits};
use starlift_automata::{Node, StateId};
use starlift_runtime::ByteSet;

use crate::sample::Frequencies;

/// Matching two automata visits at most this many pairs for each of their states. Past a question
/// the two may be out of step, and such pairs must not multiply.
const PAIRS_PER_STATE: usize = 4;
/// Where counts are lacking, the bytes of an edge that ends the attempt weigh this much beside
/// those of one that goes on. After a filter, text mostly fits the pattern.
const ENDING_WEIGHT: f64 = 0.02;

/// What is known of how an automaton's states are used.
#[derive(Clone, Copy, Debug)]
pub enum Evidence<'v> {
    /// Nothing.
    None,
    /// The counts of lazy DFAs for the same NFA.
    Counts(&'v [Visits]),
    /// Nothing, but every shape of code is taken to pay wherever it fits.
    ForEveryShape,
}

pub(super) struct Profile {
    /// For each state that was visited, how often it took each column. The count stands at the
    /// column's first byte.
    bytes: Vec<Option<Box<[u32; 256]>>>,
    stays: Vec<Stays>,
    is_empty: bool,
    is_eager: bool,
}

impl Profile {
    pub(super) fn new(dfa: &Dfa, evidence: Evidence<'_>) -> Profile {
        let mut profile = Profile {
            bytes: vec![None; dfa.state_count()],
            stays: vec![Stays::default(); dfa.state_count()],
            is_empty: true,
            is_eager: matches!(evidence, Evidence::ForEveryShape),
        };
        if let Evidence::Counts(all) = evidence {
            all.iter().for_each(|visits| profile.add(dfa, visits));
        }
        profile.is_empty = profile.bytes[0].is_none();
        profile
    }

    /// Walks both automata along the counted edges, and credits each state of `dfa` with the counts of
    /// the lazy states that it meets.
    fn add(&mut self, dfa: &Dfa, visits: &Visits) {
        let mut pending = Vec::from_iter(visits.start().map(|visited| (visited, Dfa::START)));
        let mut seen = BTreeSet::new();
        let most = PAIRS_PER_STATE * (visits.state_count() + dfa.state_count());
        while let Some((visited, id)) = pending.pop().filter(|_| seen.len() < most) {
            let state = visits.state(visited);
            if matches!(state.node, Node::Ask(_)) && seen.insert((visited, id)) {
                self.pass_question(dfa, state, (visited, id), &mut pending);
            }
            if state.node != dfa.node(id) || state.stays.count == 0 || !seen.insert((visited, id)) {
                continue;
            }
            self.stays[id.index()].add(state.stays);
            let counts = self.bytes[id.index()].get_or_insert_with(|| Box::new([0; 256]));
            for taken in state.edges.iter().filter(|taken| taken.count > 0) {
                let reads = matches!(state.node, Node::Read | Node::Behind);
                if let Some(byte) = dfa.classes().first(taken.column).filter(|_| reads) {
                    counts[usize::from(byte)] =
                        counts[usize::from(byte)].saturating_add(taken.count);
                }
                let Target::State(next) = dfa.row(id)[taken.column.index()].target else {
                    continue;
                };
                pending.extend(taken.target.map(|target| (target, next)));
                if next == id && taken.target != Some(visited) {
                    // Minimization has merged two states, so what ended a stay now goes on with it.
                    let stays = &mut self.stays[id.index()];
                    stays.bytes = stays.bytes.saturating_add(taken.count);
                    stays.count = stays.count.saturating_sub(taken.count).max(1);
                }
            }
        }
    }

    /// The lazy DFA asks in one state what `dfa` peeks at in several. Which of them lead on as for which
    /// answer is not known here, so each way on is paired with each answer that was given.
    fn pass_question(
        &mut self,
        dfa: &Dfa,
        asking: &Visited,
        (visited, id): (StateId, StateId),
        pending: &mut Vec<(StateId, StateId)>,
    ) {
        if !matches!(dfa.node(id), Node::Peek(..)) || asking.stays.count == 0 {
            return;
        }
        self.bytes[id.index()].get_or_insert_with(|| Box::new([0; 256]));
        let answers = || asking.edges.iter().filter_map(|taken| taken.target);
        for edge in dfa.row(id).chunk_by(|a, b| a == b).map(|equal| equal[0]) {
            match edge.target {
                Target::State(next) => {
                    pending.extend(
                        matches!(dfa.node(next), Node::Peek(..)).then_some((visited, next)),
                    );
                    pending.extend(answers().map(|answer| (answer, next)));
                }
                Target::Stop | Target::Exit => {}
            }
        }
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

    pub(super) fn stays(&self, id: StateId) -> Stays {
        self.stays[id.index()]
    }

    /// About how often the state takes `edge` on one of `bytes`.
    pub(super) fn weight(&self, id: StateId, bytes: ByteSet, edge: Edge) -> f64 {
        let seen = self.bytes[id.index()].as_ref().map_or(0.0, |counts| {
            bytes.iter().map(|byte| f64::from(counts[usize::from(byte)])).sum()
        });
        // The model adds at most 1, so it breaks ties and any real count outweighs it.
        let fit = if matches!(edge.target, Target::State(_)) { 1.0 } else { ENDING_WEIGHT };
        seen + fit * Frequencies::ordinary().mass(bytes)
    }

    /// A state's edges on bytes with their weights, heaviest first.
    pub(super) fn edges(&self, dfa: &Dfa, id: StateId) -> Vec<(ByteSet, Edge, f64)> {
        let weigh = |(bytes, edge)| (bytes, edge, self.weight(id, bytes, edge));
        let mut edges: Vec<_> = dfa.byte_edges(id).into_iter().map(weigh).collect();
        edges.sort_by(|a, b| b.2.total_cmp(&a.2));
        edges
    }
}
