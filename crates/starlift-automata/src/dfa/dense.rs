//! A DFA as a table, with a column for each class of bytes, for the passes that compare or index rows.

use starlift_runtime::ByteSet;

use super::{Dfa, Edge};
use crate::{ByteClasses, StateId};

pub(super) struct Dense {
    pub(super) classes: ByteClasses,
    /// Row after row. The outcomes of a state that looks at no byte are its first columns.
    pub(super) edges: Vec<Edge>,
}

impl Dense {
    pub(super) fn of(dfa: &Dfa) -> Dense {
        // Two classes and the edge of the text make room for three outcomes.
        let sets = dfa.ids().flat_map(|id| dfa.branches(id)).map(|branch| branch.bytes);
        let classes = ByteClasses::new(ByteSet::of(0x80)).refined(sets);
        let mut edges = vec![Edge::STOP; dfa.state_count() * classes.stride()];
        for (id, row) in dfa.ids().zip(edges.chunks_mut(classes.stride())) {
            for (index, branch) in dfa.branches(id).iter().enumerate() {
                match dfa.node(id).outcomes() {
                    Some(_) => row[index] = branch.edge,
                    None if branch.bytes.is_empty() => row[classes.edge().index()] = branch.edge,
                    None => {
                        classes.spans(branch.bytes).for_each(|span| row[span].fill(branch.edge))
                    }
                }
            }
        }
        Dense { classes, edges }
    }

    pub(super) fn row(&self, id: StateId) -> &[Edge] {
        &self.edges[id.index() * self.classes.stride()..][..self.classes.stride()]
    }
}
