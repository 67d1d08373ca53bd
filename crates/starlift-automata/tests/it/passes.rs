//! Every pass keeps its IR's invariants, and the result matches as the simulation does.

use starlift_automata::dfa::{Budget, Table, minimize, prune};
use starlift_automata::lazy::LazyDfa;
use starlift_automata::nfa::Simulation;
use starlift_automata::{Mode, Scope, Semantics, Tags, powerset};
use starlift_runtime::{Attempt, ByteSet, UNSET};

use crate::{modes, nfa, small_nfas};

/// All texts of up to two characters, and some longer ones.
fn texts() -> Vec<String> {
    let pieces = ["", "a", "b", "é", "\n"];
    let pairs = pieces.iter().flat_map(|x| pieces[1..].iter().map(move |y| format!("{x}{y}")));
    pairs.chain(["", "aaba", "bbab", "\naéab", "ab\nba", "–aa–b"].map(String::from)).collect()
}

#[test]
fn every_pass_keeps_the_invariants() {
    for (name, nfa) in small_nfas() {
        assert_eq!((nfa.verify(), nfa.reversed().verify()), (Ok(()), Ok(())), "{name}");
        for mode in modes() {
            let whole = powerset(&nfa, mode, Budget::default()).unwrap();
            let pruned = prune(&whole);
            for dfa in [&whole, &pruned, &minimize(&pruned)] {
                assert_eq!(dfa.verify(), Ok(()), "{name}, {mode:?}");
            }
        }
    }
}

/// Compares lazy DFAs, and tables of at most `states` states besides the start. Returns how many runs
/// left those.
fn compare_with_the_simulation(states: usize) -> usize {
    let (texts, mut exits) = (texts(), 0);
    for (number, (name, nfa)) in small_nfas().enumerate() {
        let mut simulation = Simulation::new(&nfa);
        // Patterns share the modes out, to keep this quick.
        for mode @ Mode { semantics, scope, tags } in modes().skip(number % 3).step_by(3) {
            let [mut lazy, mut unspread] =
                [(); 2].map(|()| LazyDfa::with_mode(&nfa, mode, 1 << 20).unwrap());
            lazy.spread(&nfa, ByteSet::ALL, states, Budget::default()).unwrap();
            let table = Table::new(&minimize(&prune(&lazy.to_dfa(&nfa).unwrap())));
            for (text, at) in texts.iter().flat_map(|text| [(text, 0), (text, text.len() / 2)]) {
                let [mut slots, mut expected] = [(); 2].map(|()| vec![UNSET; nfa.slot_count()]);
                let (bytes, span) = (text.as_bytes(), at..text.len());
                let found = simulation.find(
                    &nfa,
                    bytes,
                    span,
                    (semantics, scope),
                    &mut expected,
                    &mut Default::default(),
                );
                let attempt = table.attempt(bytes, at, &mut slots);
                expected[1] = UNSET;
                if scope == Scope::Anchored || tags == Tags::None {
                    expected[0] = UNSET;
                }
                if tags != Tags::Groups {
                    expected[2..].fill(UNSET);
                }
                let mut lazy_slots = vec![UNSET; nfa.slot_count()];
                let oracle = &mut Default::default();
                let lazily = unspread.attempt_with_groups(&nfa, bytes, at, &mut lazy_slots, oracle);
                let is_known = attempt.end != Attempt::UNKNOWN;
                exits += usize::from(!is_known);
                for (attempt, slots) in
                    is_known.then_some((attempt, slots)).into_iter().chain([(lazily, lazy_slots)])
                {
                    assert_eq!(
                        (attempt.matched().then_some((attempt.pattern, attempt.end)), &slots),
                        (found.map(|found| (found.pattern, found.end)), &expected),
                        "{name} in {text:?} from {at}, {mode:?}"
                    );
                }
            }
        }
    }
    exits
}

#[test]
fn tagged_dfas_agree_with_the_simulation() {
    assert_eq!(compare_with_the_simulation(usize::MAX), 0);
}

#[test]
fn partial_dfas_agree_with_it_or_exit() {
    assert!(compare_with_the_simulation(3) > 0);
}

#[test]
fn lazy_dots_keep_few_threads() {
    let mode = Mode { semantics: Semantics::First, scope: Scope::Anchored, tags: Tags::Groups };
    let work = |gap: &str, guesses: bool| {
        let nfa = nfa(&[&format!("(?-u){}$", ["([ -~]*?)"; 12].join(gap))]);
        let mut lazy = LazyDfa::with_mode(&nfa, mode, 1 << 20).unwrap();
        if guesses {
            lazy.allow_guesses();
        }
        lazy.spread(&nfa, ByteSet::range(b' ', b'~'), 100, Budget::default()).unwrap();
        lazy.work()
    };
    let [sure, guessed, whole] = [work(",", false), work(r"[,\n]", true), work(r"[,\n]", false)];
    assert!(2 * sure.max(guessed) < whole, "{sure}, {guessed}, {whole}");
}
