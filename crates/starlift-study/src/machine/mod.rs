//! An automaton over symbols, in the one form that is shown, traced and compared.

pub mod alphabet;
pub mod flat;
pub mod passes;
pub mod search;
mod table;
pub mod textbook;

use std::collections::HashMap;

use starlift_runtime::ByteSet;
use starlift_syntax::internal::{Look, visible};

use self::alphabet::{Alphabet, Spelling};
use crate::draw::{self, Drawing, Graph};
use crate::{Error, Format};

/// An NFA or a DFA. State 0 is the start.
#[derive(Clone, Debug)]
pub struct Machine {
    pub alphabet: Alphabet,
    pub states: Vec<State>,
    /// What the stage before calls its states. Empty if it only numbers them.
    pub member_names: Vec<String>,
}

#[derive(Clone, Debug, Default)]
pub struct State {
    pub accepting: bool,
    /// The name that the user gave it, if any.
    pub name: String,
    /// The states of the stage before that it stands for.
    pub members: Vec<usize>,
    pub note: String,
    pub edges: Vec<Edge>,
}

#[derive(Clone, Debug)]
pub struct Edge {
    pub label: Label,
    pub to: usize,
    /// What a search automaton does on the way.
    pub action: String,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Label {
    Symbols(ByteSet),
    Epsilon,
    Assertion(Look),
    /// A search automaton's question about the text around it.
    Probe(String),
}

impl State {
    /// Adds an edge, or widens the parallel one.
    pub fn link(&mut self, label: Label, to: usize, action: String) {
        for edge in self.edges.iter_mut().filter(|edge| edge.to == to && edge.action == action) {
            match (&mut edge.label, &label) {
                (Label::Symbols(known), Label::Symbols(more)) => return *known |= *more,
                (known, label) if known == label => return,
                _ => {}
            }
        }
        self.edges.push(Edge { label, to, action });
    }

    /// Where a DFA goes on `symbol`.
    pub fn next(&self, symbol: u8) -> Option<usize> {
        self.targets(symbol).next()
    }

    fn targets(&self, symbol: u8) -> impl Iterator<Item = usize> {
        let reads =
            move |edge: &&Edge| matches!(edge.label, Label::Symbols(s) if s.contains(symbol));
        self.edges.iter().filter(reads).map(|edge| edge.to)
    }
}

/// `{q2,q10}`: names in the order that people count in.
pub fn set_of_names(mut names: Vec<String>) -> String {
    names.sort_by_cached_key(|name| {
        let (stem, digits) =
            name.split_at(name.trim_end_matches(|c: char| c.is_ascii_digit()).len());
        (stem.to_owned(), digits.len(), digits.to_owned())
    });
    format!("{{{}}}", visible(&names.join(",")))
}

impl Machine {
    pub fn new(alphabet: Alphabet, states: Vec<State>) -> Machine {
        Machine { alphabet, states, member_names: Vec::new() }
    }

    /// The name of each state, or nothing if all go by their numbers.
    pub fn names(&self) -> Vec<String> {
        match self.states.iter().all(|state| state.name.is_empty()) {
            true => Vec::new(),
            false => (0..self.states.len()).map(|id| self.name(id)).collect(),
        }
    }

    /// Some of its states, as a set.
    pub fn set(&self, ids: &[usize]) -> String {
        set_of_names(ids.iter().map(|&id| self.name(id)).collect())
    }

    /// The set that `state` stands for, as the stage before names its states.
    pub fn members(&self, state: &State) -> String {
        match &self.member_names[..] {
            [] => draw::set_text(&state.members),
            names => set_of_names(state.members.iter().map(|&id| names[id].clone()).collect()),
        }
    }

    pub fn name(&self, id: usize) -> String {
        let name = &self.states[id].name;
        if name.is_empty() { id.to_string() } else { name.clone() }
    }

    /// For each state of the stage before, the state that it was merged into.
    pub fn owners(&self) -> HashMap<usize, usize> {
        let states = self.states.iter().enumerate();
        states.flat_map(|(id, state)| state.members.iter().map(move |&old| (old, id))).collect()
    }

    pub fn size(&self) -> (usize, usize) {
        (self.states.len(), self.states.iter().map(|state| state.edges.len()).sum())
    }

    fn graph(&self, spelling: Spelling) -> Graph {
        let mut labels = HashMap::new();
        let mut edge = |Edge { label, to, action }: &Edge| {
            let text = match label {
                Label::Symbols(symbols) => labels
                    .entry(*symbols)
                    .or_insert_with(|| self.alphabet.label(*symbols, spelling))
                    .clone(),
                Label::Epsilon => "ε".into(),
                Label::Assertion(look) => look.to_string(),
                Label::Probe(question) => question.clone(),
            };
            let assertion = matches!(label, Label::Assertion(_) | Label::Probe(_));
            draw::Edge { assertion, action: action.clone(), ..draw::Edge::new(text, *to) }
        };
        // A program finds members by their ids, and a person by their names.
        let named = !self.member_names.is_empty();
        let keep_ids = !named || spelling == Spelling::Exact;
        let states = self.states.iter().map(|state| draw::State {
            accepting: state.accepting,
            name: state.name.clone(),
            members: if keep_ids { state.members.clone() } else { Vec::new() },
            note: if named { self.members(state) } else { state.note.clone() },
            edges: state.edges.iter().map(&mut edge).collect(),
        });
        Graph { start: 0, states: states.collect() }
    }
}

impl Drawing for Machine {
    fn render(&self, format: Format) -> Result<String, Error> {
        match format {
            Format::Table => table::write(self),
            Format::Json => self.graph(Spelling::Exact).render(format),
            Format::Svg | Format::Mermaid => {
                self.check_size().and_then(|()| self.graph(Spelling::Short).render(format))
            }
            _ => self.graph(Spelling::Short).render(format),
        }
    }

    fn check_size(&self) -> Result<(), Error> {
        let (states, edges) = self.size();
        Graph::check_counts(states, edges)
    }
}
