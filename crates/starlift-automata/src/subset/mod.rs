//! One step of the subset construction, shared by the DFA that is built ahead and the lazy one.
//!
//! A DFA state is a list of NFA threads in priority order, taken *before* their ε-closure. The
//! closure is computed on each edge, where the next byte is known. That one byte of look-ahead
//! settles assertions, and puts accepting and tagging on edges: an edge first accepts the text
//! before its byte, then updates registers, then consumes the byte.
//!
//! Sometimes that byte is not enough, for a question or for a Unicode `\b`. The edge is then a
//! *probe*: it consumes nothing, and leads to a state with the same threads that looks at what is
//! missing. That state's edges lead to the same threads once more, with the answer in their key,
//! and the byte is read again. A step that consumes the byte forgets all answers.

mod closure;
mod key;
mod registers;
mod tracked;

use key::{GROUP_END, Header, Inject};
pub(crate) use key::{Key, Keys};
pub(crate) use registers::Registers;
use starlift_runtime::word::Neighbor;

use self::closure::Closure;
use crate::assertion::Facts;
use crate::nfa::{Direction, Nfa};
use crate::state_set::StateSet;
use crate::{Column, NfaId, PatternId, QuestionId, StateId};

/// Which of the possible matches an automaton reports.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Semantics {
    /// The leftmost, and of those the one with priority.
    First,
    /// The leftmost, and of those the longest.
    Longest,
    /// One that ends at the end of the text.
    Whole,
    /// The first to end.
    Earliest,
    /// Every pattern that matches.
    All,
}

/// Where a match may begin.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Scope {
    /// Where the automaton is started.
    Anchored,
    /// There or anywhere later.
    Search,
}

/// Which positions an automaton keeps, besides the end of the match.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Tags {
    /// None.
    None,
    /// The start of the match, in slot 0. An anchored automaton has no need to.
    Start,
    /// That, and every group.
    Groups,
}

/// What a DFA is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Mode {
    /// Which match it reports.
    pub semantics: Semantics,
    /// Where a match may begin.
    pub scope: Scope,
    /// Which positions it keeps.
    pub tags: Tags,
}

/// What a DFA state looks at to choose its edge.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Node {
    /// The next byte, which the edge consumes if it leads to another state of this kind.
    Read,
    /// The byte before the starting position. Only a start state does this.
    Behind,
    /// The character that ends here. Its first three columns are the values of [`Neighbor`].
    WordBefore,
    /// The character that begins here, with the same columns.
    WordAfter,
    /// The answer to a question. Its first two columns are no and yes.
    Ask(QuestionId),
    /// Something at this distance from the position. See [`unfold`](crate::dfa::unfold).
    Peek(Peek, i32),
}

/// What [`Node::Peek`] looks at.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Peek {
    /// The byte that begins there.
    Byte,
    /// As [`Node::WordBefore`].
    WordBefore,
    /// As [`Node::WordAfter`].
    WordAfter,
}

impl Node {
    /// What it looks at and where, unless it asks a question.
    #[inline]
    pub fn peek(self) -> Option<(Peek, i32)> {
        Some(match self {
            Node::Read => (Peek::Byte, 0),
            Node::Behind => (Peek::Byte, -1),
            Node::WordBefore => (Peek::WordBefore, 0),
            Node::WordAfter => (Peek::WordAfter, 0),
            Node::Peek(what, offset) => (what, offset),
            Node::Ask(_) => return None,
        })
    }

    /// How many of its columns are in use, unless they are those of the bytes.
    pub fn outcomes(self) -> Option<usize> {
        match self.peek() {
            Some((Peek::Byte, _)) => None,
            Some(_) => Some(Neighbor::ALL.len()),
            None => Some(2),
        }
    }

    /// Whether an edge from this kind of state to a `target` consumes a byte.
    pub fn advances_to(self, target: Node) -> bool {
        self == Node::Read && target == Node::Read
    }
}

/// The scratch memory of the construction, and the result of its latest step.
#[derive(Clone, Debug)]
pub(crate) struct Subsets {
    mode: Mode,
    closure: Closure,
    /// What `closure` was computed for, since the edges of a state mostly share it.
    closed: Option<(StateId, Facts, bool, Result<(), Node>)>,
    seen: StateSet,
    /// For each live thread of the target, its place in the closure.
    parents: Vec<u32>,
    target: Vec<u32>,
}

/// The outcome of following one edge.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Step {
    /// The edge moves to [`Subsets::target`] without reading.
    Probe,
    /// The edge accepts what [`Subsets::accepted`] lists, and reads on to the target.
    Read,
    /// It accepts the same way, and the walk is over. After a byte, the target has the dead-end threads.
    Stop,
}

impl Subsets {
    pub(crate) fn new(nfa: &Nfa, mode: Mode) -> Subsets {
        Subsets {
            mode,
            closure: Closure::default(),
            closed: None,
            seen: StateSet::new(nfa.state_count()),
            parents: Vec::new(),
            target: Vec::new(),
        }
    }

    /// The key of the state that the latest call led to.
    pub(crate) fn target(&self) -> Key<'_> {
        Key(&self.target)
    }

    /// The patterns that the latest edge accepts, best first.
    pub(crate) fn accepted(&self) -> &[PatternId] {
        &self.closure.accepted
    }

    /// The number of NFA states that the latest closure holds: the cost of each of its edges.
    pub(crate) fn width(&self) -> usize {
        self.closure.threads.len() + 1
    }

    /// Must be called when state ids change their meaning.
    pub(crate) fn forget(&mut self) {
        self.closed = None;
    }

    /// Makes the start state the target.
    pub(crate) fn start(&mut self, nfa: &Nfa) {
        self.start_after(nfa, &[]);
    }

    /// Makes the target a start state that knows `dead_ends` NFA states never to lead to a match.
    /// They run ahead of all other threads, and so absorb any that would repeat their work.
    pub(crate) fn start_after(&mut self, nfa: &Nfa, dead_ends: &[u32]) {
        let all = dead_ends.iter().map(|&id| NfaId(id)).chain([nfa.start()]);
        let looks_behind = all.map(|id| nfa.reads_behind(id)).any(|facts| facts.0 != 0);
        let header = Header {
            node: if looks_behind { Node::Behind } else { Node::Read },
            inject: if self.mode.scope == Scope::Search { Inject::Always } else { Inject::Once },
            ..Header::default()
        };
        Key::begin(&mut self.target, header);
        self.target.extend(dead_ends);
        Key::seal(&mut self.target, dead_ends.len());
    }

    /// Makes the target the state `from`, but with no new match beginning after this position.
    pub(crate) fn stop_searching(&mut self, from: Key<'_>) {
        let header = from.header();
        let inject = if header.inject == Inject::Always { Inject::Once } else { header.inject };
        from.copy_with(&mut self.target, Header { inject, ..header });
    }

    /// Makes `key` the target.
    pub(crate) fn copy(&mut self, key: Key<'_>) {
        key.copy_with(&mut self.target, key.header());
    }

    /// The NFA states that were ready to read on the latest edge.
    pub(crate) fn readers(&self) -> impl Iterator<Item = u32> {
        self.closure.threads.iter().map(|thread| thread.state).filter(|&id| id != GROUP_END)
    }

    /// Follows the edge in `column` of the state `id`, whose key is `from`.
    pub(crate) fn step(&mut self, nfa: &Nfa, id: StateId, from: Key<'_>, column: Column) -> Step {
        let mut header = from.header();
        let byte = nfa.classes().first(column);
        let answer = Neighbor::ALL.get(column.index()).copied();
        let node = std::mem::replace(&mut header.node, Node::Read);
        match node {
            Node::Behind => header.behind = behind(nfa, from.threads(), header.inject, byte),
            Node::WordBefore => header.left = answer,
            Node::WordAfter => header.right = answer,
            Node::Ask(_) | Node::Peek(..) => {}
            Node::Read => match self.close(nfa, id, from, byte) {
                Ok(()) => return self.read(nfa, header, byte),
                Err(probe) => header.node = probe,
            },
        }
        from.copy_with(&mut self.target, header);
        if matches!(node, Node::Ask(_)) && column.index() == 1 {
            Key::affirm(&mut self.target);
        }
        Step::Probe
    }

    /// Computes the closure of `from` before `byte`, unless the latest one will do. A closure sees
    /// only a few facts about the byte, so successive columns of a row mostly share it. One that
    /// met a question has seen the byte's class, and is not reused.
    fn close(
        &mut self,
        nfa: &Nfa,
        id: StateId,
        from: Key<'_>,
        byte: Option<u8>,
    ) -> Result<(), Node> {
        let matters = nfa.has_assertions() || byte.is_none();
        let next_facts = if matters { nfa.facts(byte) } else { Facts::default() };
        let may_start = nfa.may_start_before(byte);
        match self.closed {
            Some((a, b, c, result)) if (a, b, c) == (id, next_facts, may_start) => result,
            _ => {
                self.seen.clear();
                let result = self.closure.compute(nfa, &mut self.seen, self.mode, from, byte);
                self.closed =
                    (!self.closure.met_question).then_some((id, next_facts, may_start, result));
                result
            }
        }
    }

    /// Moves the closure's threads over `byte`, which makes the target. Of the threads that come to
    /// one NFA state only the first is kept, as it has priority and their futures are the same.
    fn read(&mut self, nfa: &Nfa, header: Header, byte: Option<u8>) -> Step {
        let accepts = !self.closure.accepted.is_empty();
        let Some(byte) = byte.filter(|_| !(accepts && self.mode.semantics == Semantics::Earliest))
        else {
            return Step::Stop;
        };
        // Once there is a match, none that begins later can win.
        let found = accepts && self.mode.semantics != Semantics::All;
        let inject = match header.inject {
            Inject::Always if !found => Inject::Always,
            _ => Inject::Never,
        };
        Key::begin(&mut self.target, Header::default());
        let first = self.target.len();
        self.seen.clear();
        self.parents.clear();
        let mut dead_ends = 0;
        for (index, thread) in self.closure.threads.iter().enumerate() {
            if thread.state == GROUP_END {
                // A group whose threads have all died leaves no separator.
                if self.target[first + dead_ends..].last().is_some_and(|&last| last != GROUP_END) {
                    self.target.push(GROUP_END);
                }
                continue;
            }
            let mut add = |next: NfaId| {
                if self.seen.insert(next) {
                    self.target.push(next.0);
                    if index < self.closure.dead_ends {
                        dead_ends += 1;
                    } else {
                        self.parents.push(index as u32);
                    }
                }
            };
            let state = NfaId(thread.state);
            match nfa.direction() {
                Direction::Forward => nfa.next(state, byte).into_iter().for_each(add),
                Direction::Backward => (nfa.transitions(state))
                    .take_while(|edge| edge.0 <= byte)
                    .filter(|edge| byte <= edge.1)
                    .for_each(|edge| add(edge.2)),
            }
        }
        if self.target.last() == Some(&GROUP_END) {
            self.target.pop();
        }
        // Where order decides nothing, sorting lets equal sets be one state.
        let unordered = if self.order_matters() { dead_ends } else { self.target.len() - first };
        self.target[first..first + dead_ends].sort_unstable();
        self.target[first + dead_ends..first + unordered].sort_unstable();
        Key::seal(&mut self.target, dead_ends);
        let behind = behind(nfa, Key(&self.target).threads(), inject, Some(byte));
        self.target[0] = Header { inject, behind, ..Header::default() }.pack();
        // Dead ends have no entry in `parents`, so they alone do not keep a walk going.
        if self.parents.is_empty() && inject == Inject::Never { Step::Stop } else { Step::Read }
    }

    fn order_matters(&self) -> bool {
        self.mode.tags != Tags::None
            || self.mode.semantics == Semantics::First
            || self.mode.groups()
    }
}

impl Mode {
    /// Whether threads are grouped by where they began, so that the leftmost can be told from
    /// the longest.
    fn groups(self) -> bool {
        (self.semantics, self.scope) == (Semantics::Longest, Scope::Search)
    }
}

/// The facts about the byte just passed that some thread may yet ask for. Leaving the others out
/// keeps states that differ in nothing else from being told apart.
fn behind(nfa: &Nfa, threads: &[u32], inject: Inject, byte: Option<u8>) -> Facts {
    if !nfa.has_assertions() {
        return Facts::default();
    }
    let states = threads.iter().filter(|&&id| id != GROUP_END).map(|&id| NfaId(id));
    let start = (inject != Inject::Never).then_some(nfa.start());
    let read = states.chain(start).fold(0, |all, id| all | nfa.reads_behind(id).0);
    Facts(nfa.facts(byte).0 & read)
}
