//! What the construction of a DFA may use.

use std::fmt;

use super::Dfa;

/// What a construction may use.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Budget {
    /// The most states.
    pub states: usize,
    /// The most bytes of memory.
    pub bytes: usize,
    /// The most steps, each about one NFA state visited.
    pub work: usize,
}

impl Default for Budget {
    /// Enough for some thousand states of an everyday pattern, and spent within half a second.
    fn default() -> Budget {
        Budget { states: 20_000, bytes: 32 << 20, work: 40_000_000 }
    }
}

/// The part of the budget that ran out, with its limit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OverBudget {
    /// [`Budget::states`].
    States(usize),
    /// [`Budget::bytes`].
    Bytes(usize),
    /// [`Budget::work`].
    Work(usize),
    /// The group positions need more than [`Dfa::MAX_REGISTERS`].
    Registers,
}

impl fmt::Display for OverBudget {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            OverBudget::States(limit) => write!(f, "the DFA has more than {limit} states"),
            OverBudget::Bytes(limit) => write!(f, "the DFA takes more than {limit} bytes"),
            OverBudget::Work(limit) => write!(f, "the DFA takes more than {limit} steps to build"),
            OverBudget::Registers => {
                write!(f, "the DFA needs more than {} registers", Dfa::MAX_REGISTERS)
            }
        }
    }
}

impl std::error::Error for OverBudget {}
