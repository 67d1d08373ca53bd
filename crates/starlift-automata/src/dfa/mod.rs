//! The DFA that is complete before a search, with its tags, and the passes over it.
//!
//! Accepting happens on edges, one byte late, and the edge of the text counts as one more byte. A
//! DFA may be *partial*: an edge to a state that was not built is an exit, which tells the caller
//! to repeat the walk with another engine.
//!
//! A state lists only its distinct edges, each with its set of bytes. Most have two or three, so a pass
//! takes some tens of nanoseconds a state, and a search can afford to run it.

mod action;
mod budget;
mod dense;
mod minimize;
mod print;
mod prune;
mod states;
mod table;
mod unfold;
mod verify;

use std::sync::Arc;

pub(crate) use action::Actions;
pub use action::{Action, ActionId, Source};
pub use budget::{Budget, OverBudget};
pub use minimize::minimize;
pub use prune::prune;
use starlift_runtime::ByteSet;
pub use states::{Branch, Edge, Target};
pub(crate) use states::{Numbering, States};
pub use table::Table;
pub use unfold::{Unfolding, unfold};

use crate::{Alphabet, Mode, NfaId, Node, StateId};

/// What a state stands for in the automaton that it was made from.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Origins {
    /// For each state, the NFA states of its threads, before their ε-closure.
    Threads(Vec<Vec<NfaId>>),
    /// For each state, the states that it merged.
    Merged(Vec<Vec<StateId>>),
    /// They were not recorded.
    Unknown,
}

/// A deterministic automaton, with its states numbered breadth-first from the start.
#[derive(Clone, Debug)]
pub struct Dfa {
    pub(crate) mode: Mode,
    pub(crate) states: States,
    pub(crate) actions: Arc<[Action]>,
    pub(crate) register_count: usize,
    pub(crate) pattern_count: usize,
    pub(crate) alphabet: Option<Arc<Alphabet>>,
    pub(crate) origins: Origins,
}

impl Dfa {
    /// The start state.
    pub const START: StateId = StateId(0);
    /// More than this, and moving positions around costs more than a second pass would.
    pub const MAX_REGISTERS: usize = 512;

    /// What the automaton is for.
    pub fn mode(&self) -> Mode {
        self.mode
    }

    /// The number of states.
    #[inline]
    pub fn state_count(&self) -> usize {
        self.states.len()
    }

    /// Every state's id.
    #[inline]
    pub fn ids(&self) -> impl DoubleEndedIterator<Item = StateId> + use<> {
        (0..self.state_count() as u32).map(StateId)
    }

    /// One more than the highest register.
    pub fn register_count(&self) -> usize {
        self.register_count
    }

    /// The number of patterns.
    pub fn pattern_count(&self) -> usize {
        self.pattern_count
    }

    /// What gives a [`Node::Symbol`] its symbol.
    pub fn alphabet(&self) -> Option<&Arc<Alphabet>> {
        self.alphabet.as_ref()
    }

    /// What a state looks at.
    #[inline]
    pub fn node(&self, id: StateId) -> Node {
        self.states.node(id)
    }

    /// A state's edges. One that looks at a byte has them in the order of their lowest bytes, and last
    /// the one for the edge of the text. Any other has one for each of its [`Node::outcomes`].
    #[inline]
    pub fn branches(&self, id: StateId) -> &[Branch] {
        self.states.branches(id)
    }

    /// The same edges, without their bytes and counts.
    #[inline]
    pub fn edges(&self, id: StateId) -> impl Iterator<Item = Edge> {
        self.branches(id).iter().map(|branch| branch.edge)
    }

    /// The distinct edges of a state that looks at a byte, with the bytes that take each.
    pub fn byte_edges(&self, id: StateId) -> Vec<(ByteSet, Edge)> {
        let on_bytes = self.branches(id).iter().filter(|branch| !branch.bytes.is_empty());
        on_bytes.map(|branch| (branch.bytes, branch.edge)).collect()
    }

    /// The edge that a state which looks at a byte takes on this one.
    pub fn edge(&self, id: StateId, byte: u8) -> Edge {
        let taken = self.branches(id).iter().find(|branch| branch.bytes.contains(byte));
        taken.expect("every byte has an edge").edge
    }

    /// The edge that a state takes at the edge of the text.
    #[inline]
    pub fn at_edge(&self, id: StateId) -> Edge {
        match (self.node(id).outcomes(), self.branches(id)) {
            (None, [.., last]) => last.edge,
            _ => Edge::STOP,
        }
    }

    /// How often the counted walks stayed on a state's own loop for another length than the time before,
    /// which a branch predictor would miss.
    #[inline]
    pub fn surprises(&self, id: StateId) -> u32 {
        self.states.surprises(id)
    }

    /// Every action, by its index.
    pub fn actions(&self) -> &Arc<[Action]> {
        &self.actions
    }

    /// What an edge does.
    #[inline]
    pub fn action(&self, edge: Edge) -> &Action {
        &self.actions[edge.action.index()]
    }

    /// Whether a text that ends in this state is accepted.
    pub fn accepts_at_end(&self, id: StateId) -> bool {
        self.action(self.at_edge(id)).accept.is_some()
    }

    /// What the states stand for.
    pub fn origins(&self) -> &Origins {
        &self.origins
    }

    /// Whether there is no exit, and no question. Only a lazy DFA can ask one, so for a table or code
    /// that is an exit too.
    pub fn is_complete(&self) -> bool {
        self.ids().all(|id| {
            self.node(id).peek().is_some() && self.edges(id).all(|edge| edge.target != Target::Exit)
        })
    }

    /// The same automaton with other states.
    fn with(&self, states: States, origins: Origins) -> Dfa {
        Dfa {
            states,
            origins,
            actions: self.actions.clone(),
            alphabet: self.alphabet.clone(),
            ..*self
        }
    }
}
