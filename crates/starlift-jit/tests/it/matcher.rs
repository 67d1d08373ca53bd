//! Generated code does what the table of its DFA does, in every shape, from both back ends and for
//! every target that runs here. Texts end at a guard page, so each length is also another alignment.

use std::collections::HashSet;

use starlift_automata::dfa::{Branch, Budget, Dfa, Table};
use starlift_automata::lazy::LazyDfa;
use starlift_automata::nfa::Nfa;
use starlift_automata::{Mode, Node, Oracle, Scope, Semantics, Tags};
use starlift_jit::Target;
use starlift_jit::matcher::Matcher;
use starlift_plan::code::{Dispatch, Rest};
use starlift_plan::{Coverage, Pipeline, Plan, Shapes, Spare, minimal, visited_dfa};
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
    (&[r"(\w+)(\s)?"], ["é", "aЖ字𐐀", "\u{2003}"]),
    (&[r"(.*?)\p{Greek}(\d*)"], ["-", "ab€ж", "λ٣"]),
];

/// Whether the plan has a run, an exact chain, another chain, a walk, a jump table, a word test, a symbol.
fn shapes_of(plan: &Plan) -> [bool; 7] {
    let states = || plan.states().iter();
    let chains = || states().filter_map(|state| state.chain.as_ref());
    [
        states().any(|state| state.vector_loop.is_some()),
        chains().any(|chain| chain.exact),
        chains().any(|chain| !chain.exact),
        !plan.walks().is_empty(),
        states().any(|s| matches!(s.dispatch, Dispatch::Byte { rest: Rest::Switch { .. }, .. })),
        states().any(|state| matches!(state.dispatch, Dispatch::Word { .. })),
        states().any(|state| state.decodes),
    ]
}

fn matchers(plan: &Plan) -> Vec<Matcher> {
    let targets = [Target::host().unwrap(), &Target::host_baseline().unwrap()];
    let quick = Matcher::quickly(plan).ok();
    assert_eq!(quick.is_some(), cfg!(target_arch = "x86_64"));
    targets.map(|target| Matcher::new(plan, target).unwrap()).into_iter().chain(quick).collect()
}

/// The whole DFA as a search would compile it, after so many attempts on `typical`.
fn visited(nfa: &Nfa, tags: Tags, typical: &[u8], attempts: usize) -> Dfa {
    let mode = Mode { semantics: Semantics::First, scope: Scope::Anchored, tags };
    let (lazy, oracle) =
        (&mut LazyDfa::with_mode(nfa, mode, 1 << 20).unwrap(), &mut Oracle::default());
    lazy.start_counting(1000);
    for _ in 0..attempts {
        lazy.attempt_with_groups(nfa, typical, 0, &mut [UNSET; 6], oracle);
    }
    let all = Spare { ascii: usize::MAX, other: usize::MAX };
    visited_dfa(nfa, (lazy, oracle), all, Budget::default()).unwrap()
}

fn compare(matcher: &Matcher, table: &Table, text: &[u8], at: usize, patterns: &[&str]) {
    let [mut slots, mut groups] = [[UNSET; 6]; 2];
    let (got, expected) =
        (matcher.attempt(text, at, &mut slots), table.attempt(text, at, &mut groups));
    assert!(got.stopped <= text.len());
    assert_eq!(
        (got.end, got.matched().then_some(got.pattern), slots),
        (expected.end, expected.matched().then_some(expected.pattern), groups),
        "{patterns:?} in \"{}\" from {at}",
        text.escape_ascii()
    );
}

#[test]
fn code_agrees_with_the_table() {
    let (mut fenced, mut seen) = (Fenced::new(), [false; 7]);
    for (patterns, [first, middle, last]) in CASES {
        let pipeline = Pipeline::new(patterns, &Default::default(), 1 << 20).unwrap();
        let long = [first, &middle.repeat(70)[..]].concat().into_bytes();
        // A match cut off at each length: as it is, with its end, and with a stray byte.
        let texts: Vec<Vec<u8>> = (0..=70)
            .flat_map(|len| {
                ["", last, "!abcdefghijklmnopq"].map(|end| [&long[..len], end.as_bytes()].concat())
            })
            .collect();
        for (tags, shapes, attempts) in [
            (Tags::None, Shapes::Best, 0),
            (Tags::Groups, Shapes::Every, 0),
            (Tags::Groups, Shapes::Best, 50),
            (Tags::Groups, Shapes::Quick, 50),
        ] {
            let dfa = visited(pipeline.for_attempts(), tags, &long[..70], attempts);
            let dfa = if shapes == Shapes::Quick { dfa } else { minimal(&dfa) };
            let (plan, table) = (Plan::new(&dfa, shapes), Table::new(&dfa));
            seen.iter_mut().zip(shapes_of(&plan)).for_each(|(seen, shape)| *seen |= shape);
            for matcher in matchers(&plan) {
                for text in &texts {
                    for (text, at) in
                        fenced.place(text).map(|t| [(t, 0), (t, t.len() / 2)]).concat()
                    {
                        compare(&matcher, &table, text, at, patterns);
                    }
                }
            }
        }
    }
    assert_eq!(seen, [true; 7]);
}

/// Texts that together take every edge of a DFA that only reads: to each state by a shortest way, and
/// then each byte, each kind of character, and the end of the text.
fn skeleton(dfa: &Dfa) -> Vec<Vec<u8>> {
    let chars = "éЖ字𐐀\u{2003}€λ٣ſ\u{212A}".chars().map(|c| c.to_string().into_bytes());
    let broken = [b"\xC3!", b"\xE2\x82"].map(Vec::from);
    let pieces: Vec<_> = (0..=u8::MAX).map(|byte| vec![byte]).chain(chars).chain(broken).collect();
    let (mut ways, mut taken) = (vec![(Dfa::START, vec![])], HashSet::new());
    let (mut texts, mut done) = (Vec::new(), 0);
    while let Some((from, way)) = ways.get(done).cloned() {
        for piece in pieces.iter().chain([&vec![]]) {
            let (mut state, mut at) = (Some(from), 0);
            while let Some(id) = state.filter(|&id| at == 0 || dfa.node(id) == Node::Symbol) {
                let mut byte = piece.get(at).copied();
                if dfa.node(id) == Node::Symbol && byte.is_some() {
                    let (symbol, last) = dfa.alphabet().unwrap().decoder().read(piece, at);
                    (byte, at) = (Some(symbol), last);
                }
                let takes =
                    |it: &Branch| byte.map_or(it.bytes.is_empty(), |b| it.bytes.contains(b));
                let index = dfa.branches(id).iter().position(takes).unwrap();
                taken.insert((id, index));
                (state, at) = (dfa.branches(id)[index].edge.target.state(), at + 1);
            }
            let text = [&way[..], piece].concat();
            let new = state.filter(|&id| ways.iter().all(|way| way.0 != id));
            ways.extend(new.map(|id| (id, text.clone())));
            texts.push(text);
        }
        done += 1;
    }
    assert_eq!(taken.len(), dfa.ids().map(|id| dfa.branches(id).len()).sum::<usize>());
    texts
}

#[test]
fn every_edge_of_the_code_is_taken() {
    let reads_only = |patterns: &[&str]| !patterns[0].contains(r"\b");
    for (patterns, _) in CASES.iter().filter(|case| reads_only(case.0)) {
        let pipeline = Pipeline::new(patterns, &Default::default(), 1 << 20).unwrap();
        let dfa = visited(pipeline.for_attempts(), Tags::Groups, b"", 0);
        let (texts, table) = (skeleton(&dfa), Table::new(&dfa));
        for matcher in matchers(&Plan::new(&dfa, Shapes::Quick)) {
            texts.iter().for_each(|text| compare(&matcher, &table, text, 0, patterns));
        }
    }
}

#[test]
fn a_thread_with_32_kib_of_stack_can_compile() {
    let pipeline = Pipeline::new(&[r"([a-z]+)=([0-9]+)\b"], &Default::default(), 1 << 20).unwrap();
    let mode = Mode { semantics: Semantics::First, scope: Scope::Anchored, tags: Tags::Groups };
    let stages = pipeline.stages(mode, Coverage::Whole, Budget::default(), Shapes::Best);
    let plan = stages.unwrap().plan;
    let body = move || {
        let matcher = Matcher::new(&plan, &Target::host_baseline().unwrap()).unwrap();
        matcher.attempt(b"width=80;", 0, &mut [UNSET; 6]).end
    };
    let thread = std::thread::Builder::new().stack_size(32 << 10).spawn(body).unwrap();
    assert_eq!(thread.join().unwrap(), 8);
}
