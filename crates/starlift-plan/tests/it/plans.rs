//! The one place where these tests run the pipeline.

use starlift_automata::dfa::{Budget, Dfa};
use starlift_automata::lazy::LazyDfa;
use starlift_automata::{Mode, Oracle, Scope, Semantics, Tags};
use starlift_plan::{Pipeline, Plan, Shapes, Spare, minimal, visited_dfa};
use starlift_runtime::UNSET;

/// A DFA of `patterns` and its plan. First over bytes, with no profile and with every shape that can be
/// used. Then as a search has them, after attempts on `typical`: for Cranelift, and for quick code.
pub fn plans(patterns: &[&str], semantics: Semantics, typical: &[u8]) -> [(Dfa, Plan); 4] {
    let pipeline = Pipeline::new(patterns, &Default::default(), 1 << 20).unwrap();
    let mode = Mode { semantics, scope: Scope::Anchored, tags: Tags::Groups };
    let (budget, all) = (Budget::default(), Spare { ascii: usize::MAX, other: usize::MAX });
    let whole = |nfa, attempts| {
        let (lazy, oracle) =
            (&mut LazyDfa::with_mode(nfa, mode, 1 << 20).unwrap(), &mut Oracle::default());
        lazy.start_counting(1000);
        for _ in 0..attempts {
            lazy.attempt_with_groups(nfa, typical, 0, &mut [UNSET; 20], oracle);
        }
        visited_dfa(nfa, (lazy, oracle), all, budget).unwrap()
    };
    let (unseen, counted) =
        (minimal(&whole(pipeline.nfa(), 0)), whole(pipeline.for_attempts(), 50));
    [
        (unseen.clone(), Shapes::Best),
        (unseen, Shapes::Every),
        (minimal(&counted), Shapes::Best),
        (counted, Shapes::Quick),
    ]
    .map(|(dfa, shapes)| {
        let plan = Plan::new(&dfa, shapes);
        (dfa, plan)
    })
}
