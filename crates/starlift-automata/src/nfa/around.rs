//! Look-around, as a state that asks a question, and the groups inside it.
//!
//! A question has only yes or no for an answer. So a group inside look-around records just where the
//! look-around stood, in the group's first slot. After a match, the body is run there once more to find the
//! group. In a loop a group keeps the value from the last round that set it, so a group that the body may
//! skip is recorded only if a second question says that the body's first path passes it.

use std::sync::Arc;

use starlift_syntax::internal::{Around, Hir, Side};

use super::thompson::{Builder, Tagging};
use super::{Direction, Graph, Nfa, Question, State, TooBig};
use crate::{NfaId, PatternId, QuestionId, Slot};

/// A body is compared with this many before it. Equal ones share a question, which is then asked once.
const COMPARED: usize = 16;

/// The DFA of a question has states for each other one that it asks. Counting them toward the size limit
/// refuses atomic loops that are nested so deep that each byte would take seconds.
const BYTES_TO_ASK: usize = 1 << 10;

/// What a question about a body is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Purpose {
    /// Whether it matches.
    Test,
    /// Whether it matches, and sets this group.
    Passes(u32),
    /// Where its groups are.
    Groups,
}

impl Graph {
    pub(super) fn ask(&mut self, question: &Arc<Question>, negated: bool, next: NfaId) -> NfaId {
        self.questions.push(Arc::clone(question));
        self.add(State::Ask { question: question.id(), negated, next })
    }
}

impl<'h> Builder<'h> {
    /// Returns the state that tests `around` and goes on to `next`.
    #[inline(never)]
    pub(super) fn around(&mut self, around: &'h Around, mut next: NfaId) -> Result<NfaId, TooBig> {
        if !around.negated && self.tagging != Tagging::Off && around.sub.has_captures() {
            next = self.record_groups(around, next)?;
        }
        let question = self.about(around, Purpose::Test)?;
        Ok(self.graph.ask(&question, around.negated, next))
    }

    #[inline(never)]
    fn record_groups(&mut self, around: &'h Around, mut next: NfaId) -> Result<NfaId, TooBig> {
        let inner = self.about(around, Purpose::Groups)?;
        if !self.graph.inner_groups.iter().any(|known| known.1.id() == inner.id()) {
            self.graph.inner_groups.push((self.pattern, inner));
        }
        for (group, always) in around.sub.groups() {
            let tag = self.graph.add(State::Tag { slot: Slot(2 * group), next });
            next = if always || self.tagging == Tagging::Once {
                tag
            } else {
                let passes = self.about(around, Purpose::Passes(group))?;
                let either =
                    [self.graph.ask(&passes, false, tag), self.graph.ask(&passes, true, next)];
                self.graph.add_choice(&either)
            };
        }
        Ok(next)
    }

    fn about(&mut self, around: &'h Around, purpose: Purpose) -> Result<Arc<Question>, TooBig> {
        let (body, key) = (&*around.sub, (std::ptr::from_ref(&*around.sub), purpose));
        let mut recent =
            self.tested.iter().rev().take(COMPARED).filter(|_| purpose == Purpose::Test);
        let is_same =
            |known: &&(&Hir, Arc<Question>)| known.1.side() == around.side && known.0 == body;
        if let Some(known) = self.questions.get(&key).or_else(|| Some(&recent.find(is_same)?.1)) {
            return Ok(Arc::clone(known));
        }
        let nfa = self.apart(|this, end| {
            this.pattern = PatternId::new(0);
            this.tagging = match purpose {
                Purpose::Test => Tagging::Off,
                Purpose::Passes(_) => Tagging::Repeated,
                Purpose::Groups => Tagging::Once,
            };
            match purpose {
                Purpose::Passes(group) => this.through(body, Slot(2 * group), end),
                _ => this.compile(body, end),
            }
        })?;
        Ok(self.register(around, purpose, nfa))
    }

    /// Apart from `about`, to keep the frames of the recursion small.
    #[inline(never)]
    fn register(&mut self, around: &'h Around, purpose: Purpose, nfa: Nfa) -> Arc<Question> {
        let mut question = self.question(around.side, nfa);
        if purpose == Purpose::Groups {
            question.groups = around.sub.groups().into_iter().map(|group| group.0).collect();
        }
        let question = Arc::new(question);
        self.tested
            .extend((purpose == Purpose::Test).then(|| (&*around.sub, Arc::clone(&question))));
        self.questions.insert((std::ptr::from_ref(&*around.sub), purpose), Arc::clone(&question));
        question
    }

    /// Matches if the first path through `body` sets `slot`.
    ///
    /// The body is built twice, as an atomic group so that only its first path exists. The walk
    /// starts in a copy that fails at its end. There, each tag for `slot` is replaced by its twin
    /// from the other copy, and so leads over into that one, which ends in `end`. Twins are at the
    /// same offset, since both copies have their states in the same order.
    fn through(&mut self, body: &'h Hir, slot: Slot, end: NfaId) -> Result<NfaId, TooBig> {
        let fail = self.graph.add_choice(&[]);
        let after = self.graph.states.len();
        self.atomic(body, end)?;
        let before = self.graph.states.len();
        let start = self.atomic(body, fail)?;
        for place in 0..before - after {
            let state = self.graph.states[after + place];
            if matches!(state, State::Tag { slot: own, .. } if own == slot) {
                self.graph.states[before + place] = state;
            }
        }
        Ok(start)
    }

    pub(super) fn question(&mut self, side: Side, body: Nfa) -> Question {
        self.spent += Question::BYTES + body.questions().len() * BYTES_TO_ASK;
        self.question_count += 1;
        Question::new(QuestionId::new(self.question_count - 1), side, body, self.decodes)
    }

    /// A new NFA, whose start `build` returns, given its state that matches.
    pub(super) fn apart(
        &mut self,
        build: impl FnOnce(&mut Self, NfaId) -> Result<NfaId, TooBig>,
    ) -> Result<Nfa, TooBig> {
        use std::mem::{replace, take};
        let outer =
            Box::new((take(&mut self.graph), take(&mut self.templates), take(&mut self.settled)));
        let (context, held) = ((self.tagging, self.pattern), outer.0.bytes());
        self.spent += held;
        let end = self.graph.add(State::Match(PatternId::new(0)));
        let start = build(self, end)?;
        let graph = replace(&mut self.graph, outer.0);
        (self.templates, self.settled, (self.tagging, self.pattern)) = (outer.1, outer.2, context);
        self.spent = self.spent - held + graph.bytes();
        Ok(Nfa { slot_count: self.slot_count, ..Nfa::new(graph, start, Direction::Forward, false) })
    }
}
