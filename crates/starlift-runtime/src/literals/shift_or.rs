//! The first stage: where one of eight buckets of literals may end.
//!
//! Each pair of neighbouring bytes is hashed to a word of a table. Byte `k` of that word has a 0 for
//! each bucket that has this pair `k` places before the last pair of one of its literals. Shifting the
//! words into line and or-ing them leaves a 0 where up to eight pairs in a row fit a bucket. This is
//! shift-or matching on pairs, as in Hyperscan's FDR, and its speed does not depend on the literals.

use alloc::boxed::Box;
use alloc::vec;
use core::ops::{ControlFlow, Range};

use super::FOLD;
use crate::{Isa, Kernels};

/// The table has a word for each hash. It takes 16 KiB, or half of a first-level cache.
const HASH_BITS: u32 = 11;
/// Odd, and spreads pairs of letters well.
const MULTIPLIER: u16 = 0x9e3b;

/// Pairs are hashed a block at a time, and tested a chunk at a time without a branch. A misprediction
/// in the middle would make the processor wait for the whole chain from text to result.
const BLOCK: usize = 16;
const CHUNK: usize = 256;

#[derive(Clone, Debug)]
pub(super) struct ShiftOr {
    table: Box<[u64; 1 << HASH_BITS]>,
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
        let mut word = u64::MAX;
        for (bucket, width) in widths.into_iter().enumerate().filter(|bucket| bucket.1 > 0) {
            (width - 1..8).for_each(|place| word &= !(1 << (8 * place + bucket)));
        }
        let table = vec![word; 1 << HASH_BITS].into_boxed_slice();
        ShiftOr { table: table.try_into().expect("it has that length") }
    }

    pub(super) fn add(&mut self, bucket: usize, literal: &[u8]) {
        for (place, pair) in literal.windows(2).rev().take(8).enumerate() {
            self.table[hash(pair[0], pair[1])] &= !(1 << (8 * place + bucket));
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
        let mut carry = 0;
        while kernels.isa() != Isa::Portable && end - at > BLOCK {
            let (bytes, mut words) = (&text[at..end.min(at + CHUNK + 1)], [0; CHUNK / 8]);
            let mut with_hits = self.chunk(bytes, &mut carry, &mut words);
            while with_hits != 0 {
                let index = with_hits.trailing_zeros() as usize;
                report(at + 8 * index, words[index])?;
                with_hits &= with_hits - 1;
            }
            at += (bytes.len() - 1) / BLOCK * BLOCK;
        }
        for (at, pair) in (at..).zip(text[at..end].windows(2)) {
            carry |= self.table[hash(pair[0], pair[1])];
            report(at, carry | !0xff)?;
            carry >>= 8;
        }
        ControlFlow::Continue(())
    }

    /// Tests the whole blocks of pairs in `bytes`. Puts a word for each eight in `words`, and returns a
    /// bit for each of those that has a hit.
    #[inline(never)]
    fn chunk(&self, bytes: &[u8], carry: &mut u64, words: &mut [u64; CHUNK / 8]) -> u32 {
        let (mut hashes, mut with_hits, blocks) =
            ([[[0; 8]; 2]; CHUNK / BLOCK], 0, (bytes.len() - 1) / BLOCK);
        for (hashes, bytes) in hashes.iter_mut().zip(bytes.array_windows().step_by(BLOCK)) {
            *hashes = lanes::hashes(bytes);
        }
        for (index, (hashes, words)) in
            hashes[..blocks].iter().zip(words.as_chunks_mut::<2>().0).enumerate()
        {
            for (half, word) in words.iter_mut().enumerate() {
                let entry = |pair: usize| {
                    &self.table
                        [usize::from(hashes[pair % 2][4 * half + pair / 2]) % (1 << HASH_BITS)]
                };
                let [own, next] = lanes::line_up(entry);
                *word = own | core::mem::replace(carry, next);
                with_hits |= u32::from(*word != u64::MAX) << (2 * index + half);
            }
        }
        with_hits
    }
}

#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod lanes {
    use core::arch::x86_64::*;
    use core::mem::transmute;

    use super::{BLOCK, FOLD, HASH_BITS, MULTIPLIER};

    /// The hashes of a block's even pairs, and of its odd ones.
    #[inline(always)]
    pub(super) fn hashes(bytes: &[u8; BLOCK + 1]) -> [[u16; 8]; 2] {
        // SAFETY: the target has SSE2. The loads take bytes 0 to 15 and 1 to 16, and a vector is as
        // many plain bytes as the array.
        let from = |first: usize| unsafe {
            let pairs = _mm_or_si128(
                _mm_loadu_si128(bytes[first..].as_ptr().cast()),
                _mm_set1_epi8(FOLD as i8),
            );
            let product = _mm_mullo_epi16(pairs, _mm_set1_epi16(MULTIPLIER as i16));
            transmute::<__m128i, [u16; 8]>(_mm_srli_epi16(product, 16 - HASH_BITS as i32))
        };
        [from(0), from(1)]
    }

    /// The entries of eight pairs, each shifted by its place and or-ed, as a low and a high word.
    #[inline(always)]
    pub(super) fn line_up<'t>(entry: impl Fn(usize) -> &'t u64) -> [u64; 2] {
        macro_rules! or {
            ($pair:literal) => { _mm_slli_si128(_mm_cvtsi64_si128(*entry($pair) as i64), $pair) };
            ($left:tt $right:tt) => { _mm_or_si128(or!$left, or!$right) };
        }
        // SAFETY: the target has SSE2, and a vector is as many plain bytes as the array.
        unsafe { transmute(or!((((0)(1))((2)(3)))(((4)(5))((6)(7))))) }
    }
}

#[cfg(not(all(target_arch = "x86_64", target_feature = "sse2")))]
mod lanes {
    use super::{BLOCK, hash};

    #[inline(always)]
    pub(super) fn hashes(bytes: &[u8; BLOCK + 1]) -> [[u16; 8]; 2] {
        [0, 1].map(|odd| {
            core::array::from_fn(|i| hash(bytes[2 * i + odd], bytes[2 * i + odd + 1]) as u16)
        })
    }

    #[inline(always)]
    pub(super) fn line_up<'t>(entry: impl Fn(usize) -> &'t u64) -> [u64; 2] {
        let all = (0..8).fold(0, |all, pair| all | u128::from(*entry(pair)) << (8 * pair));
        [all as u64, (all >> 64) as u64]
    }
}
