//! The NFA over bytes. Its ε-edges are ordered: a match through an earlier alternative wins, which
//! gives Perl's leftmost-first semantics.

mod around;
mod assemble;
mod atomic;
mod backtrack;
mod empty;
mod list;
mod near_miss;
mod print;
mod question;
mod reverse;
mod shadow;
mod simulate;
mod size;
mod thompson;
mod trie;
mod utf8;
mod verify;

use std::sync::Arc;

pub use assemble::Vertex;
pub use backtrack::Backtracker;
pub use near_miss::{NearMiss, near_miss};
pub use question::{Question, Span};
use rustc_hash::FxHashMap;
pub use simulate::Simulation;
pub use size::surely_fits;
use starlift_runtime::ByteSet;
use starlift_syntax::internal::Look;
pub use thompson::{Options, TooBig, folded_thompson, thompson};

use self::question::Next;
use self::shadow::Shadows;
use crate::assertion::{Assertion, Facts};
use crate::{Alphabet, ByteClasses, NfaId, PatternId, QuestionId, Slot};

/// A state of an [`Nfa`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum State {
    /// Reads a byte in one range.
    Range {
        /// The lowest byte.
        first: u8,
        /// The highest byte.
        last: u8,
        /// Where it leads.
        next: NfaId,
    },
    /// Reads a byte in one of several ranges: see [`Nfa::transitions`].
    Ranges(Ranges),
    /// Tries its [`Nfa::alternatives`] in order. With none, it fails.
    Choice(Alternatives),
    /// Goes on if an assertion holds.
    Assert {
        /// The condition.
        assertion: Assertion,
        /// Where it leads.
        next: NfaId,
    },
    /// Goes on if a [`Question`] gets the right answer.
    Ask {
        /// See [`Nfa::question`].
        question: QuestionId,
        /// Whether the right answer is no.
        negated: bool,
        /// Where it leads.
        next: NfaId,
    },
    /// Records the position in a capture slot.
    Tag {
        /// Where it is recorded.
        slot: Slot,
        /// Where it leads.
        next: NfaId,
    },
    /// Accepts.
    Match(PatternId),
}

/// A state's transitions. Their targets count from `base`, so that every copy of a large class
/// shares one list.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Ranges {
    offset: u32,
    len: u32,
    base: u32,
    exit: NfaId,
}

/// A state's ε-edges.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Alternatives {
    offset: u32,
    len: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Transition {
    first: u8,
    last: u8,
    target: u32,
}

impl Transition {
    /// The target that stands for [`Ranges::exit`].
    const EXIT: u32 = u32::MAX;
}

/// The way in which an automaton reads the text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Direction {
    Forward,
    Backward,
}

/// An NFA for any number of patterns.
#[derive(Clone, Debug)]
pub struct Nfa {
    /// The questions of an atomic group share it, and differ in their start.
    graph: Arc<Graph>,
    start: NfaId,
    classes: ByteClasses,
    direction: Direction,
    pattern_count: usize,
    slot_count: usize,
    terminator: u8,
    /// Whether an empty match could split a character, and must not.
    whole_characters: bool,
    alphabet: Option<Arc<Alphabet>>,
    shadows: Shadows,
}

/// The states and their edge lists, while they are built and afterwards.
#[derive(Clone, Debug, Default)]
struct Graph {
    states: Vec<State>,
    transitions: Vec<Transition>,
    alternatives: Vec<NfaId>,
    /// Whether some of the states are the trie of many strings.
    has_long_list: bool,
    /// What the states ask, by ascending id once the graph is complete.
    questions: Vec<Arc<Question>>,
    /// The look-around whose groups are found after a match, each with its pattern.
    inner_groups: Vec<(PatternId, Arc<Question>)>,
    /// For each state that asks, what must come next if the answer is to matter.
    follows: FxHashMap<NfaId, Next>,
    /// For each state, what the assertions in its ε-closure read about the text already passed.
    /// Empty without assertions.
    reads_behind: Vec<Facts>,
}

impl Graph {
    fn add(&mut self, state: State) -> NfaId {
        self.states.push(state);
        NfaId::new(self.states.len() - 1)
    }

    fn choice(&mut self, alternatives: &[NfaId]) -> State {
        let offset = self.alternatives.len() as u32;
        self.alternatives.extend(alternatives);
        State::Choice(Alternatives { offset, len: alternatives.len() as u32 })
    }

    /// A state for transitions with absolute targets.
    fn reader(&mut self, transitions: &[Transition]) -> State {
        if let [Transition { first, last, target }] = *transitions {
            return State::Range { first, last, next: NfaId(target) };
        }
        let offset = self.transitions.len() as u32;
        self.transitions.extend(transitions);
        State::Ranges(Ranges { offset, len: transitions.len() as u32, base: 0, exit: NfaId(0) })
    }

    fn bytes(&self) -> usize {
        size_of_val(&self.states[..])
            + size_of_val(&self.transitions[..])
            + size_of_val(&self.alternatives[..])
    }
}

impl Nfa {
    /// The state in which a match begins.
    #[inline]
    pub fn start(&self) -> NfaId {
        self.start
    }

    /// The number of states.
    #[inline]
    pub fn state_count(&self) -> usize {
        self.graph.states.len()
    }

    /// Every state's id.
    pub fn ids(&self) -> impl DoubleEndedIterator<Item = NfaId> + use<> {
        (0..self.state_count()).map(NfaId::new)
    }

    /// The state with this id.
    #[inline]
    pub fn state(&self, id: NfaId) -> &State {
        &self.graph.states[id.index()]
    }

    /// The byte classes.
    #[inline]
    pub fn classes(&self) -> &ByteClasses {
        &self.classes
    }

    /// If it is folded, what gives the symbol that it reads after each lead byte. Only the attempts of an
    /// anchored lazy DFA, and what is compiled from that, can run it then.
    #[inline]
    pub fn alphabet(&self) -> Option<&Arc<Alphabet>> {
        self.alphabet.as_ref()
    }

    /// The number of patterns.
    #[inline]
    pub fn pattern_count(&self) -> usize {
        self.pattern_count
    }

    /// Twice the number of groups in the pattern that has most, the whole match included.
    pub fn slot_count(&self) -> usize {
        self.slot_count
    }

    /// The targets of a [`State::Choice`], best first.
    #[inline]
    pub fn alternatives(&self, list: Alternatives) -> &[NfaId] {
        &self.graph.alternatives[list.offset as usize..][..list.len as usize]
    }

    /// The byte ranges that a state reads, with their targets, in ascending order. They are
    /// disjoint, except in a reversed NFA.
    pub fn transitions(&self, id: NfaId) -> impl Iterator<Item = (u8, u8, NfaId)> {
        let (single, list) = match *self.state(id) {
            State::Range { first, last, next } => (Some((first, last, next)), None),
            State::Ranges(list) => (None, Some(list)),
            _ => (None, None),
        };
        single.into_iter().chain(list.into_iter().flat_map(|list| {
            self.listed(list).iter().map(move |edge| (edge.first, edge.last, list.target(edge)))
        }))
    }

    /// The states that `id` reaches without reading, best first.
    pub fn epsilons(&self, id: NfaId) -> &[NfaId] {
        match self.state(id) {
            State::Choice(list) => self.alternatives(*list),
            State::Assert { next, .. } | State::Ask { next, .. } | State::Tag { next, .. } => {
                std::slice::from_ref(next)
            }
            State::Range { .. } | State::Ranges(_) | State::Match(_) => &[],
        }
    }

    /// The targets of all of a state's edges.
    pub fn successors(&self, id: NfaId) -> impl Iterator<Item = NfaId> {
        self.epsilons(id).iter().copied().chain(self.transitions(id).map(|(_, _, next)| next))
    }

    /// Calls `each` with [`Nfa::successors`], but not twice in a row with the same.
    #[inline]
    pub(crate) fn each_successor(&self, id: NfaId, mut each: impl FnMut(NfaId)) {
        match *self.state(id) {
            State::Range { next, .. } => each(next),
            State::Ranges(list) => {
                let runs = self.listed(list).chunk_by(|a, b| a.target == b.target);
                runs.for_each(|run| each(list.target(&run[0])));
            }
            _ => self.epsilons(id).iter().copied().for_each(each),
        }
    }

    /// Keeps those of `alike` on which a state of a forward NFA goes to `next`, or for `None` nowhere.
    #[inline]
    pub(crate) fn narrow(&self, id: NfaId, next: Option<NfaId>, alike: &mut ByteSet) {
        let bytes = match *self.state(id) {
            State::Range { first, last, .. } => ByteSet::range(first, last),
            State::Ranges(list) => (self.listed(list).iter())
                .filter(|edge| next.is_none_or(|next| list.target(edge) == next))
                .map(|edge| ByteSet::range(edge.first, edge.last))
                .collect(),
            _ => ByteSet::EMPTY,
        };
        *alike = if next.is_some() { *alike & bytes } else { *alike - bytes };
    }

    /// Where a state of a forward NFA goes on `byte`.
    #[inline]
    pub(crate) fn next(&self, id: NfaId, byte: u8) -> Option<NfaId> {
        match *self.state(id) {
            State::Range { first, last, next } => (first..=last).contains(&byte).then_some(next),
            State::Ranges(list) => {
                /// Up to about here, trying each range in turn beats bisection.
                const FEW: usize = 4;
                let edge = match self.listed(list) {
                    edges if edges.len() <= FEW => edges.iter().find(|edge| byte <= edge.last)?,
                    edges => edges.get(edges.partition_point(|edge| edge.last < byte))?,
                };
                (edge.first <= byte).then(|| list.target(edge))
            }
            _ => None,
        }
    }

    /// For each state of a forward NFA, whether a thread in it may go round a loop. Only an edge that closes
    /// one leads to a higher id.
    pub(crate) fn endless_states(&self) -> Vec<bool> {
        let mut endless = Vec::with_capacity(self.state_count());
        for id in self.ids() {
            let mut may_loop = false;
            self.each_successor(id, |next| may_loop |= endless.get(next.index()) != Some(&false));
            endless.push(may_loop);
        }
        endless
    }

    /// Whether a match may begin just before `byte`.
    #[inline]
    pub(crate) fn may_start_before(&self, byte: Option<u8>) -> bool {
        !(self.whole_characters && byte.is_some_and(|byte| ByteSet::CONTINUATION.contains(byte)))
    }

    #[inline]
    pub(crate) fn direction(&self) -> Direction {
        self.direction
    }

    #[inline]
    pub(crate) fn shadows(&self) -> &Shadows {
        &self.shadows
    }

    pub(crate) fn has_long_list(&self) -> bool {
        self.graph.has_long_list
    }

    /// Whether `assertion` holds in `text` at `at`.
    pub(crate) fn holds(&self, assertion: Assertion, text: &[u8], at: usize) -> bool {
        assertion.holds_at(text, at, self.terminator)
    }

    pub(crate) fn terminator(&self) -> u8 {
        self.terminator
    }

    pub(crate) fn facts(&self, byte: Option<u8>) -> Facts {
        Facts::of(byte, self.terminator)
    }

    #[inline]
    pub(crate) fn has_assertions(&self) -> bool {
        !self.graph.reads_behind.is_empty()
    }

    #[inline]
    pub(crate) fn reads_behind(&self, id: NfaId) -> Facts {
        self.graph.reads_behind.get(id.index()).copied().unwrap_or_default()
    }

    #[inline]
    fn listed(&self, list: Ranges) -> &[Transition] {
        &self.graph.transitions[list.offset as usize..][..list.len as usize]
    }

    /// Completes a graph with what the later passes ask about it.
    fn new(mut graph: Graph, start: NfaId, direction: Direction, whole_characters: bool) -> Nfa {
        // A byte class begins wherever some range begins or has just ended. The sets that
        // assertions tell apart count as ranges too.
        let mut firsts = [false; 257];
        let mut split = |first: u8, last: u8| {
            firsts[usize::from(first)] = true;
            firsts[usize::from(last) + 1] = true;
        };
        let (mut pattern_count, mut terminator, mut read) = (0, b'\n', None);
        for state in &graph.states {
            match *state {
                State::Range { first, last, .. } => split(first, last),
                State::Match(_) => pattern_count += 1,
                State::Assert { assertion, .. } => {
                    if let Look::StartLine(byte) | Look::EndLine(byte) = assertion.look() {
                        terminator = byte;
                    }
                    let (left, right) = assertion.reads();
                    read = Some(read.unwrap_or(0) | left.0 | right.0);
                }
                _ => {}
            }
        }
        graph.transitions.iter().for_each(|edge| split(edge.first, edge.last));
        let told_apart = Facts(read.unwrap_or(0)).sets(terminator);
        for set in told_apart.chain(whole_characters.then_some(ByteSet::CONTINUATION)) {
            set.ranges().for_each(|(first, last)| split(first, last));
        }
        let word =
            |flags: &[bool]| flags.iter().rfold(0, |word, &flag| word << 1 | u64::from(flag));
        let firsts = ByteSet::from_bits([0, 64, 128, 192].map(|at| word(&firsts[at..at + 64])));
        graph.questions.sort_by_key(|question| question.id());
        graph.questions.dedup_by_key(|question| question.id());
        let mut nfa = Nfa {
            graph: Arc::new(graph),
            start,
            classes: ByteClasses::new(firsts),
            direction,
            pattern_count,
            slot_count: 2,
            terminator,
            whole_characters,
            alphabet: None,
            shadows: Shadows::default(),
        };
        if read.is_some() {
            nfa.graph_mut().reads_behind = nfa.propagate_reads();
        }
        if !nfa.questions().is_empty() {
            nfa.prepare_questions();
        }
        nfa
    }

    fn graph_mut(&mut self) -> &mut Graph {
        Arc::make_mut(&mut self.graph)
    }

    /// Computes `reads_behind`: each state takes on what its ε-successors read, until nothing
    /// changes.
    fn propagate_reads(&self) -> Vec<Facts> {
        let mut reads = vec![Facts::default(); self.state_count()];
        // Edges mostly lead down in a forward NFA and up in a reversed one, so few rounds do.
        let mut order: Vec<_> = self.ids().filter(|&id| !self.epsilons(id).is_empty()).collect();
        if self.direction == Direction::Backward {
            order.reverse();
        }
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for &id in &order {
                let own = match (self.state(id), self.direction) {
                    (State::Assert { assertion, .. }, Direction::Forward) => assertion.reads().0.0,
                    (State::Assert { assertion, .. }, Direction::Backward) => assertion.reads().1.0,
                    _ => 0,
                };
                let all = self.epsilons(id).iter().fold(own, |all, to| all | reads[to.index()].0);
                changed |= std::mem::replace(&mut reads[id.index()].0, all) != all;
            }
        }
        reads
    }
}

impl Ranges {
    #[inline]
    fn target(self, edge: &Transition) -> NfaId {
        if edge.target == Transition::EXIT { self.exit } else { NfaId(self.base + edge.target) }
    }
}
