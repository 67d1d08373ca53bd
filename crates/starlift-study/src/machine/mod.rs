//! An automaton over symbols, in the one form that is shown, traced and compared.

pub mod alphabet;
pub mod eliminate;
pub mod expression;
pub mod flat;
pub mod fold;
pub mod passes;
pub mod search;
pub mod steps;
mod table;
pub mod textbook;
pub mod words;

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

impl Label {
    /// What it reads.
    pub fn symbols(&self) -> ByteSet {
        if let Label::Symbols(symbols) = self { *symbols } else { ByteSet::EMPTY }
    }
}

impl State {
    /// What some edge of it reads.
    pub fn symbols(&self) -> ByteSet {
        self.edges.iter().map(|edge| edge.label.symbols()).collect()
    }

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

    /// For each state, whether some path leads from it to an accepting one.
    pub fn useful(&self) -> Vec<bool> {
        let targets = |id: usize| self.states[id].edges.iter().map(|edge| edge.to);
        reaching(self.states.iter().map(|state| state.accepting).collect(), targets)
    }

    /// Gives each state of a DFA an edge for each of `symbols`, to a dead state if it has none. The
    /// dead state is a new one, unless the DFA has one already.
    pub fn complete(&mut self, symbols: ByteSet, reuse: Option<usize>) {
        if self.states.iter().all(|state| symbols.is_subset(state.symbols())) {
            return;
        }
        let dead = reuse.unwrap_or(self.states.len());
        self.states
            .extend(reuse.is_none().then(|| State { name: "dead".into(), ..State::default() }));
        for state in self.states.iter_mut().filter(|state| !symbols.is_subset(state.symbols())) {
            state.link(Label::Symbols(symbols - state.symbols()), dead, String::new());
        }
    }

    fn drawn(&self, Edge { label, to, action }: &Edge, spelling: Spelling) -> draw::Edge {
        let text = match label {
            Label::Symbols(symbols) => self.alphabet.label(*symbols, spelling),
            Label::Epsilon => "ε".into(),
            Label::Assertion(look) => look.to_string(),
            Label::Probe(question) => question.clone(),
        };
        let assertion = matches!(label, Label::Assertion(_) | Label::Probe(_));
        draw::Edge { assertion, action: action.clone(), ..draw::Edge::new(text, *to) }
    }

    pub fn graph(&self, spelling: Spelling) -> Graph {
        // Spelling a large class takes a millisecond, so each is spelled once.
        let mut labels = HashMap::new();
        let mut edge = |edge: &Edge| match edge.label {
            Label::Symbols(set) => {
                let text = labels.entry(set).or_insert_with(|| self.alphabet.label(set, spelling));
                draw::Edge { action: edge.action.clone(), ..draw::Edge::new(&*text, edge.to) }
            }
            _ => self.drawn(edge, spelling),
        };
        // A program finds members by their ids, and a person by their names.
        let named = !self.member_names.is_empty();
        let keep_ids = !named || spelling == Spelling::Exact;
        let states = self.states.iter().map(|state| draw::State {
            accepting: state.accepting,
            name: state.name.clone(),
            members: if keep_ids { state.members.clone() } else { Vec::new() },
            note: if named && !state.members.is_empty() {
                self.members(state)
            } else {
                state.note.clone()
            },
            edges: state.edges.iter().map(&mut edge).collect(),
        });
        Graph { start: 0, states: states.collect(), words: self.alphabet.words.clone() }
    }
}

/// For each node of a graph, whether a path leads from it to one that is `marked`.
fn reaching<T: Iterator<Item = usize>>(
    mut marked: Vec<bool>,
    targets: impl Fn(usize) -> T,
) -> Vec<bool> {
    let mut sources = vec![Vec::new(); marked.len()];
    (0..marked.len()).for_each(|id| targets(id).for_each(|to| sources[to].push(id)));
    let mut pending: Vec<_> = (0..marked.len()).filter(|&id| marked[id]).collect();
    while let Some(id) = pending.pop() {
        pending.extend(sources[id].iter().filter(|&&s| !std::mem::replace(&mut marked[s], true)));
    }
    marked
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
