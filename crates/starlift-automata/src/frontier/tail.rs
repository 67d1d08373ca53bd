//! Follows threads up to the end of an unfinished text, where only the left side is known. An assertion
//! there is tried against every kind of byte that could follow, and counts as settled if they all agree. A
//! question is settled if its own threads are.

use rustc_hash::{FxHashMap, FxHashSet};
use starlift_runtime::word;

use super::whole_characters;
use crate::assertion::{Facts, Side};
use crate::nfa::{Direction, Nfa, Question, State};
use crate::{Assertion, NfaId, QuestionId, Semantics, word_table};

/// The memory of a depth-first search over states and positions.
#[derive(Clone, Debug, Default)]
pub(super) struct Tail {
    seen: FxHashSet<(NfaId, usize)>,
    stack: Vec<(NfaId, usize)>,
}

/// What has been found out about each question at each position. Without it, each level of nesting could
/// double the time.
type Answers = FxHashMap<(QuestionId, usize), Option<bool>>;

/// The distinct facts about what may follow: each kind of byte, and the end of the text.
pub(super) fn kinds(nfa: &Nfa) -> impl Iterator<Item = Facts> {
    // Two of each ordinary kind, since one of them may be the line terminator.
    let bytes = [b'\n', b'\r', nfa.terminator(), b'a', b'b', b' ', b'-', 0x80, 0x81];
    bytes.map(Some).into_iter().chain([None]).map(|byte| nfa.facts(byte))
}

/// All that assertions can ask about the end of `text`.
pub(super) fn left_side(nfa: &Nfa, text: &[u8]) -> Side {
    let decode = text.last().is_some_and(|byte| !byte.is_ascii());
    Side {
        facts: nfa.facts(text.last().copied()),
        neighbor: decode.then(|| word::before(word_table(), text, text.len())),
    }
}

/// The answer at `at`, if nothing after `text` can change it and `fuel` states are enough to find it.
pub(super) fn foresee(
    question: &Question,
    text: &[u8],
    at: usize,
    fuel: &mut usize,
) -> Option<bool> {
    let nfa = question.outward();
    Tail::default().outcome(nfa, [nfa.start()], (text, at), Semantics::Earliest, fuel)
}

/// Whether an assertion holds, if nothing after `text` can change that.
pub(super) fn holds(nfa: &Nfa, assertion: Assertion, text: &[u8], at: usize) -> Option<bool> {
    if at < whole_characters(text).len() {
        return Some(nfa.holds(assertion, text, at));
    }
    let left = left_side(nfa, &text[..at]);
    let mut answers =
        kinds(nfa).map(|facts| assertion.holds(left, Side { facts, neighbor: None }).ok());
    let first = answers.next()??;
    answers.all(|other| other == Some(first)).then_some(first)
}

impl Tail {
    /// Whether these threads at `at`, given best first, match. `None` if what follows `text` can still
    /// change the match that `semantics` asks for.
    ///
    /// Paths are followed in order of priority, so for `First`, whichever comes first decides: a
    /// match, or a path that needs more text. On the text `a`, `a|ab` is settled and `ab|a` is not.
    pub(super) fn outcome(
        &mut self,
        nfa: &Nfa,
        threads: impl IntoIterator<Item = NfaId>,
        (text, at): (&[u8], usize),
        semantics: Semantics,
        fuel: &mut usize,
    ) -> Option<bool> {
        self.follow(nfa, threads, (text, at), semantics, (fuel, &mut Answers::default()))
    }

    fn follow(
        &mut self,
        nfa: &Nfa,
        threads: impl IntoIterator<Item = NfaId>,
        (text, at): (&[u8], usize),
        semantics: Semantics,
        (fuel, answers): (&mut usize, &mut Answers),
    ) -> Option<bool> {
        self.seen.clear();
        self.stack.clear();
        let mut outcome = Some(false);
        for thread in threads {
            self.stack.push((thread, at));
            while let Some((id, at)) = self.stack.pop() {
                *fuel = fuel.checked_sub(1)?;
                let passes = match *nfa.state(id) {
                    State::Range { .. } | State::Ranges(_) => self.read(nfa, id, text, at),
                    _ if !self.seen.insert((id, at)) => continue,
                    State::Match(_) if semantics == Semantics::Longest => {
                        outcome = Some(true);
                        continue;
                    }
                    // The threads that remain have lost to this one.
                    State::Match(_) => return Some(true),
                    State::Assert { assertion, .. } => holds(nfa, assertion, text, at),
                    State::Ask { question, negated, .. } => {
                        let answer = answers.get(&(question, at)).copied().unwrap_or_else(|| {
                            let body = nfa.question(question).outward();
                            Tail::default().follow(
                                body,
                                [body.start()],
                                (text, at),
                                Semantics::Earliest,
                                (fuel, answers),
                            )
                        });
                        answers.insert((question, at), answer);
                        answer.map(|answer| answer != negated)
                    }
                    State::Choice(_) | State::Tag { .. } => Some(true),
                };
                match passes {
                    Some(true) => {
                        self.stack.extend(nfa.epsilons(id).iter().rev().map(|&to| (to, at)))
                    }
                    Some(false) => {}
                    // Any match will do, and a later thread may have one.
                    None if semantics == Semantics::Earliest => outcome = None,
                    None => return None,
                }
            }
        }
        outcome
    }

    /// Takes the edges of a state that reads. `None` if its byte is still to come.
    fn read(&mut self, nfa: &Nfa, id: NfaId, text: &[u8], at: usize) -> Option<bool> {
        let (byte, next) = match nfa.direction() {
            Direction::Forward => (Some(text.get(at)?), at + 1),
            Direction::Backward => (text[..at].last(), at.wrapping_sub(1)),
        };
        if let Some(byte) = byte.filter(|_| self.seen.insert((id, at))) {
            let taken = nfa.transitions(id).filter(|edge| (edge.0..=edge.1).contains(byte));
            self.stack.extend(taken.map(|edge| (edge.2, next)));
        }
        Some(false)
    }
}
