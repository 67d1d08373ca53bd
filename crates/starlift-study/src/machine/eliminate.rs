//! An automaton back to a pattern, by state elimination.
//!
//! Edges are labelled with expressions, and the automaton gets a new start and a new end. Removing
//! a state with the loop `L` replaces each way through it, in by `A` and out by `B`, with one edge
//! `A L* B`. When only the two new states are left, the edge between them is the answer. Its length
//! depends on the order, so the next to go is the state whose removal adds least (Delgado and Morais).

use std::collections::{BTreeMap, BTreeSet};

use super::alphabet::Unit;
use super::expression::{Expression, Notation};
use super::{Label, Machine};
use crate::Error;

/// The most states, and the most symbols and operators on all edges together. The answer can be
/// exponential in the number of states.
const MAX_STATES: usize = 2000;
const MAX_SIZE: usize = 200_000;
/// Deeper than this, the answer might not parse again.
const MAX_DEPTH: usize = 120;

/// A pattern for the language of `machine`, which must have no assertions. One over words must be a
/// DFA, and its pattern has a space between words.
pub fn pattern(machine: &Machine, notation: Notation) -> Result<String, Error> {
    let count = machine.states.len();
    if count > MAX_STATES {
        return Err(Error::new(format_args!(
            "the automaton has {count} states, and the limit for state elimination is {MAX_STATES}"
        )));
    }
    let (start, end) = (count, count + 1);
    let mut graph = Graph::new(count + 2);
    let label = |label: &Label, gap: &str| match *label {
        Label::Symbols(symbols) if machine.alphabet.unit == Unit::Word => {
            let word = |symbol| Expression::text(format!("{gap}{}", machine.alphabet.word(symbol)));
            symbols.iter().map(word).reduce(Expression::or).expect("an edge reads something")
        }
        Label::Symbols(symbols) => Expression::symbols(symbols),
        _ => Expression::epsilon(),
    };
    let useful = machine.useful();
    for (id, state) in machine.states.iter().enumerate().filter(|(id, _)| useful[*id]) {
        // The first word has no space before it, so there the new start stands in for the old.
        let stands_in = id == 0 && machine.alphabet.unit == Unit::Word;
        for (from, gap) in [(id, " ")].into_iter().chain(stands_in.then_some((start, ""))) {
            for edge in state.edges.iter().filter(|edge| useful[edge.to]) {
                graph.add(from, label(&edge.label, gap), edge.to)?;
            }
            if state.accepting {
                graph.add(from, Expression::epsilon(), end)?;
            }
        }
        if id == 0 && !stands_in {
            graph.add(start, Expression::epsilon(), 0)?;
        }
    }
    let mut left: BTreeSet<_> = (0..count).collect();
    while let Some(&state) = left.iter().rev().min_by_key(|&&state| graph.growth(state)) {
        left.remove(&state);
        graph.remove(state)?;
    }
    match graph.edges[start].get(&end) {
        Some(expression) => expression.write(&machine.alphabet, notation),
        None => Ok(notation.nothing().into()),
    }
}

struct Graph {
    /// For each state, the label of its edge to each other.
    edges: Vec<BTreeMap<usize, Expression>>,
    sources: Vec<BTreeSet<usize>>,
    /// The size of all labels together.
    size: usize,
}

impl Graph {
    fn new(states: usize) -> Graph {
        Graph {
            edges: vec![BTreeMap::new(); states],
            sources: vec![BTreeSet::new(); states],
            size: 0,
        }
    }

    fn add(&mut self, from: usize, label: Expression, to: usize) -> Result<(), Error> {
        let label = match self.take(from, to) {
            Some(parallel) => parallel.or(label),
            None => label,
        };
        self.size += label.size();
        if self.size > MAX_SIZE || label.depth() > MAX_DEPTH {
            return Err(Error::new(format_args!(
                "the pattern would be too long: it needs over {MAX_SIZE} symbols and operators, or \
                 nests over {MAX_DEPTH} deep; try a smaller automaton"
            )));
        }
        self.edges[from].insert(to, label);
        self.sources[to].insert(from);
        Ok(())
    }

    fn take(&mut self, from: usize, to: usize) -> Option<Expression> {
        self.sources[to].remove(&from);
        self.edges[from].remove(&to).inspect(|label| self.size -= label.size())
    }

    /// By how much the labels would grow if `state` went: each is copied once for each way through.
    fn growth(&self, state: usize) -> isize {
        let size = |from: usize, to: usize| self.edges[from].get(&to).map_or(0, Expression::size);
        let total = |sizes: &mut dyn Iterator<Item = usize>| {
            sizes.fold((0, 0), |(count, sum), size| (count + 1, sum + size as isize))
        };
        let other = |id: &&usize| **id != state;
        let (ins, into) =
            total(&mut self.sources[state].iter().filter(other).map(|&from| size(from, state)));
        let (outs, out) =
            total(&mut self.edges[state].keys().filter(other).map(|&to| size(state, to)));
        into * (outs - 1) + out * (ins - 1) + size(state, state) as isize * (ins * outs - 1)
    }

    fn remove(&mut self, state: usize) -> Result<(), Error> {
        let again = self.take(state, state).map_or(Expression::epsilon(), Expression::star);
        let targets: Vec<_> = self.edges[state].keys().copied().collect();
        let exits: Vec<_> =
            targets.into_iter().filter_map(|to| Some((self.take(state, to)?, to))).collect();
        for from in self.sources[state].clone() {
            let way_in = self.take(from, state).expect("a source has an edge").then(&again);
            for (way_out, to) in &exits {
                self.add(from, way_in.then(way_out), *to)?;
            }
        }
        Ok(())
    }
}
