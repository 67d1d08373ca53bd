//! From an NFA to the DFA that is compiled. The build-time back ends and the study tools get theirs from
//! [`minimal_dfa`]. The engine has built part of its own during searches, and gets it from [`visited_dfa`].

use starlift_automata::dfa::{Budget, Dfa, OverBudget, Unfolding, minimize, prune, unfold};
use starlift_automata::lazy::LazyDfa;
use starlift_automata::nfa::Nfa;
use starlift_automata::{Mode, Oracle, Scope, Semantics, Tags, powerset};
use starlift_runtime::ByteSet;

use crate::Plan;

/// For a partial DFA: the states that look-around may add, which is half of what native code can have,
/// and the bytes for which one without a bound is unrolled. Most of those are settled within a word.
const PARTIAL_UNFOLDING: Unfolding =
    Unfolding { states: Plan::MAX_NATIVE_STATES / 2, unrolled: Some(8) };
/// The questions to unfold into one DFA. A run that meets another exits.
const MAX_UNFOLDED: usize = 256;
/// Up to this many questions divide a budget equally.
const EQUAL_SHARES: usize = 16;

/// How much of a DFA to build.
#[derive(Clone, Copy, Debug)]
pub enum Coverage {
    /// All of it, or fail.
    Whole,
    /// The start, and [`Spare::WITHOUT_TEXT`]. Past the budget, less.
    Partial,
}

/// How many states to add to those that texts have visited, nearest first.
#[derive(Clone, Copy, Debug)]
pub struct Spare {
    /// On paths that read only ASCII.
    pub ascii: usize,
    /// Then on any path.
    pub other: usize,
}

impl Spare {
    /// When no text has been seen: all the ASCII paths of an everyday pattern, and enough of the others to
    /// complete `.` and the like.
    pub const WITHOUT_TEXT: Spare = Spare { ascii: 320, other: 80 };
}

/// The powerset construction, unfolding, pruning and minimization. `inspect` sees the DFA before it is
/// pruned, and its result is returned beside the minimal one.
pub fn minimal_dfa<T>(
    nfa: &Nfa,
    mode: Mode,
    coverage: Coverage,
    budget: Budget,
    inspect: impl FnOnce(&Dfa) -> T,
) -> Result<(Dfa, T), OverBudget> {
    let dfa = match coverage {
        Coverage::Whole => {
            let limits = Unfolding { states: budget.states, unrolled: None };
            let asking =
                Mode { semantics: Semantics::Earliest, scope: Scope::Anchored, tags: Tags::None };
            let mut shares = shares(nfa, budget);
            unfold(powerset(nfa, mode, budget)?, nfa, limits, |question| {
                Some(minimize(&powerset(question.outward(), asking, shares.next()?).ok()?))
            })
        }
        Coverage::Partial => {
            let lazy = &mut LazyDfa::with_mode(nfa, mode, budget.bytes)?;
            spread(lazy, nfa, Spare::WITHOUT_TEXT, budget);
            let dfa = lazy.to_dfa_with_origins(nfa)?;
            unfold_visited(dfa, nfa, &mut Oracle::default(), Spare::WITHOUT_TEXT, budget)
        }
    };
    let seen = inspect(&dfa);
    Ok((minimal(&pruned(&verified(dfa, Dfa::verify))), seen))
}

/// The states that texts have led `lazy` and the `oracle` to, and some `spare` ones, unfolded and pruned.
pub fn visited_dfa(
    nfa: &Nfa,
    (lazy, oracle): (&mut LazyDfa, &mut Oracle),
    spare: Spare,
    budget: Budget,
) -> Result<Dfa, OverBudget> {
    spread(lazy, nfa, spare, budget);
    Ok(pruned(&verified(
        unfold_visited(lazy.to_dfa(nfa)?, nfa, oracle, spare, budget),
        Dfa::verify,
    )))
}

/// The minimal form of a pruned DFA.
pub fn minimal(dfa: &Dfa) -> Dfa {
    verified(minimize(dfa), Dfa::verify)
}

fn pruned(dfa: &Dfa) -> Dfa {
    verified(prune(dfa), Dfa::verify)
}

/// A budget that runs out leaves a smaller partial DFA, which is still of use.
fn spread(lazy: &mut LazyDfa, nfa: &Nfa, spare: Spare, budget: Budget) {
    if lazy.spread(nfa, ByteSet::ASCII, spare.ascii, budget).is_ok() && spare.other > 0 {
        lazy.spread(nfa, ByteSet::ALL, spare.other, budget).ok();
    }
}

fn unfold_visited(dfa: Dfa, nfa: &Nfa, oracle: &mut Oracle, spare: Spare, budget: Budget) -> Dfa {
    let mut shares = shares(nfa, budget);
    unfold(dfa, nfa, PARTIAL_UNFOLDING, |question| {
        let lazy = oracle.automaton(question);
        spread(lazy, question.outward(), spare, shares.next()?);
        lazy.to_dfa(question.outward()).ok()
    })
}

/// The budgets of the questions. The first get equal shares of the work, and after them the `n`th gets
/// `1/n`. That sum grows so slowly that all questions together take only a few budgets.
fn shares(nfa: &Nfa, budget: Budget) -> impl Iterator<Item = Budget> {
    (1..=MAX_UNFOLDED).map(move |count| Budget {
        work: budget.work / count.max(nfa.questions().len().min(EQUAL_SHARES)),
        ..budget
    })
}

/// Checks the result of a pass, in builds with debug assertions: the tests and the fuzzers.
pub(crate) fn verified<T>(ir: T, verify: fn(&T) -> Result<(), String>) -> T {
    debug_assert_eq!(verify(&ir), Ok(()));
    ir
}
