//! The states of a DFA with their edges, in two flat lists. Every pass writes its result here, one
//! state after another.

use starlift_runtime::ByteSet;

use super::action::ActionId;
use crate::{Node, StateId};

/// Where an edge leads.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Target {
    /// To a state.
    State(StateId),
    /// Nowhere: the result is the last match accepted, if any.
    Stop,
    /// Out of a partial DFA: the result is unknown.
    Exit,
}

/// An edge: it performs its action, consumes the byte if [`Node::advances_to`] says so, and moves.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Edge {
    /// What it does.
    pub action: ActionId,
    /// Where it leads.
    pub target: Target,
}

impl Edge {
    /// Ends the walk without doing anything.
    pub const STOP: Edge = Edge { action: ActionId::NONE, target: Target::Stop };
    /// Leaves a partial DFA.
    pub const EXIT: Edge = Edge { action: ActionId::NONE, target: Target::Exit };
}

impl Target {
    /// The state, if it is one.
    #[inline]
    pub fn state(self) -> Option<StateId> {
        if let Target::State(id) = self { Some(id) } else { None }
    }
}

/// An edge, and when it is taken.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Branch {
    /// The bytes that take it. There are none at the edge of the text, or for an outcome.
    pub bytes: ByteSet,
    /// The edge.
    pub edge: Edge,
    /// How often the counted walks took it, if any were counted.
    pub count: u32,
}

#[derive(Clone, Copy, Debug)]
struct State {
    node: Node,
    surprises: u32,
    /// Where its branches begin and end.
    span: (u32, u32),
}

#[derive(Clone, Debug)]
pub(crate) struct States {
    states: Vec<State>,
    branches: Vec<Branch>,
    /// Where the branches of the state that is being written begin.
    open: usize,
}

impl States {
    pub(crate) fn with_capacity(states: usize) -> States {
        /// A way on, a way to stop, an exit and the edge of the text.
        const BRANCHES: usize = 4;
        States {
            states: Vec::with_capacity(states),
            branches: Vec::with_capacity(BRANCHES * states),
            open: 0,
        }
    }

    /// Adds a branch to the next state. Bytes join those that take the same edge.
    #[inline]
    pub(crate) fn add(&mut self, branch: Branch) {
        let mut own = self.branches[self.open..].iter_mut();
        match own.find(|known| known.edge == branch.edge).filter(|_| !branch.bytes.is_empty()) {
            Some(known) => {
                known.bytes |= branch.bytes;
                known.count = known.count.saturating_add(branch.count);
            }
            None => self.branches.push(branch),
        }
    }

    /// Adds to the count of a branch that has been added, the latest being number 0.
    pub(super) fn add_count(&mut self, from_end: usize, count: u32) {
        let branch = self.branches.iter_mut().nth_back(from_end).expect("it has been added");
        branch.count = branch.count.saturating_add(count);
    }

    /// Ends the state whose branches have been added.
    #[inline]
    pub(crate) fn end(&mut self, node: Node, surprises: u32) {
        let start = std::mem::replace(&mut self.open, self.branches.len());
        self.states.push(State { node, surprises, span: (start as u32, self.open as u32) });
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.states.len()
    }

    #[inline]
    pub(super) fn node(&self, id: StateId) -> Node {
        self.states[id.index()].node
    }

    #[inline]
    pub(super) fn surprises(&self, id: StateId) -> u32 {
        self.states[id.index()].surprises
    }

    #[inline]
    pub(super) fn branches(&self, id: StateId) -> &[Branch] {
        let (start, end) = self.states[id.index()].span;
        &self.branches[start as usize..end as usize]
    }
}

/// Gives the states of another automaton new ids, in the order in which they are met. Writing each in
/// its turn numbers them breadth-first.
pub(crate) struct Numbering {
    names: Vec<Option<StateId>>,
    order: Vec<StateId>,
}

impl Numbering {
    pub(crate) fn new(start: StateId, states: usize) -> Numbering {
        let mut this = Numbering { names: vec![None; states], order: Vec::with_capacity(states) };
        this.name(start);
        this
    }

    #[inline]
    pub(crate) fn name(&mut self, old: StateId) -> StateId {
        *self.names[old.index()].get_or_insert_with(|| {
            self.order.push(old);
            StateId::new(self.order.len() - 1)
        })
    }

    /// The old ids, by the new ones.
    #[inline]
    pub(crate) fn order(&self) -> &[StateId] {
        &self.order
    }
}
