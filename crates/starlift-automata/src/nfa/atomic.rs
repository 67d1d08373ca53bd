//! Atomic groups, as questions.
//!
//! A backtracking engine takes the first path through the group, and never another. A path is the first
//! exactly if, at each choice on it, no earlier alternative leads to the end of the group. That is a
//! question about the text ahead, so each later alternative is put behind it. `(?>ab|a)` becomes
//! `ab|(?!ab)a`, and `(?>a*)` becomes `a*(?!a)`.
//!
//! The questions are asked of a second copy of the group, which ends in a match. Each starts at the state
//! of its alternative. Where two alternatives cannot both lead to the end on any text, none is asked.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use starlift_syntax::internal::{Hir, Side};

use super::thompson::Builder;
use super::{Nfa, Question, State, TooBig};
use crate::NfaId;

/// The pairs of states to visit for one group, some milliseconds' worth. After that every choice asks.
const FUEL: usize = 100_000;

/// The choices of a group that ask: each one's place among the group's states, and for each alternative
/// the question that must fail before any later one is tried.
pub(super) type Guards = Vec<(usize, Vec<Option<Arc<Question>>>)>;

impl<'h> Builder<'h> {
    /// Returns the state that matches `body` in its first way only, and goes on to `next`.
    #[inline(never)]
    pub(super) fn atomic(&mut self, body: &'h Hir, next: NfaId) -> Result<NfaId, TooBig> {
        let key = (std::ptr::from_ref(body), self.tagging);
        let guards = match self.guards.get(&key) {
            Some(guards) => Arc::clone(guards),
            None => {
                let guards = Arc::new(self.find_guards(body)?);
                Arc::clone(self.guards.entry(key).or_insert(guards))
            }
        };
        // The construction does not depend on `next`, so both copies have their states in the same order.
        let first = self.graph.states.len();
        let start = self.compile(body, next)?;
        for (place, questions) in guards.iter() {
            self.guard(NfaId::new(first + place), questions);
        }
        self.settled.push(first..self.graph.states.len());
        Ok(start)
    }

    /// Rewrites a choice so that all that follows an alternative with a question lies behind the
    /// answer no. If only `A` has one, `A|B|C` becomes `A|(?!A)(?:B|C)`, where the question runs on
    /// to the group's end.
    #[inline(never)]
    fn guard(&mut self, choice: NfaId, questions: &[Option<Arc<Question>>]) {
        let graph = &mut self.graph;
        let State::Choice(list) = graph.states[choice.index()] else {
            unreachable!("both copies have a choice here")
        };
        // From the last alternative to the first.
        let mut later = Vec::new();
        for (index, question) in questions.iter().enumerate().rev() {
            if let Some(question) = question {
                later.reverse();
                let next = graph.add_choice(&later);
                later = vec![graph.ask(question, true, next)];
            }
            later.push(graph.alternatives[list.offset as usize + index]);
        }
        later.reverse();
        graph.states[choice.index()] = graph.choice(&later);
    }

    #[inline(never)]
    fn find_guards(&mut self, body: &'h Hir) -> Result<Guards, TooBig> {
        let mut settled = Vec::new();
        let nfa = self.apart(|this, end| {
            let start = this.compile(body, end)?;
            settled = std::mem::take(&mut this.settled);
            Ok(start)
        })?;
        // The choices of an atomic group inside this one have their questions.
        let mut is_settled = vec![false; nfa.state_count()];
        settled.into_iter().for_each(|range| is_settled[range].fill(true));
        let (mut guards, mut known, mut fuel) = (Guards::new(), FxHashMap::default(), FUEL);
        for id in nfa.ids().filter(|id| !is_settled[id.index()]) {
            let State::Choice(list) = *nfa.state(id) else { continue };
            let alternatives = nfa.alternatives(list);
            let question = |(index, &start): (usize, &NfaId)| {
                may_overlap(&nfa, start, &alternatives[index + 1..], &mut fuel).then(|| {
                    let new = || Arc::new(self.question(Side::Ahead, Nfa { start, ..nfa.clone() }));
                    Arc::clone(known.entry(start).or_insert_with(new))
                })
            };
            let questions: Vec<_> = alternatives.iter().enumerate().map(question).collect();
            self.check()?;
            // The state before the group's own is its end.
            guards
                .extend(questions.iter().any(Option::is_some).then(|| (id.index() - 1, questions)));
        }
        Ok(guards)
    }
}

/// Whether some text may lead to a match both from `one` and from any of `others`. The two read it in
/// step, until either has matched. Assertions are taken to hold.
fn may_overlap(nfa: &Nfa, one: NfaId, others: &[NfaId], fuel: &mut usize) -> bool {
    if others.len() > *fuel {
        return true;
    }
    let (mut pending, mut seen) = (Vec::new(), FxHashSet::default());
    pending.extend(others.iter().map(|&other| (one, other)));
    while let Some((a, b)) = pending.pop() {
        *fuel = fuel.saturating_sub(1);
        match (nfa.state(a), nfa.state(b)) {
            (State::Match(_), _) | (_, State::Match(_)) => return true,
            _ if *fuel == 0 => return true,
            _ if !seen.insert((a, b)) => {}
            (State::Range { .. } | State::Ranges(_), State::Range { .. } | State::Ranges(_)) => {
                // Both lists of ranges ascend, so one merge finds every pair that shares a byte.
                let (mut left, mut right) =
                    (nfa.transitions(a).peekable(), nfa.transitions(b).peekable());
                while let (Some(&x), Some(&y)) = (left.peek(), right.peek()) {
                    pending.extend((x.0.max(y.0) <= x.1.min(y.1)).then_some((x.2, y.2)));
                    if x.1 < y.1 {
                        left.next()
                    } else {
                        right.next()
                    };
                }
            }
            (State::Range { .. } | State::Ranges(_), _) => {
                pending.extend(nfa.epsilons(b).iter().map(|&b| (a, b)));
            }
            _ => pending.extend(nfa.epsilons(a).iter().map(|&a| (a, b))),
        }
    }
    false
}
