//! The Plan: for each state of a minimal DFA, how its code chooses an edge.
//!
//! A state runs up to three parts, in this order. Its [`VectorLoop`] skips bytes that lead back to the
//! state; its [`Chain`] tries to cross several states at once; its [`Dispatch`] takes one edge. A
//! state in a [`Walk`] has that in place of the first two. The dispatch is complete by itself, so a
//! back end may leave out a vector loop, a walk, or a chain that is not exact.

mod chain;
mod dispatch;
mod lexer_start;
mod print;
mod profile;
mod vector_loop;
pub mod verify;
mod walk;

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::Arc;

use starlift_automata::dfa::{Action, ActionId, Dfa, Edge, Target};
use starlift_automata::{Alphabet, Mode, Node, QuestionId, StateId};

use self::dispatch::Tables;
pub use self::lexer_start::order_for_tokens;
use self::profile::Profile;
pub use self::profile::Shapes;

/// The code of one automaton.
#[derive(Clone, Debug)]
pub struct Plan {
    mode: Mode,
    states: Vec<State>,
    walks: Vec<Walk>,
    tables: Vec<[u8; 256]>,
    actions: Arc<[Action]>,
    alphabet: Option<Arc<Alphabet>>,
    register_count: usize,
    pattern_count: usize,
}

/// The code of one state.
#[derive(Clone, Debug)]
pub struct State {
    /// Its id in the minimal DFA.
    pub id: StateId,
    /// Whether the sample never came here, so that its code belongs out of the way.
    pub cold: bool,
    /// Whether its byte is the symbol of the character whose lead byte has just been read, by
    /// [`Plan::alphabet`]. Decoding moves the position to the last byte that it reads.
    pub decodes: bool,
    /// A vector loop.
    pub vector_loop: Option<VectorLoop>,
    /// A shortcut.
    pub chain: Option<Chain>,
    /// The choice of an edge.
    pub dispatch: Dispatch,
}

/// An edge: act, then perhaps consume the byte, then go.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Jump {
    /// An index into [`Plan::actions`].
    pub action: ActionId,
    /// Whether the position advances by one. Only a jump taken on the next byte does.
    pub advance: bool,
    /// Where to go.
    pub target: Target,
}

/// Skips bytes, sixteen at a time, while they are in the set.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct VectorLoop {
    /// A few inclusive ranges.
    pub ranges: Vec<(u8, u8)>,
    /// Whether the ranges hold the bytes that *end* the loop.
    pub negated: bool,
    /// What each skipped edge does. Doing it once, at the last skipped byte, has the same effect.
    pub action: ActionId,
    /// Whether stays are often longer than sixteen bytes, so that a back end may do well to take more at a time.
    pub is_long: bool,
}

/// A loop over a few states without a branch for each edge. From any of them, it reads on until
/// the text ends or an edge leaves them or acts, and goes to the dispatch of the state it is in.
///
/// State `i` has the code `i * BITS`. The word of a byte, shifted right by a state's code, has the
/// next state's code, or [`Walk::LEAVE`], in its low bits.
///
/// Say that a byte leads from state 0 to state 1, and from state 1 out of the walk. Its word is
/// `LEAVE << 6 | 6`. Shifted by 0 it gives the code 6, and shifted by 6 it gives `LEAVE`. The load
/// of a word depends on the byte alone, so each step waits only for the shift before it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Walk {
    /// The states.
    pub states: Vec<StateId>,
    /// The first of the eight of [`Plan::tables`] that hold the 256 little-endian words.
    pub table: usize,
}

impl Walk {
    /// The width of a code, which is what a 64-bit shift uses of its count.
    pub const BITS: usize = 6;
    /// As many as fit a word.
    pub const MAX_STATES: usize = 64 / Walk::BITS;
    /// The only odd code.
    pub const LEAVE: u64 = 1;
}

/// Tests the next `len` bytes, if the text has them, and if all pass moves past them to `target`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Chain {
    /// The number of bytes.
    pub len: usize,
    /// Tests of several bytes at once.
    pub words: Vec<Word>,
    /// Tests of the byte at an offset.
    pub bytes: Vec<(usize, Test)>,
    /// The state after the bytes.
    pub target: StateId,
    /// Whether a failure ends the attempt. Otherwise the state's dispatch takes over.
    pub exact: bool,
}

/// Passes if the little-endian integer of `width` bytes at `offset`, or-ed with `ignored`, is `value`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Word {
    /// Where the bytes begin.
    pub offset: usize,
    /// 2, 4 or 8.
    pub width: usize,
    /// The bits that do not matter.
    pub ignored: u64,
    /// What the result must be.
    pub value: u64,
}

/// A test of one byte.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Test {
    /// `byte | ignored` is within `first..=last`.
    Range {
        /// The bits that do not matter: none, or the one of ASCII case.
        ignored: u8,
        /// The lowest value.
        first: u8,
        /// The highest value.
        last: u8,
    },
    /// The byte's entry in one of [`Plan::tables`] has a bit of `mask`.
    Bit {
        /// The index of the table.
        table: usize,
        /// One bit.
        mask: u8,
    },
}

/// How a state chooses an edge.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Dispatch {
    /// It has only one, which does not advance.
    Always(Jump),
    /// By a byte.
    Byte {
        /// Its distance from the position. Only at 0 may a jump advance.
        offset: i32,
        /// Taken where the text has no such byte.
        at_edge: Jump,
        /// Tried in order.
        tests: Vec<(Test, Jump)>,
        /// For the bytes that pass no test.
        rest: Rest,
    },
    /// By whether a non-ASCII character is a word character.
    Word {
        /// Whether it is the character before its place, and not the one at it.
        behind: bool,
        /// The distance of that place from the position. One outside the text counts as the position.
        offset: i32,
        /// For each value of `starlift_runtime::word::Neighbor`.
        jumps: [Jump; 3],
    },
    /// By a routine of the back end's. Only [`Plan::with_opaque`] gives this.
    Ask {
        /// What it answers.
        question: QuestionId,
        /// For no and for yes.
        jumps: [Jump; 2],
    },
}

/// The last step of a dispatch by a byte.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Rest {
    /// One edge is left.
    Jump(Jump),
    /// A jump table.
    Switch {
        /// The one of [`Plan::tables`] that maps a byte to an index into `jumps`.
        table: usize,
        /// The edges.
        jumps: Vec<Jump>,
    },
}

impl Plan {
    /// Beyond this many states, machine code outgrows the caches and takes over a tenth of a
    /// second to compile, and a table is faster.
    pub const MAX_NATIVE_STATES: usize = 1200;

    /// Shapes the states of a pruned DFA by what its counts say of their use.
    pub fn new(dfa: &Dfa, shapes: Shapes) -> Plan {
        Plan::with_opaque(dfa, shapes, &vec![false; dfa.state_count()])
    }

    /// As [`Plan::new`], but the states marked `opaque` get their byte or their answer from the back
    /// end. They have only a dispatch, and no shortcut crosses them.
    pub fn with_opaque(dfa: &Dfa, shapes: Shapes, opaque: &[bool]) -> Plan {
        let (profile, mut tables) = (Profile::new(dfa, shapes), Tables::default());
        let mut vector_loops: Vec<_> = dfa
            .ids()
            .map(|id| vector_loop::plan(dfa, id, &profile).filter(|_| !opaque[id.index()]))
            .collect();
        // States that a chain crosses get none of their own, or code would grow with its square.
        let mut crossed = opaque.to_vec();
        let walks = walk::plan(dfa, &profile, &vector_loops, &mut crossed, &mut tables);
        let walked = || walks.iter().flat_map(|walk| &walk.states).copied();
        walked().for_each(|id| vector_loops[id.index()] = None);
        dfa.ids().for_each(|id| crossed[id.index()] |= vector_loops[id.index()].is_some());
        // Only the states that planned code can jump to are planned in turn, lowest first. That leaves
        // out those inside an exact chain, unless some other edge leads there.
        let mut states = Vec::with_capacity(dfa.state_count());
        let (mut pending, mut is_wanted) = (BinaryHeap::new(), vec![false; dfa.state_count()]);
        let mut want = |pending: &mut BinaryHeap<_>, id: StateId| {
            if !std::mem::replace(&mut is_wanted[id.index()], true) {
                pending.push(Reverse(id));
            }
        };
        walked().chain([Dfa::START]).for_each(|id| want(&mut pending, id));
        while let Some(Reverse(id)) = pending.pop() {
            let chain = chain::plan(dfa, id, &profile, &mut crossed, &mut tables);
            chain.iter().for_each(|chain| want(&mut pending, chain.target));
            let dispatch = match (&chain, dfa.node(id)) {
                (Some(Chain { exact: true, .. }), _) => Dispatch::Always(Jump::STOP),
                (_, Node::Ask(question)) if opaque[id.index()] => {
                    let jumps = [0, 1].map(|yes| Jump::new(dfa, id, dfa.branches(id)[yes].edge));
                    Dispatch::Ask { question, jumps }
                }
                _ => dispatch::plan(dfa, id, &profile, &mut tables),
            };
            dispatch
                .jumps()
                .filter_map(|jump| jump.target.state())
                .for_each(|next| want(&mut pending, next));
            let (cold, decodes) = (profile.is_cold(id), dfa.node(id) == Node::Symbol);
            let vector_loop = vector_loops[id.index()].take();
            states.push(State { id, cold, decodes, vector_loop, chain, dispatch });
        }
        states.sort_by_key(|state| state.id);
        Plan {
            mode: dfa.mode(),
            states,
            walks,
            tables: tables.finish(),
            actions: Arc::clone(dfa.actions()),
            alphabet: dfa.alphabet().cloned(),
            register_count: dfa.register_count(),
            pattern_count: dfa.pattern_count(),
        }
    }

    /// What the automaton is for.
    pub fn mode(&self) -> Mode {
        self.mode
    }

    /// The states that need code, by ascending id. The first is the start.
    pub fn states(&self) -> &[State] {
        &self.states
    }

    /// The branch-free loops.
    pub fn walks(&self) -> &[Walk] {
        &self.walks
    }

    /// The tables of bit tests, switches and walks.
    pub fn tables(&self) -> &[[u8; 256]] {
        &self.tables
    }

    /// Every action, by its index.
    pub fn actions(&self) -> &[Action] {
        &self.actions
    }

    /// What gives the states that decode their symbols.
    pub fn alphabet(&self) -> Option<&Arc<Alphabet>> {
        self.alphabet.as_ref()
    }

    /// One more than the highest register.
    pub fn register_count(&self) -> usize {
        self.register_count
    }

    /// One more than the highest slot that is written.
    pub fn slot_count(&self) -> usize {
        let writes = self.actions.iter().flat_map(|action| &action.writes);
        writes.map(|(slot, _)| slot.index() + 1).max().unwrap_or(0)
    }

    /// The number of patterns.
    pub fn pattern_count(&self) -> usize {
        self.pattern_count
    }
}

impl Jump {
    /// Ends the attempt without doing anything.
    pub const STOP: Jump = Jump { action: ActionId::NONE, advance: false, target: Target::Stop };

    fn new(dfa: &Dfa, from: StateId, Edge { action, target }: Edge) -> Jump {
        let next = if let Target::State(next) = target { dfa.node(next) } else { Node::Behind };
        Jump { action, advance: dfa.node(from).advances_to(next), target }
    }
}

impl Dispatch {
    /// Every edge.
    #[inline]
    pub fn jumps(&self) -> impl Iterator<Item = Jump> {
        let (first, tests, rest): (_, &[_], &[_]) = match self {
            Dispatch::Always(jump) => (Some(*jump), &[], &[]),
            Dispatch::Word { jumps, .. } => (None, &[], jumps),
            Dispatch::Ask { jumps, .. } => (None, &[], jumps),
            Dispatch::Byte { at_edge, tests, rest: Rest::Jump(jump), .. } => {
                (Some(*at_edge), tests, std::slice::from_ref(jump))
            }
            Dispatch::Byte { at_edge, tests, rest: Rest::Switch { jumps, .. }, .. } => {
                (Some(*at_edge), tests, jumps)
            }
        };
        first.into_iter().chain(tests.iter().map(|test| test.1)).chain(rest.iter().copied())
    }
}
