//! The DFA that is built ahead of the search, with its tags, and the passes over it.
//!
//! Accepting happens on edges, one byte late, and the edge of the text is a column of its own. A
//! DFA may be *partial*: an edge to a state that was not built is an exit, which tells the caller
//! to repeat the walk with another engine.

mod minimize;
mod powerset;
mod print;
mod prune;
mod table;
mod unfold;
mod verify;

pub use minimize::minimize;
pub use powerset::{Budget, OverBudget, Powerset, powerset};
pub use prune::prune;
use rustc_hash::FxHashMap;
use starlift_runtime::{ByteSet, word};
pub use table::Table;
pub use unfold::{Unfolding, unfold};

use crate::{
    ByteClasses, Column, Mode, NfaId, Node, PatternId, Peek, Register, Slot, StateId, word_table,
};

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

/// The index of an [`Action`] in its DFA.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ActionId(u32);

impl ActionId {
    /// The action that does nothing.
    pub const NONE: ActionId = ActionId(0);

    /// The index.
    pub fn index(self) -> usize {
        self.0 as usize
    }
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

/// A value that is stored in a register or a slot.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Source {
    /// The current position, before the edge's byte.
    Position,
    /// The mark of a group that took no part.
    Unset,
    /// A register's value.
    Register(Register),
}

/// What an edge does, in the order of the fields and of their lists. The caller's slots are all
/// unset when a walk begins, and are written only by an edge that accepts.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Action {
    /// The pattern that matches up to the current position.
    pub accept: Option<PatternId>,
    /// The slots of that match, but for slot 1, and in an anchored DFA slot 0.
    pub writes: Vec<(Slot, Source)>,
    /// Assignments to registers.
    pub moves: Vec<(Register, Source)>,
}

impl Action {
    /// Whether doing it at several positions is the same as doing it at the last.
    pub fn is_repeatable(&self) -> bool {
        let mut sources = self.writes.iter().map(|w| w.1).chain(self.moves.iter().map(|m| m.1));
        sources.all(|source| self.moves.iter().all(|&(to, _)| source != Source::Register(to)))
    }
}

/// What a state stands for in the automaton that it was made from.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Origins {
    /// For each state, the NFA states of its threads, before their ε-closure.
    Threads(Vec<Vec<NfaId>>),
    /// For each state, the states that it merged.
    Merged(Vec<Vec<StateId>>),
}

/// A deterministic automaton, with its states numbered breadth-first from the start.
#[derive(Clone, Debug)]
pub struct Dfa {
    mode: Mode,
    classes: ByteClasses,
    nodes: Vec<Node>,
    edges: Vec<Edge>,
    actions: Vec<Action>,
    register_count: usize,
    pattern_count: usize,
    origins: Origins,
}

impl Dfa {
    /// The start state.
    pub const START: StateId = StateId(0);

    /// What the automaton is for.
    pub fn mode(&self) -> Mode {
        self.mode
    }

    /// The columns of its table.
    pub fn classes(&self) -> &ByteClasses {
        &self.classes
    }

    /// The number of states.
    pub fn state_count(&self) -> usize {
        self.nodes.len()
    }

    /// Every state's id.
    pub fn ids(&self) -> impl DoubleEndedIterator<Item = StateId> + use<> {
        (0..self.state_count()).map(StateId::new)
    }

    /// One more than the highest register.
    pub fn register_count(&self) -> usize {
        self.register_count
    }

    /// The number of patterns.
    pub fn pattern_count(&self) -> usize {
        self.pattern_count
    }

    /// What a state looks at.
    pub fn node(&self, id: StateId) -> Node {
        self.nodes[id.index()]
    }

    /// A state's edges, by column.
    pub fn row(&self, id: StateId) -> &[Edge] {
        &self.edges[id.index() * self.classes.stride()..][..self.classes.stride()]
    }

    /// The edge that a state takes at the edge of the text.
    pub fn at_edge(&self, id: StateId) -> Edge {
        self.row(id)[self.classes.edge().index()]
    }

    /// The distinct edges of a state that looks at a byte, with the bytes that take each.
    pub fn byte_edges(&self, id: StateId) -> Vec<(ByteSet, Edge)> {
        let mut edges: Vec<(ByteSet, Edge)> = Vec::new();
        for (column, &edge) in self.classes.columns().zip(self.row(id)) {
            let bytes = self.classes.bytes(column);
            match edges.iter_mut().find(|known| known.1 == edge) {
                Some(known) => known.0 |= bytes,
                None if bytes.is_empty() => {}
                None => edges.push((bytes, edge)),
            }
        }
        edges
    }

    /// Every action, by its index.
    pub fn actions(&self) -> &[Action] {
        &self.actions
    }

    /// What an edge does.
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
        self.edges.iter().all(|edge| edge.target != Target::Exit)
            && self.nodes.iter().all(|node| node.peek().is_some())
    }
}

/// The column that a state of this kind takes at `at`. It must ask no question.
#[inline]
pub(crate) fn column(node: Node, classes: &ByteClasses, text: &[u8], at: usize) -> Column {
    let (what, offset) = node.peek().expect("it looks at the text");
    let at = at.wrapping_add_signed(offset as isize);
    match what {
        Peek::Byte => classes.of_or_edge(text.get(at)),
        Peek::WordBefore => Column(word::before(word_table(), text, at) as usize),
        Peek::WordAfter => Column(word::after(word_table(), text, at) as usize),
    }
}

/// Numbers the distinct actions, the empty one first.
#[derive(Clone, Debug)]
struct Actions {
    list: Vec<Action>,
    ids: FxHashMap<Action, ActionId>,
}

impl Actions {
    fn new() -> Actions {
        let mut actions = Actions { list: Vec::new(), ids: FxHashMap::default() };
        actions.intern(Action::default());
        actions
    }

    fn intern(&mut self, action: Action) -> ActionId {
        *self.ids.entry(action).or_insert_with_key(|action| {
            self.list.push(action.clone());
            ActionId(self.list.len() as u32 - 1)
        })
    }
}

/// Lists the states that `start` reaches through `row`, breadth-first, and returns them with
/// their rows, renumbered to match.
fn renumber<R: Iterator<Item = Edge>>(
    start: StateId,
    states: usize,
    row: impl Fn(StateId) -> R,
) -> (Vec<StateId>, Vec<Edge>) {
    let mut names = vec![None; states];
    names[start.index()] = Some(Dfa::START);
    let (mut order, mut edges) = (vec![start], Vec::new());
    let mut done = 0;
    while let Some(&id) = order.get(done) {
        for mut edge in row(id) {
            if let Target::State(next) = &mut edge.target {
                *next = *names[next.index()].get_or_insert_with(|| {
                    order.push(*next);
                    StateId::new(order.len() - 1)
                });
            }
            edges.push(edge);
        }
        done += 1;
    }
    (order, edges)
}
