//! The mask filter kernel for NEON: four lookups of 64 entries classify a byte into eight classes. The
//! markers stay in general registers, where the carry of an addition is free.

use core::arch::aarch64::*;

use super::{Classes, Classify, Mask};
use crate::batch::low_bits;
use crate::neon::bits;

pub(super) struct Bytes;

impl Classify for Bytes {
    #[inline(always)]
    unsafe fn classify(classes: &Classes, text: &[u8], words: usize, masks: &mut [Mask]) {
        // SAFETY: the table has 256 bytes, and each block 64.
        unsafe {
            let tables = [0, 64, 128, 192].map(|at| vld1q_u8_x4(classes.table.as_ptr().add(at)));
            for word in 0..words {
                let rest = text.get(64 * word..).unwrap_or_default();
                let mut padded = [0; 64];
                let block = rest.first_chunk().unwrap_or_else(|| {
                    padded[..rest.len()].copy_from_slice(rest);
                    &padded
                });
                let members = [0, 16, 32, 48].map(|at| {
                    let bytes = vld1q_u8(block.as_ptr().add(at));
                    // An index past its table leaves the lane as it is.
                    (1..4).fold(vqtbl4q_u8(tables[0], bytes), |found, part| {
                        vqtbx4q_u8(
                            found,
                            tables[part],
                            veorq_u8(bytes, vdupq_n_u8(64 * part as u8)),
                        )
                    })
                });
                for (class, mask) in masks.iter_mut().enumerate() {
                    let found = bits(members.map(|lanes| vtstq_u8(lanes, vdupq_n_u8(1 << class))));
                    mask[words - 1 - word].write((found & low_bits(rest.len())).reverse_bits());
                }
            }
        }
    }
}
