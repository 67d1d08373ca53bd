//! The window kernel for AVX-512: one permute looks 64 bytes up in a table of 128. That ignores
//! their top bit, unless a second permute and a blend make it exact.

use core::arch::x86_64::*;
use core::mem::transmute;

use super::{Lanes, Probe, Window};

#[derive(Clone, Copy)]
pub(super) struct Lookup<const EXACT: bool> {
    tables: [[__m512i; 2]; 2],
    offset: usize,
}

/// A comparison has half the latency of a lookup, which counts where the first hit ends the search.
#[derive(Clone, Copy)]
pub(super) struct Equal {
    ignored: __m512i,
    value: __m512i,
    offset: usize,
}

impl Lanes for Equal {
    #[inline(always)]
    unsafe fn load(probe: &Probe) -> Equal {
        let (ignored, value) = probe.equality.unwrap_or_default();
        // SAFETY: the caller vouches for the extensions.
        let (ignored, value) =
            unsafe { (_mm512_set1_epi8(ignored as i8), _mm512_set1_epi8(value as i8)) };
        Equal { ignored, value, offset: probe.offset }
    }

    #[inline(always)]
    unsafe fn block(probes: &[Equal], text: *const u8) -> u64 {
        // SAFETY: the caller vouches for the extensions and for the memory.
        unsafe {
            let mut differences = _mm512_setzero_si512();
            for probe in probes {
                let bytes = _mm512_or_si512(
                    _mm512_loadu_si512(text.add(probe.offset).cast()),
                    probe.ignored,
                );
                differences = _mm512_or_si512(differences, _mm512_xor_si512(bytes, probe.value));
            }
            _mm512_testn_epi8_mask(differences, differences)
        }
    }
}

impl<const EXACT: bool> Lookup<EXACT> {
    /// Removes from `buckets` those that do not allow `bytes`.
    ///
    /// # Safety
    ///
    /// The processor must have the extensions of `Isa::Avx512`.
    #[inline(always)]
    unsafe fn narrow(&self, buckets: __m512i, bytes: __m512i) -> __m512i {
        let [low, high] = self.tables;
        // SAFETY: the caller vouches for the extensions.
        unsafe {
            let mut allowed = _mm512_permutex2var_epi8(low[0], bytes, low[1]);
            if EXACT {
                let high = _mm512_permutex2var_epi8(high[0], bytes, high[1]);
                allowed = _mm512_mask_blend_epi8(_mm512_movepi8_mask(bytes), allowed, high);
            }
            _mm512_and_si512(buckets, allowed)
        }
    }
}

impl<const EXACT: bool> Lanes for Lookup<EXACT> {
    #[inline(always)]
    unsafe fn load(probe: &Probe) -> Self {
        // SAFETY: the types are equally many plain bytes.
        let tables = unsafe {
            match EXACT {
                true => transmute::<[u8; 256], [[__m512i; 2]; 2]>(probe.table),
                false => [transmute::<[u8; 128], [__m512i; 2]>(probe.folded); 2],
            }
        };
        Lookup { tables, offset: probe.offset }
    }

    #[inline(always)]
    unsafe fn block(probes: &[Self], text: *const u8) -> u64 {
        // SAFETY: the caller vouches for the extensions and for the memory.
        unsafe {
            let mut buckets = _mm512_set1_epi8(-1);
            for probe in probes {
                buckets = probe.narrow(buckets, _mm512_loadu_si512(text.add(probe.offset).cast()));
            }
            _mm512_test_epi8_mask(buckets, buckets)
        }
    }

    /// Both halves are tested whatever the length, as a branch on it would be mispredicted.
    #[inline(always)]
    unsafe fn short(window: &Window, text: &[u8]) -> u128 {
        let (real, mut passed) = ((1u128 << (text.len() % 128)) - 1, 0);
        for group in window.groups() {
            // SAFETY: the caller vouches for the extensions. A masked load touches only the bytes
            // that its mask selects, and those are in the text.
            unsafe {
                let [mut low, mut high] = [_mm512_set1_epi8(-1); 2];
                for probe in group {
                    // `real` has a bit for each byte of the text. Shifted, it has one for each
                    // position whose probed byte exists; the others load zero.
                    let (probe, real) = (Self::load(probe), real >> (probe.offset % 64));
                    let address = text.as_ptr().wrapping_add(probe.offset).cast::<i8>();
                    low = probe.narrow(low, _mm512_maskz_loadu_epi8(real as u64, address));
                    let (address, real) = (address.wrapping_add(64), (real >> 64) as u64);
                    high = probe.narrow(high, _mm512_maskz_loadu_epi8(real, address));
                }
                let high = u128::from(_mm512_test_epi8_mask(high, high));
                passed |= high << 64 | u128::from(_mm512_test_epi8_mask(low, low));
            }
        }
        passed & real
    }
}
