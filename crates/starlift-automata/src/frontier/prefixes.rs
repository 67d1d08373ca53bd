//! How to find the positions whose attempts may still be running at the end of a text. Each of the
//! three ways marks all such positions; they differ in what they cost and in how many others.

use starlift_syntax::internal::{Look, WordSet};

use crate::dfa::{Budget, Dfa, Target, powerset};
use crate::nfa::{Nfa, State, Vertex};
use crate::{Mode, Scope, Semantics, Tags};

/// Trying every position within the longest match's length of the end takes up to that length
/// squared in steps. Up to this many, or one for each NFA state, is cheaper than building the
/// automaton of prefixes, whose first state holds the whole NFA.
const DIRECT_STEPS: usize = 1024;

/// Room for a few Unicode classes, and spent within some tens of milliseconds.
const BUDGET: Budget = Budget { states: 2000, bytes: 4 << 20, work: 2_000_000 };

/// What is known of the patterns from their syntax.
#[derive(Clone, Copy, Debug)]
pub struct Outline {
    /// The length in bytes of the longest match, if there is one.
    pub max_len: Option<usize>,
    /// Whether a repeat without a bound stops as soon as it can, as in `<!--.*?-->`.
    pub lazy: bool,
}

/// What every [`Frontier`](super::Frontier) of one NFA shares.
#[derive(Clone, Debug)]
pub struct Prefixes {
    pub(super) marker: Marker,
    decodes: bool,
}

#[derive(Clone, Debug)]
pub(super) enum Marker {
    /// Marks every position within this many bytes of the end.
    Within(usize),
    /// Marks where this automaton, run back from the end, accepts.
    Reversed(Box<Nfa>),
}

impl Prefixes {
    /// Chooses a way, and builds its automaton.
    pub fn new(nfa: &Nfa, outline: Outline) -> Prefixes {
        let direct = DIRECT_STEPS.max(nfa.state_count()).isqrt();
        let marker = match outline.max_len {
            Some(len) if len <= direct => Marker::Within(len),
            _ => {
                let prioritized = outline.lazy.then(|| with_priorities(nfa)).flatten();
                Marker::Reversed(Box::new(prioritized.unwrap_or_else(|| of_all_paths(nfa))))
            }
        };
        let decodes = nfa.ids().any(|id| {
            matches!(nfa.state(id), State::Assert { assertion, .. }
                if matches!(assertion.look(), Look::Word(_, WordSet::Unicode)))
        });
        Prefixes { marker, decodes }
    }

    /// Whether an assertion decodes the character after it.
    pub fn decodes(&self) -> bool {
        self.decodes
    }
}

/// The texts after which some thread needs to see more, reversed.
fn of_all_paths(nfa: &Nfa) -> Nfa {
    nfa.reversed_from(|state| match state {
        State::Range { .. } | State::Ranges(_) => true,
        State::Assert { assertion, .. } => assertion.reads().1.0 != 0,
        _ => false,
    })
}

/// The texts that the leftmost-first DFA survives, reversed. Unlike the NFA, it knows that `.*?`
/// goes no further once the rest has matched. Questions that it asks about the text around it get
/// every answer.
fn with_priorities(nfa: &Nfa) -> Option<Nfa> {
    let mode = Mode { semantics: Semantics::First, scope: Scope::Anchored, tags: Tags::None };
    let dfa = powerset(nfa, mode, BUDGET).ok().filter(Dfa::is_complete)?;
    let vertex = |id| {
        let mut vertex = Vertex { accepting: true, ..Vertex::default() };
        for (column, edge) in dfa.classes().columns().zip(dfa.row(id)) {
            let Target::State(to) = edge.target else { continue };
            if dfa.node(id).advances_to(dfa.node(to)) {
                vertex.read(dfa.classes().bytes(column), to.index());
            } else if !vertex.epsilons.contains(&to.index()) {
                vertex.epsilons.push(to.index());
            }
        }
        vertex
    };
    Some(Nfa::from_vertices(&dfa.ids().map(vertex).collect::<Vec<_>>()).reversed())
}
