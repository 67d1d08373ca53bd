//! The subset construction and minimization, a round at a time, as a course does them on paper.
//!
//! The rounds of the subset construction are read off the finished DFA, so they have its numbers.
//! Minimization is shown by Moore's rounds. They end in the same groups as Hopcroft's algorithm,
//! which the compiler runs, but whose order of work would mean little to a reader.

use std::collections::HashMap;

use starlift_runtime::ByteSet;

use super::alphabet::Spelling;
use super::flat::Flat;
use super::{Machine, table};
use crate::Error;
use crate::columns::align;

/// Refinement can take a round for each state, and each round prints every state.
const MAX_STATES: usize = 300;

fn check_size(dfa: &Machine) -> Result<(), Error> {
    match dfa.states.len() {
        ..=MAX_STATES => Ok(()),
        count => Err(Error::new(format_args!(
            "the DFA has {count} states, and the limit for showing steps is {MAX_STATES}"
        ))),
    }
}

fn first(symbols: ByteSet) -> u8 {
    symbols.iter().next().expect("a column has a symbol")
}

/// How `dfa` comes from `nfa`.
pub fn subsets(nfa: &Machine, dfa: &Machine) -> Result<String, Error> {
    check_size(dfa)?;
    let (flat, columns) = (Flat::new(nfa), table::columns(&[nfa, dfa]));
    let set = |vertices: &[usize]| nfa.set(&flat.states(vertices));
    let describe = |id: usize, is_new: bool| match (is_new, dfa.states[id].accepting) {
        (false, _) => dfa.name(id),
        (true, false) => format!("{} (new)", dfa.name(id)),
        (true, true) => format!("{} (new, accepting)", dfa.name(id)),
    };
    let mut found = vec![(0, flat.closure([0]))];
    let mut out = format!(
        "start: the closure of {} is {}, state {}\n",
        set(&[0]),
        set(&found[0].1),
        describe(0, true)
    );
    let mut done = 0;
    while let Some((id, live)) = found.get(done).cloned() {
        done += 1;
        out += &format!("\nround {done}: state {} = {}\n", dfa.name(id), set(&live));
        let mut rows = vec![["", "reads", "moves to", "closure", "state"].map(String::from).into()];
        for &symbols in &columns {
            let moved = flat.moves(&live, first(symbols));
            let closed = flat.closure(moved.iter().copied());
            let target = dfa.states[id].next(first(symbols));
            let is_new = |to| found.iter().all(|known| known.0 != to);
            let mut outcome = target.map_or("-".into(), |to| describe(to, is_new(to)));
            let is_dead = target.is_none_or(|to| dfa.states[to].members.is_empty());
            if is_dead && !closed.is_empty() {
                outcome += " (no way to accept)";
            }
            let label = nfa.alphabet.label(symbols, Spelling::Short);
            rows.push(vec![String::new(), label, set(&moved), set(&closed), outcome]);
            if let Some(to) = target.filter(|&to| is_new(to)) {
                found.push((to, if is_dead { Vec::new() } else { closed }));
            }
        }
        out += &align(&rows);
    }
    Ok(out + "\nno new set is left, so this is the DFA:\n" + &table::write(dfa)?)
}

/// How `min` comes from `dfa`. A missing edge leads to a group of its own, written `-`.
pub fn refinement(dfa: &Machine, min: &Machine) -> Result<String, Error> {
    check_size(dfa)?;
    let columns = table::columns(&[dfa]);
    let mut groups = number(dfa.states.iter().map(|state| state.accepting));
    let mut out = format!("round 0: accepting or not\n{}", partition(dfa, &groups));
    for round in 1.. {
        let targets = |id: usize| -> Vec<_> {
            columns
                .iter()
                .map(|&set| dfa.states[id].next(first(set)).map(|to| groups[to]))
                .collect()
        };
        let labels = columns.iter().map(|&symbols| dfa.alphabet.label(symbols, Spelling::Short));
        let mut rows =
            vec![["", "group", "state"].map(String::from).into_iter().chain(labels).collect()];
        let mut ids: Vec<_> = (0..groups.len()).collect();
        ids.sort_by_key(|&id| groups[id]);
        rows.extend(ids.into_iter().map(|id| {
            let cells = targets(id).into_iter().map(|group| group.map_or("-".into(), letter));
            [String::new(), letter(groups[id]), dfa.name(id)].into_iter().chain(cells).collect()
        }));
        out += &format!("\nround {round}: the group that each edge leads to\n{}", align(&rows));
        let finer = number((0..groups.len()).map(|id| (groups[id], targets(id))));
        if finer == groups {
            break;
        }
        out += &format!("states whose rows differ go apart:\n{}", partition(dfa, &finer));
        groups = finer;
    }
    Ok(out + "no group splits, so each is a state of the minimal DFA:\n" + &table::write(min)?)
}

/// A number for each key, the same for equal keys, in order of appearance.
fn number<K: std::hash::Hash + Eq>(keys: impl Iterator<Item = K>) -> Vec<usize> {
    let mut known = HashMap::new();
    let number = |key| {
        let next = known.len();
        *known.entry(key).or_insert(next)
    };
    keys.map(number).collect()
}

/// Groups have letters, to tell them from states: `A` to `Z`, then `A1`.
fn letter(group: usize) -> String {
    let letter = char::from(b'A' + (group % 26) as u8);
    if group < 26 { letter.into() } else { format!("{letter}{}", group / 26) }
}

fn partition(dfa: &Machine, groups: &[usize]) -> String {
    let mut members = vec![Vec::new(); groups.iter().max().map_or(0, |last| last + 1)];
    groups.iter().enumerate().for_each(|(id, &group)| members[group].push(id));
    let sets = members
        .iter()
        .enumerate()
        .map(|(group, ids)| format!("  {} = {}", letter(group), dfa.set(ids)));
    sets.collect::<String>() + "\n"
}
