//! How one kind of question is answered at present: a filter, and perhaps a compiled automaton.

use std::sync::Arc;

use starlift_automata::dfa::Table;
use starlift_automata::{Mode, Scope, Semantics, Tags};
use starlift_plan::FilterPlan;
use starlift_runtime::Attempt;

use super::precompiled::Automaton;
use super::{Core, EngineKind, tally};

/// A kind of question. Each has its own automaton, compiled only if it is asked often.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Goal {
    Exists,
    Span,
    Groups,
    Whole,
    WholeGroups,
}

impl Goal {
    pub(super) const ALL: [Goal; 5] =
        [Goal::Exists, Goal::Span, Goal::Groups, Goal::Whole, Goal::WholeGroups];

    #[inline]
    pub(super) fn has_groups(self) -> bool {
        matches!(self, Goal::Groups | Goal::WholeGroups)
    }
}

impl Core {
    pub(super) fn semantics(&self, goal: Goal) -> Semantics {
        match goal {
            Goal::Exists => Semantics::Earliest,
            Goal::Whole | Goal::WholeGroups => Semantics::Whole,
            _ if self.config.longest => Semantics::Longest,
            _ => Semantics::First,
        }
    }

    pub(super) fn mode(&self, goal: Goal) -> Mode {
        let tags = if goal.has_groups() { Tags::Groups } else { Tags::None };
        Mode { semantics: self.semantics(goal), scope: Scope::Anchored, tags }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Strategy {
    pub(super) plan: FilterPlan,
    /// Without one, attempts run on the lazy DFA.
    pub(super) program: Option<Program>,
    /// Why the program is what it is; empty before there was a reason to build one.
    pub(super) reason: Arc<str>,
}

impl Strategy {
    pub(super) fn kind(&self) -> EngineKind {
        match self.program {
            None => EngineKind::LazyDfa,
            Some(Program::Rust(_)) => EngineKind::Native,
            Some(Program::Table(_)) => EngineKind::Table,
            #[cfg(feature = "jit")]
            Some(Program::Native(_)) => EngineKind::Native,
        }
    }
}

/// An anchored automaton, which may be partial.
#[derive(Clone, Debug)]
pub(super) enum Program {
    #[cfg(feature = "jit")]
    Native(starlift_jit::matcher::Matcher),
    Table(Arc<Table>),
    Rust(Automaton),
}

impl Program {
    /// `slots` must be unset. A failed attempt leaves them so; an unknown one may not.
    #[inline(always)]
    pub(super) fn attempt(&self, text: &[u8], at: usize, slots: &mut [usize]) -> Attempt {
        let attempt = match self {
            #[cfg(feature = "jit")]
            Program::Native(matcher) => matcher.attempt(text, at, slots),
            Program::Rust(automaton) => automaton(text, at, slots),
            Program::Table(table) => table.attempt(text, at, slots),
        };
        tally(at, attempt.stopped);
        attempt
    }
}
