//! Explains a failed search: which attempt came nearest to a match, and what it lacked.
//!
//! The caller puts each *item* of the pattern (a character, a class or an assertion) in a group of
//! its own, and has no other groups. The tags of those groups then show which items a walk of the NFA
//! reaches. An item that is reached but passed nowhere in the text is a *dead end*, and the nearest
//! miss is at the dead end that has the most items before it. So for `\w+@\w+\.com` the attempt
//! that fails at `c` beats one that reads a longer word and finds no `@`.
//!
//! That attempt may still go on: `^(a,)*$` first misses `$` after the last comma, but a following
//! `a` takes it further. So the threads that stood at the dead end are run until they die.

use std::collections::VecDeque;
use std::ops::Range;

use super::{Nfa, State};
use crate::state_set::StateSet;
use crate::{NfaId, Oracle};

/// The most states that are visited in all, about a second's work.
const BUDGET: usize = 100_000_000;

/// The attempt that got furthest through the pattern.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct NearMiss {
    /// The text that it matched before it failed.
    pub span: Range<usize>,
    /// The groups of the items that could have come next, the deepest in the pattern first.
    pub expected: Vec<usize>,
}

/// A state, and where its attempt began.
type Thread = (NfaId, usize);

/// `text` must have no match. `None` if it is too long to go through.
pub fn near_miss(nfa: &Nfa, text: &str) -> Option<NearMiss> {
    let mut follower = Follower {
        nfa,
        text,
        seen: StateSet::new(nfa.state_count()),
        budget: BUDGET,
        oracle: Oracle::default(),
    };
    // The longest stretch of text with which each state was reached.
    let mut reached: Vec<Option<Range<usize>>> = vec![None; nfa.state_count()];
    follower.advance(Vec::new(), 0..text.len(), true, |(state, start), at| {
        let longest = &mut reached[state.index()];
        if longest.as_ref().is_none_or(|span| span.len() < at - start) {
            *longest = Some(start..at);
        }
    })?;
    let depths = depths(nfa);
    let is_reached = |state: NfaId| reached[state.index()].is_some();
    let opened = nfa.ids().filter(|&state| item_at(nfa, state).is_some() && is_reached(state));
    let dead_ends = opened.filter(|&state| !end_of_item(nfa, state).is_some_and(is_reached));
    let spans = dead_ends.filter_map(|state| Some((state, reached[state.index()].clone()?)));
    let (dead_end, span) = spans.max_by_key(|(state, span)| {
        (depths[state.index()], span.len(), std::cmp::Reverse(span.start))
    })?;

    // Run that one attempt again, and keep the threads whose ε-closure holds the dead end.
    let mut threads = Vec::new();
    for thread in
        follower.advance(vec![(nfa.start(), span.start)], span.clone(), false, |_, _| {})?
    {
        let mut leads_there = false;
        follower.advance(vec![thread], span.end..span.end, false, |(state, _), _| {
            leads_there |= state == dead_end;
        })?;
        threads.extend(leads_there.then_some(thread));
    }
    // Run those until they die. The items that they open at the last position are what was
    // expected.
    let (mut end, mut last) = (span.end, Vec::new());
    follower.advance(threads, span.end..text.len(), false, |(state, _), at| {
        if item_at(nfa, state).is_some() {
            if std::mem::replace(&mut end, at) < at {
                last.clear();
            }
            last.push(state);
        }
    })?;
    last.retain(|&state| !follower.passes_without_reading(state, end));
    last.sort_by_key(|state| std::cmp::Reverse(depths[state.index()]));
    let mut listed = StateSet::new(nfa.state_count().max(nfa.slot_count()));
    let items = last.into_iter().filter_map(|state| item_at(nfa, state));
    let expected = items.filter(|&item| listed.insert(NfaId::new(item))).collect();
    Some(NearMiss { span: span.start..end, expected })
}

struct Follower<'a> {
    nfa: &'a Nfa,
    text: &'a str,
    seen: StateSet,
    budget: usize,
    oracle: Oracle,
}

impl Follower<'_> {
    /// Moves the threads over `span`, shows `visit` each state at each position, and returns those
    /// that arrive at the end. With `searches`, a new attempt begins at every character.
    fn advance(
        &mut self,
        mut threads: Vec<Thread>,
        span: Range<usize>,
        searches: bool,
        mut visit: impl FnMut(Thread, usize),
    ) -> Option<Vec<Thread>> {
        let (nfa, bytes) = (self.nfa, self.text.as_bytes());
        let (mut next, mut stack) = (Vec::new(), Vec::new());
        for at in span.start..=span.end {
            if searches && self.text.is_char_boundary(at) {
                threads.push((nfa.start(), at));
            }
            self.seen.clear();
            stack.extend(threads.iter().rev());
            while let Some((state, start)) = stack.pop() {
                if !self.seen.insert(state) {
                    continue;
                }
                self.budget = self.budget.checked_sub(1)?;
                visit((state, start), at);
                if self.holds(state, at) {
                    stack.extend(nfa.epsilons(state).iter().rev().map(|&to| (to, start)));
                }
                next.extend(bytes.get(at).and_then(|&b| nfa.next(state, b)).map(|to| (to, start)));
            }
            if at < span.end {
                threads.clear();
                threads.append(&mut next);
            }
            if threads.is_empty() && !searches {
                break;
            }
        }
        Some(threads)
    }

    fn holds(&mut self, state: NfaId, at: usize) -> bool {
        let (nfa, text) = (self.nfa, self.text.as_bytes());
        match *nfa.state(state) {
            State::Assert { assertion, .. } => nfa.holds(assertion, text, at),
            State::Ask { question, negated, .. } => {
                self.oracle.answer(nfa.question(question), text, at) != negated
            }
            _ => true,
        }
    }

    /// Whether the item that opens here is an assertion that holds.
    fn passes_without_reading(&mut self, opening: NfaId, at: usize) -> bool {
        let body = self.nfa.epsilons(opening)[0];
        matches!(self.nfa.state(body), State::Assert { .. } | State::Ask { .. })
            && self.holds(body, at)
    }
}

/// The group that this state opens.
fn item_at(nfa: &Nfa, state: NfaId) -> Option<usize> {
    let State::Tag { slot, .. } = nfa.state(state) else { return None };
    (slot.index() % 2 == 0).then_some(slot.index() / 2)
}

/// The state that closes the item's group. An item has no loop, and all its paths lead there, unless
/// it is an empty class.
fn end_of_item(nfa: &Nfa, opening: NfaId) -> Option<NfaId> {
    let path = std::iter::successors(Some(opening), |&state| nfa.successors(state).next());
    path.skip(1).find(|&state| matches!(nfa.state(state), State::Tag { .. }))
}

/// The fewest items that come before each state.
fn depths(nfa: &Nfa) -> Vec<Option<u32>> {
    let mut depths = vec![None; nfa.state_count()];
    // Breadth-first search with edges of weight 0 and 1. Those of weight 0 go to the front, so the
    // queue stays sorted by depth and a state's first visit is by its shortest path.
    let mut queue = VecDeque::from([(nfa.start(), 0)]);
    while let Some((state, depth)) = queue.pop_front() {
        if depths[state.index()].is_some() {
            continue;
        }
        depths[state.index()] = Some(depth);
        for next in nfa.successors(state) {
            match item_at(nfa, state) {
                Some(_) => queue.push_back((next, depth + 1)),
                None => queue.push_front((next, depth)),
            }
        }
    }
    depths
}
