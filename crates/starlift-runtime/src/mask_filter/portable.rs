//! The mask filter kernel in plain Rust.

use super::markers::Vector;
use super::{Classes, Classify, Mask};

pub(super) struct Bytes;

impl Classify for Bytes {
    #[inline(always)]
    unsafe fn classify(classes: &Classes, text: &[u8], words: usize, masks: &mut [Mask]) {
        for word in 0..words {
            let mut members = [0; 64];
            for (member, &byte) in members.iter_mut().zip(text.get(64 * word..).unwrap_or(&[])) {
                *member = classes.table[usize::from(byte)];
            }
            for (class, mask) in masks.iter_mut().enumerate() {
                // The multiplication gathers one bit of each of eight bytes, the first on top.
                mask[words - 1 - word].write(members.as_chunks().0.iter().fold(
                    0,
                    |bits, &eight| {
                        let ones = u64::from_le_bytes(eight) >> class & 0x0101_0101_0101_0101;
                        bits << 8 | ones.wrapping_mul(0x8040_2010_0804_0201) >> 56
                    },
                ));
            }
        }
    }
}

impl Vector for u64 {
    const WORDS: usize = 1;

    #[inline(always)]
    unsafe fn ones() -> u64 {
        !0
    }

    #[inline(always)]
    unsafe fn and(self, other: u64) -> u64 {
        self & other
    }

    #[inline(always)]
    unsafe fn or(self, other: u64) -> u64 {
        self | other
    }

    #[inline(always)]
    unsafe fn without(self, other: u64) -> u64 {
        self & !other
    }

    #[inline(always)]
    unsafe fn shift_in(self, lower: u64, bits: u32) -> u64 {
        self << bits | lower >> (64 - bits)
    }

    #[inline(always)]
    unsafe fn shift_down(self, higher: u64) -> u64 {
        self >> 1 | higher << 63
    }

    #[inline(always)]
    unsafe fn add(self, other: u64, carry: &mut u32) -> u64 {
        let (sum, overflowed) = self.carrying_add(other, *carry != 0);
        *carry = overflowed.into();
        sum
    }
}
