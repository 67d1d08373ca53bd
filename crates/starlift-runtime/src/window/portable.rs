//! The window kernels in plain Rust. The comparison is written so that the compiler vectorizes it.

use super::{Lanes, Probe};

#[derive(Clone, Copy)]
pub(super) struct Lookup {
    table: *const [u8; 256],
    offset: usize,
}

#[derive(Clone, Copy)]
pub(super) struct Equal {
    ignored: u8,
    value: u8,
    offset: usize,
}

impl Lanes for Lookup {
    #[inline(always)]
    unsafe fn load(probe: &Probe) -> Lookup {
        Lookup { table: &probe.table, offset: probe.offset }
    }

    #[inline(always)]
    unsafe fn block(probes: &[Lookup], text: *const u8) -> u64 {
        (0..64).fold(0, |passed, at| {
            let buckets = probes.iter().fold(!0, |buckets, probe| {
                // SAFETY: the caller vouches for the text, and a loaded probe never outlives the
                // call that borrows its window.
                buckets & unsafe { (*probe.table)[usize::from(*text.add(at + probe.offset))] }
            });
            passed | u64::from(buckets != 0) << at
        })
    }
}

impl Lanes for Equal {
    #[inline(always)]
    unsafe fn load(probe: &Probe) -> Equal {
        let (ignored, value) = probe.equality.unwrap_or_default();
        Equal { ignored, value, offset: probe.offset }
    }

    #[inline(always)]
    unsafe fn block(probes: &[Equal], text: *const u8) -> u64 {
        let mut passed = [1; 64];
        for probe in probes {
            // SAFETY: the caller vouches for the memory.
            let bytes = unsafe { &*text.add(probe.offset).cast::<[u8; 64]>() };
            for (passed, byte) in passed.iter_mut().zip(bytes) {
                *passed &= u8::from(byte | probe.ignored == probe.value);
            }
        }
        if passed.iter().fold(0, |any, byte| any | byte) == 0 {
            return 0;
        }
        // The multiplication gathers the low bit of each of eight bytes in the top byte.
        passed.as_chunks().0.iter().rfold(0, |word, &bytes| {
            word << 8 | u64::from_le_bytes(bytes).wrapping_mul(0x0102_0408_1020_4080) >> 56
        })
    }
}
