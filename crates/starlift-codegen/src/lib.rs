//! Internal to starlift, with no stable API: patterns compiled ahead of time.
//!
//! A [`Source`] is a checked pattern, and a [`Matcher`] its whole automata as Plans. [`rust`] writes
//! them as source code; `starlift-jit` makes an object file of them, and [`c`] its header.

#![forbid(unsafe_code)]

pub mod c;
mod definitions;
mod doubts;
mod error;
mod fold;
mod groups;
mod matcher;
pub mod rust;
mod source;
mod symbols;

pub use definitions::{Definition, LineError, MAX_FILE_LEN, definitions};
pub use doubts::doubt;
pub use error::Error;
pub use matcher::Matcher;
pub use source::{Automaton, Source, Text};
pub use symbols::SymbolTable;
