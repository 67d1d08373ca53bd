//! A second stage for windows over hundreds or thousands of words, where eight buckets pass too
//! much: the first bytes at a position are hashed into a bitmap of the words' beginnings. Only the
//! low five bits of a byte count, so the cases of an ASCII letter share one entry.

use crate::Store;

/// A bitmap of hashed beginnings.
#[derive(Clone, Debug)]
pub struct Confirm {
    bitmap: Store<u8>,
    mask: u64,
    shift: u32,
}

impl Confirm {
    /// The bits of a byte that are hashed.
    pub const KEPT: u8 = 0x1f;

    /// Hashes `width` bytes, one to eight, into `bitmap`, whose length is a power of two.
    pub const fn new(width: usize, bitmap: Store<u8>) -> Confirm {
        let len = bitmap.as_slice().len();
        assert!(len.is_power_of_two() && width >= 1 && width <= 8);
        let mask = u64::from_le_bytes([Confirm::KEPT; 8]) >> (64 - 8 * width);
        // The bitmap has `8 * len` bits, so an index is the top `log2(len) + 3` of a product's 64.
        Confirm { bitmap, mask, shift: 61 - len.ilog2() }
    }

    /// The bit for `key`, the kept bits in little-endian order, in a bitmap of `len` bytes.
    pub fn bit(key: u64, len: usize) -> usize {
        Confirm::hash(key, 61 - len.ilog2())
    }

    /// How many bytes are hashed.
    pub fn width(&self) -> usize {
        8 - self.mask.leading_zeros() as usize / 8
    }

    /// The bitmap.
    pub fn bitmap(&self) -> &[u8] {
        &self.bitmap
    }

    #[inline(always)]
    fn hash(key: u64, shift: u32) -> usize {
        (key.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> shift) as usize
    }

    pub(super) fn retain(&self, text: &[u8], mut positions: u128) -> u128 {
        let mut kept = 0;
        while positions != 0 {
            let at = positions.trailing_zeros();
            kept |= u128::from(self.passes(text, at as usize)) << at;
            positions &= positions - 1;
        }
        kept
    }

    /// Whether a word may begin at `at`.
    #[inline(always)]
    pub fn passes(&self, text: &[u8], at: usize) -> bool {
        let Some(&bytes) = text.get(at..).and_then(<[u8]>::first_chunk) else { return true };
        let bit = Confirm::hash(u64::from_le_bytes(bytes) & self.mask, self.shift);
        self.bitmap[bit / 8] >> (bit % 8) & 1 != 0
    }
}
