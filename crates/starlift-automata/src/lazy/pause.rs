//! Runs of the lazy DFA over a text that is still growing. They never take the edge for the end of
//! the text, and can go on when there is more.

use std::ops::Range;

use super::LazyDfa;
use super::cache::{Entry, Row};
use crate::nfa::Nfa;
use crate::{NfaId, Oracle, interrupt};

/// The state of a walk that has read all there is. It is valid until its DFA runs again.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Paused(Row);

impl LazyDfa {
    /// A walk that has read nothing yet, at `at`.
    pub(crate) fn begin(&mut self, nfa: &Nfa, text: &[u8], at: usize) -> Paused {
        Paused(self.cache.start(nfa, None, at, text[..at].last()))
    }

    /// Reads on from `at` to `end`, and moves `at` along. `None` if the walk ends on the way.
    pub(crate) fn resume(
        &mut self,
        nfa: &Nfa,
        text: &[u8],
        (at, end): (&mut usize, usize),
        Paused(mut row): Paused,
        oracle: &mut Oracle,
    ) -> Option<Paused> {
        while *at < end {
            let entry =
                self.follow_quickly(nfa, text, *at, row, nfa.classes().of(text[*at]), oracle).1;
            *at += 1;
            if entry.stops() {
                return None;
            }
            row = entry.row();
            if entry.loops() {
                *at += self.stay(nfa, entry, text[*at..end].iter());
            }
        }
        Some(Paused(row))
    }

    /// How many of `bytes` take the edge `entry` again from its own target. No load waits for the one
    /// before, which makes this several times as fast as following edges.
    #[inline]
    fn stay<'t>(&self, nfa: &Nfa, entry: Entry, bytes: impl Iterator<Item = &'t u8>) -> usize {
        let (table, row) = (self.cache.table(), entry.row());
        bytes.take_while(|&&byte| table[row.edge(nfa.classes().of(byte))] == entry).count()
    }

    /// The NFA states of a paused run, before their ε-closure, best first.
    pub(crate) fn threads(&self, nfa: &Nfa, walk: Paused) -> impl Iterator<Item = NfaId> {
        self.cache.key(walk.0).states(Some(nfa.start()))
    }

    /// For a reversed NFA: a walk that has read nothing yet, at the end of `text`.
    pub(crate) fn begin_at_end(&mut self, nfa: &Nfa, text: &[u8]) -> Paused {
        Paused(self.cache.start(nfa, None, text.len(), None))
    }

    /// For a reversed NFA: visits the positions below `above`, down to `floor`, and moves `above`
    /// along. Calls `matched` with those from which a match reaches the end of `text`. `None` if the
    /// run ends on the way.
    pub(crate) fn rewind_on(
        &mut self,
        nfa: &Nfa,
        text: &[u8],
        (floor, above): (usize, &mut usize),
        Paused(mut row): Paused,
        oracle: &mut Oracle,
        mut matched: impl FnMut(Range<usize>),
    ) -> Option<Paused> {
        while *above > floor {
            let at = *above - 1;
            if at > 0 && at.is_multiple_of(interrupt::STRIDE) {
                interrupt::poll(interrupt::STRIDE);
            }
            let column = nfa.classes().of_or_edge(text[..at].last());
            let entry = self.follow_quickly(nfa, text, at, row, column, oracle).1;
            *above = at;
            if entry.loops() {
                // The edge at a position reads the byte before it.
                let before = &text[floor.saturating_sub(1)..at.saturating_sub(1)];
                *above -= self.stay(nfa, entry, before.iter().rev());
            }
            if entry.accepts() {
                matched(*above..at + 1);
            }
            if entry.stops() {
                return None;
            }
            row = entry.row();
        }
        Some(Paused(row))
    }
}
