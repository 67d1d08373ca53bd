//! The window kernels for NEON: a table lookup for each nibble, or a plain comparison.

use core::arch::aarch64::*;

use super::{Lanes, Probe};
use crate::neon::bits;

#[derive(Clone, Copy)]
pub(super) struct Lookup {
    low: uint8x16_t,
    high: uint8x16_t,
    offset: usize,
}

#[derive(Clone, Copy)]
pub(super) struct Equal {
    ignored: uint8x16_t,
    value: uint8x16_t,
    offset: usize,
}

impl Lanes for Lookup {
    #[inline(always)]
    unsafe fn load(probe: &Probe) -> Lookup {
        // SAFETY: each table has 16 bytes.
        let [low, high] = probe.nibbles.each_ref().map(|table| unsafe { vld1q_u8(table.as_ptr()) });
        Lookup { low, high, offset: probe.offset }
    }

    #[inline(always)]
    unsafe fn block(probes: &[Lookup], text: *const u8) -> u64 {
        // SAFETY: the caller vouches for the memory.
        bits([0, 16, 32, 48].map(|at| unsafe {
            let buckets = probes.iter().fold(vdupq_n_u8(!0), |buckets, probe| {
                let bytes = vld1q_u8(text.add(at + probe.offset));
                let low = vqtbl1q_u8(probe.low, vandq_u8(bytes, vdupq_n_u8(15)));
                vandq_u8(buckets, vandq_u8(low, vqtbl1q_u8(probe.high, vshrq_n_u8(bytes, 4))))
            });
            vtstq_u8(buckets, buckets)
        }))
    }
}

impl Lanes for Equal {
    #[inline(always)]
    unsafe fn load(probe: &Probe) -> Equal {
        let (ignored, value) = probe.equality.unwrap_or_default();
        // SAFETY: this module is built only where the target has NEON.
        unsafe {
            Equal { ignored: vdupq_n_u8(ignored), value: vdupq_n_u8(value), offset: probe.offset }
        }
    }

    #[inline(always)]
    unsafe fn block(probes: &[Equal], text: *const u8) -> u64 {
        // SAFETY: the caller vouches for the memory.
        bits([0, 16, 32, 48].map(|at| unsafe {
            probes.iter().fold(vdupq_n_u8(!0), |all, probe| {
                let bytes = vorrq_u8(vld1q_u8(text.add(at + probe.offset)), probe.ignored);
                vandq_u8(all, vceqq_u8(bytes, probe.value))
            })
        }))
    }
}
