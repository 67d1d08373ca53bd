//! The compiler's powerset construction and minimization, run on a textbook NFA.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::time::{Duration, Instant};

use starlift_automata::dfa::{Budget, Dfa, Origins, Target};
use starlift_automata::nfa::Nfa;
use starlift_automata::{Mode, Scope, Semantics, StateId, Tags};

use starlift_plan::{Coverage, minimal_dfa};

use super::flat::Flat;
use super::{Label, Machine, State};
use crate::Error;

/// More than a search would build, as the user asked to see this DFA. It is spent in about a second.
const BUDGET: Budget = Budget { states: 100_000, bytes: 64 << 20, work: 40_000_000 };

/// The most NFA states that the sets of one DFA, or one trace, may list in all.
pub const MAX_MEMBERS: usize = 5_000_000;

const WHOLE: Mode = Mode { semantics: Semantics::Whole, scope: Scope::Anchored, tags: Tags::None };

/// The two deterministic automata of an NFA, each with the time that its pass took.
#[derive(Clone, Debug)]
pub struct Determinized {
    pub dfa: (Machine, Duration),
    pub min: (Machine, Duration),
    /// The minimal DFA in the compiler's own form.
    pub compiled: Dfa,
}

pub fn determinize(nfa: &Machine, flat: &Flat) -> Result<Determinized, Error> {
    let too_large = |cause: &dyn std::fmt::Display| {
        Error::new(format_args!("{cause}; try smaller repetition counts, or look at the NFA"))
    };
    let (start, compiled) = (Instant::now(), Nfa::from_vertices(&flat.vertices));
    let inspect = |dfa: &Dfa| (start.elapsed(), dfa.clone(), Instant::now());
    let (min, (dfa_time, dfa, between)) =
        minimal_dfa(&compiled, WHOLE, Coverage::Whole, BUDGET, inspect)
            .map_err(|cause| too_large(&cause))?;
    let min_time = between.elapsed();
    let (Origins::Threads(threads), Origins::Merged(merged)) = (dfa.origins(), min.origins())
    else {
        unreachable!("each pass records its own kind of origin")
    };

    // Minimization drops the states that cannot accept, and a textbook DFA has none either.
    let empty = !min.ids().any(|id| min.accepts_at_end(id));
    let useful: HashSet<_> = merged.iter().flatten().filter(|_| !empty).collect();
    // The pass knows a state by its threads before their closure, the textbook by the closed set.
    let (mut sets, mut numbers, mut kept, mut listed) = (HashMap::new(), HashMap::new(), vec![], 0);
    for id in dfa.ids().filter(|id| *id == Dfa::START || useful.contains(id)) {
        let mut set = flat.closure(threads[id.index()].iter().map(|id| id.index()));
        set.sort_unstable();
        listed += set.len();
        if listed > MAX_MEMBERS {
            return Err(too_large(&format_args!(
                "the DFA's sets hold over {MAX_MEMBERS} NFA states"
            )));
        }
        let number = sets.entry(set).or_insert_with_key(|set| {
            kept.push((id, flat.states(set)));
            kept.len() - 1
        });
        numbers.insert(id, *number);
    }
    let dfa_states = kept.into_iter().map(|(id, members)| {
        state(&dfa, id, members, |to| useful.contains(&to).then(|| numbers[&to]))
    });
    let min_states = min.ids().map(|id| {
        let members = merged[id.index()].iter().filter_map(|old| numbers.get(old).copied());
        let members: BTreeSet<_> = members.collect();
        state(&min, id, members.into_iter().collect(), |to| Some(to.index()))
    });
    let machine = |states| Machine::new(nfa.alphabet.clone(), states);
    Ok(Determinized {
        dfa: (Machine { member_names: nfa.names(), ..machine(dfa_states.collect()) }, dfa_time),
        min: (machine(min_states.collect()), min_time),
        compiled: min,
    })
}

fn state(
    dfa: &Dfa,
    id: StateId,
    members: Vec<usize>,
    number: impl Fn(StateId) -> Option<usize>,
) -> State {
    let mut state = State { accepting: dfa.accepts_at_end(id), members, ..State::default() };
    for (symbols, edge) in dfa.byte_edges(id) {
        if let Target::State(to) = edge.target
            && let Some(to) = number(to)
        {
            state.link(Label::Symbols(symbols), to, String::new());
        }
    }
    state
}
