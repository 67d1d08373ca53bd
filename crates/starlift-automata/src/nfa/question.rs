//! Questions: whether some NFA matches at a position, ahead of it or behind it. Look-around is one, and
//! so is "would the earlier branch of this atomic group have matched?".
//!
//! The answer depends on the text alone, so a state can ask without the search backing up. Asking takes
//! time, though, and one byte mostly settles it. For `\s+(?!\S)`, every ASCII byte and the end of the text
//! do. Those answers become ordinary edges of a DFA, and only the other bytes lead to a state that asks.

use std::ops::{BitAnd, BitOr, Not};
use std::sync::Arc;

use rustc_hash::FxHashMap;
use starlift_runtime::{ByteSet, Latest};
use starlift_syntax::internal::{Look, Side};

use super::{Direction, Nfa, State};
use crate::{Assertion, NfaId, PatternId, QuestionId};

/// The states that may be visited to learn what one byte says about a question, and about what follows a
/// state that asks. Beyond that, it is taken to say nothing.
const QUESTION_FUEL: usize = 4096;
const FOLLOW_FUEL: usize = 128;
/// The same for the ways to a match that read and assert nothing.
const ACCEPT_FUEL: usize = 16;
/// An assertion looks at one character.
const ASSERTION_SPAN: usize = 4;

/// A question about the text at a position.
#[derive(Debug)]
pub struct Question {
    id: QuestionId,
    side: Side,
    body: Nfa,
    reversed: Latest<Nfa>,
    /// The nearest bytes on its side with which the answer may be yes, and with which it must be.
    outlook: Outlook,
    span: Latest<Option<Span>>,
    /// The groups that the body sets, if it is there to find them.
    pub(super) groups: Vec<u32>,
}

/// How many bytes on each side of a position an answer can depend on.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Span {
    /// Before it.
    pub behind: usize,
    /// From it on.
    pub ahead: usize,
}

/// A set of what may be read next: bytes, and the edge of the text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Next {
    bytes: ByteSet,
    edge: bool,
}

/// An *outlook*: what the next byte alone says about a match. For `ab|c`, a match may follow on `a`
/// or `c`, and must on `c`. So only `a` leaves the question open. `may` errs on the large side, and
/// `must` on the small.
#[derive(Clone, Copy, Debug)]
struct Outlook {
    may: Next,
    must: Next,
}

impl Question {
    /// About what one costs, besides the states of its body.
    pub(super) const BYTES: usize = size_of::<Question>() + 256;

    pub(super) fn new(id: QuestionId, side: Side, body: Nfa, decodes: bool) -> Question {
        let (reversed, span) = Default::default();
        let outlook = Outlook { may: Next::ALL, must: Next::NONE };
        let mut this = Question { id, side, body, reversed, outlook, span, groups: Vec::new() };
        this.outlook = this.outward().outlook(
            this.outward().start,
            QUESTION_FUEL,
            decodes && side == Side::Ahead,
        );
        this
    }

    /// Its number.
    pub fn id(&self) -> QuestionId {
        self.id
    }

    /// Where its body must match.
    pub fn side(&self) -> Side {
        self.side
    }

    /// What must match.
    pub fn body(&self) -> &Nfa {
        &self.body
    }

    /// The automaton that reads away from the position.
    pub fn outward(&self) -> &Nfa {
        if self.side == Side::Ahead { &self.body } else { self.reversed() }
    }

    pub(crate) fn reversed(&self) -> &Nfa {
        self.reversed.get_or_init(|| self.body.reversed())
    }

    pub(crate) fn groups(&self) -> &[u32] {
        &self.groups
    }

    /// The answer, if the nearest byte on its side settles it.
    #[inline]
    pub(crate) fn glance(&self, byte: Option<u8>) -> Option<bool> {
        let Outlook { may, must } = &self.outlook;
        if may.contains(byte) { must.contains(byte).then_some(true) } else { Some(false) }
    }

    /// `None` if there is no bound.
    pub fn span(&self) -> Option<Span> {
        *self.span.get_or_init(|| {
            let (nfa, own) = (self.outward(), self.outward().longest_undecided()?);
            let nested = nfa.span()?;
            let asserts = if nfa.has_assertions() { ASSERTION_SPAN } else { 0 };
            let [behind, ahead] = [(Side::Behind, nested.behind), (Side::Ahead, nested.ahead)].map(
                |(side, nested)| nested.max(asserts) + if side == self.side { own } else { 0 },
            );
            Some(Span { behind, ahead })
        })
    }
}

impl Nfa {
    /// What its states ask, by ascending id.
    #[inline]
    pub fn questions(&self) -> &[Arc<Question>] {
        &self.graph.questions
    }

    /// The question that one of its states names.
    #[inline]
    pub fn question(&self, id: QuestionId) -> &Arc<Question> {
        &self.questions()[self.questions().partition_point(|question| question.id < id)]
    }

    /// How far its questions look. `None` if there is no bound.
    pub fn span(&self) -> Option<Span> {
        self.questions().iter().try_fold(Span::default(), |all, question| {
            let Span { behind, ahead } = question.span()?;
            Some(Span { behind: behind.max(all.behind), ahead: ahead.max(all.ahead) })
        })
    }

    /// Whether some look-around has groups, which [`Oracle::find_groups`](crate::Oracle::find_groups)
    /// must complete after a match.
    pub fn has_inner_groups(&self) -> bool {
        !self.graph.inner_groups.is_empty()
    }

    pub(crate) fn inner_groups(&self, pattern: PatternId) -> impl Iterator<Item = &Arc<Question>> {
        self.graph.inner_groups.iter().filter(move |inner| inner.0 == pattern).map(|inner| &inner.1)
    }

    /// Whether the state `id`, which asks, goes on when `byte` is read next, if that byte settles it.
    pub(crate) fn glance(&self, id: NfaId, byte: Option<u8>) -> Option<bool> {
        let State::Ask { question, negated, .. } = *self.state(id) else { return None };
        // If the thread would die on this byte after the question, the answer does not matter.
        if !self.graph.follows[&id].contains(byte) {
            return Some(false);
        }
        let question = Some(self.question(question)).filter(|question| self.faces(question))?;
        Some(question.glance(byte)? != negated)
    }

    /// Keeps those of `alike` for which [`Nfa::glance`] says the same as for `byte`.
    pub(crate) fn narrow_glance(&self, id: NfaId, byte: u8, alike: &mut ByteSet) {
        let State::Ask { question, .. } = *self.state(id) else { return };
        let (follows, question) = (self.graph.follows[&id].bytes, self.question(question));
        alike.narrow(follows, byte);
        if follows.contains(byte) && self.faces(question) {
            alike.narrow(question.outlook.may.bytes, byte);
            alike.narrow(question.outlook.must.bytes, byte);
        }
    }

    /// Whether the byte that is read next is the nearest on the question's side.
    fn faces(&self, question: &Question) -> bool {
        (self.direction == Direction::Forward) == (question.side == Side::Ahead)
    }

    /// Gives [`Nfa::glance`] what it needs, and makes its answer the same for all bytes of a class.
    pub(super) fn prepare_questions(&mut self) {
        let follow = |id| match *self.state(id) {
            State::Ask { next, .. } => Some((id, self.outlook(next, FOLLOW_FUEL, false).may)),
            _ => None,
        };
        let follows: FxHashMap<NfaId, Next> = self.ids().filter_map(follow).collect();
        let faced = self.questions().iter().filter(|question| self.faces(question));
        let outlooks = faced.flat_map(|question| [question.outlook.may, question.outlook.must]);
        self.classes =
            self.classes.refined(outlooks.chain(follows.values().copied()).map(|next| next.bytes));
        self.graph_mut().follows = follows;
    }

    /// With what next byte a walk from `from` may match, and with what it must. With `decodes`, the first
    /// byte of a character promises the rest.
    fn outlook(&self, from: NfaId, mut fuel: usize, decodes: bool) -> Outlook {
        let mut all = Outlook { may: Next::NONE, must: Next::NONE };
        // Follow each ε-path to its first read or match. All conditions along a path must hold, so
        // their outlooks are intersected. Any path will do, so those of the paths are united. When
        // the fuel runs out, what must match still does, but anything may.
        let mut pending = vec![(from, Outlook { may: Next::ALL, must: Next::ALL })];
        while let Some((id, path)) = pending.pop() {
            let Some(left) = fuel.checked_sub(1) else {
                return Outlook { may: Next::ALL, ..all };
            };
            fuel = left;
            let step = match *self.state(id) {
                State::Range { .. } | State::Ranges(_) => self.outlook_of_reader(id, decodes),
                State::Assert { assertion, .. } => self.outlook_of_assertion(assertion),
                State::Ask { question, negated, .. } => match self.question(question) {
                    question if !self.faces(question) => {
                        Outlook { may: Next::ALL, must: Next::NONE }
                    }
                    question if negated => {
                        Outlook { may: !question.outlook.must, must: !question.outlook.may }
                    }
                    question => question.outlook,
                },
                _ => Outlook { may: Next::ALL, must: Next::ALL },
            };
            let path = Outlook { may: path.may & step.may, must: path.must & step.must };
            match self.state(id) {
                State::Range { .. } | State::Ranges(_) | State::Match(_) => {
                    all = Outlook { may: all.may | path.may, must: all.must | path.must };
                }
                _ => pending.extend(self.epsilons(id).iter().map(|&next| (next, path))),
            }
        }
        all
    }

    fn outlook_of_reader(&self, id: NfaId, decodes: bool) -> Outlook {
        let mut outlook = Outlook { may: Next::NONE, must: Next::NONE };
        for (first, last, next) in self.transitions(id) {
            outlook.may.bytes |= ByteSet::range(first, last);
            if self.surely_accepts(next) || decodes && first >= 0xC2 && self.accepts_any_tail(next)
            {
                outlook.must.bytes |= ByteSet::range(first, last);
            }
        }
        outlook
    }

    /// Whether the rest of a character leads from `id` to a match, whichever character it is.
    fn accepts_any_tail(&self, id: NfaId) -> bool {
        // The ranges must cover the continuation bytes, 0x80 to 0xBF, without a gap.
        let mut wanted = 0x80;
        // It stops at the first byte that is no continuation, so it recurses three deep at most.
        self.transitions(id).all(|(first, last, next)| {
            let follows = first == std::mem::replace(&mut wanted, last.saturating_add(1));
            follows && (self.surely_accepts(next) || self.accepts_any_tail(next))
        }) && wanted == 0xC0
    }

    fn outlook_of_assertion(&self, assertion: Assertion) -> Outlook {
        use Direction::{Backward, Forward};
        let (left, right) = assertion.excluded();
        let may = Next { bytes: !if self.direction == Forward { right } else { left }, edge: true };
        let is_exact = matches!(
            (assertion.look(), self.direction),
            (Look::End | Look::EndLine(_), Forward) | (Look::Start | Look::StartLine(_), Backward)
        );
        Outlook { may, must: if is_exact { may } else { Next::NONE } }
    }

    /// Whether a way to a match reads and asserts nothing.
    fn surely_accepts(&self, id: NfaId) -> bool {
        fn search(nfa: &Nfa, id: NfaId, fuel: &mut usize) -> bool {
            match nfa.state(id) {
                State::Match(_) => true,
                State::Choice(_) | State::Tag { .. } if *fuel > 0 => {
                    *fuel -= 1;
                    nfa.epsilons(id).iter().any(|&next| search(nfa, next, fuel))
                }
                _ => false,
            }
        }
        search(self, id, &mut { ACCEPT_FUEL })
    }

    /// The most bytes that a walk reads before it has failed or is sure to match, by depth-first search.
    /// So `a\d+` takes two. `None` if it can go round a loop.
    fn longest_undecided(&self) -> Option<usize> {
        // A state is pushed twice: to enter it, and to leave it once its successors have lengths.
        // In between it is on the current path and has `None`, so meeting such a state means a
        // loop.
        let mut lengths: FxHashMap<NfaId, Option<usize>> = FxHashMap::default();
        let mut pending = vec![(self.start, false)];
        while let Some((id, is_leaving)) = pending.pop() {
            if is_leaving {
                let longest = self.successors(id).filter_map(|next| lengths[&next]).max();
                let reads = usize::from(self.transitions(id).next().is_some());
                lengths.insert(id, Some(longest.unwrap_or(0) + reads));
            } else if let Some(known) = lengths.get(&id) {
                (*known)?;
            } else if self.surely_accepts(id) {
                lengths.insert(id, Some(0));
            } else {
                lengths.insert(id, None);
                pending.push((id, true));
                pending.extend(self.successors(id).map(|next| (next, false)));
            }
        }
        lengths[&self.start]
    }
}

impl Next {
    const ALL: Next = Next { bytes: ByteSet::ALL, edge: true };
    const NONE: Next = Next { bytes: ByteSet::EMPTY, edge: false };

    #[inline]
    fn contains(&self, byte: Option<u8>) -> bool {
        byte.map_or(self.edge, |byte| self.bytes.contains(byte))
    }
}

impl BitAnd for Next {
    type Output = Next;
    fn bitand(self, other: Next) -> Next {
        Next { bytes: self.bytes & other.bytes, edge: self.edge & other.edge }
    }
}

impl BitOr for Next {
    type Output = Next;
    fn bitor(self, other: Next) -> Next {
        Next { bytes: self.bytes | other.bytes, edge: self.edge | other.edge }
    }
}

impl Not for Next {
    type Output = Next;
    fn not(self) -> Next {
        Next { bytes: !self.bytes, edge: !self.edge }
    }
}
