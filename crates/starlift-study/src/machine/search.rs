//! The matcher's own DFA as something to show.
//!
//! It accepts on edges, one byte late. A state is drawn as accepting if it accepts at the end of the
//! text, and an edge that acts and then ends the search leads to one extra state. An edge that
//! leaves a partial DFA leads to another.

use starlift_automata::Node;
use starlift_automata::dfa::{Dfa, Edge, Origins, Target};
use starlift_automata::nfa::Nfa;

use super::alphabet::Alphabet;
use super::{Label, Machine, State};

/// `dfa`, which was made from `nfa` or from a DFA of it.
pub fn from_dfa(dfa: &Dfa, nfa: &Nfa) -> Machine {
    let mut nfa_numbers = vec![0; nfa.state_count()];
    nfa.breadth_first().iter().enumerate().for_each(|(n, id)| nfa_numbers[id.index()] = n);
    let (stop, exit) = (dfa.state_count(), dfa.state_count() + 1);
    let mut states = Vec::new();
    for id in dfa.ids() {
        let members = match dfa.origins() {
            Origins::Threads(all) => {
                all[id.index()].iter().map(|n| nfa_numbers[n.index()]).collect()
            }
            Origins::Merged(all) => all[id.index()].iter().map(|old| old.index()).collect(),
            Origins::Unknown => Vec::new(),
        };
        let mut state = State { members, ..State::default() };
        let mut edges: Vec<(Label, Edge)> = Vec::new();
        if dfa.node(id) == Node::Read {
            let at_end = dfa.at_edge(id);
            edges.extend(dfa.byte_edges(id).into_iter().map(|(set, e)| (Label::Symbols(set), e)));
            state.accepting = dfa.accepts_at_end(id);
            match at_end.target {
                Target::State(_) => edges.push((Label::Probe("end".into()), at_end)),
                _ if state.accepting => state.note = format!("at end: {}", dfa.action(at_end)),
                _ => {}
            }
        } else {
            edges.extend(dfa.labelled_edges(id).into_iter().map(|(q, e)| (Label::Probe(q), e)));
        }
        for (label, edge) in edges.into_iter().filter(|(_, edge)| *edge != Edge::STOP) {
            let to = match edge.target {
                Target::State(to) => to.index(),
                Target::Stop => stop,
                Target::Exit => exit,
            };
            state.link(label, to, dfa.action(edge).to_string());
        }
        states.push(state);
    }
    let last = states.iter().flat_map(|state| &state.edges).map(|edge| edge.to).max().unwrap_or(0);
    let extra = ["stop", "exit"].into_iter().zip(stop..=last);
    states.extend(extra.map(|(name, _)| State { name: name.into(), ..State::default() }));
    Machine::new(Alphabet::bytes(), states)
}
