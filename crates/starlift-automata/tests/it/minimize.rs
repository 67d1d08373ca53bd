//! Hopcroft's algorithm merges the same states as Moore's.

use std::collections::{BTreeMap, BTreeSet};

use starlift_automata::dfa::{Budget, Dfa, Edge, Origins, Target, minimize, prune};
use starlift_automata::{StateId, powerset};

use crate::{modes, nfa, small_nfas};

/// The classes of equivalent states, among the start and those that can still accept.
fn moore(dfa: &Dfa) -> BTreeSet<Vec<StateId>> {
    let mut useful = BTreeSet::new();
    let live = |useful: &BTreeSet<StateId>, edge: &Edge| match edge.target {
        Target::State(next) => useful.get(&next).copied(),
        _ => None,
    };
    while let Some(id) = dfa.ids().find(|&id| {
        let helps =
            |edge: &Edge| dfa.action(*edge).accept.is_some() || live(&useful, edge).is_some();
        !useful.contains(&id) && dfa.edges(id).any(|edge| helps(&edge))
    }) {
        useful.insert(id);
    }
    // A state's edge for each byte, and then those that take none.
    let row = |id| {
        let branches = dfa.branches(id).iter();
        let on = |byte| branches.clone().find(|branch| branch.bytes.contains(byte));
        let others = branches.clone().filter(|branch| branch.bytes.is_empty());
        (0..=u8::MAX).filter_map(on).chain(others).map(|branch| branch.edge).collect()
    };
    let rows: Vec<Vec<Edge>> = dfa.ids().map(row).collect();
    let (mut class_of, mut count) = (vec![0; dfa.state_count()], 0);
    loop {
        let mut classes: BTreeMap<_, Vec<StateId>> = BTreeMap::new();
        for &id in &useful {
            let edge =
                |edge: &Edge| (edge.action, live(&useful, edge).map(|to| class_of[to.index()]));
            let row: Vec<_> = rows[id.index()].iter().map(edge).collect();
            classes.entry((dfa.node(id), row)).or_default().push(id);
        }
        if std::mem::replace(&mut count, classes.len()) == classes.len() {
            return classes.into_values().collect();
        }
        for (class, members) in classes.values().enumerate() {
            members.iter().for_each(|id| class_of[id.index()] = class);
        }
    }
}

#[test]
fn hopcroft_agrees_with_moore() {
    let larger =
        ["[ab]*a[ab]{3}", "(a|ab)(c|bcd)(d*)", r"\b(?:tap|top|taps|tops)\b", "(?:a{2,3}b?){2}"];
    let mut merged = 0;
    for (name, nfa) in small_nfas().chain(larger.map(|pattern| (pattern.into(), nfa(&[pattern])))) {
        for mode in modes() {
            let dfa = prune(&powerset(&nfa, mode, Budget::default()).unwrap());
            let (minimal, expected) = (minimize(&dfa), moore(&dfa));
            let Origins::Merged(classes) = minimal.origins() else { panic!("no classes") };
            if expected.is_empty() {
                assert_eq!(minimal.state_count(), 1, "{name}, {mode:?}");
                continue;
            }
            assert_eq!(BTreeSet::from_iter(classes.clone()), expected, "{name}, {mode:?}");
            merged += classes.iter().filter(|class| class.len() > 1).count();
        }
    }
    assert!(merged > 100);
}
