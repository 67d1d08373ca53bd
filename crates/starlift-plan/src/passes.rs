//! From an NFA to its minimal DFA. The engine, the build-time back ends and the study tools all get
//! their DFAs from [`minimal_dfa`].

use starlift_automata::dfa::{
    Budget, Dfa, OverBudget, Powerset, Unfolding, minimize, prune, unfold,
};
use starlift_automata::lazy::Visits;
use starlift_automata::nfa::Nfa;
use starlift_automata::{Mode, Scope, Semantics, Tags};
use starlift_runtime::ByteSet;

use crate::Plan;

/// For a partial DFA: the states that look-around may add, which is half of what native code can have,
/// and the bytes for which one without a bound is unrolled. Most of those are settled within a word.
const HOT_UNFOLDING: Unfolding =
    Unfolding { states: Plan::MAX_NATIVE_STATES / 2, unrolled: Some(8) };
/// The questions to unfold into one DFA. A run that meets another exits.
const MAX_UNFOLDED: usize = 256;
/// Up to this many questions divide a budget equally.
const EQUAL_SHARES: usize = 16;
/// The spare states on paths beyond ASCII are at most all spare states divided by this. That is
/// enough to complete `.` and the like, but not to waste much on a class like `\w`.
const NON_ASCII_DIVISOR: usize = 4;
/// The least number of spare states for the DFA of a question, which has few and seldom runs.
const QUESTION_SPARE: usize = 64;

/// How much of a DFA to build.
#[derive(Clone, Copy, Debug)]
pub enum Coverage<'r> {
    /// All of it, or fail.
    Whole,
    /// The states that were `visited`, and up to `spare` more, nearest first and those on ASCII
    /// paths before the others. Past the budget, less.
    Hot {
        /// Where texts have led lazy DFAs.
        visited: &'r [Visits],
        /// How many states to add.
        spare: usize,
    },
}

impl Coverage<'_> {
    /// The spare states when no text has been seen: all the ASCII paths of an everyday pattern.
    pub const SPARE_WITHOUT_TEXT: usize = 320;
}

/// The powerset construction, unfolding, pruning and minimization. `inspect` sees the DFA before it is
/// pruned, and its result is returned beside the minimal one.
pub fn minimal_dfa<T>(
    nfa: &Nfa,
    mode: Mode,
    coverage: Coverage<'_>,
    budget: Budget,
    inspect: impl FnOnce(&Dfa) -> T,
) -> Result<(Dfa, T), OverBudget> {
    let dfa = determinize(nfa, mode, coverage, budget)?;
    let seen = inspect(&dfa);
    let pruned = verified(prune(dfa), Dfa::verify);
    Ok((verified(minimize(&pruned), Dfa::verify), seen))
}

/// The powerset construction, with the questions that it asks unfolded.
fn determinize(
    nfa: &Nfa,
    mode: Mode,
    coverage: Coverage<'_>,
    budget: Budget,
) -> Result<Dfa, OverBudget> {
    let dfa = powerset(nfa, mode, coverage, budget)?;
    let limits = match coverage {
        Coverage::Whole => Unfolding { states: budget.states, unrolled: None },
        Coverage::Hot { .. } => HOT_UNFOLDING,
    };
    // The first questions get equal shares of the work, and after them the `n`th gets `1/n`. That
    // sum grows so slowly that all questions together take only a few budgets.
    let mut shares = (1..=MAX_UNFOLDED).map(|count| Budget {
        work: budget.work / count.max(nfa.questions().len().min(EQUAL_SHARES)),
        ..budget
    });
    let mode = Mode { semantics: Semantics::Earliest, scope: Scope::Anchored, tags: Tags::None };
    let dfa = unfold(dfa, nfa, limits, |question| {
        let share = shares.next()?;
        let Coverage::Hot { visited, spare } = coverage else {
            return powerset(question.outward(), mode, coverage, share).ok();
        };
        let own = visited.iter().filter_map(|visits| visits.of_question(question.id()));
        let (visited, spare) = (&Vec::from_iter(own.cloned()), spare.max(QUESTION_SPARE));
        powerset(question.outward(), mode, Coverage::Hot { visited, spare }, share).ok()
    });
    Ok(verified(dfa, Dfa::verify))
}

fn powerset(
    nfa: &Nfa,
    mode: Mode,
    coverage: Coverage<'_>,
    budget: Budget,
) -> Result<Dfa, OverBudget> {
    let mut powerset = Powerset::new(nfa, mode, budget)?;
    let Coverage::Hot { visited, spare } = coverage else {
        powerset.spread(ByteSet::ALL, usize::MAX)?;
        return Ok(powerset.finish());
    };
    let built = visited.iter().try_for_each(|visits| powerset.follow(visits)).and_then(|()| {
        let hot = powerset.expanded();
        powerset.spread(ByteSet::ASCII, spare)?;
        let left = spare - (powerset.expanded() - hot);
        powerset.spread(ByteSet::ALL, left.min(spare / NON_ASCII_DIVISOR))
    });
    // A budget that runs out leaves a smaller partial DFA, which is still of use. One with too many
    // registers could not be run at all.
    match built {
        Err(OverBudget::Registers) => Err(OverBudget::Registers),
        _ => Ok(powerset.finish()),
    }
}

/// Checks the result of a pass, in builds with debug assertions: the tests and the fuzzers.
pub(crate) fn verified<T>(ir: T, verify: fn(&T) -> Result<(), String>) -> T {
    debug_assert_eq!(verify(&ir), Ok(()));
    ir
}
