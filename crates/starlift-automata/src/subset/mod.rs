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
//!
//! A step can also tell which other bytes would have led to the same result: whatever it asks about its
//! byte narrows that set. So a state takes one step for each distinct edge, and not for each column.

mod closure;
mod key;
mod registers;
mod tracked;

use key::{GROUP_END, Header, Inject};
pub(crate) use key::{Key, Keys};
pub(crate) use registers::Registers;
use starlift_runtime::ByteSet;
use starlift_runtime::word::Neighbor;

use self::closure::Closure;
use crate::assertion::Facts;
use crate::nfa::{Direction, Nfa};
use crate::state_set::StateSet;
use crate::{Column, Mode, NfaId, Node, PatternId, Scope, Semantics, StateId, Tags};

/// The scratch memory of the construction, and the result of its latest step.
#[derive(Clone, Debug)]
pub(crate) struct Subsets {
    mode: Mode,
    closure: Closure,
    /// What `closure` was computed for, since the edges of a state mostly share it.
    closed: Option<(StateId, Result<(), Node>)>,
    seen: StateSet,
    /// For each live thread of the target, its place in the closure.
    parents: Vec<u32>,
    target: Vec<u32>,
    /// A step finds the bytes that are like its own if its closure has fewer threads than this.
    pub(crate) widest_narrowed: usize,
    alike: Option<ByteSet>,
    /// Whether threads may be dropped on the guess that no line ends.
    pub(crate) may_guess: bool,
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
    /// The state was a guess, and this byte shows it wrong.
    Lost,
}

impl Subsets {
    pub(crate) fn new(nfa: &Nfa, mode: Mode) -> Subsets {
        Subsets {
            mode,
            closure: Closure::default(),
            closed: None,
            seen: StateSet::new(nfa.state_count()),
            parents: Vec::new(),
            target: Vec::with_capacity(32),
            widest_narrowed: 0,
            alike: None,
            may_guess: false,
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

    /// The bytes whose edge is the same as the latest, if the step has found them.
    pub(crate) fn alike(&self) -> Option<ByteSet> {
        self.alike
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
        self.alike = None;
        match node {
            Node::Behind => {
                header.behind = self.behind(
                    nfa,
                    read_behind(nfa, from.threads(), header.inject),
                    byte,
                    Some(ByteSet::ALL),
                )
            }
            Node::WordBefore => header.left = answer,
            Node::WordAfter => header.right = answer,
            Node::Ask(_) | Node::Peek(..) => {}
            Node::Read | Node::Symbol => {
                let closed = self.close(nfa, id, from, byte);
                self.alike = byte.map(|_| self.closure.alike);
                match closed {
                    Ok(()) => return self.read(nfa, header, byte),
                    Err(probe) => header.node = probe,
                }
            }
        }
        from.copy_with(&mut self.target, header);
        if matches!(node, Node::Ask(_)) && column.index() == 1 {
            Key::affirm(&mut self.target);
        }
        Step::Probe
    }

    /// Computes the closure of `from` before `byte`, unless the latest one will do. A closure sees
    /// only a few facts about the byte, so the edges of a state mostly share it.
    fn close(
        &mut self,
        nfa: &Nfa,
        id: StateId,
        from: Key<'_>,
        byte: Option<u8>,
    ) -> Result<(), Node> {
        match self.closed {
            Some((known, result))
                if known == id && byte.is_some_and(|b| self.closure.alike.contains(b)) =>
            {
                result
            }
            _ => {
                self.seen.clear();
                let result = self.closure.compute(nfa, &mut self.seen, self.mode, from, byte);
                self.closed.insert((id, result)).1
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
        let mut is_guess = header.is_guess && !accepts;
        if is_guess {
            if nfa.shadows().line_ends().contains(byte) {
                return Step::Lost;
            }
            self.alike = self.alike.map(|alike| alike - nfa.shadows().line_ends());
        }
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
        let narrows = nfa.direction() == Direction::Forward
            && self.closure.threads.len() < self.widest_narrowed;
        let (mut dead_ends, mut alike) = (0, self.alike.filter(|_| narrows));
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
                Direction::Forward => {
                    let next = nfa.next(state, byte);
                    alike.iter_mut().for_each(|alike| nfa.narrow(state, next, alike));
                    next.into_iter().for_each(add);
                }
                Direction::Backward => (nfa.transitions(state))
                    .take_while(|edge| edge.0 <= byte)
                    .filter(|edge| byte <= edge.1)
                    .for_each(|edge| add(edge.2)),
            }
        }
        if self.target.last() == Some(&GROUP_END) {
            self.target.pop();
        }
        if !nfa.shadows().is_empty() && self.mode.scope == Scope::Anchored && dead_ends == 0 {
            let (needed, guesses) = nfa.shadows().needed(&self.target[first..], self.may_guess);
            self.target.truncate(first + needed);
            self.parents.truncate(needed);
            is_guess |= guesses;
        }
        // Where order decides nothing, sorting lets equal sets be one state.
        let unordered = if self.order_matters() { dead_ends } else { self.target.len() - first };
        self.target[first..first + dead_ends].sort_unstable();
        self.target[first + dead_ends..first + unordered].sort_unstable();
        Key::seal(&mut self.target, dead_ends);
        let behind = self.behind(
            nfa,
            read_behind(nfa, Key(&self.target).threads(), inject),
            Some(byte),
            alike,
        );
        let node = if nfa.alphabet().is_some() && byte >= 0xC0 { Node::Symbol } else { Node::Read };
        self.target[0] = Header { node, inject, behind, is_guess, ..Header::default() }.pack();
        // Dead ends have no entry in `parents`, so they alone do not keep a walk going.
        if self.parents.is_empty() && inject == Inject::Never { Step::Stop } else { Step::Read }
    }

    /// Those facts about the byte just passed that are `read`. That is the last thing that a step asks
    /// about its byte, so what this leaves of `alike` is the result.
    fn behind(
        &mut self,
        nfa: &Nfa,
        read: Facts,
        byte: Option<u8>,
        alike: Option<ByteSet>,
    ) -> Facts {
        self.alike = alike.zip(byte).map(|(mut alike, byte)| {
            read.narrow(&mut alike, byte, nfa.terminator());
            alike
        });
        if read == Facts::default() { read } else { Facts(nfa.facts(byte).0 & read.0) }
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
fn read_behind(nfa: &Nfa, threads: &[u32], inject: Inject) -> Facts {
    if !nfa.has_assertions() {
        return Facts::default();
    }
    let states = threads.iter().filter(|&&id| id != GROUP_END).map(|&id| NfaId(id));
    let start = (inject != Inject::Never).then_some(nfa.start());
    Facts(states.chain(start).fold(0, |all, id| all | nfa.reads_behind(id).0))
}
