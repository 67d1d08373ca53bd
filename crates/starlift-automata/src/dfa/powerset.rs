//! The powerset construction, under a budget of states, bytes and work.
//!
//! A state is *expanded* when all its edges are built. [`powerset`] expands every state. A
//! [`Powerset`] lets the caller choose, so that an automaton too large to build whole still yields
//! the part that real text visits; edges to the other states become exits.

use std::collections::{BinaryHeap, VecDeque};
use std::fmt;

use rustc_hash::FxHashSet;
use starlift_runtime::ByteSet;

use super::{Action, Actions, Dfa, Edge, Origins, Target, renumber};
use crate::lazy::Visits;
use crate::nfa::Nfa;
use crate::subset::{Keys, Registers, Step, Subsets};
use crate::{Mode, Node, StateId, Tags};

/// What a construction may use.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Budget {
    /// The most states to expand.
    pub states: usize,
    /// The most bytes of memory.
    pub bytes: usize,
    /// The most steps, each about one NFA state visited.
    pub work: usize,
}

impl Default for Budget {
    /// Enough for some thousand states of an everyday pattern, and spent within half a second.
    fn default() -> Budget {
        Budget { states: 20_000, bytes: 32 << 20, work: 40_000_000 }
    }
}

/// The part of the budget that ran out, with its limit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OverBudget {
    /// [`Budget::states`].
    States(usize),
    /// [`Budget::bytes`].
    Bytes(usize),
    /// [`Budget::work`].
    Work(usize),
    /// The group positions need more than [`Powerset::MAX_REGISTERS`].
    Registers,
}

impl fmt::Display for OverBudget {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            OverBudget::States(limit) => write!(f, "the DFA has more than {limit} states"),
            OverBudget::Bytes(limit) => write!(f, "the DFA takes more than {limit} bytes"),
            OverBudget::Work(limit) => write!(f, "the DFA takes more than {limit} steps to build"),
            OverBudget::Registers => {
                write!(f, "the DFA needs more than {} registers", Powerset::MAX_REGISTERS)
            }
        }
    }
}

impl std::error::Error for OverBudget {}

/// Builds the whole DFA.
pub fn powerset(nfa: &Nfa, mode: Mode, budget: Budget) -> Result<Dfa, OverBudget> {
    let mut construction = Powerset::new(nfa, mode, budget)?;
    construction.spread(ByteSet::ALL, usize::MAX)?;
    Ok(construction.finish())
}

/// A construction in progress. After an error it can still be finished, as a partial DFA.
#[derive(Debug)]
pub struct Powerset<'n> {
    nfa: &'n Nfa,
    mode: Mode,
    budget: Budget,
    subsets: Subsets,
    registers: Option<Registers>,
    keys: Keys,
    /// Each known state's edges, which are none until it is expanded.
    rows: Vec<Vec<Edge>>,
    actions: Actions,
    expanded: usize,
    action_bytes: usize,
    work: usize,
}

impl<'n> Powerset<'n> {
    /// More than this, and moving positions around costs more than a second pass would.
    pub const MAX_REGISTERS: usize = 512;

    /// Begins a construction by expanding the start state.
    pub fn new(nfa: &'n Nfa, mode: Mode, budget: Budget) -> Result<Powerset<'n>, OverBudget> {
        let registers = match mode.tags {
            Tags::None => None,
            _ => Some(Registers::new(nfa, mode).ok_or(OverBudget::Registers)?),
        };
        let mut this = Powerset {
            nfa,
            mode,
            budget,
            subsets: Subsets::new(nfa, mode),
            registers,
            keys: Keys::default(),
            rows: vec![Vec::new()],
            actions: Actions::new(),
            expanded: 0,
            action_bytes: 0,
            work: 0,
        };
        this.subsets.start(nfa);
        this.keys.intern(this.subsets.target());
        this.expand(Dfa::START)?;
        Ok(this)
    }

    /// The number of expanded states.
    pub fn expanded(&self) -> usize {
        self.expanded
    }

    /// Expands the states that the visited edges lead to, behind the busiest edges first, so that a
    /// budget that runs out has gone to the states that matter.
    pub fn follow(&mut self, visits: &Visits) -> Result<(), OverBudget> {
        // Walk the lazy DFA and this one in step, as pairs of states. A lazy state may pair with
        // several of these, which also differ in their registers.
        let start = visits.start().map(|visited| (u32::MAX, visited, Dfa::START));
        let (mut pending, mut seen) = (BinaryHeap::from_iter(start), FxHashSet::default());
        while let Some((_, visited, id)) = pending.pop() {
            if !seen.insert((visited, id)) || visits.state(visited).node != self.keys.get(id).node()
            {
                continue;
            }
            self.expand(id)?;
            self.work += visits.state(visited).edges.len();
            self.check()?;
            pending.extend(visits.state(visited).edges.iter().filter_map(|taken| {
                match self.rows[id.index()][taken.column.index()].target {
                    Target::State(next) => Some((taken.count, taken.target?, next)),
                    _ => None,
                }
            }));
        }
        Ok(())
    }

    /// Expands up to `more` states, nearest first, that the expanded ones reach on `bytes`.
    pub fn spread(&mut self, bytes: ByteSet, mut more: usize) -> Result<(), OverBudget> {
        let classes = self.nfa.classes();
        let followed: Vec<bool> = (classes.columns())
            .map(|column| classes.first(column).is_none_or(|first| bytes.contains(first)))
            .collect();
        let known = (0..self.rows.len()).filter(|&index| !self.rows[index].is_empty());
        let mut queue: VecDeque<StateId> = known.map(StateId::new).collect();
        while let Some(id) = queue.pop_front() {
            let reads = self.keys.get(id).node() == Node::Read;
            for column in (0..followed.len()).filter(|&column| followed[column] || !reads) {
                if let Target::State(next) = self.rows[id.index()][column].target
                    && self.rows[next.index()].is_empty()
                {
                    let Some(left) = more.checked_sub(1) else { return Ok(()) };
                    more = left;
                    self.expand(next)?;
                    queue.push_back(next);
                }
            }
        }
        Ok(())
    }

    /// The DFA of the expanded states.
    pub fn finish(self) -> Dfa {
        let exits = |edge: &Edge| match edge.target {
            Target::State(next) if self.rows[next.index()].is_empty() => Edge::EXIT,
            _ => *edge,
        };
        let (order, edges) =
            renumber(Dfa::START, self.rows.len(), |id| self.rows[id.index()].iter().map(exits));
        let threads = |&id: &StateId| self.keys.get(id).states(Some(self.nfa.start())).collect();
        Dfa {
            mode: self.mode,
            classes: self.nfa.classes().clone(),
            nodes: order.iter().map(|&id| self.keys.get(id).node()).collect(),
            edges,
            register_count: self.registers.as_ref().map_or(0, Registers::count),
            pattern_count: self.nfa.pattern_count(),
            origins: Origins::Threads(order.iter().map(threads).collect()),
            actions: self.actions.list,
        }
    }

    fn expand(&mut self, id: StateId) -> Result<(), OverBudget> {
        if !self.rows[id.index()].is_empty() {
            return Ok(());
        }
        if self.expanded >= self.budget.states {
            return Err(OverBudget::States(self.budget.states));
        }
        let classes = self.nfa.classes();
        let outcomes = self.keys.get(id).node().outcomes();
        let mut row = vec![Edge::STOP; classes.stride()];
        for column in classes.columns().take(outcomes.unwrap_or(usize::MAX)) {
            self.check()?;
            let from = self.keys.get(id);
            let step = self.subsets.step(self.nfa, id, from, column);
            self.work += self.subsets.width();
            let edge = &mut row[column.index()];
            if step != Step::Probe {
                let accept = self.subsets.accepted().first().copied();
                let mut action = Action { accept, ..Action::default() };
                if let Some(registers) = &mut self.registers {
                    self.work += registers.assign(&mut self.subsets, from, step, &mut action);
                }
                // The list and the map each hold a copy.
                let size = 2 * (size_of_val(&action.moves[..]) + size_of_val(&action.writes[..]));
                let known = self.actions.list.len();
                edge.action = self.actions.intern(action);
                self.action_bytes += size * (self.actions.list.len() - known);
            }
            if step != Step::Stop {
                edge.target = Target::State(self.keys.intern(self.subsets.target()));
                self.rows.resize(self.keys.len(), Vec::new());
            }
        }
        self.check()?;
        self.rows[id.index()] = row;
        self.expanded += 1;
        Ok(())
    }

    fn check(&self) -> Result<(), OverBudget> {
        let rows = self.expanded * self.nfa.classes().stride() * size_of::<Edge>();
        if self.keys.bytes() + rows + self.action_bytes > self.budget.bytes {
            Err(OverBudget::Bytes(self.budget.bytes))
        } else if self.work > self.budget.work {
            Err(OverBudget::Work(self.budget.work))
        } else if self.registers.as_ref().is_some_and(|r| r.count() > Powerset::MAX_REGISTERS) {
            Err(OverBudget::Registers)
        } else {
            Ok(())
        }
    }
}
