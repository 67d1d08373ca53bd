//! Internal to starlift, with no stable API: from HIR to NFA, DFA and minimal DFA, and the
//! engines that run those without generating code.
//!
//! All automata read bytes. [`nfa`] holds Thompson's construction and the reference engine.
//! [`dfa`] and [`lazy`] run the same subset construction, ahead of the search or during it.

#![forbid(unsafe_code)]

mod assertion;
mod classes;
pub mod dfa;
pub mod frontier;
mod ids;
pub mod interrupt;
pub mod lazy;
pub mod nfa;
mod oracle;
mod state_set;
mod subset;
mod word_table;

pub use assertion::Assertion;
pub use classes::{ByteClasses, Column};
pub use ids::{NfaId, PatternId, QuestionId, Register, Slot, StateId};
pub use oracle::{Memo, Oracle};
pub use subset::{Mode, Node, Peek, Scope, Semantics, Tags};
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
