//! Internal to starlift, with no stable API: what a compiled pattern needs while it searches.

#![no_std]

mod attempt;
mod byte_set;
pub mod word;

pub use attempt::{Attempt, UNSET};
pub use byte_set::ByteSet;
