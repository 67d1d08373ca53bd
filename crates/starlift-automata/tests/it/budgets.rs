//! Each budget stops a construction, and says which it was.

use starlift_automata::dfa::{Budget, Dfa, OverBudget, minimize, prune};
use starlift_automata::lazy::LazyDfa;
use starlift_automata::nfa::{Backtracker, Options, Simulation, surely_fits, thompson};
use starlift_automata::{Found, Mode, Scope, Semantics, Tags, powerset};
use starlift_runtime::ByteSet;
use starlift_syntax::internal::{Config, parse};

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
        let mut lazy = LazyDfa::with_mode(&nfa, MODE, budget.bytes).unwrap();
        assert_eq!(lazy.spread(&nfa, ByteSet::ALL, usize::MAX, budget), Err(cause));
        assert!(lazy.state_count() < 400);
        let partial = minimize(&prune(&lazy.to_dfa(&nfa).unwrap()));
        assert_eq!((partial.verify(), partial.is_complete()), (Ok(()), false));
    }
}

#[test]
fn registers_are_limited() {
    let build = |groups| powerset(&nfa(&[&"(a)".repeat(groups)]), MODE, Budget::default());
    assert!(build(Dfa::MAX_REGISTERS / 2).is_ok());
    assert_eq!(build(Dfa::MAX_REGISTERS / 2 + 1).unwrap_err(), OverBudget::Registers);
}

#[test]
fn the_backtracker_declines_a_match_that_would_swell_its_stack() {
    let nfa = nfa(&[&format!("{}a{}*", "(".repeat(50), ")".repeat(50))]);
    let resolves = |end| {
        let (found, slots) = (Found { pattern: 0, start: 0, end }, &mut vec![0; nfa.slot_count()]);
        Backtracker::default().resolve(
            &nfa,
            &vec![b'a'; end],
            found,
            slots,
            &mut Default::default(),
        )
    };
    assert_eq!([1000, 100_000].map(resolves), [true, false]);
}

#[test]
fn the_backtracker_crosses_runs_of_any_length_as_the_simulation_does() {
    for pattern in
        ["(a*)(a*?)(é?a{2})b", "(.*?)(a+)(.+)b", r"(?:(\w+?)|(a*)é)*\B(a*)b", "((a*)(.*)a)+b"]
    {
        let nfa = nfa(&[pattern]);
        for len in 2..140 {
            let text = format!("-{}é{}b", "a".repeat(len % 7 * 20), "a".repeat(len)).into_bytes();
            let [mut got, mut expected] = [[0; 8]; 2];
            let whole = (Semantics::Whole, Scope::Anchored);
            let found = Simulation::new(&nfa).find(
                &nfa,
                &text,
                1..text.len(),
                whole,
                &mut expected,
                &mut Default::default(),
            );
            let span = Found { pattern: 0, start: 1, end: text.len() };
            let resolved = Backtracker::default().resolve(
                &nfa,
                &text,
                span,
                &mut got,
                &mut Default::default(),
            );
            assert_eq!(resolved.then_some(got), found.map(|_| expected), "{pattern} {len}");
        }
    }
}

#[test]
fn an_nfa_that_surely_fits_does() {
    let classes = [
        r"\w",
        r"[\W\d]",
        r"\pL",
        "(?i:k)",
        r"[\x01-\x{10FFFE}]",
        r"[\x{81}-\x{10FFFE}--\x{D000}]",
    ];
    let others = ["a", "a|ab|abc|b", "(?-u:[a-cx-z])", r"\b", "()", "(?:a|)*", "[a&&b]", "é|éa|"];
    let arounds = ["(?=ab)", r"(?<!\w+a)", "(?>ab|a|abc)", "(?>(?:a|ab)*)"];
    for atom in classes.into_iter().chain(others).chain(arounds) {
        for shape in ["X", "(?:X){0,9}", "(X){3,}|(?:X)+?", "(?:(?:X)*){2,3}"] {
            let patterns = vec![parse(&shape.replace('X', atom), &Config::default()).unwrap(); 2];
            for patterns in [&patterns[..1], &patterns] {
                let options = |size_limit| Options { size_limit, ..Options::default() };
                let (mut low, mut high) = (0, 10 << 20);
                assert!(surely_fits(patterns, options(high)));
                while low + 1 < high {
                    let middle = usize::midpoint(low, high);
                    *if surely_fits(patterns, options(middle)) { &mut high } else { &mut low } =
                        middle;
                }
                assert!(thompson(patterns, options(high)).is_ok(), "{shape} of {atom}");
            }
        }
    }
}

#[test]
fn nested_questions_are_not_taken_to_fit_unbuilt() {
    for pattern in ["(?=(?=a)b(?!c)d)a", "(?<=(?>ab|a))a", "(?>(?=ab)a|a(?!b)|ab)"] {
        let patterns = [parse(pattern, &Config::default()).unwrap()];
        for size_limit in (0..20_000).step_by(50) {
            let options = Options { size_limit, ..Options::default() };
            let fits = thompson(&patterns, options).is_ok();
            assert!(fits || !surely_fits(&patterns, options), "{pattern} in {size_limit}");
        }
    }
}
