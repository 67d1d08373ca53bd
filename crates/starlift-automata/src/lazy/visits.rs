//! Where texts have led a lazy DFA: the edges that it has built, and how often some attempts took
//! each. That tells a compiler which states matter and how to order their tests, and holds no text.
//!
//! A DFA that is built ahead numbers its states differently, and may split or merge them. Its states
//! are matched with these by walking both automata from their starts along the same columns.

use std::sync::Arc;

use super::cache::{Entry, Row};
use super::{LazyDfa, column_at};
use crate::nfa::Nfa;
use crate::{Column, Node, Oracle, QuestionId, StateId};

/// The part of a DFA that texts have visited. Clones share it.
#[derive(Clone, Debug, Default)]
pub struct Visits {
    start: Option<StateId>,
    states: Arc<[Visited]>,
    questions: Arc<[(QuestionId, Visits)]>,
}

/// A state that was reached.
#[derive(Clone, Debug)]
pub struct Visited {
    /// What it looks at.
    pub node: Node,
    /// The edges that were taken.
    pub edges: Box<[Taken]>,
    /// How the counted attempts stayed on its own loop.
    pub stays: Stays,
}

/// An edge that was taken.
#[derive(Clone, Copy, Debug)]
pub struct Taken {
    /// Its column.
    pub column: Column,
    /// Where it leads, unless it ends the walk.
    pub target: Option<StateId>,
    /// How often the counted attempts took it, which may be never.
    pub count: u32,
}

/// The stays of attempts in one state. A stay that leaves at once has no bytes.
#[derive(Clone, Copy, Debug, Default)]
pub struct Stays {
    /// How many there were.
    pub count: u32,
    /// The bytes read on the state's own loop.
    pub bytes: u32,
    /// The stays whose length differed from the one before, which a branch predictor would miss.
    pub surprises: u32,
    last: u32,
}

/// The counts of a lazy DFA, by edge and by state. They grow with the table as they are needed.
#[derive(Clone, Debug, Default)]
pub(super) struct Counts {
    edges: Vec<u32>,
    stays: Vec<Stays>,
}

impl Visits {
    /// Adds where the same texts have led the automata of the questions.
    pub fn with_questions(self, oracle: &Oracle) -> Visits {
        Visits { questions: oracle.visits().into(), ..self }
    }

    /// Those of one question.
    pub fn of_question(&self, id: QuestionId) -> Option<&Visits> {
        self.questions.iter().find(|known| known.0 == id).map(|known| &known.1)
    }

    /// The start state.
    pub fn start(&self) -> Option<StateId> {
        self.start
    }

    /// The number of states.
    pub fn state_count(&self) -> usize {
        self.states.len()
    }

    /// A state.
    pub fn state(&self, id: StateId) -> &Visited {
        &self.states[id.index()]
    }
}

impl Stays {
    /// Adds the stays of another state, with which this one is merged.
    pub fn add(&mut self, other: Stays) {
        self.count = self.count.saturating_add(other.count);
        self.bytes = self.bytes.saturating_add(other.bytes);
        self.surprises = self.surprises.saturating_add(other.surprises);
    }

    fn end(&mut self, len: u32) {
        let surprises = u32::from(std::mem::replace(&mut self.last, len) != len);
        self.add(Stays { count: 1, bytes: len, surprises, last: len });
    }
}

impl LazyDfa {
    /// Counts the edges of the attempt that was just made at `at`, for at most `limit` of them.
    /// Returns how many it has counted.
    pub fn count(
        &mut self,
        nfa: &Nfa,
        text: &[u8],
        mut at: usize,
        limit: usize,
        oracle: &mut Oracle,
    ) -> usize {
        let cache = &mut self.cache;
        let Some((mut row, mut node)) = cache.known_start() else { return 0 };
        let mut counts = cache.counts.take().unwrap_or_default();
        counts.edges.resize(cache.table().len(), 0);
        counts.stays.resize(cache.state_count(), Stays::default());
        let (mut steps, mut stay) = (0, 0);
        while steps < limit {
            let column = column_at(nfa, node, text, at, oracle);
            let entry = cache.table()[row.edge(column)];
            if entry == Entry::UNBUILT {
                // The table was emptied during the attempt.
                break;
            }
            counts.edges[row.edge(column)] = counts.edges[row.edge(column)].saturating_add(1);
            steps += 1;
            if !entry.stops() && entry.row() == row && steps < limit {
                (at, stay) = (at + 1, stay + 1);
                continue;
            }
            counts.stays[cache.id(row).index()].end(std::mem::take(&mut stay));
            if entry.stops() {
                break;
            }
            let next = cache.node_after(entry);
            (row, at, node) = (entry.row(), at + usize::from(node.advances_to(next)), next);
        }
        cache.counts = Some(counts);
        steps
    }

    /// The edges that are in the table, with their counts.
    pub fn visits(&self, nfa: &Nfa) -> Visits {
        let (cache, none) = (&self.cache, Counts::default());
        let counts = cache.counts.as_deref().unwrap_or(&none);
        let state = |id: StateId| {
            let row: Row = cache.row(id);
            let edges = nfa.classes().columns().filter_map(|column| {
                let entry =
                    Some(cache.table()[row.edge(column)]).filter(|&e| e != Entry::UNBUILT)?;
                let target = (!entry.stops()).then(|| cache.id(entry.row()));
                let count = counts.edges.get(row.edge(column)).copied().unwrap_or(0);
                Some(Taken { column, target, count })
            });
            let stays = counts.stays.get(id.index()).copied().unwrap_or_default();
            Visited { node: cache.key(row).node(), edges: edges.collect(), stays }
        };
        Visits {
            start: cache.known_start().map(|(row, _)| cache.id(row)),
            states: (0..cache.state_count()).map(StateId::new).map(state).collect(),
            questions: Arc::default(),
        }
    }
}
