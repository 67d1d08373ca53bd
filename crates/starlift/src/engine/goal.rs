//! The kinds of search that the engine answers.

use starlift_automata::{Mode, Scope, Semantics, Tags};

use super::{Anchor, Config};

/// A kind of search. Each has its own automaton, compiled only if it is asked often.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(usize)]
pub(super) enum Goal {
    /// Whether there is a match.
    Exists,
    /// Where the first match is.
    Span,
    /// The same, with its groups.
    Groups,
    /// Whether a match spans the rest of the text.
    Whole,
    /// The same, with its groups.
    WholeGroups,
    /// Which of the patterns match.
    Which,
}

/// One search. It is passed by reference: copying a structure whose fields have just been written
/// makes the processor wait for those stores, which takes as long as a short search.
#[derive(Clone, Copy)]
pub(super) struct Request<'t> {
    pub(super) goal: Goal,
    pub(super) text: &'t [u8],
}

impl Goal {
    pub(super) const ALL: [Goal; 6] =
        [Goal::Exists, Goal::Span, Goal::Groups, Goal::Whole, Goal::WholeGroups, Goal::Which];

    /// The goal that finds a match and fills `slots`. Each group has two slots, for its start and
    /// its end. The first two are those of the match itself, so only a longer slice asks for
    /// groups.
    #[inline(always)]
    pub(super) fn of(anchor: Anchor, slots: &[usize]) -> Goal {
        match (anchor == Anchor::Both, slots.len() > 2) {
            (false, false) => Goal::Span,
            (false, true) => Goal::Groups,
            (true, false) => Goal::Whole,
            (true, true) => Goal::WholeGroups,
        }
    }

    #[inline]
    pub(super) fn has_groups(self) -> bool {
        matches!(self, Goal::Groups | Goal::WholeGroups)
    }

    #[inline]
    pub(super) fn semantics(self, config: &Config) -> Semantics {
        match self {
            Goal::Exists => Semantics::Earliest,
            Goal::Whole | Goal::WholeGroups => Semantics::Whole,
            Goal::Which => Semantics::All,
            _ if config.longest => Semantics::Longest,
            _ => Semantics::First,
        }
    }

    /// The anchored automaton that answers it.
    pub(super) fn mode(self, config: &Config) -> Mode {
        let tags = if self.has_groups() { Tags::Groups } else { Tags::None };
        Mode { semantics: self.semantics(config), scope: Scope::Anchored, tags }
    }
}
