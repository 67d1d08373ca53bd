//! The lazy DFA: the subset construction run during the search, for the edges that the text takes.
//!
//! Memory is bounded. When the table is full it is emptied and the search goes on, so at worst
//! each byte costs one step of the construction, as it would in NFA simulation.
//!
//! An anchored one may have tags, and then finds the groups in the same pass. What it has built is also
//! what gets compiled: `explore` adds some edges that no text has taken, and `export` makes it a `Dfa`.

mod attempt;
mod cache;
mod counts;
mod explore;
mod export;
mod gapless;
mod pause;

use std::ops::{ControlFlow, Range};

use starlift_runtime::Attempt;

pub use self::cache::DeadEnds;
use self::cache::{Cache, Entry, Row};
pub use self::explore::Visits;
pub use self::gapless::Boundaries;
pub(crate) use self::pause::Paused;
use crate::dfa::OverBudget;
use crate::nfa::{Direction, Nfa};
use crate::subset::Registers;
use crate::{Column, Mode, Node, Oracle, Scope, Semantics, Tags, interrupt};

/// A DFA that is built on demand. Every call must pass the NFA that it was made for, and an oracle
/// for that NFA and the text.
#[derive(Clone, Debug)]
pub struct LazyDfa {
    cache: Cache,
}

/// With room for fewer states than this, a lazy DFA does nothing but empty its table.
const FEWEST_STATES: usize = 8;

/// A question that is soon answered takes about as long as this many bytes.
const STEPS_TO_ASK: usize = 16;

impl LazyDfa {
    /// A size limit that [`LazyDfa::fits`] every NFA.
    pub const FITS_ANY: usize = FEWEST_STATES * 257 * size_of::<Entry>();

    /// An empty DFA that will keep to about `size_limit` bytes.
    pub fn new(nfa: &Nfa, semantics: Semantics, scope: Scope, size_limit: usize) -> LazyDfa {
        LazyDfa {
            cache: Cache::new(nfa, Mode { semantics, scope, tags: Tags::None }, None, size_limit),
        }
    }

    /// As [`LazyDfa::new`], but it may have tags. Then only attempts can run it.
    pub fn with_mode(nfa: &Nfa, mode: Mode, size_limit: usize) -> Result<LazyDfa, OverBudget> {
        let registers = (mode.tags != Tags::None)
            .then(|| Registers::new(nfa, mode).ok_or(OverBudget::Registers));
        Ok(LazyDfa { cache: Cache::new(nfa, mode, registers.transpose()?, size_limit) })
    }

    /// The steps that building its edges has taken, each of some nanoseconds.
    #[inline]
    pub fn work(&self) -> usize {
        self.cache.work
    }

    /// Lets [`LazyDfa::attempt_with_groups`] build edges only until all attempts have taken `limit` steps
    /// for that. Says whether any are left.
    #[inline]
    pub fn limit_work(&mut self, limit: usize) -> bool {
        self.cache.work_limit = limit.saturating_add(self.cache.explored);
        self.cache.work <= self.cache.work_limit
    }

    /// Whether some text has led it on over a byte beyond ASCII.
    pub fn has_left_ascii(&self) -> bool {
        self.cache.has_left_ascii
    }

    /// Whether the table will be emptied before it gets another edge.
    pub fn is_full(&self) -> bool {
        self.cache.is_full()
    }

    /// Whether `size_limit` holds enough states of this NFA for a lazy DFA to be of use.
    pub fn fits(nfa: &Nfa, size_limit: usize) -> bool {
        size_limit >= FEWEST_STATES * nfa.classes().stride() * size_of::<Entry>()
    }

    /// The number of states in the table.
    #[inline]
    pub fn state_count(&self) -> usize {
        self.cache.state_count()
    }

    /// The NFA states visited for new edges since the table first overflowed. Until then building
    /// is paid for once; from then on it is a cost of every byte.
    #[inline]
    pub fn thrashing(&self) -> u64 {
        self.cache.thrashing
    }

    /// Finds the end of a match that starts between `at` and `last_start`.
    ///
    /// `dead_ends` carries, from one search of a text to the next, the threads that ran past the
    /// last match in vain. They are not run again, which keeps finding all matches linear.
    pub fn search(
        &mut self,
        nfa: &Nfa,
        text: &[u8],
        (at, last_start): (usize, usize),
        dead_ends: &mut Option<DeadEnds>,
        oracle: &mut Oracle,
    ) -> Attempt {
        let carries = dead_ends.is_some();
        let row = self.cache.start(nfa, dead_ends.take(), at, text[..at].last());
        let attempt = self.find(nfa, text, row, (at, last_start), oracle);
        if attempt.matched() && (carries || attempt.stopped > attempt.end) {
            *dead_ends = self.cache.dead_ends(attempt.end);
        }
        attempt
    }

    /// Calls `matched` with each pattern of each match that starts between `at` and `last_start`,
    /// until it breaks. Returns where reading stopped.
    pub fn each(
        &mut self,
        nfa: &Nfa,
        text: &[u8],
        (at, last_start): (usize, usize),
        oracle: &mut Oracle,
        mut matched: impl FnMut(usize) -> ControlFlow<()>,
    ) -> usize {
        let row = self.cache.start(nfa, None, at, text[..at].last());
        self.forward(nfa, text, row, (at, last_start), oracle, |cache, edge, _| {
            cache.accepted(edge).iter().try_for_each(|pattern| matched(pattern.index()))
        })
    }

    /// For [`Semantics::All`]: reads all of `text` in the NFA's direction, and calls `matched` with each
    /// position where it accepts.
    pub(crate) fn each_end(
        &mut self,
        nfa: &Nfa,
        text: &[u8],
        oracle: &mut Oracle,
        mut matched: impl FnMut(usize),
    ) {
        if nfa.direction() == Direction::Backward {
            let (run, above) = (self.begin_at_end(nfa, text), &mut (text.len() + 1));
            self.rewind_on(nfa, text, (0, above), run, oracle, |ends| ends.for_each(&mut matched));
            return;
        }
        let row = self.cache.start(nfa, None, 0, None);
        self.forward(nfa, text, row, (0, usize::MAX), oracle, |_, _, at| {
            matched(at);
            ControlFlow::Continue(())
        });
    }

    /// For a reversed NFA: the least position in `span` from which a match reaches its end, and where
    /// reading stopped.
    pub fn rewind(
        &mut self,
        nfa: &Nfa,
        text: &[u8],
        span: Range<usize>,
        oracle: &mut Oracle,
    ) -> (Option<usize>, usize) {
        let Range { start: floor, end } = span;
        let mut row = self.cache.start(nfa, None, end, text.get(end));
        let (mut at, mut start, mut poll_at) = (end, None, end.saturating_sub(interrupt::STRIDE));
        loop {
            if at < poll_at {
                interrupt::poll(interrupt::STRIDE);
                poll_at = at.saturating_sub(interrupt::STRIDE);
            }
            let table = self.cache.table();
            let entry_of = |row: Row, byte: u8| table[row.edge(nfa.classes().of(byte))];
            while let Some((&byte, rest)) = text[floor.max(poll_at)..at].split_last() {
                let entry = entry_of(row, byte);
                if !entry.is_special() {
                    (row, at) = (entry.plain_row(), at - 1);
                    continue;
                }
                if entry.loops() {
                    // As when reading forward, the last edge of the run is left for the code below.
                    at -=
                        rest.iter().rev().take_while(|&&byte| entry_of(row, byte) == entry).count();
                }
                break;
            }
            let column = nfa.classes().of_or_edge(text[..at].last());
            let entry = self.follow_quickly(nfa, text, at, row, column, oracle).1;
            if entry.accepts() {
                start = Some(at);
            }
            if entry.stops() || at == floor {
                return (start, at);
            }
            (row, at) = (entry.row(), at - 1);
        }
    }

    #[inline(always)]
    fn find(
        &mut self,
        nfa: &Nfa,
        text: &[u8],
        row: Row,
        (at, last_start): (usize, usize),
        oracle: &mut Oracle,
    ) -> Attempt {
        let (mut end, mut pattern) = (Attempt::FAILED, 0);
        let several = nfa.pattern_count() > 1;
        let stopped = self.forward(nfa, text, row, (at, last_start), oracle, |cache, edge, at| {
            end = at;
            if several {
                pattern = cache.accepted(edge)[0].index();
            }
            ControlFlow::Continue(())
        });
        Attempt { end, stopped, pattern }
    }

    /// Runs forward, calling `accept` with each accepting edge and its position.
    ///
    /// The inner loop borrows the table and follows the edges that it has. It leaves to the outer
    /// loop whatever may change the table: an edge that is not built or that asks, the end of the
    /// text, and `last_start`, where the state is swapped for one that begins no more threads.
    #[inline(always)]
    fn forward(
        &mut self,
        nfa: &Nfa,
        text: &[u8],
        mut row: Row,
        (mut at, mut last_start): (usize, usize),
        oracle: &mut Oracle,
        mut accept: impl FnMut(&Cache, usize, usize) -> ControlFlow<()>,
    ) -> usize {
        let (classes, mut poll_at) = (nfa.classes(), at + interrupt::STRIDE);
        loop {
            let (table, plain) =
                (self.cache.table(), &text[..last_start.min(poll_at).min(text.len())]);
            let mut last_accept = None;
            // Follows the edges that the table has, and says whether the walk is over.
            let is_over = loop {
                let Some(&byte) = plain.get(at) else { break false };
                let entry = table[row.edge(classes.of(byte))];
                if !entry.is_special() {
                    (row, at) = (entry.plain_row(), at + 1);
                    continue;
                }
                if !entry.is_settled() {
                    break false;
                }
                // While the state stays the same, no load waits for the one before, which makes this
                // several times as fast. Of a run of accepting edges, only the last counts.
                let stays = |&byte: &u8| table[row.edge(classes.of(byte))] == entry;
                while entry.loops() && plain.get(at + 1).is_some_and(stays) {
                    at += 1;
                }
                if entry.accepts() {
                    let edge = *last_accept.insert(row.edge(classes.of(plain[at])));
                    if accept(&self.cache, edge, at).is_break() {
                        break true;
                    }
                }
                if entry.stops() {
                    break true;
                }
                (row, at) = (entry.row(), at + 1);
            };
            if last_accept.is_some() {
                self.cache.last_accept = last_accept;
            }
            if is_over {
                return at;
            }
            if at >= poll_at {
                interrupt::poll(interrupt::STRIDE);
                poll_at = at + interrupt::STRIDE;
            }
            if at >= last_start {
                (row, last_start) = (self.cache.stop_searching(row), usize::MAX);
            }
            let (edge, entry) =
                self.follow_quickly(nfa, text, at, row, classes.of_or_edge(text.get(at)), oracle);
            if entry.accepts() {
                self.cache.last_accept = Some(edge);
            }
            if entry.accepts() && accept(&self.cache, edge, at).is_break() || entry.stops() {
                return at;
            }
            (row, at) = (entry.row(), at + 1);
        }
    }

    /// [`LazyDfa::resolve`], without a call where the table has the answer.
    #[inline(always)]
    fn follow_quickly(
        &mut self,
        nfa: &Nfa,
        text: &[u8],
        at: usize,
        row: Row,
        column: Column,
        oracle: &mut Oracle,
    ) -> (usize, Entry) {
        match self.cache.table()[row.edge(column)] {
            entry if entry.is_settled() => (row.edge(column), entry),
            _ => self.resolve(nfa, text, at, row, column, oracle),
        }
    }

    /// The edge that reads `column`, after any questions about the text have been answered.
    ///
    /// An edge may lead, without consuming its byte, to a state that asks. That state's edge for
    /// the answer leads to a copy of the first state that knows the answer, where `column` is tried
    /// again. Each round adds an answer, so the loop ends.
    #[inline(never)]
    fn resolve(
        &mut self,
        nfa: &Nfa,
        text: &[u8],
        at: usize,
        mut row: Row,
        column: Column,
        oracle: &mut Oracle,
    ) -> (usize, Entry) {
        loop {
            let (edge, entry) = self.cache.follow(nfa, row, column);
            let answer = match self.cache.node_after(entry) {
                Node::Read => return (edge, entry),
                node => column_at(nfa, node, text, at, oracle),
            };
            interrupt::poll(STEPS_TO_ASK);
            row = self.cache.follow(nfa, entry.row(), answer).1.row();
        }
    }
}

/// The column that a state of this kind takes at `at`.
#[inline]
fn column_at(nfa: &Nfa, node: Node, text: &[u8], at: usize, oracle: &mut Oracle) -> Column {
    match node {
        Node::Ask(question) => Column(oracle.answer(nfa.question(question), text, at).into()),
        _ => node.column(nfa.classes(), text, at),
    }
}
