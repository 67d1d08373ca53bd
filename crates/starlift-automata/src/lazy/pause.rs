//! Runs of the lazy DFA over a text that is still growing. They never take the edge for the end of
//! the text, and can go on when there is more.

use super::LazyDfa;
use super::cache::Row;
use crate::NfaId;
use crate::nfa::Nfa;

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
            let entry = self.follow_quickly(nfa, text, at, row, nfa.classes().of(byte)).1;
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
    /// which a match reaches the end of `text`. Says whether there could be more below `floor`.
    pub(crate) fn rewind_each(
        &mut self,
        nfa: &Nfa,
        text: &[u8],
        floor: usize,
        mut matched: impl FnMut(usize),
    ) -> bool {
        let mut row = self.cache.start(nfa, None, text.len(), None);
        for at in (floor..=text.len()).rev() {
            let column = nfa.classes().of_or_edge(text[..at].last());
            let entry = self.follow_quickly(nfa, text, at, row, column).1;
            if entry.accepts() {
                matched(at);
            }
            if entry.stops() {
                return false;
            }
            row = entry.row();
        }
        true
    }
}
