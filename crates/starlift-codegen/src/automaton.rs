//! A whole DFA as the back ends get it: the parts of its Plan, and which states decode a character.

use starlift_automata::Scope;
use starlift_automata::dfa::{Action, Target};
use starlift_plan::Plan;
use starlift_plan::code::verify::Parts;
use starlift_plan::code::{Dispatch, State};
use starlift_runtime::ByteSet;

/// In generated source, the unanchored automaton has vector loops only in the states up to this
/// one, which are the start and the next. It seldom runs, so it is kept small.
pub(crate) const LAST_VECTOR_STATE: usize = 1;

/// A whole DFA, planned.
#[derive(Clone, Debug)]
pub struct Automaton {
    pub(crate) states: Vec<State>,
    pub(crate) tables: Vec<[u8; 256]>,
    pub(crate) actions: Vec<Action>,
    pub(crate) scope: Scope,
    pub(crate) slot_count: usize,
    register_count: usize,
    pattern_count: usize,
    /// For each state, whether it reads a symbol of a [`SymbolTable`](crate::SymbolTable) and not a byte.
    pub decoders: Vec<bool>,
    /// The bytes at which an attempt can succeed.
    pub(crate) first: ByteSet,
    /// Whether an attempt can read without bound and then fail.
    pub(crate) fails_late: bool,
}

impl Automaton {
    /// A plan made without a text has no walks, and any plan is complete without them.
    pub(crate) fn new(
        plan: &Plan,
        decoders: Vec<bool>,
        first: ByteSet,
        fails_late: bool,
    ) -> Automaton {
        Automaton {
            states: plan.states().to_vec(),
            tables: plan.tables().to_vec(),
            actions: plan.actions().to_vec(),
            scope: plan.mode().scope,
            slot_count: plan.slot_count(),
            register_count: plan.register_count(),
            pattern_count: plan.pattern_count(),
            decoders,
            first,
            fails_late,
        }
    }

    /// What to translate. It is verified here, since C and machine code trust it.
    pub fn parts(&self) -> Parts<'_> {
        let &Automaton {
            ref states, ref tables, ref actions, register_count, pattern_count, ..
        } = self;
        let parts = Parts { states, walks: &[], tables, actions, register_count, pattern_count };
        parts.verify().expect("the planner makes sound plans");
        parts
    }

    /// Whether some state reads a symbol.
    pub fn decodes(&self) -> bool {
        self.decoders.contains(&true)
    }

    /// Whether some edge accepts and reads on, so that an attempt may stop past its match.
    pub fn accepts_early(&self) -> bool {
        let jumps = self.states.iter().flat_map(|state| state.dispatch.jumps());
        let mut onward = jumps.filter(|jump| jump.target != Target::Stop);
        onward.any(|jump| self.actions[jump.action.index()].accept.is_some())
    }

    /// Whether some state asks if a character is a word character.
    pub fn tests_words(&self) -> bool {
        self.states.iter().any(|state| matches!(state.dispatch, Dispatch::Word { .. }))
    }
}
