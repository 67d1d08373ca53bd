//! Internal to starlift, with no stable API: from HIR to NFA, DFA and minimal DFA, and the
//! engines that run those without generating code.
//!
//! All automata read bytes, or the symbols of an [`Alphabet`]. [`nfa`] holds Thompson's construction and
//! the reference engine. [`lazy`] runs the subset construction, during a search or ahead of it, and
//! [`dfa`] has the passes over what it has built.

#![forbid(unsafe_code)]

mod alphabet;
mod assertion;
mod classes;
pub mod dfa;
pub mod frontier;
mod ids;
pub mod interrupt;
pub mod lazy;
mod mode;
pub mod nfa;
mod node;
mod oracle;
mod powerset;
mod state_set;
mod subset;
mod word_table;

pub use alphabet::{Alphabet, Decoder};
pub use assertion::Assertion;
pub use classes::{ByteClasses, Column};
pub use ids::{NfaId, PatternId, QuestionId, Register, Slot, StateId};
pub use mode::{Mode, Scope, Semantics, Tags};
pub use node::{Node, Peek};
pub use oracle::{Memo, Oracle};
pub use powerset::powerset;
pub use word_table::word_table;

/// A match: which pattern, and where.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Found {
    /// The index of the pattern.
    pub pattern: usize,
    /// The offset of the first byte.
    pub start: usize,
    /// The offset just past the last byte.
    pub end: usize,
}
