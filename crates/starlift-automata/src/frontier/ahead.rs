//! The ε-closure at the end of an unfinished text, where only the left side is known. An assertion
//! is tried against every kind of byte that could follow, and counts as settled if they all agree.

use starlift_runtime::word;

use crate::assertion::{Facts, Side};
use crate::nfa::{Nfa, State};
use crate::sparse_set::SparseSet;
use crate::{NfaId, Semantics, word_table};

#[derive(Clone, Debug)]
pub(super) struct Ahead {
    kinds: Vec<Facts>,
    seen: SparseSet,
    stack: Vec<NfaId>,
}

/// The distinct facts about what may follow: each kind of byte, and the end of the text.
pub(super) fn kinds(nfa: &Nfa) -> Vec<Facts> {
    let mut kinds: Vec<Facts> = Vec::new();
    for byte in (0..=u8::MAX).map(Some).chain([None]) {
        if !kinds.contains(&nfa.facts(byte)) {
            kinds.push(nfa.facts(byte));
        }
    }
    kinds
}

/// All that assertions can ask about the end of `text`.
pub(super) fn left_side(nfa: &Nfa, text: &[u8]) -> Side {
    let decode = text.last().is_some_and(|byte| !byte.is_ascii());
    Side {
        facts: nfa.facts(text.last().copied()),
        neighbor: decode.then(|| word::before(word_table(), text, text.len())),
    }
}

impl Ahead {
    pub(super) fn new(nfa: &Nfa) -> Ahead {
        Ahead { kinds: kinds(nfa), seen: SparseSet::new(nfa.state_count()), stack: Vec::new() }
    }

    /// Whether what follows `text` can still change the result of these threads, given best first.
    pub(super) fn waits(
        &mut self,
        nfa: &Nfa,
        threads: impl Iterator<Item = NfaId>,
        text: &[u8],
        semantics: Semantics,
    ) -> bool {
        self.seen.clear();
        self.stack.clear();
        for thread in threads {
            self.stack.push(thread);
            while let Some(id) = self.stack.pop() {
                if !self.seen.insert(id) {
                    continue;
                }
                match *nfa.state(id) {
                    State::Range { .. } | State::Ranges(_) => return true,
                    // The threads that remain have lost to this one.
                    State::Match(_) if semantics == Semantics::First => return false,
                    State::Assert { assertion, next } => {
                        let left = left_side(nfa, text);
                        let holds = |&facts| assertion.holds(left, Side { facts, neighbor: None });
                        let mut answers = self.kinds.iter().map(holds);
                        match answers.next().filter(|&first| answers.all(|other| other == first)) {
                            Some(Ok(true)) => self.stack.push(next),
                            Some(Ok(false)) => {}
                            _ => return true,
                        }
                    }
                    _ => self.stack.extend(nfa.epsilons(id).iter().rev()),
                }
            }
        }
        false
    }
}
