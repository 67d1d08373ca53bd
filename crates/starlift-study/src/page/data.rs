//! What the page's script runs on, as JSON. `script/data.js` describes each field.

use std::collections::{BTreeMap, HashMap};

use serde::Serialize;
use serde_json::{Value, json};
use starlift_syntax::internal::{PartKind, Side};

use crate::draw::{Graph, shorten};
use crate::machine::alphabet::Spelling;
use crate::machine::flat::{KINDS, Kind, holds};
use crate::machine::{Label, Machine};
use crate::subject::Subject;
use crate::written::Written;
use crate::written::located::{Ask, Located};

/// The most states and edges of one automaton, together. It keeps a page to a few megabytes.
pub const MAX_SIZE: usize = 120_000;
const MAX_LABEL: usize = 120;

#[derive(Debug, Default, Serialize)]
pub struct Data {
    searchable: bool,
    keeps: bool,
    groups: BTreeMap<u32, [usize; 2]>,
    unit: &'static str,
    symbols: Vec<Vec<[u32; 2]>>,
    kinds: Vec<usize>,
    words: Vec<String>,
    automata: BTreeMap<&'static str, Automaton>,
    questions: Vec<Question>,
}

#[derive(Debug, Serialize)]
struct Question {
    behind: bool,
    body: Automaton,
}

#[derive(Debug, Serialize)]
struct Automaton {
    labels: Vec<Value>,
    states: Vec<State>,
}

#[derive(Debug, Default, Serialize)]
struct State {
    /// For each, the index of its label and its target.
    edges: Vec<[usize; 2]>,
    #[serde(skip_serializing_if = "String::is_empty")]
    name: String,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    accepting: bool,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    hopeless: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    span: Option<[usize; 2]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    merged: Option<usize>,
}

impl Data {
    pub fn new(subject: &Subject, written: Option<&Written<'_>>) -> Data {
        let mut data = Data {
            searchable: subject.searchable().is_some(),
            keeps: subject.pattern().is_ok_and(|pattern| pattern.parsed.flavor.has_keep),
            unit: subject.unit().noun(),
            ..Data::default()
        };
        let mut pending = Vec::from_iter(written.map(|written| &written.root));
        while let Some(part) = pending.pop() {
            pending.extend(&part.subs);
            if let PartKind::Group { index: Some(index), .. } = part.kind {
                data.groups.insert(index, [part.span.start, part.span.end]);
            }
        }
        data
    }

    pub fn has(&self, id: &str) -> bool {
        self.automata.contains_key(id)
    }

    pub fn add_nfa(&mut self, nfa: &Located) {
        let question = |(side, body): &(Side, Located)| {
            Some(Question {
                behind: *side == Side::Behind,
                body: Automaton::runnable(&body.machine, &body.asks)?,
            })
        };
        let questions = nfa.questions.iter().map(question).collect();
        let (Some(mut automaton), Some(questions)) =
            (Automaton::runnable(&nfa.machine, &nfa.asks), questions)
        else {
            return;
        };
        let (alphabet, useful) = (&nfa.machine.alphabet, nfa.machine.useful());
        let codes = |&(first, last): &(char, char)| [first.into(), last.into()];
        self.symbols = alphabet
            .blocks
            .iter()
            .map(|block| block.ranges().iter().map(codes).collect())
            .collect();
        self.kinds = alphabet
            .symbols()
            .map(|s| Kind::of(alphabet.unit, alphabet.first(s)) as usize)
            .collect();
        (self.words, self.questions) = (alphabet.words.clone(), questions);
        for (id, state) in automaton.states.iter_mut().enumerate() {
            state.hopeless = !useful[id];
            state.span = nfa.spans.get(id).map(|span| [span.start, span.end]);
        }
        self.automata.insert("nfa", automaton);
    }

    /// The script walks the DFA, each of whose states names its state of the minimal DFA.
    pub fn add_dfas(&mut self, dfa: &Machine, min: &Machine) {
        let owners = min.owners();
        let [mut dfa, min] =
            [dfa, min].map(|machine| Automaton::runnable(machine, &HashMap::new()));
        for (id, state) in dfa.iter_mut().flat_map(|dfa| &mut dfa.states).enumerate() {
            state.merged = owners.get(&id).copied();
        }
        self.automata
            .extend(dfa.map(|dfa| ("dfa", dfa)).into_iter().chain(min.map(|min| ("min", min))));
    }

    /// An automaton that is only looked at.
    pub fn add_graph(&mut self, id: &'static str, graph: &Graph) {
        self.automata
            .extend(Automaton::new(graph, |_, _| json!({})).map(|automaton| (id, automaton)));
    }
}

impl Automaton {
    /// With what each label means. `None` if it is too large.
    fn runnable(machine: &Machine, asks: &HashMap<usize, Ask>) -> Option<Automaton> {
        let meaning = |from: usize, nth: usize| match machine.states[from].edges[nth].label {
            Label::Symbols(symbols) => json!({"reads": symbols.iter().collect::<Vec<_>>()}),
            Label::Assertion(look) => {
                json!({"holds": KINDS.map(|before| KINDS.map(|after| holds(look, before, after)))})
            }
            Label::Probe(_) => {
                let Ask { question, negated, words } = &asks[&from];
                json!({"asks": {"question": question, "negated": negated, "words": words}})
            }
            Label::Epsilon => json!({}),
        };
        let (states, edges) = machine.size();
        (states + edges <= MAX_SIZE)
            .then(|| Automaton::new(&machine.graph(Spelling::Short), meaning))?
    }

    /// `None` if it is too large.
    fn new(graph: &Graph, meaning: impl Fn(usize, usize) -> Value) -> Option<Automaton> {
        if graph.states.iter().map(|state| 1 + state.edges.len()).sum::<usize>() > MAX_SIZE {
            return None;
        }
        let (mut labels, mut known, mut states) = (Vec::new(), HashMap::new(), Vec::new());
        for (from, state) in graph.states.iter().enumerate() {
            let edges = state.edges.iter().enumerate().map(|(nth, edge)| {
                // Two questions can have the same words.
                let condition = edge.assertion.then(|| meaning(from, nth).to_string());
                let index =
                    *known.entry((&edge.label, &edge.action, condition)).or_insert_with(|| {
                        let (mut label, slash) =
                            (meaning(from, nth), if edge.action.is_empty() { "" } else { " / " });
                        label["text"] =
                            shorten(&format!("{}{slash}{}", edge.label, edge.action), MAX_LABEL)
                                .into();
                        labels.push(label);
                        labels.len() - 1
                    });
                [index, edge.to]
            });
            let (name, accepting) = (shorten(&state.name, MAX_LABEL), state.accepting);
            states.push(State { edges: edges.collect(), name, accepting, ..State::default() });
        }
        Some(Automaton { labels, states })
    }
}
