//! The fingerprint kernel for NEON: a table lookup for each nibble, sixteen positions at a time.

use core::arch::aarch64::*;

use super::{Fingerprint, Kind};

pub(super) fn find(of: &Fingerprint, text: &[u8]) -> usize {
    let count = of.whole_positions(text);
    let Some(last) = count.checked_sub(16) else { return of.find_plainly(text, 0) };
    // SAFETY: this module is built only where the target has NEON. Each table has 16 bytes, and a
    // block is 16 of the `count` positions, whose probes are all inside the text.
    unsafe {
        let tables = of.tables.each_ref().map(|pair| pair.each_ref().map(|t| vld1q_u8(t.as_ptr())));
        // The last block is moved back to end with the text.
        for at in (0..count).step_by(16).map(|at| at.min(last)) {
            let [a, b, c] = [0, 1, 2].map(|probe| {
                let bytes = vld1q_u8(text.as_ptr().add(at + usize::from(of.offsets[probe])));
                let low = vqtbl1q_u8(tables[probe][0], vandq_u8(bytes, vdupq_n_u8(15)));
                vandq_u8(low, vqtbl1q_u8(tables[probe][1], vshrq_n_u8(bytes, 4)))
            });
            let left = match of.kind {
                Kind::Buckets => vandq_u8(vandq_u8(a, b), c),
                Kind::Exact | Kind::Equal | Kind::Sets => vminq_u8(vminq_u8(a, b), c),
            };
            // Narrowing leaves four bits for each lane.
            let nibbles = vshrn_n_u16(vreinterpretq_u16_u8(vtstq_u8(left, left)), 4);
            let passed = vget_lane_u64(vreinterpret_u64_u8(nibbles), 0);
            if passed != 0 {
                return at + passed.trailing_zeros() as usize / 4;
            }
        }
    }
    of.find_plainly(text, count)
}
