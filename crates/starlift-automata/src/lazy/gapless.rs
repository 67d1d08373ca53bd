//! Attempts without a gap, for matches that each begin where the last one ended, as a tokenizer's do.
//!
//! Such matches are short, and a processor cannot guess where one ends. So the loop here has no branch for
//! that. It has a table of its own, in which an edge that would end a match leads where the start state
//! goes on the same byte.
//!
//! Take `[a-z]+|,` on `ab,c`. In the usual table, the edge on the comma accepts `ab` and stops.
//! Here it leads to the state after a comma, and its flag for stopping means only "a match ended
//! before this byte". The loop stores the position at every byte, but moves on to the next boundary
//! only at that flag, so the other stores are overwritten.
//!
//! Any other edge takes a slow step through the usual table: one that is not copied yet, asks a
//! question, or stops some bytes after its match has ended.

use std::hint::select_unpredictable;

use super::LazyDfa;
use super::cache::{Entry, Row};
use crate::nfa::Nfa;
use crate::{Column, Node, Oracle};

/// The bytes between two checks of the limits. A match that is longer may end the gapless search.
const BLOCK: usize = 128;
/// So does an attempt that has read further than this past its match, which keeps a gapless search linear.
const MAX_OVERSHOOT: usize = 8;

/// Room for where a gapless search begins, and the end of each of its matches.
pub type Boundaries = [usize; 256];

impl LazyDfa {
    /// Finds some matches in a row from `boundaries[0]` on, and puts their ends after that. Returns how many
    /// there are, and where reading stopped. The DFA must be anchored, for one pattern with no empty match.
    pub fn gapless(
        &mut self,
        nfa: &Nfa,
        text: &[u8],
        boundaries: &mut Boundaries,
        oracle: &mut Oracle,
    ) -> (usize, usize) {
        let (classes, mut at) = (nfa.classes(), boundaries[0]);
        // `next` is the index of the next boundary. As a `u8`, it needs no check of bounds.
        // `accepted` is the latest accepting position, which belongs to the current attempt if it
        // lies after the last boundary.
        let (mut next, mut accepted) = (1u8, at);
        let mut row = self.cache.start(nfa, None, at, text[..at].last());
        // A start that depends on the byte before has no one row.
        if !matches!(self.cache.known_start(), Some((_, Node::Read))) {
            return (0, at);
        }
        // A round adds at most one boundary for each byte of its block, and one in its slow step.
        while usize::from(next) + BLOCK + 1 < boundaries.len()
            && at - boundaries[usize::from(next - 1)] <= BLOCK
        {
            let (table, block) = (&self.cache.gapless_table, &text[..text.len().min(at + BLOCK)]);
            while let Some(&byte) = block.get(at) {
                let column = table.get(classes.of(byte).index()..).unwrap_or_default();
                let Some(&entry) = column.get(row.offset()).filter(|entry| entry.is_settled())
                else {
                    break;
                };
                accepted = select_unpredictable(entry.accepts(), at, accepted);
                boundaries[usize::from(next)] = at;
                (next, row, at) = (next + u8::from(entry.stops()), entry.row(), at + 1);
            }
            let column = classes.of_or_edge(text.get(at));
            self.copy_edge(row, column);
            let entry = self.follow_quickly(nfa, text, at, row, column, oracle).1;
            accepted = if entry.accepts() { at } else { accepted };
            if !entry.stops() {
                (row, at) = (entry.row(), at + 1);
            } else if accepted > boundaries[usize::from(next - 1)] && at - accepted <= MAX_OVERSHOOT
            {
                boundaries[usize::from(next)] = accepted;
                (next, row, at) = (next + 1, self.cache.start(nfa, None, accepted, None), accepted);
            } else {
                break;
            }
        }
        (usize::from(next - 1), at)
    }

    /// Copies an edge to the gapless table, if it is built and the fast loop can take it: it goes
    /// on, or it ends a match right here and the start state goes on with the same byte.
    #[inline]
    fn copy_edge(&mut self, row: Row, column: Column) {
        let (table, start) = (self.cache.table(), self.cache.known_start());
        let first = start.map(|start| table[start.0.edge(column)]).filter(|first| first.goes_on());
        let (len, entry) = match (table[row.edge(column)], first) {
            (Entry::ENDS_MATCH, Some(first)) => (table.len(), first.restarting()),
            (own, _) if own.goes_on() => (table.len(), own),
            _ => return,
        };
        self.cache.gapless_table.resize(len, Entry::UNBUILT);
        self.cache.gapless_table[row.edge(column)] = entry;
    }
}
