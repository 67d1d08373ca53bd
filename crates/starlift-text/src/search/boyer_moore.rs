//! Boyer-Moore. The needle is compared from its right end, and a mismatch moves it by the larger of
//! two shifts. The *bad-character* rule brings the text's byte under its last place in the needle.
//! The *good-suffix* rule brings the part that matched under its nearest other place in the needle
//! that follows a different byte, or else under a prefix. After an occurrence the needle moves by
//! its period, and *Galil's* rule leaves out the overlap, which is known to match: without it,
//! finding `aaa` all along `aaaaaa…` would be quadratic.

use super::{Observer, Scan, Tables};

pub(super) fn prepare(needle: &[u8]) -> Tables {
    let length = needle.len();
    let mut bad_character = Box::new([length; 256]);
    for (i, &byte) in needle.iter().enumerate() {
        bad_character[usize::from(byte)] = length - 1 - i;
    }

    // From the longest shift to the shortest, so that the shortest that fits remains.
    let agreement = suffix_agreement(needle);
    let is_period = |shift: usize| agreement[shift] == length - shift;
    let mut good_suffix = vec![length; length];
    let mut period = length;
    for shift in (1..length).rev() {
        if is_period(shift) {
            period = shift;
        }
        // A period that takes the needle's start past the mismatch always fits.
        good_suffix[shift - 1] = period;
    }
    for shift in (1..length).rev().filter(|&shift| !is_period(shift)) {
        let mismatch = length - 1 - agreement[shift];
        good_suffix[mismatch] = good_suffix[mismatch].min(shift);
    }
    Tables::BoyerMoore { bad_character, good_suffix, period }
}

/// For each shift, the number of bytes, counted from the right, on which the needle agrees with a
/// copy of itself moved that far. This is the Z algorithm on the reversed needle.
fn suffix_agreement(needle: &[u8]) -> Vec<usize> {
    let length = needle.len();
    let from_end = |i: usize| needle[length - 1 - i];
    let mut agreement = vec![length; length];
    // Of the agreements so far, the one that reaches furthest.
    let mut known = 0..0;
    for shift in 1..length {
        let mut count = 0;
        if known.contains(&shift) {
            count = agreement[shift - known.start].min(known.end - shift);
        }
        while shift + count < length && from_end(count) == from_end(shift + count) {
            count += 1;
        }
        agreement[shift] = count;
        if shift + count > known.end {
            known = shift..shift + count;
        }
    }
    agreement
}

pub(super) fn scan(
    scan: &mut Scan<impl Observer>,
    bad_character: &[usize; 256],
    good_suffix: &[usize],
    period: usize,
) {
    let (needle, length) = (scan.needle, scan.needle.len());
    // The first `known` bytes of the needle match at `offset`.
    let (mut offset, mut known) = (0, 0);
    while offset < scan.alignments() {
        let window = &scan.text[offset..][..length];
        let mismatch = (known..length).rfind(|&i| needle[i] != window[i]);
        scan.report(offset, mismatch.unwrap_or(known)..length, mismatch);
        if let Some(i) = mismatch {
            let matched = length - 1 - i;
            let by_character = bad_character[usize::from(window[i])].saturating_sub(matched);
            offset += by_character.max(good_suffix[i]);
            known = 0;
        } else {
            offset += period;
            known = length - period;
        }
    }
}
