//! Generated code does what the table of its DFA does, in every shape and for every target that
//! runs here. Texts end at a guard page, so each length is also another alignment.

use starlift_automata::dfa::{Budget, Table};
use starlift_automata::lazy::LazyDfa;
use starlift_automata::{Mode, Scope, Semantics, Tags};
use starlift_jit::Target;
use starlift_jit::matcher::Matcher;
use starlift_plan::code::{Dispatch, Rest};
use starlift_plan::{Coverage, Evidence, Pipeline, Plan};
use starlift_runtime::UNSET;

use crate::fenced::Fenced;

/// Patterns, each with the beginning of a match, a middle that may be repeated, and an end.
const CASES: &[(&[&str], [&str; 3])] = &[
    (&["([a-z]+)(;)?"], ["a", "xyz", ";"]),
    (&[r#""([^"\n]*)""#], ["\"", "a é", "\""]),
    (&[r"(?s-u:=(?:[\x00-\x7f])*)"], ["=", "\0\n~", "é"]),
    (&["([0-9A-Z_a-z%]*)-"], ["0", "9AZ_z%", "-"]),
    (&["(?i)(?:a literal, [0-9][x-z] of some length)+"], ["", "A literal, 7y of SOME length", ""]),
    (&["(?:abc|abcdefg)+"], ["abc", "abcdefg", "abc"]),
    (&["(?:a[cg]|t[acgt]g)+(tttt)"], ["ac", "tagagttg", "tttt"]),
    (&["(?:a1|b2|c3|d4|e5|f6|(g7))+"], ["a1", "b2c3d4e5f6g7", "a"]),
    (&[r"(?m)\b([aé ]+?)\b$"], ["é", " aé", "\n"]),
    (&["(a+)b", "a+(c)", "a"], ["a", "a", "c"]),
];

/// Whether the plan has a run, an exact chain, another chain, a walk, a jump table, a word test.
fn shapes(plan: &Plan) -> [bool; 6] {
    let states = || plan.states().iter();
    let chains = || states().filter_map(|state| state.chain.as_ref());
    [
        states().any(|state| state.vector_loop.is_some()),
        chains().any(|chain| chain.exact),
        chains().any(|chain| !chain.exact),
        !plan.walks().is_empty(),
        states().any(|s| matches!(s.dispatch, Dispatch::Byte { rest: Rest::Switch { .. }, .. })),
        states().any(|state| matches!(state.dispatch, Dispatch::Word { .. })),
    ]
}

#[test]
fn code_agrees_with_the_table() {
    let (mut fenced, mut seen) = (Fenced::new(), [false; 6]);
    let targets = [Target::host().unwrap(), &Target::host_baseline().unwrap()];
    for (patterns, [first, middle, last]) in CASES {
        let pipeline = Pipeline::new(patterns, &Default::default(), 1 << 20).unwrap();
        let long = [first, &middle.repeat(70)[..]].concat().into_bytes();
        // A match cut off at each length: as it is, with its end, and with a stray byte.
        let texts: Vec<Vec<u8>> = (0..=70)
            .flat_map(|len| {
                ["", last, "!abcdefghijklmnopq"].map(|end| [&long[..len], end.as_bytes()].concat())
            })
            .collect();
        let mut lazy = LazyDfa::new(pipeline.nfa(), Semantics::First, Scope::Anchored, 1 << 20);
        for _ in 0..50 {
            lazy.attempt(pipeline.nfa(), &long[..70], 0, &mut Default::default());
            lazy.count(pipeline.nfa(), &long[..70], 0, usize::MAX, &mut Default::default());
        }
        let visits = [lazy.visits(pipeline.nfa())];
        for (tags, profile) in [
            (Tags::None, Evidence::None),
            (Tags::Groups, Evidence::None),
            (Tags::Groups, Evidence::ForEveryShape),
            (Tags::Groups, Evidence::Counts(&visits)),
        ] {
            let mode = Mode { semantics: Semantics::First, scope: Scope::Anchored, tags };
            let stages =
                pipeline.stages(mode, Coverage::Whole, Budget::default(), profile).unwrap();
            seen.iter_mut().zip(shapes(&stages.plan)).for_each(|(seen, shape)| *seen |= shape);
            let table = Table::new(&stages.minimal);
            for matcher in targets.map(|target| Matcher::new(&stages.plan, target).unwrap()) {
                for text in &texts {
                    for (text, at) in
                        fenced.place(text).map(|t| [(t, 0), (t, t.len() / 2)]).concat()
                    {
                        let [mut slots, mut groups] = [[UNSET; 6]; 2];
                        let got = matcher.attempt(text, at, &mut slots);
                        let expected = table.attempt(text, at, &mut groups);
                        assert!(got.stopped <= text.len());
                        assert_eq!(
                            (got.end, got.matched().then_some(got.pattern), slots),
                            (expected.end, expected.matched().then_some(expected.pattern), groups),
                            "{patterns:?} in \"{}\" from {at}",
                            text.escape_ascii()
                        );
                    }
                }
            }
        }
    }
    assert_eq!(seen, [true; 6]);
}

#[test]
fn a_thread_with_32_kib_of_stack_can_compile() {
    let pipeline = Pipeline::new(&[r"([a-z]+)=([0-9]+)\b"], &Default::default(), 1 << 20).unwrap();
    let mode = Mode { semantics: Semantics::First, scope: Scope::Anchored, tags: Tags::Groups };
    let stages = pipeline.stages(mode, Coverage::Whole, Budget::default(), Evidence::None);
    let plan = stages.unwrap().plan;
    let body = move || {
        let matcher = Matcher::new(&plan, &Target::host_baseline().unwrap()).unwrap();
        matcher.attempt(b"width=80;", 0, &mut [UNSET; 6]).end
    };
    let thread = std::thread::Builder::new().stack_size(32 << 10).spawn(body).unwrap();
    assert_eq!(thread.join().unwrap(), 8);
}
