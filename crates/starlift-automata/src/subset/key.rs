//! The identity of a DFA state, packed in words: a header, the number of dead-end threads, the
//! number of all threads, the threads, and for a tagged DFA which register each thread uses for
//! each slot. A state that has asked questions at its position ends with their answers, the question that
//! it is asking, if any, and the number of those words.
//!
//! ```text
//! header | dead ends | count | threads… | versions… | answers… | answer count
//! ```
//!
//! The header has a byte each for the kind of state, whether a thread begins here, the facts of the
//! byte behind, and what is known of the two neighboring characters and whether it is a guess. Its top bit is `HAS_ANSWERS`.
//! The dead ends are the first of the threads.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;
use starlift_runtime::word::Neighbor;

use super::Node;
use crate::assertion::Facts;
use crate::{NfaId, QuestionId, StateId};

/// Stands between threads that began at different positions, where that matters.
pub(super) const GROUP_END: u32 = u32::MAX;
const FIRST_THREAD: usize = 3;
/// The bit of a header that says that the key ends with answers.
const HAS_ANSWERS: u32 = 1 << 31;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Key<'k>(pub(super) &'k [u32]);

/// Whether a new thread begins at this position.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Inject {
    Never,
    Once,
    Always,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Header {
    pub(super) node: Node,
    pub(super) inject: Inject,
    pub(super) behind: Facts,
    pub(super) left: Option<Neighbor>,
    pub(super) right: Option<Neighbor>,
    /// Whether threads have been dropped that would matter past a line end.
    pub(super) is_guess: bool,
}

impl Default for Header {
    fn default() -> Header {
        Header {
            node: Node::Read,
            inject: Inject::Never,
            behind: Facts(0),
            left: None,
            right: None,
            is_guess: false,
        }
    }
}

impl Header {
    pub(super) fn pack(self) -> u32 {
        let answer = |side: Option<Neighbor>| side.map_or(3, |neighbor| neighbor as u8);
        let answers = answer(self.left) | answer(self.right) << 2 | u8::from(self.is_guess) << 4;
        let node = match self.node {
            Node::Read => 0,
            Node::Behind => 1,
            Node::WordBefore => 2,
            Node::WordAfter => 3,
            Node::Symbol => 4,
            Node::Ask(_) => 5,
            Node::Peek(..) => unreachable!("the subset construction makes none"),
        };
        u32::from_le_bytes([node, self.inject as u8, self.behind.0, answers])
    }
}

impl<'k> Key<'k> {
    /// Starts a key in `words`. The threads are pushed next, and then [`Key::seal`] counts them.
    pub(super) fn begin(words: &mut Vec<u32>, header: Header) {
        words.clear();
        words.extend([header.pack(), 0, 0]);
    }

    pub(super) fn seal(words: &mut [u32], dead_ends: usize) {
        words[1] = dead_ends as u32;
        words[2] = (words.len() - FIRST_THREAD) as u32;
    }

    /// Copies the key to `words` with another header. If that begins to ask a question, the
    /// question is appended with the answer no, which the edge for yes changes by `affirm`. So the
    /// question that a state asks is always its last answer.
    pub(super) fn copy_with(self, words: &mut Vec<u32>, header: Header) {
        words.clear();
        words.extend(self.0);
        words[0] = header.pack() | self.0[0] & HAS_ANSWERS;
        if let (Node::Ask(question), false) = (header.node, header.node == self.node()) {
            let count = self.answers().len() as u32;
            words.truncate(words.len() - usize::from(count > 0));
            words.extend([question.0 << 1, count + 1]);
            words[0] |= HAS_ANSWERS;
        }
    }

    /// Records in `words`, a copy of a key that asks, that the answer is yes.
    pub(super) fn affirm(words: &mut [u32]) {
        words[words.len() - 2] |= 1;
    }

    /// Twice the id of each question, plus one for yes.
    fn answers(self) -> &'k [u32] {
        match self.0.split_last() {
            Some((&count, rest)) if self.0[0] & HAS_ANSWERS != 0 => {
                &rest[rest.len() - count as usize..]
            }
            _ => &[],
        }
    }

    pub(super) fn answer(self, question: QuestionId) -> Option<bool> {
        Some(self.answers().iter().find(|&&word| word >> 1 == question.0)? & 1 != 0)
    }

    #[inline(always)]
    pub(super) fn header(self) -> Header {
        let [node, inject, behind, answers] = self.0[0].to_le_bytes();
        let answer = |bits: u8| Neighbor::ALL.get(usize::from(bits & 3)).copied();
        const NODES: [Node; 5] =
            [Node::Read, Node::Behind, Node::WordBefore, Node::WordAfter, Node::Symbol];
        const INJECTS: [Inject; 3] = [Inject::Never, Inject::Once, Inject::Always];
        Header {
            node: match NODES.get(usize::from(node)) {
                Some(&node) => node,
                None => Node::Ask(QuestionId(self.0[self.0.len() - 2] >> 1)),
            },
            inject: INJECTS[usize::from(inject)],
            behind: Facts(behind),
            left: answer(answers),
            right: answer(answers >> 2),
            is_guess: answers >> 4 & 1 != 0,
        }
    }

    pub(crate) fn node(self) -> Node {
        self.header().node
    }

    pub(super) fn dead_ends(self) -> usize {
        self.0[1] as usize
    }

    pub(super) fn threads(self) -> &'k [u32] {
        &self.0[FIRST_THREAD..][..self.0[2] as usize]
    }

    pub(super) fn versions(self) -> &'k [u32] {
        &self.0[FIRST_THREAD + self.0[2] as usize..]
    }

    /// The NFA states of the threads, and `start` if a new thread begins here.
    pub(crate) fn states(self, start: Option<NfaId>) -> impl Iterator<Item = NfaId> {
        let threads = self.threads().iter().filter(|&&id| id != GROUP_END).map(|&id| NfaId(id));
        threads.chain(start.filter(|_| self.header().inject != Inject::Never))
    }
}

/// The states built so far, numbered in the order of their discovery.
#[derive(Clone, Debug)]
pub(crate) struct Keys {
    /// Each state, with its hash.
    ids: HashTable<(StateId, u32)>,
    /// All keys, one after another, and where each lies.
    words: Vec<u32>,
    spans: Vec<(u32, u32)>,
}

impl Keys {
    /// What a state costs beyond its words: its span, and its place in a table that is half empty.
    const OVERHEAD: usize = 32;

    pub(crate) fn with_capacity(states: usize) -> Keys {
        /// The header, the counts, and a thread or two.
        const WORDS: usize = 5;
        Keys {
            ids: HashTable::with_capacity(states),
            words: Vec::with_capacity(WORDS * states),
            spans: Vec::with_capacity(states),
        }
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.spans.len()
    }

    pub(crate) fn bytes(&self) -> usize {
        size_of_val(&self.words[..]) + Keys::OVERHEAD * self.len()
    }

    pub(crate) fn get(&self, id: StateId) -> Key<'_> {
        let (start, end) = self.spans[id.index()];
        Key(&self.words[start as usize..end as usize])
    }

    pub(crate) fn intern(&mut self, key: Key<'_>) -> StateId {
        // The table looks at both ends of a 64-bit hash.
        let widen = |hash: u32| u64::from(hash) << 32 | u64::from(hash);
        let hash = FxBuildHasher.hash_one(key.0) as u32;
        let is_same = |&(id, known): &(StateId, u32)| known == hash && self.get(id).0 == key.0;
        if let Some(&(id, _)) = self.ids.find(widen(hash), is_same) {
            return id;
        }
        let (id, start) = (StateId::new(self.len()), self.words.len() as u32);
        self.words.extend(key.0);
        self.spans.push((start, self.words.len() as u32));
        self.ids.insert_unique(widen(hash), (id, hash), |entry| widen(entry.1));
        id
    }

    /// Forgets every state but `kept`, which gets a new id.
    pub(crate) fn clear_except(&mut self, kept: Option<StateId>) -> Option<StateId> {
        let kept = kept.map(|id| self.get(id).0.to_vec());
        self.ids.clear();
        self.words.clear();
        self.spans.clear();
        kept.map(|words| self.intern(Key(&words)))
    }
}
