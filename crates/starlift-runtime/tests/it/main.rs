//! Every kernel against a plain model, on each instruction set that runs here. Texts end at a guard
//! page, so running through their lengths also runs through their alignments.

#![cfg(unix)]

#[path = "../../../../tests/it/fenced.rs"]
mod fenced;
mod fingerprint;
#[cfg(feature = "alloc")]
mod literals;
mod mask_filter;
mod scan;
mod window;

use starlift_runtime::{Batch, Store};

/// A table that needs no feature of the crate.
fn store<T>(elements: Vec<T>) -> Store<T> {
    Store::Static(elements.leak())
}

fn candidates(batch: &Batch, from: usize) -> Vec<usize> {
    std::iter::successors(batch.first(from), |&at| batch.first(at + 1)).collect()
}

fn positions(bits: u128, from: usize) -> Vec<usize> {
    (0..128).filter(|bit| bits >> bit & 1 != 0).map(|bit| from + bit).collect()
}
