//! Prints, draws, steps through and compares every stage of the starlift regex compiler.
#![forbid(unsafe_code)]

mod draw;
mod error;

pub use draw::Format;
pub use error::Error;

/// What the other starlift crates need. It may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::draw::{Drawing, Edge, Graph, State, Tree};
}
