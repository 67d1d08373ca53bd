//! Internal to starlift, with no stable API: patterns compiled ahead of time.
//!
//! A [`Source`] is a checked pattern, and a [`Matcher`] its whole automata as Plans; a [`Lexer`] is
//! one Plan for a list of patterns. [`rust`] and [`c`] write them as source code, and `starlift-jit`
//! makes an object file of them.

#![forbid(unsafe_code)]

mod automaton;
pub mod c;
mod code;
mod definitions;
mod doubts;
mod error;
mod flex;
mod fold;
mod groups;
pub mod lexer;
mod matcher;
pub mod rust;
mod simulation;
mod source;
mod symbols;

pub use automaton::Automaton;
pub use definitions::{Definition, LineError, MAX_FILE_LEN, definitions, rules};
pub use doubts::doubt;
pub use error::Error;
pub use flex::after_block;
pub use lexer::{Lexer, Role, Rule};
pub use matcher::{Engine, Matcher};
pub use simulation::Simulation;
pub use source::{Source, Syntax, Text};
pub use symbols::SymbolTable;
