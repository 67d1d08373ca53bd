//! The invariants of an NFA, checked in tests.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::{Direction, Nfa, State};

impl Nfa {
    /// Returns the first broken invariant.
    pub fn verify(&self) -> Result<(), String> {
        // Questions share their graphs, and nested ones reach a graph by exponentially many paths.
        let (mut pending, mut seen) = (vec![self], FxHashSet::default());
        while let Some(nfa) = pending.pop() {
            nfa.verify_states()?;
            let bodies = nfa.questions().iter().map(|question| question.body());
            pending.extend(bodies.filter(|body| seen.insert(Arc::as_ptr(&body.graph))));
        }
        Ok(())
    }

    fn verify_states(&self) -> Result<(), String> {
        let forward = self.direction == Direction::Forward;
        for id in self.ids() {
            let fault = |what: &str| Err(format!("{id}: {what}"));
            if self.successors(id).any(|next| next.index() >= self.state_count()) {
                return fault("an edge leads to no state");
            }
            let mut free_from = 0;
            for (first, last, _) in self.transitions(id) {
                if first > last || forward && usize::from(first) < free_from {
                    return fault("its ranges are not sorted and disjoint");
                }
                free_from = usize::from(last) + 1;
                let class = |byte: Option<u8>| byte.map(|byte| self.classes.of(byte));
                if class(first.checked_sub(1)) == class(Some(first))
                    || class(last.checked_add(1)) == class(Some(last))
                {
                    return fault("a range ends inside a byte class");
                }
            }
            match *self.state(id) {
                State::Choice(list) if forward && list.len == 1 => return fault("a choice of one"),
                State::Tag { slot, .. } if !(2..self.slot_count).contains(&slot.index()) => {
                    return fault("its slot belongs to no group");
                }
                State::Ask { question, .. }
                    if self.questions().iter().all(|q| q.id() != question) =>
                {
                    return fault("it asks no known question");
                }
                State::Match(pattern) if pattern.index() >= self.pattern_count => {
                    return fault("it accepts no known pattern");
                }
                _ => {}
            }
        }
        Ok(())
    }
}
