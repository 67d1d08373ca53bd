//! The order of the tests in a lexer's start state.
//!
//! The planner weighs edges by how common their bytes are in ordinary text. Tokens begin differently:
//! mostly with a blank, a name, a quote or a sign. A processor guesses a few plain branches better
//! than one jump through a table, and learns of a wrong guess sooner, so these edges are tested first.
//! The table stays complete, and so the order cannot change an answer.

use starlift_automata::dfa::{Dfa, Edge, Target};

use starlift_runtime::ByteSet;

use super::{Dispatch, Plan, Rest, State, Test, VectorLoop};

/// `plan` is that of `dfa`. `signs` is the pattern that stands for all tokens of one byte, if there is one.
pub fn order_for_tokens(plan: &mut Plan, dfa: &Dfa, signs: Option<usize>) {
    let State { dispatch, .. } = &plan.states[0];
    let Dispatch::Byte { offset: 0, at_edge, tests, rest: rest @ Rest::Switch { jumps, .. } } =
        dispatch
    else {
        return;
    };
    // The edges in the table that lead on, each with its bytes and its target.
    let listed = |(bytes, edge): (ByteSet, Edge)| {
        let jump =
            *jumps.iter().find(|jump| (jump.action, jump.target) == (edge.action, edge.target))?;
        let target = plan.states.iter().find(|state| Target::State(state.id) == edge.target)?;
        Some((bytes, jump, target))
    };
    let edges: Vec<_> = dfa.byte_edges(Dfa::START).into_iter().filter_map(listed).collect();
    let blank = edges.iter().find(|edge| edge.0.contains(b' '));
    // Unless the planner has found the names, the widest loop is the likeliest: that of a string.
    let loops = edges.iter().filter_map(|edge| Some((edge, width(edge.2.vector_loop.as_ref()?))));
    let widest = loops.max_by_key(|edge| edge.1).map(|edge| edge.0).filter(|_| tests.is_empty());
    let is_sign = |state: &State| match (&state.dispatch, signs) {
        (Dispatch::Always(jump), Some(signs)) => {
            plan.actions[jump.action.index()].accept.is_some_and(|rule| rule.index() == signs)
        }
        _ => false,
    };
    let signs = edges.iter().find(|edge| is_sign(edge.2));

    let (table, mut bits, mut masks) = (plan.tables.len(), [0; 256], [1, 2, 4].into_iter());
    let [blank, widest, signs] = [blank, widest, signs].map(|edge| {
        let (&(bytes, jump, _), mask) = (edge?, masks.next()?);
        bytes.iter().for_each(|byte| bits[usize::from(byte)] |= mask);
        Some(match bytes.ranges().collect::<Vec<_>>()[..] {
            [(first, last)] => (Test::Range { ignored: 0, first, last }, jump),
            _ => (Test::Bit { table, mask }, jump),
        })
    });
    let mut tests: Vec<_> =
        blank.into_iter().chain(tests.iter().copied()).chain(widest).chain(signs).collect();
    tests.dedup_by_key(|test| test.1);
    let uses_bits =
        tests.iter().any(|test| matches!(test.0, Test::Bit { table: own, .. } if own == table));
    plan.states[0].dispatch =
        Dispatch::Byte { offset: 0, at_edge: *at_edge, tests, rest: rest.clone() };
    plan.tables.extend(uses_bits.then_some(bits));
}

/// How many bytes a vector loop passes.
fn width(vector_loop: &VectorLoop) -> usize {
    let listed: usize =
        vector_loop.ranges.iter().map(|range| usize::from(range.1 - range.0) + 1).sum();
    if vector_loop.negated { 256 - listed } else { listed }
}
