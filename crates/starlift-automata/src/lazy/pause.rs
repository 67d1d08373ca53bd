//! Runs of the lazy DFA over a text that is still growing. They never take the edge for the end of
//! the text, and can go on when there is more.

use starlift_runtime::ByteSet;

use super::LazyDfa;
use super::cache::{Entry, Row};
use crate::nfa::Nfa;
use crate::{Column, NfaId};

/// A backward run that stays in one state for this many bytes goes on by blocks of this many.
const BLOCK: usize = 128;

/// The state of a run that has read all there is. It is valid until its DFA runs again.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Paused(Row);

impl LazyDfa {
    /// A run that has read nothing yet, at `at`.
    pub(crate) fn begin(&mut self, nfa: &Nfa, text: &[u8], at: usize) -> Paused {
        Paused(self.cache.start(nfa, None, at, text[..at].last()))
    }

    /// Reads on from `at` to the end of `text`. `None` if the run ends on the way.
    pub(crate) fn resume(
        &mut self,
        nfa: &Nfa,
        text: &[u8],
        at: usize,
        Paused(mut row): Paused,
    ) -> Option<Paused> {
        for (at, &byte) in (at..).zip(&text[at..]) {
            let entry = self.follow_quickly(nfa, text, at, row, nfa.classes().of(byte));
            if entry.stops() {
                return None;
            }
            row = entry.row();
        }
        Some(Paused(row))
    }

    /// The NFA states of a paused run, before their ε-closure, best first.
    pub(crate) fn threads(&self, nfa: &Nfa, run: Paused) -> impl Iterator<Item = NfaId> {
        self.cache.key(run.0).states(Some(nfa.start()))
    }

    /// For a reversed NFA: calls `matched` with each position, from the last down to `floor`, from
    /// which a match reaches the end of `text`.
    pub(crate) fn rewind_each(
        &mut self,
        nfa: &Nfa,
        text: &[u8],
        floor: usize,
        mut matched: impl FnMut(usize),
    ) {
        let mut row = self.cache.start(nfa, None, text.len(), None);
        let (mut at, mut unchanged, mut patience) = (text.len(), 0, BLOCK);
        loop {
            let column = nfa.classes().of_or_edge(text[..at].last());
            let entry = self.follow_quickly(nfa, text, at, row, column);
            if entry.accepts() {
                matched(at);
            }
            if entry.stops() || at == floor {
                return;
            }
            unchanged = if entry.plain_row() == row { unchanged + 1 } else { 0 };
            (row, at) = (entry.row(), at - 1);
            if unchanged == patience {
                let skipped = self.loop_length(nfa, row, &text[floor..at]);
                (at, unchanged) = (at - skipped, 0);
                if skipped == 0 {
                    patience *= 2;
                }
            }
        }
    }

    #[inline(always)]
    fn follow_quickly(
        &mut self,
        nfa: &Nfa,
        text: &[u8],
        at: usize,
        row: Row,
        column: Column,
    ) -> Entry {
        match self.cache.table()[row.edge(column)] {
            entry if entry.is_special() => self.resolve(nfa, text, at, row, column).1,
            entry => entry,
        }
    }

    /// How many bytes at the end of `text`, in whole blocks, are known to leave `row` as it is.
    fn loop_length(&self, nfa: &Nfa, row: Row, text: &[u8]) -> usize {
        let classes = nfa.classes();
        let leaves = |&column: &Column| self.cache.table()[row.edge(column)].plain_row() != row;
        let exits = classes.columns().filter(leaves).map(|column| classes.bytes(column));
        let exits: Vec<_> = exits.fold(ByteSet::EMPTY, |all, bytes| all | bytes).ranges().collect();
        // Without a branch inside a block, the compiler turns this into vector code.
        let holds = |block: &[u8; BLOCK], (first, last): (u8, u8)| {
            block.iter().fold(u8::MAX, |least, byte| least.min(byte.wrapping_sub(first)))
                <= last - first
        };
        let blocks = text.as_rchunks().1.iter().rev();
        BLOCK * blocks.take_while(|block| !exits.iter().any(|&range| holds(block, range))).count()
    }
}
