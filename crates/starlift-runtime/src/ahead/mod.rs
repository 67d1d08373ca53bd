//! Everything that Rust generated at build time refers to, so that it needs no `unsafe` and one
//! import. Helpers are forced inline only in optimized builds, where their constant arguments fold.

mod run;
mod search;
mod symbols;

pub use core::hint::cold_path;

pub use self::run::run;
pub use self::search::{Automaton, Machine, Search};
pub use self::symbols::Symbols;
pub use crate::stream::{Classes, Op, Stream};
pub use crate::window::{Confirm, Layout, Probe, Window};
pub use crate::word::{Neighbor, after as word_after, before as word_before};
pub use crate::{Attempt, ByteSet, Filter, Gate, Segment, Starts, Store, UNSET};

/// Changes whenever generated code must be generated again.
pub const FORMAT: u32 = 1;

/// Stops the build of code that was generated for another [`FORMAT`].
pub const fn require_format(format: u32) {
    assert!(format == FORMAT, "this code is from another version of starlift: generate it again");
}

/// Whether `byte` is in `first..=last`.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn within(byte: u8, first: u8, last: u8) -> bool {
    byte.wrapping_sub(first) <= last - first
}

/// The `N` bytes from `at`, if the text has them.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn ahead<const N: usize>(text: &[u8], at: usize) -> Option<&[u8; N]> {
    text.get(at..)?.first_chunk()
}

/// The little-endian integer of `width` bytes, at most eight, at `offset`.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn load(bytes: &[u8], offset: usize, width: usize) -> u64 {
    let mut word = [0; 8];
    word[..width].copy_from_slice(&bytes[offset..offset + width]);
    u64::from_le_bytes(word)
}
