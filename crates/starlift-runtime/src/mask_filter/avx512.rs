//! The mask filter kernel for AVX-512: two permutes classify 64 bytes into eight classes.

use core::arch::x86_64::*;

use super::markers::{self, Masks, Vector, ripple};
use super::{Classes, Classify, Mask, MaskFilter};
use crate::batch::{WORDS, low_bits};

pub(super) struct Bytes;
pub(super) type Words = __m512i;

/// The 64 bytes from `at`, with zeros past the end of the text, and how many are real.
///
/// # Safety
///
/// The processor must have the extensions of `Isa::Avx512`. `at` may be past the end.
#[inline(always)]
unsafe fn load(text: &[u8], at: usize) -> (__m512i, usize) {
    let (address, rest) = (text.as_ptr().wrapping_add(at), text.len().saturating_sub(at));
    // SAFETY: the caller vouches for the extensions; the mask selects only bytes of the text.
    (unsafe { _mm512_maskz_loadu_epi8(low_bits(rest), address.cast()) }, rest.min(64))
}

const REVERSED: [u8; 64] = {
    let (mut order, mut index) = ([0; 64], 0);
    while index < 64 {
        order[index] = 63 - index as u8;
        index += 1;
    }
    order
};

/// The classes of each of `bytes`, last byte first. Only the first `real` are in any.
///
/// # Safety
///
/// The processor must have the extensions of `Isa::Avx512`.
#[inline(always)]
unsafe fn members(classes: &Classes, bytes: __m512i, real: usize) -> __m512i {
    // SAFETY: the caller vouches for the extensions; the transmuted types are equally many bytes.
    unsafe {
        let table = core::mem::transmute::<[u8; 256], [__m512i; 4]>(classes.table);
        let reversed = core::mem::transmute::<[u8; 64], __m512i>(REVERSED);
        let bytes = _mm512_permutexvar_epi8(reversed, bytes);
        let low = _mm512_permutex2var_epi8(table[0], bytes, table[1]);
        let high = _mm512_permutex2var_epi8(table[2], bytes, table[3]);
        let both = _mm512_mask_blend_epi8(_mm512_movepi8_mask(bytes), low, high);
        _mm512_maskz_mov_epi8(!low_bits(64 - real), both)
    }
}

/// A text of under 128 bytes, classified in registers. Its masks are made as they are needed.
struct Line([__m512i; 2]);

impl Masks<u64, 2> for Line {
    #[inline(always)]
    unsafe fn get(&self, class: u8) -> [u64; 2] {
        // SAFETY: the caller vouches for the extensions.
        unsafe {
            let bit = _mm512_set1_epi8(1 << (class % 8));
            [_mm512_test_epi8_mask(self.0[0], bit), _mm512_test_epi8_mask(self.0[1], bit)]
        }
    }
}

/// As [`MaskFilter::markers`] for a text of under 128 bytes, but without a branch on its length.
///
/// # Safety
///
/// The processor must have the extensions of `Isa::Avx512`.
#[inline(always)]
pub(super) unsafe fn short(mask_filter: &MaskFilter, text: &[u8]) -> [u64; 2] {
    // SAFETY: the caller vouches for the extensions.
    unsafe {
        let ((first, first_len), (second, second_len)) = (load(text, 0), load(text, 64));
        let general = usize::from(_mm512_movepi8_mask(first.or(second)) != 0);
        // A byte of a `Line` has a bit for each of eight classes. More take the general way.
        let ([classes, ..], ..=8) = (&*mask_filter.groups, mask_filter.class_counts[general])
        else {
            return mask_filter.markers::<Bytes, u64, 2>(text);
        };
        let line = Line([members(classes, second, second_len), members(classes, first, first_len)]);
        markers::evaluate(&mask_filter.programs[general], &line)
    }
}

impl Classify for Bytes {
    #[inline(always)]
    unsafe fn is_ascii(text: &[u8]) -> bool {
        let (blocks, rest) = text.as_chunks::<64>();
        // SAFETY: the caller vouches for the extensions, and a block has 64 bytes.
        unsafe {
            let mut any = if rest.is_empty() { _mm512_setzero_si512() } else { load(rest, 0).0 };
            for block in blocks {
                any = any.or(_mm512_loadu_si512(block.as_ptr().cast()));
            }
            _mm512_movepi8_mask(any) == 0
        }
    }

    #[inline(always)]
    unsafe fn classify(classes: &Classes, text: &[u8], words: usize, masks: &mut [Mask]) {
        // SAFETY: the caller vouches for the extensions. Whole loads are within the text, and
        // `all` is read as far as it is written.
        unsafe {
            let mut all = [const { core::mem::MaybeUninit::uninit() }; WORDS];
            if text.len() >= 64 * words {
                for word in 0..words {
                    let bytes = _mm512_loadu_si512(text.as_ptr().add(64 * word).cast());
                    all[words - 1 - word].write(members(classes, bytes, 64));
                }
            } else {
                for word in 0..words {
                    let (bytes, real) = load(text, 64 * word);
                    all[words - 1 - word].write(members(classes, bytes, real));
                }
            }
            let mut bit = _mm512_set1_epi8(1);
            for mask in masks {
                for word in 0..words {
                    mask[word].write(_mm512_test_epi8_mask(all[word].assume_init(), bit));
                }
                bit = _mm512_add_epi8(bit, bit);
            }
        }
    }
}

impl Vector for Words {
    const WORDS: usize = 8;

    #[inline(always)]
    unsafe fn ones() -> Words {
        // SAFETY: the caller vouches for the extensions.
        unsafe { _mm512_set1_epi8(-1) }
    }

    #[inline(always)]
    unsafe fn and(self, other: Words) -> Words {
        // SAFETY: the caller vouches for the extensions.
        unsafe { _mm512_and_si512(self, other) }
    }

    #[inline(always)]
    unsafe fn or(self, other: Words) -> Words {
        // SAFETY: the caller vouches for the extensions.
        unsafe { _mm512_or_si512(self, other) }
    }

    #[inline(always)]
    unsafe fn without(self, other: Words) -> Words {
        // SAFETY: the caller vouches for the extensions.
        unsafe { _mm512_andnot_si512(other, self) }
    }

    #[inline(always)]
    unsafe fn shift_in(self, lower: Words, bits: u32) -> Words {
        // SAFETY: the caller vouches for the extensions.
        unsafe {
            let below = _mm512_alignr_epi64(self, lower, 7);
            let up = _mm512_sllv_epi64(self, _mm512_set1_epi64(bits.into()));
            up.or(_mm512_srlv_epi64(below, _mm512_set1_epi64((64 - bits).into())))
        }
    }

    #[inline(always)]
    unsafe fn shift_down(self, higher: Words) -> Words {
        // SAFETY: the caller vouches for the extensions.
        unsafe {
            _mm512_srli_epi64(self, 1)
                .or(_mm512_slli_epi64(_mm512_alignr_epi64(higher, self, 1), 63))
        }
    }

    #[inline(always)]
    unsafe fn add(self, other: Words, carry: &mut u32) -> Words {
        // SAFETY: the caller vouches for the extensions.
        unsafe {
            let sum = _mm512_add_epi64(self, other);
            let overflowed = _mm512_cmplt_epu64_mask(sum, other);
            let full = _mm512_cmpeq_epi64_mask(sum, Words::ones());
            let carries = ripple(overflowed.into(), full.into(), 8, carry);
            // Subtracting all ones adds one.
            _mm512_mask_sub_epi64(sum, carries as u8, sum, Words::ones())
        }
    }
}
