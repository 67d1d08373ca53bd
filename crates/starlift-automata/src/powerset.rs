//! The powerset construction ahead of any search: a lazy DFA that is made to build all its edges.

use starlift_runtime::ByteSet;

use crate::Mode;
use crate::dfa::{Budget, Dfa, OverBudget};
use crate::lazy::LazyDfa;
use crate::nfa::Nfa;

/// Builds the whole DFA.
pub fn powerset(nfa: &Nfa, mode: Mode, budget: Budget) -> Result<Dfa, OverBudget> {
    let mut lazy = LazyDfa::with_mode(nfa, mode, budget.bytes)?;
    lazy.spread(nfa, ByteSet::ALL, usize::MAX, budget)?;
    lazy.to_dfa_with_origins(nfa)
}
