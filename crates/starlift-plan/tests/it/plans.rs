//! The one place where these tests run the pipeline.

use starlift_automata::dfa::{Budget, Dfa};
use starlift_automata::lazy::LazyDfa;
use starlift_automata::{Mode, Scope, Semantics, Tags};
use starlift_plan::{Coverage, Evidence, Pipeline, Plan};

/// The minimal DFA of `patterns` and its plan: with no profile, with every shape that can be used,
/// and, last, shaped for attempts on `typical`.
pub fn plans(patterns: &[&str], semantics: Semantics, typical: &[u8]) -> [(Dfa, Plan); 3] {
    let pipeline = Pipeline::new(patterns, &Default::default(), 1 << 20).unwrap();
    let mode = Mode { semantics, scope: Scope::Anchored, tags: Tags::Groups };
    let mut lazy = LazyDfa::new(pipeline.nfa(), semantics, Scope::Anchored, 1 << 20);
    for _ in 0..50 {
        lazy.attempt(pipeline.nfa(), typical, 0, &mut Default::default());
        lazy.count(pipeline.nfa(), typical, 0, usize::MAX, &mut Default::default());
    }
    let visits = [lazy.visits(pipeline.nfa())];
    [Evidence::None, Evidence::ForEveryShape, Evidence::Counts(&visits)].map(|profile| {
        let stages = pipeline.stages(mode, Coverage::Whole, Budget::default(), profile).unwrap();
        (stages.minimal, stages.plan)
    })
}
