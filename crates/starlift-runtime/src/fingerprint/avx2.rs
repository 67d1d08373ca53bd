//! The fingerprint kernels for AVX2.
//!
//! On a line of text, a mispredicted branch costs more than testing all its bytes. So there are few
//! cases of length, and each tests a fixed number of pieces. Pieces that would reach past the end are
//! moved back to end with the text, where they overlap the others.

use core::arch::x86_64::*;

use super::{Fingerprint, Kernel, Kind, NOWHERE, PROBES};
use crate::prefetch;

pub(super) fn kernel(kind: Kind, distinct: usize) -> Kernel {
    fn of<const KIND: u8>(distinct: usize) -> Kernel {
        [find::<KIND, 1>, find::<KIND, 2>, find::<KIND, 3>][distinct - 1]
    }
    match kind {
        Kind::Exact => of::<{ Kind::Exact as u8 }>(distinct),
        Kind::Equal => of::<{ Kind::Equal as u8 }>(distinct),
        Kind::Sets => of::<{ Kind::Sets as u8 }>(distinct),
        Kind::Buckets => find::<{ Kind::Buckets as u8 }, PROBES>,
    }
}

/// The two tables of each probe, or for a comparison its ignored bits and its value. Only the first `N`
/// are used, and the optimizer drops the loads of the others.
#[derive(Clone, Copy)]
struct Lanes<const KIND: u8, const N: usize>([[__m256i; 2]; PROBES]);

impl<const KIND: u8, const N: usize> Lanes<KIND, N> {
    const COMPARES: bool = KIND == Kind::Exact as u8 || KIND == Kind::Equal as u8;

    /// Loads the probes of `of`.
    ///
    /// # Safety
    ///
    /// The processor has AVX2.
    #[inline]
    #[target_feature(enable = "avx2")]
    fn new(of: &Fingerprint) -> Self {
        let probe = |index: usize| {
            if Self::COMPARES {
                let (ignored, value) = (of.ignored[index] as i8, of.values[index] as i8);
                return [_mm256_set1_epi8(ignored), _mm256_set1_epi8(value)];
            }
            let [low, high] = &of.tables[index];
            // SAFETY: each table has 16 bytes.
            let (low, high) = unsafe {
                (_mm_loadu_si128(low.as_ptr().cast()), _mm_loadu_si128(high.as_ptr().cast()))
            };
            [_mm256_broadcastsi128_si256(low), _mm256_broadcastsi128_si256(high)]
        };
        Lanes([probe(0), probe(1), probe(2)])
    }

    /// Given the bytes of each probe, returns a lane other than zero for each position that passes.
    ///
    /// # Safety
    ///
    /// The processor has AVX2.
    #[inline]
    #[target_feature(enable = "avx2")]
    fn test(&self, bytes: [__m256i; PROBES]) -> __m256i {
        let probe = |index: usize| {
            let ([first, second], bytes) = (self.0[index.min(N - 1)], bytes[index.min(N - 1)]);
            if KIND == Kind::Exact as u8 {
                return _mm256_cmpeq_epi8(bytes, second);
            }
            if KIND == Kind::Equal as u8 {
                return _mm256_cmpeq_epi8(_mm256_or_si256(bytes, first), second);
            }
            let nibble = _mm256_set1_epi8(15);
            let high = _mm256_and_si256(_mm256_srli_epi16(bytes, 4), nibble);
            let low = _mm256_shuffle_epi8(first, _mm256_and_si256(bytes, nibble));
            _mm256_and_si256(low, _mm256_shuffle_epi8(second, high))
        };
        // The bits of different sets are unrelated, so each probe need only leave some bit: the
        // least of the three must not be zero. A bucket must be the same bit in all.
        match KIND == Kind::Sets as u8 {
            true => _mm256_min_epu8(_mm256_min_epu8(probe(0), probe(1)), probe(2)),
            false => _mm256_and_si256(_mm256_and_si256(probe(0), probe(1)), probe(2)),
        }
    }

    /// A bit for each lane of a test that is not zero.
    ///
    /// # Safety
    ///
    /// The processor has AVX2.
    #[inline]
    #[target_feature(enable = "avx2")]
    fn bits(lanes: __m256i) -> u32 {
        match Self::COMPARES {
            true => _mm256_movemask_epi8(lanes) as u32,
            false => !_mm256_movemask_epi8(_mm256_cmpeq_epi8(lanes, _mm256_setzero_si256())) as u32,
        }
    }
}

/// The first position that passes, or `NOWHERE`.
///
/// Vectors test the `count` positions whose probes all lie inside the text: in pieces of 32, four
/// to a branch, or if there are under 32, as four pieces of 8 in one vector. With 70 positions the
/// pieces begin at 0, 32, 38 and 38. Testing a position twice is harmless.
///
/// # Safety
///
/// The processor has AVX2, BMI1 and BMI2.
#[target_feature(enable = "avx2,bmi1,bmi2")]
fn find<const KIND: u8, const N: usize>(of: &Fingerprint, text: &[u8]) -> usize {
    let (count, lanes) = (of.whole_positions(text), Lanes::<KIND, N>::new(of));
    let bits = |passed| Lanes::<KIND, N>::bits(passed);
    let (second, third) = (usize::from(of.offsets[1]), usize::from(of.offsets[2]));
    if count >= 32 {
        let block = |at: usize| {
            // SAFETY: `at + 32 <= count` at each call, so every probe of the 32 positions is inside.
            let load =
                |offset| unsafe { _mm256_loadu_si256(text.as_ptr().add(at + offset).cast()) };
            lanes.test([load(0), load(second), load(third)])
        };
        // The starts ascend, each at most 32 past the one before, so the bits of two pieces fit one
        // word, where those of an overlap coincide.
        let first_of_four = |[a, b, c, d]: [usize; 4]| {
            let passed = [block(a), block(b), block(c), block(d)];
            let halves =
                [_mm256_or_si256(passed[0], passed[1]), _mm256_or_si256(passed[2], passed[3])];
            if bits(_mm256_or_si256(halves[0], halves[1])) == 0 {
                return NOWHERE;
            }
            let pair =
                |low, high, distance| u64::from(bits(low)) | u64::from(bits(high)) << distance;
            let (low, high) =
                (pair(passed[0], passed[1], b - a), pair(passed[2], passed[3], d - c));
            let (base, word) = core::hint::select_unpredictable(low != 0, (a, low), (c, high));
            base + word.trailing_zeros() as usize
        };
        let (mut at, last) = (0, count - 32);
        while at + 96 < last {
            [at, at + 64].into_iter().for_each(|at| prefetch::upcoming(text, at));
            match first_of_four([at, at + 32, at + 64, at + 96]) {
                // A load that spans two cache lines costs double, so the first probe's are aligned.
                NOWHERE => at += 128 - (text.as_ptr().addr() + at) % 32,
                hit => return hit,
            }
        }
        let piece = |index: usize| last.min(at + 32 * index);
        match first_of_four([piece(0), piece(1), piece(2), last]) {
            NOWHERE => {}
            hit => return hit,
        }
    } else if count >= 8 {
        let starts = [0, 8.min(count - 8), 16.min(count - 8), count - 8];
        let load = |offset: usize| {
            // SAFETY: each piece is eight of the `count` positions, whose probes are all inside.
            let piece = |index: usize| unsafe {
                text.as_ptr().add(starts[index] + offset).cast::<i64>().read_unaligned()
            };
            _mm256_setr_epi64x(piece(0), piece(1), piece(2), piece(3))
        };
        let lane = bits(lanes.test([load(0), load(second), load(third)])).trailing_zeros() as usize;
        // The lane is in piece `lane / 8`, whose start is worked out as in `starts`.
        if lane < 32 {
            return (lane / 8 * 8).min(count - 8) + lane % 8;
        }
    } else {
        return of.find_plainly(text, 0);
    }
    // A bucket of fewer than three bytes can still pass in the last positions, where the later
    // probes would be past the end.
    match KIND == Kind::Buckets as u8 && usize::from(of.needed) <= third {
        true => of.find_plainly(text, count),
        false => NOWHERE,
    }
}
