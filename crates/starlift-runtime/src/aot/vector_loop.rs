//! A state's self-loop, sixteen bytes at a time. Near the end of the text the last sixteen bytes
//! are loaded and the ones already passed shifted out. A shorter text is left to the scalar edges.

const LANES: usize = 16;

/// Skips from `at` over the bytes in `ranges`, or if `negated` over the others. It may stop early.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn run(text: &[u8], mut at: usize, ranges: &[(u8, u8)], negated: bool) -> usize {
    let flip = if negated { 0 } else { 0xffff };
    let Some(last) = text.len().checked_sub(LANES) else { return at };
    loop {
        let from = at.min(last);
        let Some(bytes) = super::bytes::bytes_at(text, from) else { return at };
        // In a text of 20 bytes with `at` 9, the load is from 4, and the shift drops the bits of
        // the five bytes before `at`.
        let stops = (members(bytes, ranges) ^ flip) >> (at - from);
        if stops != 0 {
            return at + stops.trailing_zeros() as usize;
        }
        at = from + LANES;
        if from == last {
            return at;
        }
    }
}

/// As [`run`], but it leaves up to fifteen bytes at the end of the text, and so answers sooner.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn skip(text: &[u8], mut at: usize, ranges: &[(u8, u8)], negated: bool) -> usize {
    let flip = if negated { 0 } else { 0xffff };
    while let Some(bytes) = text.get(at..at.wrapping_add(LANES)).and_then(<[u8]>::first_chunk) {
        let stops = members(bytes, ranges) ^ flip;
        if stops != 0 {
            return at + stops.trailing_zeros() as usize;
        }
        at += LANES;
    }
    at
}

/// A bit for each byte that is in one of the ranges.
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
#[cfg_attr(not(debug_assertions), inline(always))]
fn members(bytes: &[u8; LANES], ranges: &[(u8, u8)]) -> u32 {
    use core::arch::x86_64::*;

    // SAFETY: the target has SSE2, and the load covers the array.
    unsafe {
        let (bytes, mut any) = (_mm_loadu_si128(bytes.as_ptr().cast()), _mm_setzero_si128());
        for &(first, last) in ranges {
            // A byte is in the range if `byte - first`, wrapping, is at most `last - first`. SSE2
            // cannot order unsigned bytes, but `a <= b` is `min(a, b) == a`.
            let distance = _mm_sub_epi8(bytes, _mm_set1_epi8(first as i8));
            let capped = _mm_min_epu8(distance, _mm_set1_epi8((last - first) as i8));
            any = _mm_or_si128(any, _mm_cmpeq_epi8(capped, distance));
        }
        _mm_movemask_epi8(any) as u32
    }
}

#[cfg(not(all(target_arch = "x86_64", target_feature = "sse2")))]
use portable_members as members;

/// Written so that the compiler vectorizes the comparisons.
#[cfg(any(test, not(all(target_arch = "x86_64", target_feature = "sse2"))))]
#[cfg_attr(not(debug_assertions), inline(always))]
fn portable_members(bytes: &[u8; LANES], ranges: &[(u8, u8)]) -> u32 {
    let mut any = [0; LANES];
    for &(first, last) in ranges {
        for (any, &byte) in any.iter_mut().zip(bytes) {
            *any |= u8::from(super::bytes::within(byte, first, last));
        }
    }
    // Each byte is 0 or 1. The multiplier has a term that moves the bit of byte `i` to bit
    // `56 + i`, and no two terms of the product meet, so nothing carries.
    let gather = |&half| u64::from_le_bytes(half).wrapping_mul(0x0102_0408_1020_4080) >> 56;
    any.as_chunks().0.iter().rfold(0, |bits, half| bits << 8 | gather(half) as u32)
}

#[cfg(test)]
mod tests {
    use super::*;

    const RANGES: &[(u8, u8)] = &[(0, 0), (b'a', b'z'), (0x7f, 0x81), (0xf0, 0xff)];

    #[test]
    fn each_kernel_tests_each_byte_in_each_lane() {
        for base in 0..=u8::MAX {
            let bytes =
                core::array::from_fn(|lane| base.wrapping_add(37u8.wrapping_mul(lane as u8)));
            let is_in = |byte| RANGES.iter().any(|range| (range.0..=range.1).contains(byte));
            let expected = bytes.iter().rfold(0, |bits, byte| bits << 1 | u32::from(is_in(byte)));
            assert_eq!(members(&bytes, RANGES), expected);
            assert_eq!(portable_members(&bytes, RANGES), expected);
        }
    }

    #[test]
    fn a_run_ends_at_its_first_stop_from_every_position_and_for_every_tail() {
        for (len, stop) in (0..50).flat_map(|len| (0..=len).map(move |stop| (len, stop))) {
            let mut text = [b'k'; 50];
            text[stop] = b'-';
            for at in 0..=len {
                let end = if at <= stop { stop } else { len };
                let expected = if len < LANES { at } else { end };
                assert_eq!(run(&text[..len], at, RANGES, false), expected);
                assert_eq!(run(&text[..len], at, &[(b'-', b'-')], true), expected);
                let whole_loads = at + (len - at) / LANES * LANES;
                assert_eq!(skip(&text[..len], at, RANGES, false), end.min(whole_loads));
            }
        }
    }
}
