//! What a long list costs, in counts and sizes.

use starlift_automata::lazy::LazyDfa;
use starlift_automata::{Scope, Semantics};
use starlift_plan::{Pipeline, Prefilter};
use starlift_runtime::{Isa, Kernels};
use starlift_syntax::internal::{Config, Hir, List, parse_compact};

fn words(count: usize) -> Vec<String> {
    let mut rng = fastrand::Rng::with_seed(0);
    (0..count).map(|_| (0..rng.usize(4..12)).map(|_| rng.lowercase()).collect()).collect()
}

fn pipeline(pattern: &str) -> Pipeline {
    Pipeline::new(&[pattern], &Config::default(), 1 << 30).unwrap()
}

fn list_in(hir: &Hir) -> Option<&List> {
    hir.list().or_else(|| hir.subs().iter().find_map(list_in))
}

#[test]
fn no_pass_makes_a_node_for_each_string() {
    let strings = words(5000).join("|");
    for place in ["@", "(?i)@", r"\b(?:@)\b", "(?m)^(@)$", r"(?:\w+\.)+(?:@)(?:/\S*)?", "x+|@"] {
        let pattern = place.replace('@', &strings);
        let pipeline = pipeline(&pattern);
        Prefilter::new(pipeline.patterns(), Kernels::best());
        starlift_plan::build_time::for_ordinary_text(&pipeline, Semantics::First, Isa::Portable);
        assert!(pipeline.bytes_to_plan(pattern.len()) < 256, "{place}");
        let hir = &pipeline.patterns()[0].hir;
        assert_eq!(&parse_compact(&hir.to_pattern(), &Config::default()).unwrap().hir, hir);
        let list = list_in(hir).unwrap();
        assert_eq!((list.count(), list.is_expanded()), (5000, false), "{place}");
    }
}

#[test]
fn the_nfa_grows_in_proportion_and_the_summary_not_at_all() {
    for count in [1000, 10_000, 100_000] {
        let numbers = Vec::from_iter((1..=count).map(|number: usize| number.to_string()));
        let pipeline = pipeline(&numbers.join("|"));
        // A fork and a choice for each number that begins others.
        assert!(pipeline.nfa().state_count() <= count / 5 + 8, "{count}");
        assert!(pipeline.patterns()[0].hir.widened().to_pattern().len() < 200, "{count}");
    }
    let strings = words(5000);
    let letters: usize = strings.iter().map(String::len).sum();
    for (flags, per_letter) in [("", 0.8), ("(?i-u)", 0.8), ("(?i)", 1.0)] {
        let states = pipeline(&(flags.to_owned() + &strings.join("|"))).nfa().state_count();
        assert!((states as f64) < per_letter * letters as f64, "{flags}: {states} for {letters}");
    }
}

#[test]
fn a_frozen_table_builds_no_state_and_agrees_with_one_that_does() {
    let strings = words(5000);
    let (pipeline, text) = (pipeline(&strings.join("|")), strings.concat().into_bytes());
    let nfa = pipeline.nfa();
    let new = |limit| LazyDfa::new(nfa, Semantics::First, Scope::Anchored, limit);
    let (mut small, mut large) = (new(64 << 10), new(64 << 20));
    for at in 0..text.len() {
        let attempt = small.attempt_frozen(nfa, &text, at);
        let attempt =
            attempt.unwrap_or_else(|| small.attempt(nfa, &text, at, &mut Default::default()));
        assert_eq!(attempt.end, large.attempt(nfa, &text, at, &mut Default::default()).end);
    }
    assert_eq!((small.is_frozen(), small.thrashing()), (true, 0));
    assert!(20 * small.state_count() < large.state_count());
}
