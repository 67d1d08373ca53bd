//! Byte classes: runs of bytes that no transition or assertion of an NFA tells apart. A DFA has
//! a column for each class, and a last one for the edge of the text.

use std::ops::Range;

use starlift_runtime::ByteSet;

/// A column of a DFA's transition table.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Column(pub(crate) usize);

impl Column {
    /// The offset within a row.
    #[inline]
    pub fn index(self) -> usize {
        self.0
    }
}

/// A partition of the bytes into ranges.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ByteClasses {
    class_of: [u8; 256],
    firsts: Vec<u8>,
}

impl ByteClasses {
    /// Starts a class at byte 0 and at each member of `firsts`.
    pub(crate) fn new(firsts: ByteSet) -> ByteClasses {
        let (set, mut firsts) = (firsts, Vec::with_capacity(firsts.len() + 1));
        firsts.extend((set | ByteSet::of(0)).iter());
        let mut class_of = [0; 256];
        let ends = firsts[1..].iter().map(|&next| usize::from(next)).chain([256]);
        for (class, (&first, end)) in firsts.iter().zip(ends).enumerate() {
            class_of[usize::from(first)..end].fill(class as u8);
        }
        ByteClasses { class_of, firsts }
    }

    /// The classes that also tell each of `sets` from the other bytes.
    pub(crate) fn refined(&self, sets: impl IntoIterator<Item = ByteSet>) -> ByteClasses {
        let mut firsts: ByteSet = self.firsts.iter().copied().collect();
        for (first, last) in sets.into_iter().flat_map(ByteSet::ranges) {
            firsts |= ByteSet::of(first) | ByteSet::of(last.wrapping_add(1));
        }
        ByteClasses::new(firsts)
    }

    /// The column of `byte`.
    #[inline]
    pub fn of(&self, byte: u8) -> Column {
        Column(usize::from(self.class_of[usize::from(byte)]))
    }

    /// The column for the end of the text, or, when looking behind, for its start.
    #[inline]
    pub fn edge(&self) -> Column {
        Column(self.firsts.len())
    }

    /// The column of a byte, or of the edge where there is none.
    #[inline]
    pub fn of_or_edge(&self, byte: Option<&u8>) -> Column {
        byte.map_or(self.edge(), |&byte| self.of(byte))
    }

    /// The number of columns.
    #[inline]
    pub fn stride(&self) -> usize {
        self.firsts.len() + 1
    }

    /// Every column, the edge last.
    pub fn columns(&self) -> impl Iterator<Item = Column> + use<> {
        (0..self.stride()).map(Column)
    }

    /// The lowest byte of a column, or `None` for the edge.
    pub fn first(&self, column: Column) -> Option<u8> {
        self.firsts.get(column.0).copied()
    }

    /// The bytes of a column.
    pub fn bytes(&self, column: Column) -> ByteSet {
        self.bytes_of(column.0..column.0 + 1)
    }

    /// The bytes of some columns in a row.
    #[inline]
    pub(crate) fn bytes_of(&self, columns: Range<usize>) -> ByteSet {
        let last = self.firsts.get(columns.end).map_or(u8::MAX, |next| next - 1);
        self.firsts.get(columns.start).map_or(ByteSet::EMPTY, |&first| ByteSet::range(first, last))
    }

    /// The columns that hold any of `bytes`, in runs.
    #[inline]
    pub(crate) fn spans(&self, bytes: ByteSet) -> impl Iterator<Item = Range<usize>> {
        bytes.ranges().map(|(first, last)| self.of(first).0..self.of(last).0 + 1)
    }
}
