#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

pub mod brackets;
pub mod diff;
pub mod distance;
mod error;
pub mod phonetic;
pub mod search;
pub mod similar;
pub mod sort;

pub use error::Error;

/// What sibling crates need. Not part of the stable API.
#[doc(hidden)]
pub mod internal {
    pub use crate::phonetic::language::soundex_pattern;
}
