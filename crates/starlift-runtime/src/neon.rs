//! What the NEON kernels share: NEON has no instruction that gathers a bit from each lane.

use core::arch::aarch64::*;

/// A bit for each of 64 lanes, each of which is all ones or all zeros.
#[inline(always)]
pub(crate) fn bits(lanes: [uint8x16_t; 4]) -> u64 {
    const WEIGHTS: [u8; 16] = [1, 2, 4, 8, 16, 32, 64, 128, 1, 2, 4, 8, 16, 32, 64, 128];
    // SAFETY: this module is built only where the target has NEON, and the table has 16 bytes.
    unsafe {
        // Each lane keeps the bit that is its place among eight. Three rounds of adding neighbors
        // then sum each eight lanes into one byte.
        let [a, b, c, d] = lanes.map(|lanes| vandq_u8(lanes, vld1q_u8(WEIGHTS.as_ptr())));
        let quarters = vpaddq_u8(vpaddq_u8(a, b), vpaddq_u8(c, d));
        vgetq_lane_u64(vreinterpretq_u64_u8(vpaddq_u8(quarters, quarters)), 0)
    }
}
