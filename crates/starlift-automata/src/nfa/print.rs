//! The text form of an NFA, with its states numbered breadth-first.

use std::collections::BTreeMap;
use std::fmt;

use starlift_runtime::ByteSet;
use starlift_syntax::internal::Side;

use super::{Nfa, Question, State};
use crate::NfaId;

impl Nfa {
    /// The reachable states in breadth-first order, which is how dumps number them.
    pub fn breadth_first(&self) -> Vec<NfaId> {
        let mut seen = vec![false; self.state_count()];
        seen[self.start.index()] = true;
        let mut order = vec![self.start];
        let mut done = 0;
        while let Some(&id) = order.get(done) {
            let is_new = |next: &NfaId| !std::mem::replace(&mut seen[next.index()], true);
            order.extend(self.successors(id).filter(is_new));
            done += 1;
        }
        order
    }

    /// The bytes on which a state goes to each of its targets.
    pub fn edges(&self, id: NfaId) -> Vec<(ByteSet, NfaId)> {
        let mut edges: Vec<(ByteSet, NfaId)> = Vec::new();
        for (first, last, next) in self.transitions(id) {
            match edges.iter_mut().find(|edge| edge.1 == next) {
                Some(edge) => edge.0 |= ByteSet::range(first, last),
                None => edges.push((ByteSet::range(first, last), next)),
            }
        }
        edges
    }
}

impl fmt::Display for Nfa {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.write_states(f, "")?;
        self.all_questions().into_iter().try_for_each(|question| {
            writeln!(f, "{question}:")?;
            question.body().write_states(f, "  ")
        })
    }
}

impl fmt::Display for Question {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let side = if self.side() == Side::Ahead { "ahead" } else { "behind" };
        write!(f, "{} looks {side} for", self.id())
    }
}

impl Nfa {
    /// The questions that a walk can come to ask, with those that they ask, by ascending id.
    pub fn all_questions(&self) -> Vec<&Question> {
        let (mut all, mut pending) = (BTreeMap::new(), vec![self]);
        while let Some(nfa) = pending.pop() {
            for id in nfa.breadth_first() {
                let State::Ask { question, .. } = *nfa.state(id) else { continue };
                if all.insert(question, &**nfa.question(question)).is_none() {
                    pending.push(nfa.question(question).body());
                }
            }
        }
        all.into_values().collect()
    }

    fn write_states(&self, f: &mut fmt::Formatter<'_>, indent: &str) -> fmt::Result {
        let order = self.breadth_first();
        let mut names = vec![NfaId(0); self.state_count()];
        for (number, id) in order.iter().enumerate() {
            names[id.index()] = NfaId::new(number);
        }
        let name = |id: NfaId| names[id.index()];
        for id in order {
            let edges: Vec<String> = match *self.state(id) {
                State::Range { .. } | State::Ranges(_) => (self.edges(id).into_iter())
                    .map(|(bytes, next)| format!("{bytes} -> {}", name(next)))
                    .collect(),
                State::Choice(list) => {
                    self.alternatives(list).iter().map(|&to| format!("ε -> {}", name(to))).collect()
                }
                State::Assert { assertion, next } => vec![format!("{assertion} -> {}", name(next))],
                State::Ask { question, negated, next } => {
                    vec![format!(
                        "{} {question} -> {}",
                        if negated { "unless" } else { "if" },
                        name(next)
                    )]
                }
                State::Tag { slot, next } => vec![format!("set {slot} -> {}", name(next))],
                State::Match(pattern) => vec![format!("match {pattern}")],
            };
            let edges = if edges.is_empty() { "fail".into() } else { edges.join(", ") };
            writeln!(f, "{indent}{}: {edges}", name(id))?;
        }
        Ok(())
    }
}
