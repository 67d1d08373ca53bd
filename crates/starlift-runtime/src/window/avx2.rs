//! The window kernels for AVX2: a shuffle for each nibble, or a plain comparison.

use core::arch::x86_64::*;

use super::{Lanes, Probe};

#[derive(Clone, Copy)]
pub(super) struct Lookup {
    low: __m256i,
    high: __m256i,
    offset: usize,
}

#[derive(Clone, Copy)]
pub(super) struct Equal {
    ignored: __m256i,
    value: __m256i,
    offset: usize,
}

impl Lanes for Lookup {
    #[inline(always)]
    unsafe fn load(probe: &Probe) -> Lookup {
        // SAFETY: the caller vouches for the extensions, and each table has 16 bytes.
        unsafe {
            Lookup {
                low: _mm256_broadcastsi128_si256(_mm_loadu_si128(probe.nibbles[0].as_ptr().cast())),
                high: _mm256_broadcastsi128_si256(_mm_loadu_si128(
                    probe.nibbles[1].as_ptr().cast(),
                )),
                offset: probe.offset,
            }
        }
    }

    #[inline(always)]
    unsafe fn block(probes: &[Lookup], text: *const u8) -> u64 {
        let mut failed = 0;
        for half in [0, 32] {
            // SAFETY: the caller vouches for the extensions and for the memory.
            unsafe {
                let (mut buckets, nibble) = (_mm256_set1_epi8(-1), _mm256_set1_epi8(15));
                for probe in probes {
                    let bytes = _mm256_loadu_si256(text.add(half + probe.offset).cast());
                    let high = _mm256_and_si256(_mm256_srli_epi16(bytes, 4), nibble);
                    let high = _mm256_shuffle_epi8(probe.high, high);
                    let low = _mm256_shuffle_epi8(probe.low, _mm256_and_si256(bytes, nibble));
                    buckets = _mm256_and_si256(buckets, _mm256_and_si256(low, high));
                }
                let none = _mm256_cmpeq_epi8(buckets, _mm256_setzero_si256());
                failed |= u64::from(_mm256_movemask_epi8(none) as u32) << half;
            }
        }
        !failed
    }
}

impl Lanes for Equal {
    #[inline(always)]
    unsafe fn load(probe: &Probe) -> Equal {
        let (ignored, value) = probe.equality.unwrap_or_default();
        // SAFETY: the caller vouches for the extensions.
        unsafe {
            let (ignored, value) = (_mm256_set1_epi8(ignored as i8), _mm256_set1_epi8(value as i8));
            Equal { ignored, value, offset: probe.offset }
        }
    }

    #[inline(always)]
    unsafe fn block(probes: &[Equal], text: *const u8) -> u64 {
        let mut passed = 0;
        for half in [0, 32] {
            // SAFETY: the caller vouches for the extensions and for the memory.
            unsafe {
                let mut all = _mm256_set1_epi8(-1);
                for probe in probes {
                    let bytes = _mm256_loadu_si256(text.add(half + probe.offset).cast());
                    let bytes = _mm256_or_si256(bytes, probe.ignored);
                    all = _mm256_and_si256(all, _mm256_cmpeq_epi8(bytes, probe.value));
                }
                passed |= u64::from(_mm256_movemask_epi8(all) as u32) << half;
            }
        }
        passed
    }
}
