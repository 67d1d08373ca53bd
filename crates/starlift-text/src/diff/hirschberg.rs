//! Hirschberg's split. Cut `a` in half, and compute the longest common subsequence of its first
//! half with every prefix of `b`, and of its second half with every suffix. A shortest script cuts
//! `b` where the two add up to the most. The cost does not depend on how alike the sequences are.

use super::{Point, Symbol};
use crate::distance::column::{Column, Lcs, ROWS};

/// The number of steps that [`split`] takes.
pub(super) fn cost(a: &[Symbol], b: &[Symbol]) -> usize {
    a.len().saturating_mul(b.len().div_ceil(ROWS)).saturating_add(b.len())
}

/// A point of a shortest script, half way along `a`. `masks` has a zero for each symbol.
pub(super) fn split(a: &[Symbol], b: &[Symbol], masks: &mut [u64]) -> Point {
    let middle = a.len() / 2;
    let reversed = |symbols: &[Symbol]| symbols.iter().rev().copied().collect::<Vec<_>>();
    let before = common_lengths(&a[..middle], b, masks);
    let after = common_lengths(&reversed(&a[middle..]), &reversed(b), masks);
    let cut = (0..=b.len()).max_by_key(|&cut| before[cut] + after[b.len() - cut]);
    (middle, cut.unwrap_or(0))
}

/// For each prefix of `b`, the length of its longest common subsequence with `a`.
fn common_lengths(a: &[Symbol], b: &[Symbol], masks: &mut [u64]) -> Vec<usize> {
    let mut carries = vec![Lcs::TOP; a.len()];
    let (mut lengths, mut length) = (vec![0], 0);
    for strip in b.chunks(ROWS) {
        for (row, &symbol) in strip.iter().enumerate() {
            masks[symbol] |= 1 << row;
        }
        let mut column = Lcs::FIRST;
        for (&symbol, carry) in a.iter().zip(&mut carries) {
            *carry = column.advance(masks[symbol], *carry);
        }
        for (row, &symbol) in strip.iter().enumerate() {
            masks[symbol] = 0;
            length += usize::from(column.unmatched >> row & 1 == 0);
            lengths.push(length);
        }
    }
    lengths
}
