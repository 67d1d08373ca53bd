//! A probe's table, and the coarser forms of it that the vector kernels can look up.

use super::MAX_SPAN;
use crate::Isa;

/// One offset of a window, with its table in the form of each kernel.
#[derive(Clone, Debug)]
#[repr(C, align(64))]
pub struct Probe {
    /// By the low seven bits.
    pub(super) folded: [u8; 128],
    pub(super) table: [u8; 256],
    /// By the low nibble and by the high one.
    pub(super) nibbles: [[u8; 16]; 2],
    pub(super) offset: usize,
    /// `(ignored, value)`, if the bytes that pass are those with `byte | ignored == value`.
    pub(super) equality: Option<(u8, u8)>,
}

impl Probe {
    /// Tests the byte at `offset`; `table` has, for each byte, a bit for each bucket allowing it.
    pub const fn new(offset: usize, table: [u8; 256]) -> Probe {
        assert!(offset < MAX_SPAN);
        let (mut folded, mut nibbles) = ([0; 128], [[0; 16]; 2]);
        let (mut ones, mut zeros, mut members, mut buckets) = (0, 0, 0, 0);
        let mut byte = 0;
        while byte < 256 {
            if table[byte] != 0 {
                folded[byte % 128] |= table[byte];
                nibbles[0][byte % 16] |= table[byte];
                nibbles[1][byte / 16] |= table[byte];
                (ones, zeros) = (ones | byte as u8, zeros | !byte as u8);
                (members, buckets) = (members + 1, buckets | table[byte]);
            }
            byte += 1;
        }
        // `ones` has the bits that are set in some member, and `zeros` those that are clear in
        // some, so members differ only in the bits of both. If every combination of those is a
        // member, and all are in the first bucket alone, a comparison does the work of the table:
        // `A` and `a` are the bytes with `byte | 0x20 == 0x61`.
        let ignored: u8 = ones & zeros;
        let is_equality = buckets == 1 && members == 1 << ignored.count_ones();
        let equality = if is_equality { Some((ignored, ones)) } else { None };
        Probe { folded, table, nibbles, offset, equality }
    }

    /// The offset.
    pub fn offset(&self) -> usize {
        self.offset
    }

    /// The table that the probe was made from.
    pub fn table(&self) -> &[u8; 256] {
        &self.table
    }

    /// The buckets that the kernel of `isa` lets `byte` pass in.
    #[inline]
    pub fn passes(&self, isa: Isa, byte: u8) -> u8 {
        let byte = usize::from(byte);
        match isa {
            Isa::Portable => self.table[byte],
            Isa::Neon | Isa::Avx2 => self.nibbles[0][byte % 16] & self.nibbles[1][byte / 16],
            Isa::Avx512 => self.folded[byte % 128],
        }
    }
}
