//! The first stage: where one of eight buckets of literals may end.
//!
//! Each pair of neighbouring bytes is hashed to a word of a table. Byte `k` of that word has a 0 for
//! each bucket in which this pair can begin `k` places before the last byte of a literal. Shifting the
//! words into line and or-ing them leaves a 0 where all pairs in a row fit a bucket. This is shift-or
//! matching on pairs, as in Hyperscan's FDR.
//!
//! For a bucket with just `abcd`, this is its bit in the first bytes of each word. Each row is one
//! byte further right than the one above, as its pair is one byte further on in the text.
//!
//! ```text
//! text    a b c d
//! "ab"    0 1 1 0
//! "bc"      0 1 0
//! "cd"        0 0
//! or      0 1 1 0    a 0 at `d`: the literal may end there
//! ```
//!
//! The 0 at `a` is there since no earlier pair has ruled it out.
//!
//! With few literals, only every other pair is looked up, which still covers every byte. A pair may then
//! hold just the first or the last byte of a literal, so `abcd` is found by `ab` and `cd`, or by `?a`, `bc`
//! and `d?`. The hash keeps the bits of the two bytes apart, so that such a half pair marks few words.

use alloc::boxed::Box;
use alloc::vec;
use core::ops::{ControlFlow, Range};

use crate::isa::dispatch;
use crate::{Isa, Kernels, prefetch};

/// The table has a word for each hash. With more, those that a text uses leave the first-level cache.
const HASH_BITS: u32 = 11;
/// One more, for the zeros after the last word.
const ENTRIES: usize = (1 << HASH_BITS) + 1;
/// The bits of a byte that are hashed. They tell the letters apart, but not their cases.
const LOW_BITS: u8 = 0x1f;
/// One more bit says whether both bytes have this one, as letters do. So no two pairs of letters collide.
const LETTER: u8 = 0x40;
/// With more literals than this, half of the pairs let too much text pass.
const FEW_LITERALS: usize = 160;

/// Pairs are hashed a block at a time, and tested a chunk at a time without a branch. A misprediction
/// in the middle would make the processor wait for the whole chain from text to result.
const BLOCK: usize = 16;
const CHUNK: usize = 256;
/// The blocks in a cache line.
const BLOCKS_PER_LINE: usize = 64 / BLOCK;

/// For each eight pairs of a chunk, a byte for each pair, with a 0 for each bucket that fits.
type Words = [u64; CHUNK / 8];

#[derive(Clone, Debug)]
pub(super) struct ShiftOr {
    /// Each word lies between two of zeros, so loading sixteen bytes from a little before it gives it
    /// shifted, which saves an instruction for each pair.
    table: Box<[[[u8; 8]; 2]; ENTRIES]>,
    /// Whether only every other pair is looked up.
    pub(super) skips: bool,
}

#[inline(always)]
fn hash(first: u8, second: u8) -> usize {
    four_offsets(u16::from_le_bytes([first, second]).into()) as usize / 16
}

/// Where in the table the entries of four pairs are, in sixteen bits each. From bit 4 up, an offset has
/// the low bits of the first byte, those of the second, and the bit for two letters.
#[inline(always)]
fn four_offsets(pairs: u64) -> u64 {
    let each = |bits: u8| u64::from(bits) * 0x0001_0001_0001_0001;
    let (low, letter) = (each(LOW_BITS), each(LETTER));
    (pairs << 4 & low << 4) | (pairs << 1 & low << 9) | (pairs & pairs << 8 & letter << 8)
}

/// The offsets of the pairs that `bytes` falls into, and then zeros. Four to a word saves three loads.
#[inline(always)]
fn offsets(bytes: &[u8]) -> [u64; CHUNK / 8] {
    let mut offsets = [0; CHUNK / 8];
    for (place, &pairs) in offsets.iter_mut().zip(bytes.as_chunks().0) {
        *place = four_offsets(u64::from_le_bytes(pairs));
    }
    offsets
}

/// The least length from `len` on that leaves only one byte over after whole blocks, as each has to.
pub(super) fn quickest_len(len: usize) -> usize {
    len.saturating_sub(1).next_multiple_of(BLOCK) + 1
}

impl ShiftOr {
    /// For `count` literals. Bucket `b` tests their last `widths[b]` bytes, and is empty if that is 0.
    pub(super) fn new(count: usize, widths: [usize; 8]) -> ShiftOr {
        // At the places where a bucket tests nothing, it must allow any pair. So every word starts
        // with zeros there. Half pairs are tested only for want of whole ones.
        let (skips, mut word) = (count <= FEW_LITERALS, u64::MAX);
        for (bucket, width) in widths.into_iter().enumerate().filter(|bucket| bucket.1 > 0) {
            let tested = if skips { 0..width + 1 } else { 1..width };
            let untested = (0..8).filter(|place| !tested.contains(place));
            untested.for_each(|place| word &= !(1 << (8 * place + bucket)));
        }
        let table = vec![[[0; 8], word.to_le_bytes()]; ENTRIES].into_boxed_slice();
        ShiftOr { table: table.try_into().expect("it has that length"), skips }
    }

    /// Whether `bucket` lets this pair pass at `place`.
    pub(super) fn allows(&self, bucket: usize, place: usize, [first, second]: [u8; 2]) -> bool {
        self.table[hash(first, second)][1][place] & 1 << bucket == 0
    }

    /// Lets the pairs of `key` pass in `bucket`, each at its place. It has the bucket's width.
    pub(super) fn add(&mut self, bucket: usize, key: &[u8]) {
        let mut allow = |place: usize, first, second| {
            if let Some(byte) = self.table[hash(first, second)][1].get_mut(place) {
                *byte &= !(1 << bucket);
            }
        };
        for (place, pair) in (1..).zip(key.windows(2).rev()) {
            allow(place, pair[0], pair[1]);
        }
        if self.skips {
            for any in (0..=LOW_BITS).flat_map(|low| [low, low | LETTER]) {
                allow(0, key[key.len() - 1], any);
                allow(key.len(), any, key[0]);
            }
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
        // `word` has a byte for each of up to eight positions from `at`.
        let mut report = |at: usize, word: u64| {
            let mut hits = !word;
            while hits != 0 {
                let bit = hits.trailing_zeros() as usize;
                each(at + bit / 8 + 1, bit % 8)?;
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
        let rest = &text[at..end];
        for (index, &first) in rest.iter().enumerate() {
            if !self.skips || index % 2 == 0 {
                let second = rest.get(index + 1).copied().unwrap_or(0);
                carry |= u64::from_le_bytes(self.table[hash(first, second)][1]);
            }
            report(at + index, carry | !0xff)?;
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
        // With its length a constant, a whole chunk gets wider vectors and no tests of bounds.
        match (self.skips, bytes.first_chunk::<{ CHUNK + 1 }>()) {
            (true, Some(whole)) => self.test_by::<2>(whole, carry, words),
            (true, None) => self.test_by::<2>(bytes, carry, words),
            (false, Some(whole)) => self.test_by::<1>(whole, carry, words),
            (false, None) => self.test_by::<1>(bytes, carry, words),
        }
    }

    /// Looks up one pair in `STEP`.
    #[inline(always)]
    fn test_by<const STEP: usize>(&self, bytes: &[u8], carry: &mut u64, words: &mut Words) -> u32 {
        let blocks = (bytes.len() - 1) / BLOCK;
        (0..blocks)
            .step_by(BLOCKS_PER_LINE)
            .for_each(|block| prefetch::upcoming(bytes, block * BLOCK));
        let even = offsets(&bytes[..blocks * BLOCK]);
        let odd = if STEP == 1 { &offsets(&bytes[1..][..blocks * BLOCK]) } else { &even };
        // Hidden from the optimizer, which would move each out of a vector where a load is quicker.
        let (offsets, table) =
            (core::hint::black_box([&even, odd]), self.table.as_ptr().cast::<u8>());
        let (mut before, words) = (lanes::carrying(*carry), &mut words[..2 * blocks]);
        for (block, words) in words.as_chunks_mut::<2>().0.iter_mut().enumerate() {
            // Where to load so that the word of a pair comes shifted by its number in its half of
            // the block. An entry is eight zeros and then its word, so the load for pair 3 gets
            // three of those zeros, the word, and five zeros of the next entry.
            let entry = |half: usize, pair: usize| {
                let offset = (offsets[pair % 2][2 * block + half] >> (16 * (pair / 2))) as u16;
                table.wrapping_add(usize::from(offset) + 8 - pair)
            };
            // SAFETY: an offset is that of an entry before the last, so the 24 bytes from there
            // are within the table.
            let half = |half| unsafe { lanes::or(8 / STEP, |nth| entry(half, STEP * nth)) };
            let halves = [half(0), half(1)];
            *words = lanes::join(before, halves);
            before = halves[1];
        }
        *carry = lanes::carry(before);
        // A word of all ones has no hit.
        words
            .iter()
            .enumerate()
            .fold(0, |all, (index, &word)| all | u32::from(word != u64::MAX) << index)
    }
}

/// A `Wide` has what eight pairs say about themselves in its low word, and about the next eight in its
/// high one.
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod lanes {
    use core::arch::x86_64::*;
    use core::mem::transmute;

    type Wide = __m128i;

    /// The or of the sixteen bytes at each of `count` addresses.
    ///
    /// # Safety
    ///
    /// Those bytes must be readable.
    #[inline(always)]
    pub(super) unsafe fn or(count: usize, address: impl Fn(usize) -> *const u8) -> Wide {
        // SAFETY: the target has SSE2, and the caller vouches for the memory.
        unsafe {
            let load = |index| _mm_loadu_si128(address(index).cast());
            (1..count).fold(load(0), |all, index| _mm_or_si128(all, load(index)))
        }
    }

    /// The words of a block.
    #[inline(always)]
    pub(super) fn join(before: Wide, [first, second]: [Wide; 2]) -> [u64; 2] {
        // SAFETY: the target has SSE2, and a vector is two plain words.
        unsafe {
            let both =
                _mm_or_si128(_mm_unpacklo_epi64(first, second), _mm_unpackhi_epi64(before, first));
            transmute::<Wide, [u64; 2]>(both)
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
    type Wide = u128;

    /// The or of the sixteen bytes at each of `count` addresses.
    ///
    /// # Safety
    ///
    /// Sixteen bytes must be readable at each of the addresses.
    #[inline(always)]
    pub(super) unsafe fn or(count: usize, address: impl Fn(usize) -> *const u8) -> Wide {
        // SAFETY: the caller vouches for the memory.
        let load = |index| u128::from_le_bytes(unsafe { address(index).cast::<[u8; 16]>().read() });
        (0..count).fold(0, |all, index| all | load(index))
    }

    #[inline(always)]
    pub(super) fn join(before: Wide, [first, second]: [Wide; 2]) -> [u64; 2] {
        [first as u64 | carry(before), second as u64 | carry(first)]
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
