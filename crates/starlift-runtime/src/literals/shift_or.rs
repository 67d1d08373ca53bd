//! The first stage: where one of eight buckets of literals may end.
//!
//! Each pair of neighbouring bytes is hashed to a word of a table. Byte `k` of that word has a 0 for
//! each bucket that has this pair `k` places before the last pair of one of its literals. Shifting the
//! words into line and or-ing them leaves a 0 where up to eight pairs in a row fit a bucket. This is
//! shift-or matching on pairs, as in Hyperscan's FDR, and its speed does not depend on the literals.
//!
//! For a bucket with just `abcd`, this is its bit in the first bytes of each word. Each row is one
//! byte further right than the one above, as its pair is one byte further on in the text.
//!
//! ```text
//! text    a b c d
//! "ab"    1 1 0 0 0
//! "bc"      1 0 1 0
//! "cd"        0 1 1
//! or      1 1 0 1 1    a 0 at the last pair: the literal may end two bytes on
//! ```
//!
//! Looking up only every other pair first does not pay on real rules: with literals of three or four bytes,
//! nearly every chunk needs the other half too.

use alloc::boxed::Box;
use alloc::vec;
use core::ops::{ControlFlow, Range};

use super::FOLD;
use crate::isa::dispatch;
use crate::{Isa, Kernels};

/// The table has a word for each hash. With more, those that a text uses leave the first-level cache.
const HASH_BITS: u32 = 11;
/// One more, for the zeros after the last word.
const ENTRIES: usize = (1 << HASH_BITS) + 1;
/// Odd, and spreads pairs of letters well.
const MULTIPLIER: u16 = 0x9e3b;

/// Pairs are hashed a block at a time, and tested a chunk at a time without a branch. A misprediction
/// in the middle would make the processor wait for the whole chain from text to result.
const BLOCK: usize = 16;
const CHUNK: usize = 256;

/// For each eight pairs of a chunk, a byte for each pair, with a 0 for each bucket that fits.
type Words = [u64; CHUNK / 8];

#[derive(Clone, Debug)]
pub(super) struct ShiftOr {
    /// Each word lies between two of zeros, so loading sixteen bytes from a little before it gives it
    /// shifted, which saves an instruction for each pair.
    table: Box<[[[u8; 8]; 2]; ENTRIES]>,
}

#[inline(always)]
fn hash(first: u8, second: u8) -> usize {
    usize::from(
        u16::from_le_bytes([first | FOLD, second | FOLD]).wrapping_mul(MULTIPLIER)
            >> (16 - HASH_BITS),
    )
}

impl ShiftOr {
    /// Bucket `b` tests the last `widths[b]` bytes of its literals, and is empty if that is 0.
    pub(super) fn new(widths: [usize; 8]) -> ShiftOr {
        // A literal of `width` bytes has `width - 1` pairs. At the places before those, its bucket
        // must allow any pair, so every word starts with zeros there.
        let mut word = u64::MAX;
        for (bucket, width) in widths.into_iter().enumerate().filter(|bucket| bucket.1 > 0) {
            (width - 1..8).for_each(|place| word &= !(1 << (8 * place + bucket)));
        }
        let table = vec![[[0; 8], word.to_le_bytes()]; ENTRIES].into_boxed_slice();
        ShiftOr { table: table.try_into().expect("it has that length") }
    }

    /// Lets the last pairs of `literal` pass in `bucket`, each at its place.
    pub(super) fn add(&mut self, bucket: usize, literal: &[u8]) {
        for (place, pair) in literal.windows(2).rev().take(8).enumerate() {
            self.table[hash(pair[0], pair[1])][1][place] &= !(1 << bucket);
        }
    }

    /// Calls `each` with the end and the bucket of everything that may be a literal within `range`.
    #[inline(always)]
    pub(super) fn scan(
        &self,
        kernels: Kernels,
        text: &[u8],
        Range { start: mut at, end }: Range<usize>,
        mut each: impl FnMut(usize, usize) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        // `word` has a byte for each of up to eight pairs from `at`.
        let mut report = |at: usize, word: u64| {
            let mut hits = !word;
            while hits != 0 {
                let bit = hits.trailing_zeros() as usize;
                each(at + bit / 8 + 2, bit % 8)?;
                hits &= hits - 1;
            }
            ControlFlow::Continue(())
        };
        // What the pairs before `at` say about the next ones. At first they allow every bucket.
        let (mut carry, mut words) = (0, [0; CHUNK / 8]);
        while kernels.isa() != Isa::Portable && end - at > BLOCK {
            let bytes = &text[at..end.min(at + CHUNK + 1)];
            let mut with_hits = self.chunk(kernels, bytes, &mut carry, &mut words);
            while with_hits != 0 {
                let index = with_hits.trailing_zeros() as usize;
                report(at + 8 * index, words[index])?;
                with_hits &= with_hits - 1;
            }
            at += (bytes.len() - 1) / BLOCK * BLOCK;
        }
        // The rest, a pair at a time. The low byte of `carry` has now heard from all its pairs.
        for (at, pair) in (at..).zip(text[at..end].windows(2)) {
            carry |= u64::from_le_bytes(self.table[hash(pair[0], pair[1])][1]);
            report(at, carry | !0xff)?;
            carry >>= 8;
        }
        ControlFlow::Continue(())
    }

    /// Tests the whole blocks of pairs in `bytes`. Puts a word for each eight in `words`, and returns a
    /// bit for each of those that has a hit.
    #[inline(always)]
    #[allow(unused_unsafe, reason = "`dispatch!` is made for kernels that are unsafe")]
    fn chunk(&self, kernels: Kernels, bytes: &[u8], carry: &mut u64, words: &mut Words) -> u32 {
        let this = self;
        // The code is the same for all. With AVX, a load at any address can be part of an or.
        dispatch!(
            kernels,
            fn(this: &ShiftOr, bytes: &[u8], carry: &mut u64, words: &mut Words) -> u32,
            portable: this.test(bytes, carry, words),
            neon: this.test(bytes, carry, words),
            avx2: this.test(bytes, carry, words),
            avx512: this.test(bytes, carry, words),
        )
    }

    #[inline(always)]
    fn test(&self, bytes: &[u8], carry: &mut u64, words: &mut Words) -> u32 {
        let (mut offsets, blocks) = ([[[0; 2]; 2]; CHUNK / BLOCK], (bytes.len() - 1) / BLOCK);
        for (block, offsets) in offsets[..blocks].iter_mut().enumerate() {
            *offsets = lanes::offsets(bytes[block * BLOCK..].first_chunk().expect("a whole block"));
        }
        // Hidden from the optimizer, which would move each out of a vector where a load is quicker.
        let (offsets, table) = (core::hint::black_box(&offsets), self.table.as_ptr().cast::<u8>());
        let (mut before, mut with_hits) = (lanes::carrying(*carry), 0);
        let words = words[..2 * blocks].as_chunks_mut::<2>().0;
        for (block, (offsets, words)) in offsets.iter().zip(words).enumerate() {
            // Where to load so that the word of a pair comes shifted by its number in its half of
            // the block. An entry is eight zeros and then its word, so the load for pair 3 gets
            // three of those zeros, the word, and five zeros of the next entry.
            let entry = |half: usize, pair: usize| {
                let offset = (offsets[pair % 2][half] >> (16 * (pair / 2))) as u16;
                table.wrapping_add(usize::from(offset) + 8 - pair)
            };
            // SAFETY: an offset is that of an entry before the last, so the 24 bytes from there
            // are within the table.
            let halves =
                unsafe { [lanes::or(|pair| entry(0, pair)), lanes::or(|pair| entry(1, pair))] };
            with_hits |= lanes::join(before, halves, words) << (2 * block);
            before = halves[1];
        }
        *carry = lanes::carry(before);
        with_hits
    }
}

/// A `Wide` has what eight pairs say about themselves in its low word, and about the next eight in its
/// high one.
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod lanes {
    use core::arch::x86_64::*;
    use core::mem::transmute;

    use super::{BLOCK, FOLD, HASH_BITS, MULTIPLIER};

    type Wide = __m128i;

    /// Where in the table the entries of a block's even pairs are, and those of its odd ones. A word has
    /// four offsets, which saves three loads.
    #[inline(always)]
    pub(super) fn offsets(bytes: &[u8; BLOCK + 1]) -> [[u64; 2]; 2] {
        crate::prefetch::upcoming(bytes, 0);
        // SAFETY: the target has SSE2. The loads take bytes 0 to 15 and 1 to 16, and a vector is as
        // many plain bytes as the array.
        let from = |first: usize| unsafe {
            let pairs = _mm_or_si128(
                _mm_loadu_si128(bytes[first..].as_ptr().cast()),
                _mm_set1_epi8(FOLD as i8),
            );
            let product = _mm_mullo_epi16(pairs, _mm_set1_epi16(MULTIPLIER as i16));
            transmute::<__m128i, [u64; 2]>(_mm_slli_epi16(
                _mm_srli_epi16(product, 16 - HASH_BITS as i32),
                4,
            ))
        };
        [from(0), from(1)]
    }

    /// The or of the sixteen bytes at each of eight addresses.
    ///
    /// # Safety
    ///
    /// Those bytes must be readable.
    #[inline(always)]
    pub(super) unsafe fn or(address: impl Fn(usize) -> *const u8) -> Wide {
        // SAFETY: the target has SSE2, and the caller vouches for the memory.
        unsafe {
            let load = |index| _mm_loadu_si128(address(index).cast());
            (1..8).fold(load(0), |all, index| _mm_or_si128(all, load(index)))
        }
    }

    /// Sets the words of a block, and returns a bit for each that has a hit.
    #[inline(always)]
    pub(super) fn join(before: Wide, [first, second]: [Wide; 2], words: &mut [u64; 2]) -> u32 {
        // SAFETY: the target has SSE2, and a vector is two plain words.
        unsafe {
            let both =
                _mm_or_si128(_mm_unpacklo_epi64(first, second), _mm_unpackhi_epi64(before, first));
            *words = transmute::<Wide, [u64; 2]>(both);
            // A word of all ones has no hit. SSE2 compares only 32 bits at a time, so the two
            // answers for each word are combined in its top bit.
            let full = _mm_cmpeq_epi32(both, _mm_set1_epi8(-1));
            let full = _mm_and_si128(full, _mm_slli_epi64(full, 32));
            _mm_movemask_pd(_mm_castsi128_pd(full)) as u32 ^ 3
        }
    }

    #[inline(always)]
    pub(super) fn carrying(carry: u64) -> Wide {
        // SAFETY: a vector is two plain words.
        unsafe { transmute([0, carry]) }
    }

    #[inline(always)]
    pub(super) fn carry(wide: Wide) -> u64 {
        // SAFETY: a vector is two plain words.
        unsafe { transmute::<Wide, [u64; 2]>(wide)[1] }
    }
}

#[cfg(not(all(target_arch = "x86_64", target_feature = "sse2")))]
mod lanes {
    use super::{BLOCK, hash};

    type Wide = u128;

    #[inline(always)]
    pub(super) fn offsets(bytes: &[u8; BLOCK + 1]) -> [[u64; 2]; 2] {
        let offset = |at: usize| 16 * hash(bytes[at], bytes[at + 1]) as u64;
        let four = |first: usize| (0..4).fold(0, |all, n| all | offset(first + 2 * n) << (16 * n));
        [0, 1].map(|odd| [four(odd), four(odd + 8)])
    }

    /// The or of the sixteen bytes at each of eight addresses.
    ///
    /// # Safety
    ///
    /// Sixteen bytes must be readable at each of the eight addresses.
    #[inline(always)]
    pub(super) unsafe fn or(address: impl Fn(usize) -> *const u8) -> Wide {
        // SAFETY: the caller vouches for the memory.
        let load = |index| u128::from_le_bytes(unsafe { address(index).cast::<[u8; 16]>().read() });
        (0..8).fold(0, |all, index| all | load(index))
    }

    #[inline(always)]
    pub(super) fn join(before: Wide, [first, second]: [Wide; 2], words: &mut [u64; 2]) -> u32 {
        *words = [first as u64 | carry(before), second as u64 | carry(first)];
        u32::from(words[0] != u64::MAX) | u32::from(words[1] != u64::MAX) << 1
    }

    #[inline(always)]
    pub(super) fn carrying(carry: u64) -> Wide {
        Wide::from(carry) << 64
    }

    #[inline(always)]
    pub(super) fn carry(wide: Wide) -> u64 {
        (wide >> 64) as u64
    }
}
