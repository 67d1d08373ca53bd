//! The one place where these tests run the pipeline.

use starlift_automata::dfa::{Budget, Dfa};
use starlift_automata::{Mode, Scope, Semantics, Tags};
use starlift_plan::{Coverage, Pipeline, Plan, Runs};

/// The minimal DFA of `patterns` and its plan: with no profile, with every shape that can be used,
/// and, last, shaped for attempts on `typical`.
pub fn plans(patterns: &[&str], semantics: Semantics, typical: &[u8]) -> [(Dfa, Plan); 3] {
    let pipeline = Pipeline::new(patterns, &Default::default(), 1 << 20).unwrap();
    let mode = Mode { semantics, scope: Scope::Anchored, tags: Tags::Groups };
    let mut seen = Runs::default();
    (0..50).for_each(|_| seen.record(typical, 0, typical.len()));
    [Runs::default(), Runs::eager(), seen].map(|profile| {
        let stages = pipeline.stages(mode, Coverage::Whole, Budget::default(), &profile).unwrap();
        (stages.minimal, stages.plan)
    })
}
