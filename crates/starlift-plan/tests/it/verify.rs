//! The verifier finds each way of breaking a plan.

use starlift_automata::dfa::{Action, Source, Target};
use starlift_automata::{PatternId, Register, Semantics, Slot, StateId};
use starlift_plan::code::verify::Parts;
use starlift_plan::code::{Chain, Dispatch, Jump, Rest, State, Test, VectorLoop, Walk};

use crate::plans::plans;

/// A plan's parts, to be broken.
struct Draft {
    states: Vec<State>,
    walks: Vec<Walk>,
    tables: Vec<[u8; 256]>,
    actions: Vec<Action>,
}

impl Draft {
    fn chain(&mut self) -> &mut Chain {
        self.states.iter_mut().find_map(|state| state.chain.as_mut()).unwrap()
    }

    fn vector_loop(&mut self) -> &mut VectorLoop {
        self.states.iter_mut().find_map(|state| state.vector_loop.as_mut()).unwrap()
    }

    fn start(&mut self) -> (&mut i32, &mut Jump, &mut Vec<(Test, Jump)>, &mut Rest) {
        match &mut self.states[0].dispatch {
            Dispatch::Byte { offset, at_edge, tests, rest } => (offset, at_edge, tests, rest),
            other => panic!("{other:?}"),
        }
    }

    fn switch(&mut self) -> (&mut usize, &mut Vec<Jump>) {
        let Rest::Switch { table, jumps } = self.start().3 else { panic!("no switch") };
        (table, jumps)
    }

    fn accepting(&mut self) -> &mut Action {
        self.actions.iter_mut().find(|action| action.accept.is_some()).unwrap()
    }
}

type Damage = fn(&mut Draft);

/// Each damage, done to a sound plan of `pattern`, must be reported in its words.
#[track_caller]
fn check(pattern: &str, eager: bool, cases: &[(&str, Damage)]) {
    let (_, plan) = &plans(&[pattern], Semantics::First, b"")[usize::from(eager)];
    assert_eq!(plan.verify(), Ok(()));
    for (words, damage) in cases {
        let mut draft = Draft {
            states: plan.states().to_vec(),
            walks: plan.walks().to_vec(),
            tables: plan.tables().to_vec(),
            actions: plan.actions().to_vec(),
        };
        damage(&mut draft);
        let Draft { states, walks, tables, actions } = &draft;

        let parts = Parts { states, walks, tables, actions, ..plan.parts() };
        let flaw = parts.verify().expect_err(words).to_string();
        assert!(flaw.contains(words), "{flaw}, and not {words}");
    }
}

const BRANCHES: &str = "a1|b2|c3|d4|e5|f6|g7";

fn jump_to(state: usize, advance: bool) -> Jump {
    Jump { advance, target: Target::State(StateId::new(state)), ..Jump::STOP }
}

#[test]
fn only_a_jump_on_the_next_byte_advances() {
    const OVERRUN: &str = "a byte that may not exist";
    check(
        BRANCHES,
        false,
        &[
            (OVERRUN, |plan| plan.start().1.advance = true),
            (OVERRUN, |plan| *plan.start().0 = -1),
            (OVERRUN, |plan| plan.states[0].dispatch = Dispatch::Always(jump_to(1, true))),
            (OVERRUN, |plan| {
                plan.states[0].dispatch =
                    Dispatch::Word { behind: false, offset: 0, jumps: [jump_to(1, true); 3] }
            }),
            ("go round", |plan| *plan.start().1 = jump_to(0, false)),
            ("go round", |plan| {
                *plan.start().1 = jump_to(1, false);
                plan.states[1].dispatch = Dispatch::Always(jump_to(0, false));
            }),
        ],
    );
}

#[test]
fn every_index_names_something() {
    check(
        BRANCHES,
        false,
        &[
            ("not the start", |plan| plan.states.clear()),
            ("not the start", |plan| plan.states.swap(0, 1)),
            ("out of order", |plan| plan.states.swap(1, 2)),
            ("leads to no state", |plan| _ = plan.states.pop()),
            ("names no action", |plan| plan.actions.truncate(1)),
            ("switch names no table", |plan| *plan.switch().0 = 99),
            ("names no jump", |plan| _ = plan.switch().1.pop()),
            ("test names no table", |plan| {
                plan.start().2.push((Test::Bit { table: 99, mask: 1 }, Jump::STOP))
            }),
            ("backward", |plan| {
                plan.start().2.push((Test::Range { ignored: 0, first: 2, last: 1 }, Jump::STOP))
            }),
        ],
    );
}

#[test]
fn a_chain_reads_within_its_length() {
    check(
        "abcdefg[0-9]",
        false,
        &[
            ("past its length", |plan| plan.chain().len -= 1),
            ("past its length", |plan| plan.chain().words[0].offset = 5),
            ("past its length", |plan| plan.chain().words[0].offset = usize::MAX),
            ("wide", |plan| plan.chain().words[0].width = 3),
            ("too long", |plan| plan.chain().len = usize::MAX),
            ("empty", |plan| plan.chain().len = 0),
            ("leads to no state", |plan| plan.chain().target = StateId::new(99)),
        ],
    );
}

#[test]
fn a_run_has_ranges_that_vectors_can_test() {
    check(
        "[a-z]*;",
        false,
        &[
            ("skips no byte", |plan| plan.vector_loop().ranges.clear()),
            ("backward", |plan| plan.vector_loop().ranges[0] = (2, 1)),
            ("every byte", |plan| plan.vector_loop().ranges[0] = (0, 255)),
        ],
    );
}

#[test]
fn a_walk_stays_among_its_states() {
    check(
        "(?:a[cg]|t[acgt]g)+;",
        true,
        &[
            ("walk names no table", |plan| plan.walks[0].table = plan.tables.len() - 7),
            ("walk names no table", |plan| plan.walks[0].table = usize::MAX),
            ("table names no state", |plan| plan.tables[plan.walks[0].table][0] = 2),
            ("table names no state", |plan| plan.walks[0].states.truncate(1)),
            ("no states", |plan| plan.walks[0].states.clear()),
            ("two walks", |plan| plan.walks.push(plan.walks[0].clone())),
        ],
    );
}

#[test]
fn actions_use_only_what_exists() {
    check(
        "a*(b+)c*d",
        false,
        &[
            ("not empty", |plan| plan.actions[0].accept = Some(PatternId::new(0))),
            ("accepts no pattern", |plan| plan.accepting().accept = Some(PatternId::new(1))),
            ("without accepting", |plan| plan.accepting().accept = None),
            ("slot is too high", |plan| plan.accepting().writes[0].0 = Slot::new(1 << 28)),
            ("names no register", |plan| {
                plan.accepting().moves.push((Register::new(99), Source::Unset))
            }),
            ("names no register", |plan| {
                plan.accepting().writes[0].1 = Source::Register(Register::new(99))
            }),
            ("before it is assigned", |plan| plan.actions.iter_mut().for_each(|a| a.moves.clear())),
            // One more path, which skips the assignments.
            ("before it is assigned", |plan| {
                *plan.start().1 = jump_to(plan.states.len() - 1, false)
            }),
        ],
    );
}
