//! How to find the positions whose attempts may still be running at the end of a text. Each of the
//! ways marks all such positions; they differ in what they cost and in how many others.

use starlift_runtime::ByteSet;
use starlift_syntax::internal::{Hir, HirKind, Look, Parsed, Repeat, WordSet};

use super::long_repeats::LongRepeats;
use super::reach::{Reach, bytes_of};
use super::relax::relaxed;
use crate::dfa::{Branch, Budget, Dfa, Target};
use crate::nfa::{Nfa, State, Vertex};
use crate::state_set::StateSet;
use crate::{Mode, Scope, Semantics, Tags, powerset};

/// Trying every position within the longest match's length of the end takes up to that length
/// squared in steps. Up to this many, or one for each NFA state, is cheaper than building the
/// automaton of prefixes, whose first state holds the whole NFA.
const DIRECT_STEPS: usize = 1024;

/// Room for a Unicode class or two, and spent within about ten milliseconds.
const BUDGET: Budget = Budget { states: 1000, bytes: 4 << 20, work: 600_000 };

/// What every [`Frontier`](super::Frontier) of one NFA shares.
#[derive(Clone, Debug)]
pub struct Prefixes {
    pub(super) marker: Marker,
    /// How far back an open attempt can start, where that may be nearer than the marker shows.
    pub(super) reach: Option<Reach>,
    /// Only for patterns with long repeats.
    pub(super) long_repeats: Option<LongRepeats>,
    /// The bytes that an attempt can read first.
    pub(super) first: ByteSet,
    /// How many bytes the caller's filter for starts reads.
    pub(super) filter_span: usize,
    decodes: bool,
}

#[derive(Clone, Debug)]
pub(super) enum Marker {
    /// Marks every position within `len` bytes of the end that has one of the first bytes.
    Within { len: usize },
    /// Marks where this automaton, run back from the end, accepts.
    Reversed(Box<Nfa>),
}

impl Prefixes {
    /// Chooses a way, and builds its automaton. `nfa` is that of `patterns`, and `semantics` is
    /// `First` or `Longest`. The filter that is given to a frontier reads `filter_span` bytes.
    pub fn new(
        nfa: &Nfa,
        patterns: &[Parsed],
        semantics: Semantics,
        filter_span: usize,
    ) -> Prefixes {
        let hirs = || patterns.iter().map(|parsed| &parsed.hir);
        let max_len = hirs().try_fold(0, |most, hir| Some(hir.max_len()?.max(most)));
        let relaxed = relaxed(patterns);
        let size = relaxed.as_ref().unwrap_or(nfa).state_count();
        let marker = match (max_len, &relaxed) {
            (Some(len), _) if len <= DIRECT_STEPS.max(size).isqrt() => Marker::Within { len },
            // A match of the relaxed patterns may be none of the true ones, and so ends no thread.
            (_, Some(relaxed)) => Marker::Reversed(Box::new(of_all_paths(relaxed))),
            (_, None) => {
                let lazy = semantics == Semantics::First && hirs().any(has_lazy_loop);
                let prioritized = lazy.then(|| with_priorities(nfa)).flatten();
                Marker::Reversed(Box::new(prioritized.unwrap_or_else(|| of_all_paths(nfa))))
            }
        };
        let reach = (relaxed.is_some() || max_len.is_some()).then(|| Reach::of_any(hirs()));
        let asks = !nfa.questions().is_empty();
        let long_repeats = relaxed.filter(|_| !asks).map(|_| LongRepeats::default());
        let decodes = asks
            || nfa.ids().any(|id| {
                matches!(nfa.state(id), State::Assert { assertion, .. }
                if matches!(assertion.look(), Look::Word(_, WordSet::Unicode)))
            });
        Prefixes { marker, reach, long_repeats, first: first_bytes(nfa), filter_span, decodes }
    }

    /// Whether an assertion may decode the character after it.
    pub fn decodes(&self) -> bool {
        self.decodes
    }
}

/// Whether a repeat without a bound stops as soon as it can, and could otherwise go on from line to
/// line, as in `(?s)<!--.*?-->`. Marking the rest of one line in vain costs less than a whole DFA.
fn has_lazy_loop(hir: &Hir) -> bool {
    matches!(hir.kind(), HirKind::Repeat(Repeat { greedy: false, max: None, .. }))
        && bytes_of(hir).contains(b'\n')
        || hir.subs().iter().any(has_lazy_loop)
}

/// The bytes that an attempt can read first, if all assertions hold.
fn first_bytes(nfa: &Nfa) -> ByteSet {
    let (mut seen, mut stack) = (StateSet::new(nfa.state_count()), vec![nfa.start()]);
    let mut bytes = ByteSet::EMPTY;
    while let Some(id) = stack.pop() {
        if seen.insert(id) {
            stack.extend(nfa.epsilons(id));
            bytes |= nfa.transitions(id).map(|(a, b, _)| ByteSet::range(a, b)).collect();
        }
    }
    bytes
}

/// The texts after which some thread needs to see more, reversed.
fn of_all_paths(nfa: &Nfa) -> Nfa {
    nfa.reversed_from(|state| match state {
        State::Range { .. } | State::Ranges(_) | State::Ask { .. } => true,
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
        for &Branch { bytes, edge, .. } in dfa.branches(id) {
            let Target::State(to) = edge.target else { continue };
            if dfa.node(id).advances_to(dfa.node(to)) {
                vertex.read(bytes, to.index());
            } else if !vertex.epsilons.contains(&to.index()) {
                vertex.epsilons.push(to.index());
            }
        }
        vertex
    };
    Some(Nfa::from_vertices(&dfa.ids().map(vertex).collect::<Vec<_>>()).reversed())
}
