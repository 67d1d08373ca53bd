//! Hopcroft's minimization. States start out together if they are of one kind and their edges do
//! the same things, and a block is split wherever one column leads only some of its states into
//! another block. Only the smaller half of a split is used to split further, which gives
//! O(edges × log states). Actions are compared whole, so tags survive.

use rustc_hash::FxHashMap;

use super::dense::Dense;
use super::{Branch, Dfa, Edge, Numbering, Origins, States, Target};
use crate::StateId;

/// The smallest DFA with the same actions on every text. States that can no longer accept are
/// dropped, and edges to them stop.
pub fn minimize(dfa: &Dfa) -> Dfa {
    let (dense, useful) = (Dense::of(dfa), useful_states(dfa));
    let stride = dense.classes.stride();
    let useful_edge = |edge| match edge {
        Edge { target: Target::State(next), action } if !useful[next.index()] => {
            Edge { action, target: Target::Stop }
        }
        edge => edge,
    };

    // The first partition. A state's signature is its kind and its row, with every target state
    // replaced by the same one, so that only actions, stops and exits tell rows apart.
    let mut signatures = FxHashMap::default();
    let mut incoming = vec![Vec::new(); dfa.state_count()];
    let initial = dfa.ids().map(|id| {
        let mut row: Vec<Edge> = dense.row(id).iter().copied().map(useful_edge).collect();
        for (column, edge) in row.iter_mut().enumerate() {
            if let Target::State(next) = &mut edge.target {
                incoming[next.index()].push((column, id));
                *next = Dfa::START;
            }
        }
        let fresh = signatures.len();
        *signatures.entry((dfa.node(id), row)).or_insert(fresh)
    });
    let mut partition = Partition::new(initial.collect());

    // A *splitter* is a block that has yet to be used. For each column, the states that it leads
    // into the splitter are separated from those that it leads elsewhere. The sources are all
    // collected first, as the splitter itself may be split.
    let mut splitters: Vec<usize> = (0..partition.blocks.len()).collect();
    let mut sources = vec![Vec::new(); stride];
    while let Some(block) = splitters.pop() {
        for id in partition.members(block) {
            incoming[id.index()].iter().for_each(|&(column, from)| sources[column].push(from));
        }
        for sources in sources.iter_mut().filter(|sources| !sources.is_empty()) {
            partition.split(sources.drain(..), &mut splitters);
        }
    }

    let block_of = |id: StateId| StateId::new(partition.block_of[id.index()]);
    let mut numbering = Numbering::new(block_of(Dfa::START), partition.blocks.len());
    let (mut states, mut merged) = (States::with_capacity(partition.blocks.len()), Vec::new());
    while let Some(block) = numbering.order().get(states.len()) {
        let mut members = partition.members(block.index()).to_vec();
        members.sort_unstable();
        // The members have the same edges, but each has counts of its own.
        for (index, &id) in members.iter().enumerate() {
            // Those without bytes come last, and in the same order in each.
            for (from_end, &branch) in (0..dfa.branches(id).len()).rev().zip(dfa.branches(id)) {
                let mut edge = useful_edge(branch.edge);
                if let Target::State(next) = &mut edge.target {
                    *next = numbering.name(block_of(*next));
                }
                match (index, branch.bytes.is_empty()) {
                    (1.., true) => states.add_count(from_end, branch.count),
                    _ => states.add(Branch { edge, ..branch }),
                }
            }
        }
        let surprises = members.iter().fold(0u32, |sum, &id| sum.saturating_add(dfa.surprises(id)));
        states.end(dfa.node(members[0]), surprises);
        merged.push(members);
    }
    dfa.with(states, Origins::Merged(merged))
}

/// The states from which some run accepts or exits.
fn useful_states(dfa: &Dfa) -> Vec<bool> {
    let mut predecessors = vec![Vec::new(); dfa.state_count()];
    let mut pending = Vec::new();
    for id in dfa.ids() {
        for edge in dfa.edges(id) {
            if let Target::State(next) = edge.target {
                predecessors[next.index()].push(id);
            }
            if edge.target == Target::Exit || dfa.action(edge).accept.is_some() {
                pending.push(id);
            }
        }
    }
    let mut useful = vec![false; dfa.state_count()];
    while let Some(id) = pending.pop() {
        if !std::mem::replace(&mut useful[id.index()], true) {
            pending.extend(&predecessors[id.index()]);
        }
    }
    useful
}

/// Blocks of states, each a range of `states`. `place` is the inverse of that array, so a state is
/// marked in constant time, by a swap to the front of its block.
struct Partition {
    states: Vec<StateId>,
    place: Vec<usize>,
    block_of: Vec<usize>,
    blocks: Vec<Block>,
}

/// The states in `start..unmarked` are marked, and those in `unmarked..end` are not.
#[derive(Clone, Copy)]
struct Block {
    start: usize,
    unmarked: usize,
    end: usize,
}

impl Partition {
    fn new(block_of: Vec<usize>) -> Partition {
        let mut states: Vec<StateId> = (0..block_of.len()).map(StateId::new).collect();
        states.sort_by_key(|id| block_of[id.index()]);
        let mut place = vec![0; states.len()];
        states.iter().enumerate().for_each(|(index, id)| place[id.index()] = index);
        let runs = states.chunk_by(|a, b| block_of[a.index()] == block_of[b.index()]);
        let blocks = runs.map(|run| {
            let start = place[run[0].index()];
            Block { start, unmarked: start, end: start + run.len() }
        });
        Partition { blocks: blocks.collect(), states, place, block_of }
    }

    fn members(&self, block: usize) -> &[StateId] {
        &self.states[self.blocks[block].start..self.blocks[block].end]
    }

    /// Separates `marked`, which are distinct, from the rest of their blocks. The smaller part
    /// of each becomes a new block and a splitter.
    ///
    /// The larger part keeps the old number. If that was waiting as a splitter, both parts now are.
    /// If it has been used, splitting by the smaller part has the same effect as by the larger.
    fn split(&mut self, marked: impl Iterator<Item = StateId>, splitters: &mut Vec<usize>) {
        let mut touched = Vec::new();
        for id in marked {
            let block = &mut self.blocks[self.block_of[id.index()]];
            if block.unmarked == block.start {
                touched.push(self.block_of[id.index()]);
            }
            let other = self.states[block.unmarked];
            self.states.swap(self.place[id.index()], block.unmarked);
            self.place.swap(id.index(), other.index());
            block.unmarked += 1;
        }
        for old in touched {
            let Block { start, unmarked, end } = self.blocks[old];
            let mut parts = [(start, unmarked), (unmarked, end)];
            parts.sort_by_key(|(start, end)| end - start);
            let [small, large] = parts.map(|(start, end)| Block { start, unmarked: start, end });
            self.blocks[old] = large;
            if small.start < small.end {
                for id in &self.states[small.start..small.end] {
                    self.block_of[id.index()] = self.blocks.len();
                }
                splitters.push(self.blocks.len());
                self.blocks.push(small);
            }
        }
    }
}
