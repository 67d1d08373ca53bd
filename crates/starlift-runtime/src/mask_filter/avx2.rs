//! The mask filter kernel for AVX2. A byte's low nibble selects a row of its class's bitmap, and its
//! high nibble a bit of that row.

use core::arch::x86_64::*;

use super::markers::{Vector, ripple};
use super::{Classes, Classify, Mask};
use crate::batch::low_bits;

pub(super) struct Bytes;
pub(super) type Words = __m256i;

/// The table in both halves of a vector, as a shuffle looks up within each half.
///
/// # Safety
///
/// The processor must have AVX2.
#[inline(always)]
unsafe fn broadcast(table: &[u8; 16]) -> __m256i {
    // SAFETY: the caller vouches for the extensions, and the table has 16 bytes.
    unsafe { _mm256_broadcastsi128_si256(_mm_loadu_si128(table.as_ptr().cast())) }
}

impl Classify for Bytes {
    #[inline(always)]
    unsafe fn classify(classes: &Classes, text: &[u8], words: usize, masks: &mut [Mask]) {
        for word in 0..words {
            let rest = text.get(64 * word..).unwrap_or_default();
            let mut padded;
            let block = match rest.first_chunk::<64>() {
                Some(block) => block,
                None => {
                    padded = [0; 64];
                    padded[..rest.len()].copy_from_slice(rest);
                    &padded
                }
            };
            let real = !low_bits(64 - rest.len().min(64));
            // SAFETY: the caller vouches for the extensions, and the block has 64 bytes.
            unsafe {
                let reversed = broadcast(&[15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0]);
                let bits = broadcast(&[1, 2, 4, 8, 16, 32, 64, 128, 1, 2, 4, 8, 16, 32, 64, 128]);
                // What all classes share, for each 32 bytes, in reverse order as the masks are: the
                // bytes, which index the rows of ASCII; the same with their top bit flipped, for
                // the other rows; and the bit that each wants from its row. `a` (0x61) wants bit 6
                // of row 1.
                let mut halves = [[Words::ones(); 3]; 2];
                for (half, at) in halves.iter_mut().zip([32, 0]) {
                    let bytes = _mm256_loadu_si256(block.as_ptr().add(at).cast());
                    let bytes =
                        _mm256_permute4x64_epi64(_mm256_shuffle_epi8(bytes, reversed), 0x4e);
                    let high = _mm256_srli_epi16(bytes, 4).and(_mm256_set1_epi8(15));
                    // A shuffle gives zero for an index with its top bit set.
                    let flipped = _mm256_xor_si256(bytes, _mm256_set1_epi8(i8::MIN));
                    *half = [bytes, flipped, _mm256_shuffle_epi8(bits, high)];
                }
                for (mask, [ascii, other]) in masks.iter_mut().zip(&classes.nibbles) {
                    let (ascii, other, mut members) = (broadcast(ascii), broadcast(other), 0);
                    for ([bytes, flipped, bit], shift) in halves.into_iter().zip([0, 32]) {
                        let row = _mm256_shuffle_epi8(ascii, bytes)
                            .or(_mm256_shuffle_epi8(other, flipped));
                        let member = _mm256_cmpeq_epi8(row.and(bit), bit);
                        members |= u64::from(_mm256_movemask_epi8(member) as u32) << shift;
                    }
                    mask[words - 1 - word].write(members & real);
                }
            }
        }
    }
}

impl Vector for Words {
    const WORDS: usize = 4;

    #[inline(always)]
    unsafe fn ones() -> Words {
        // SAFETY: the caller vouches for the extensions.
        unsafe { _mm256_set1_epi8(-1) }
    }

    #[inline(always)]
    unsafe fn and(self, other: Words) -> Words {
        // SAFETY: the caller vouches for the extensions.
        unsafe { _mm256_and_si256(self, other) }
    }

    #[inline(always)]
    unsafe fn or(self, other: Words) -> Words {
        // SAFETY: the caller vouches for the extensions.
        unsafe { _mm256_or_si256(self, other) }
    }

    #[inline(always)]
    unsafe fn without(self, other: Words) -> Words {
        // SAFETY: the caller vouches for the extensions.
        unsafe { _mm256_andnot_si256(other, self) }
    }

    #[inline(always)]
    unsafe fn shift_in(self, lower: Words, bits: u32) -> Words {
        // SAFETY: the caller vouches for the extensions.
        unsafe {
            // For each word, the one below it: `[lower[3], self[0], self[1], self[2]]`.
            let below = _mm256_alignr_epi8(self, _mm256_permute2x128_si256(lower, self, 0x21), 8);
            let up = _mm256_sllv_epi64(self, _mm256_set1_epi64x(bits.into()));
            up.or(_mm256_srlv_epi64(below, _mm256_set1_epi64x((64 - bits).into())))
        }
    }

    #[inline(always)]
    unsafe fn shift_down(self, higher: Words) -> Words {
        // SAFETY: the caller vouches for the extensions.
        unsafe {
            // For each word, the one above it: `[self[1], self[2], self[3], higher[0]]`.
            let above = _mm256_alignr_epi8(_mm256_permute2x128_si256(self, higher, 0x21), self, 8);
            _mm256_srli_epi64(self, 1).or(_mm256_slli_epi64(above, 63))
        }
    }

    #[inline(always)]
    unsafe fn add(self, other: Words, carry: &mut u32) -> Words {
        // SAFETY: the caller vouches for the extensions.
        unsafe {
            let sum = _mm256_add_epi64(self, other);
            // A word overflows if both top bits are set, or one is and that of the sum is not. As
            // `other` has all the bits of `self`, "both" is `self` and "one" is `other`.
            let overflowed = _mm256_movemask_pd(_mm256_castsi256_pd(self.or(other.without(sum))));
            let full = _mm256_cmpeq_epi64(sum, Words::ones());
            let full = _mm256_movemask_pd(_mm256_castsi256_pd(full));
            let carries =
                _mm256_set1_epi64x(ripple(overflowed as u32, full as u32, 4, carry).into());
            let carries = _mm256_srlv_epi64(carries, _mm256_setr_epi64x(0, 1, 2, 3));
            _mm256_add_epi64(sum, carries.and(_mm256_set1_epi64x(1)))
        }
    }
}
