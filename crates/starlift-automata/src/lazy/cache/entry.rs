//! The entries of a lazy DFA's table.

use crate::Column;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::lazy) struct Row(pub(super) u32);

impl Row {
    #[inline]
    pub(in crate::lazy) fn offset(self) -> usize {
        self.0 as usize
    }

    #[inline]
    pub(in crate::lazy) fn edge(self, column: Column) -> usize {
        self.0 as usize + column.index()
    }
}

/// An edge: the row that it leads to, with flags above that.
///
/// The flags are ordered by how much work they call for, so that each test in a search loop is one
/// comparison. Below `ACTS` an entry is a plain row, below `STOPS` the walk goes on, and below
/// `ASKS_BEFORE` the table alone has the answer. `UNBUILT` has every flag, and so fails all three.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::lazy) struct Entry(pub(super) u32);

impl Entry {
    pub(super) const ACTS: u32 = 1 << 26;
    pub(super) const LOOPS: u32 = 1 << 27;
    pub(super) const ACCEPTS: u32 = 1 << 28;
    pub(super) const STOPS: u32 = 1 << 29;
    pub(super) const ASKS_BEFORE: u32 = 1 << 30;
    pub(super) const ASKS_AFTER: u32 = 1 << 31;
    pub(super) const ASKS_QUESTION: u32 = Entry::ASKS_BEFORE | Entry::ASKS_AFTER;
    pub(in crate::lazy) const UNBUILT: Entry = Entry(u32::MAX);
    /// An edge that accepts and stops.
    pub(in crate::lazy) const ENDS_MATCH: Entry = Entry(Entry::ACCEPTS | Entry::STOPS);

    #[inline]
    pub(in crate::lazy) fn is_special(self) -> bool {
        self.0 >= Entry::ACTS
    }

    /// The target of an entry without flags. Not masking keeps a cycle out of the inner loop.
    #[inline]
    pub(in crate::lazy) fn plain_row(self) -> Row {
        Row(self.0)
    }

    #[inline]
    pub(in crate::lazy) fn row(self) -> Row {
        Row(self.0 % Entry::ACTS)
    }

    /// Whether a symbol is read after the edge, or it has an action. One that only marks the position in a
    /// register or two needs no flag, unless the edge loops.
    #[inline]
    pub(in crate::lazy) fn acts(self) -> bool {
        self.0 & Entry::ACTS != 0
    }

    /// Whether the edge leads back to its own state, and a run of such edges may be skipped.
    #[inline]
    pub(in crate::lazy) fn loops(self) -> bool {
        self.0 & (Entry::LOOPS | Entry::STOPS) == Entry::LOOPS
    }

    #[inline]
    pub(in crate::lazy) fn accepts(self) -> bool {
        self.0 & Entry::ACCEPTS != 0
    }

    #[inline]
    pub(in crate::lazy) fn stops(self) -> bool {
        self.0 & Entry::STOPS != 0
    }

    /// Whether the edge is settled, and does not stop.
    #[inline]
    pub(in crate::lazy) fn goes_on(self) -> bool {
        self.0 < Entry::STOPS
    }

    /// This edge of the start state, as one of a gapless search that has just ended a match.
    pub(in crate::lazy) fn restarting(self) -> Entry {
        Entry(self.0 | Entry::STOPS)
    }

    /// Whether the edge is built, and asks nothing about the text.
    #[inline]
    pub(in crate::lazy) fn is_settled(self) -> bool {
        self.0 < Entry::ASKS_BEFORE
    }
}
