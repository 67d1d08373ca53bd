//! The window kernel for AVX-512: one permute looks 64 bytes up in a table of 128.

use core::arch::x86_64::*;

use super::{Lanes, Probe, low_bits};

#[derive(Clone, Copy)]
pub(super) struct Lookup {
    table: [__m512i; 2],
    offset: usize,
}

impl Lanes for Lookup {
    #[inline(always)]
    unsafe fn load(probe: &Probe) -> Lookup {
        // SAFETY: both types are 128 plain bytes.
        let table = unsafe { core::mem::transmute::<[u8; 128], [__m512i; 2]>(probe.folded) };
        Lookup { table, offset: probe.offset }
    }

    #[inline(always)]
    unsafe fn block(probes: &[Lookup], text: *const u8) -> u64 {
        // SAFETY: the caller vouches for the extensions and for the memory.
        unsafe {
            let mut buckets = _mm512_set1_epi8(-1);
            for Lookup { table, offset } in probes {
                let bytes = _mm512_loadu_si512(text.add(*offset).cast());
                let allowed = _mm512_permutex2var_epi8(table[0], bytes, table[1]);
                buckets = _mm512_and_si512(buckets, allowed);
            }
            _mm512_test_epi8_mask(buckets, buckets)
        }
    }

    #[inline(always)]
    unsafe fn near_end(probes: &[Probe], _: usize, text: &[u8], at: usize) -> u64 {
        let rest = text.len().saturating_sub(at);
        // SAFETY: the caller vouches for the extensions. A masked load touches only the bytes
        // that its mask selects, and those are in the text.
        unsafe {
            let mut buckets = _mm512_set1_epi8(-1);
            for probe in probes {
                let Lookup { table, offset } = Lookup::load(probe);
                let address = text.as_ptr().wrapping_add(at + offset).cast();
                let bytes = _mm512_maskz_loadu_epi8(low_bits(rest.saturating_sub(offset)), address);
                let allowed = _mm512_permutex2var_epi8(table[0], bytes, table[1]);
                buckets = _mm512_and_si512(buckets, allowed);
            }
            _mm512_test_epi8_mask(buckets, buckets) & low_bits(rest)
        }
    }
}
