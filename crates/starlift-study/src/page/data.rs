//! What the page's script runs on, as JSON. `script/data.js` describes each field.

use std::collections::{BTreeMap, HashMap};

use serde::Serialize;
use serde_json::{Value, json};
use starlift_syntax::internal::PartKind;

use crate::draw::{Graph, shorten};
use crate::machine::alphabet::Spelling;
use crate::machine::flat::{KINDS, Kind, holds};
use crate::machine::{Label, Machine};
use crate::subject::Subject;
use crate::written::Written;
use crate::written::located::Located;

/// The most states and edges of one automaton, together. It keeps a page to a few megabytes.
pub const MAX_SIZE: usize = 120_000;
const MAX_LABEL: usize = 120;

#[derive(Default, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Data {
    text: String,
    searchable: bool,
    groups: BTreeMap<u32, Value>,
    unit: &'static str,
    symbols: Vec<Vec<[u32; 2]>>,
    kinds: Vec<usize>,
    words: Vec<String>,
    first_slots: Vec<usize>,
    automata: BTreeMap<&'static str, Automaton>,
}

#[derive(Serialize)]
struct Automaton {
    labels: Vec<Value>,
    states: Vec<State>,
}

#[derive(Default, Serialize)]
struct State {
    /// For each, the index of its label, its target, and then any slots.
    edges: Vec<Vec<usize>>,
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
    pub fn new(subject: &Subject, written: Option<&Written<'_>>, text: &str) -> Data {
        let mut data = Data {
            text: text.into(),
            searchable: subject.searchable().is_some(),
            ..Data::default()
        };
        let mut pending = Vec::from_iter(written.map(|written| &written.root));
        while let Some(part) = pending.pop() {
            pending.extend(&part.subs);
            if let PartKind::Group { index: Some(index), name } = &part.kind {
                data.groups.insert(
                    *index,
                    json!({"name": name, "span": [part.span.start, part.span.end]}),
                );
            }
        }
        data
    }

    pub fn can_step(&self) -> bool {
        self.has("nfa")
    }

    pub fn has(&self, id: &str) -> bool {
        self.automata.contains_key(id)
    }

    pub fn add_nfa(&mut self, nfa: &Located) {
        let (alphabet, useful) = (&nfa.machine.alphabet, nfa.machine.useful());
        self.unit = alphabet.unit.noun();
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
        self.words = alphabet.words.clone();
        self.first_slots = nfa.first_slots.clone();
        for (id, state) in self.add_machine("nfa", &nfa.machine).iter_mut().enumerate() {
            state.hopeless = !useful[id];
            state.span = nfa.spans.get(id).map(|span| [span.start, span.end]);
            for (nth, edge) in state.edges.iter_mut().enumerate() {
                edge.extend(nfa.slots.get(&(id, nth)).into_iter().flatten());
            }
        }
    }

    /// The script walks the DFA, each of whose states names its state of the minimal DFA.
    pub fn add_dfas(&mut self, dfa: &Machine, min: &Machine) {
        let owners = min.owners();
        let states = self.add_machine("dfa", dfa);
        states
            .iter_mut()
            .enumerate()
            .for_each(|(id, state)| state.merged = owners.get(&id).copied());
        self.add_machine("min", min);
    }

    /// An automaton that is only looked at.
    pub fn add_graph(&mut self, id: &'static str, graph: &Graph) {
        self.add(id, graph, |_, _| json!({}));
    }

    fn add_machine(&mut self, id: &'static str, machine: &Machine) -> &mut [State] {
        if machine.size().0 + machine.size().1 > MAX_SIZE {
            return &mut [];
        }
        let meaning = |from: usize, nth: usize| match machine.states[from].edges[nth].label {
            Label::Symbols(symbols) => json!({"reads": symbols.iter().collect::<Vec<_>>()}),
            Label::Assertion(look) => {
                json!({"holds": KINDS.map(|before| KINDS.map(|after| holds(look, before, after)))})
            }
            Label::Epsilon | Label::Probe(_) => json!({}),
        };
        self.add(id, &machine.graph(Spelling::Short), meaning)
    }

    /// Gives no states if the graph is too large.
    fn add(
        &mut self,
        id: &'static str,
        graph: &Graph,
        meaning: impl Fn(usize, usize) -> Value,
    ) -> &mut [State] {
        if graph.states.iter().map(|state| 1 + state.edges.len()).sum::<usize>() > MAX_SIZE {
            return &mut [];
        }
        let (mut labels, mut known, mut states) = (Vec::new(), HashMap::new(), Vec::new());
        for (from, state) in graph.states.iter().enumerate() {
            let edges = state.edges.iter().enumerate().map(|(nth, edge)| {
                let index = *known
                    .entry((&edge.label, &edge.action, edge.assertion))
                    .or_insert_with(|| {
                        let (mut label, slash) =
                            (meaning(from, nth), if edge.action.is_empty() { "" } else { " / " });
                        label["text"] =
                            shorten(&format!("{}{slash}{}", edge.label, edge.action), MAX_LABEL)
                                .into();
                        labels.push(label);
                        labels.len() - 1
                    });
                vec![index, edge.to]
            });
            let (name, accepting) = (shorten(&state.name, MAX_LABEL), state.accepting);
            states.push(State { edges: edges.collect(), name, accepting, ..State::default() });
        }
        &mut self.automata.entry(id).or_insert(Automaton { labels, states }).states
    }

    /// In JSON `<` occurs only inside strings, where its escape keeps it from ending the element.
    pub fn to_json(&self) -> String {
        serde_json::to_string(self).expect("the keys are plain").replace('<', r"\u003c")
    }
}
