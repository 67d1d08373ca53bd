//! Each budget stops a construction, and says which it was.

use starlift_automata::dfa::{Budget, OverBudget, Powerset, minimize, powerset, prune};
use starlift_automata::nfa::Backtracker;
use starlift_automata::{Found, Mode, Scope, Semantics, Tags};
use starlift_runtime::ByteSet;

use crate::nfa;

const MODE: Mode = Mode { semantics: Semantics::First, scope: Scope::Anchored, tags: Tags::Groups };

#[test]
fn each_limit_is_named_and_leaves_a_partial_dfa() {
    let (nfa, ample) = (nfa(&["([ab]*)a[ab]{30}"]), Budget::default());
    for (budget, cause) in [
        (Budget { states: 50, ..ample }, OverBudget::States(50)),
        (Budget { bytes: 20_000, ..ample }, OverBudget::Bytes(20_000)),
        (Budget { work: 3000, ..ample }, OverBudget::Work(3000)),
    ] {
        assert_eq!(powerset(&nfa, MODE, budget).unwrap_err(), cause);
        let mut construction = Powerset::new(&nfa, MODE, budget).unwrap();
        assert_eq!(construction.spread(ByteSet::ALL, usize::MAX), Err(cause));
        assert!(construction.expanded() < 200);
        let partial = minimize(&prune(construction.finish()));
        assert_eq!((partial.verify(), partial.is_complete()), (Ok(()), false));
    }
}

#[test]
fn registers_are_limited() {
    let build = |groups| powerset(&nfa(&[&"(a)".repeat(groups)]), MODE, Budget::default());
    assert!(build(Powerset::MAX_REGISTERS / 2).is_ok());
    assert_eq!(build(Powerset::MAX_REGISTERS / 2 + 1).unwrap_err(), OverBudget::Registers);
}

#[test]
fn the_backtracker_declines_a_match_that_would_swell_its_stack() {
    let nfa = nfa(&[&format!("{}a{}*", "(".repeat(50), ")".repeat(50))]);
    let resolves = |end| {
        let (found, slots) = (Found { pattern: 0, start: 0, end }, &mut vec![0; nfa.slot_count()]);
        Backtracker::default().resolve(&nfa, &vec![b'a'; end], found, slots)
    };
    assert_eq!([1000, 100_000].map(resolves), [true, false]);
}
