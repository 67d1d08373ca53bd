//! Hirschberg's split. Cut `a` in half, and compute the longest common subsequence of its first
//! half with every prefix of `b`, and of its second half with every suffix. A shortest script cuts
//! `b` where the two add up to the most.
//!
//! A script of `d` edits stays within a band of `d` diagonals, so only that band need be swept. A
//! narrow band gives some script, whose length is the width of a band that holds a shortest one.

use super::{Point, Symbol};
use crate::distance::column::{Column, Lcs, ROWS};

/// The width of the first band: cheap beside the whole table, yet wide enough for most moves.
fn first_band(a: &[Symbol], b: &[Symbol]) -> usize {
    a.len().abs_diff(b.len()) + a.len() / 16
}

/// About the fewest steps that [`split`] takes.
pub(super) fn cost(a: &[Symbol], b: &[Symbol]) -> usize {
    let columns = a.len().min(first_band(a, b) + ROWS);
    columns.saturating_mul(b.len().div_ceil(ROWS)).saturating_add(4 * (a.len() + b.len()))
}

/// A point of a shortest script, half way along `a`. `masks` has a zero for each symbol.
pub(super) fn split(a: &[Symbol], b: &[Symbol], masks: &mut [u64]) -> Point {
    let middle = a.len() / 2;
    let reversed = |symbols: &[Symbol]| symbols.iter().rev().copied().collect::<Vec<_>>();
    let (a_back, b_back) = (reversed(&a[middle..]), reversed(b));
    let mut edits = first_band(a, b);
    loop {
        let deletions = (edits + a.len() - b.len()) / 2;
        let band = Band { deletions, insertions: edits - deletions };
        let before = common_lengths(&a[..middle], b, band, masks);
        let after = common_lengths(&a_back, &b_back, band, masks);
        let cuts = (0..=b.len()).map(|cut| (before[cut] + after[b.len() - cut], cut));
        let (common, cut) = cuts.max().unwrap_or_default();
        let found = a.len() + b.len() - 2 * common;
        if found <= edits {
            return (middle, cut);
        }
        edits = found;
    }
}

/// How far a script may stray to each side of the diagonal on which it starts.
#[derive(Clone, Copy)]
struct Band {
    deletions: usize,
    insertions: usize,
}

/// For each prefix of `b`, the length of its longest common subsequence with `a` in the band.
fn common_lengths(a: &[Symbol], b: &[Symbol], band: Band, masks: &mut [u64]) -> Vec<usize> {
    let mut carries = vec![Lcs::TOP; a.len()];
    let (mut lengths, mut length) = (vec![0], 0);
    for (strip, top) in b.chunks(ROWS).zip((0usize..).step_by(ROWS)) {
        for (row, &symbol) in strip.iter().enumerate() {
            masks[symbol] |= 1 << row;
        }
        // Leaving a column out has just the effect of finding no match in it.
        let end = a.len().min(top + ROWS + band.deletions);
        let start = end.min(top.saturating_sub(band.insertions));
        let mut column = Lcs::FIRST;
        for (&symbol, carry) in a[start..end].iter().zip(&mut carries[start..end]) {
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
