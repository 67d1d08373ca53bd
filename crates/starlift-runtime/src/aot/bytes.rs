//! Tests of bytes that generated code and its helpers share.

/// Whether `byte` is in `first..=last`.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn within(byte: u8, first: u8, last: u8) -> bool {
    byte.wrapping_sub(first) <= last - first
}

/// The `N` bytes from `at`, if the text has them.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn bytes_at<const N: usize>(text: &[u8], at: usize) -> Option<&[u8; N]> {
    text.get(at..)?.first_chunk()
}
