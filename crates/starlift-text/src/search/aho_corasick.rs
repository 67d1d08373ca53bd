//! Aho-Corasick. The needles form a trie, and the search stands at the state that spells the
//! longest suffix of the text so far. Where no edge fits the next byte, a failure link leads to the
//! longest proper suffix that is also a state. Each byte goes at most one level down and each
//! failure at least one up, so there are at most 2n steps. Output links chain the suffixes at which
//! a needle ends, so reporting costs one step an occurrence.

use std::collections::VecDeque;

use super::{Observer, Occurrence, Step, Tables};

const ROOT: usize = 0;

/// A state of the Aho-Corasick automaton: a prefix of some needle.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct State {
    edges: Vec<(u8, usize)>,
    failure: usize,
    output: Option<usize>,
    needles: Vec<usize>,
}

impl State {
    /// The edges of the trie, as a byte and the state that it leads to, sorted by byte.
    pub fn edges(&self) -> impl Iterator<Item = (u8, usize)> {
        self.edges.iter().copied()
    }

    /// The state that spells this one's longest proper suffix. The root's is the root.
    pub fn failure(&self) -> usize {
        self.failure
    }

    /// The nearest state along the failure links at which a needle ends.
    pub fn output(&self) -> Option<usize> {
        self.output
    }

    /// The needles that this state spells in full.
    pub fn needles(&self) -> impl Iterator<Item = usize> {
        self.needles.iter().copied()
    }

    fn next(&self, byte: u8) -> Option<usize> {
        let index = self.edges.binary_search_by_key(&byte, |edge| edge.0).ok()?;
        Some(self.edges[index].1)
    }
}

pub(super) fn prepare(needles: &[Box<[u8]>]) -> Tables {
    // Sorted, the needles below a state are one run, and the trie can grow a level at a time. A
    // failure link leads to a higher level, which is then complete.
    let mut sorted: Vec<usize> = (0..needles.len()).collect();
    sorted.sort_by_key(|&id| &needles[id]);
    let mut states = vec![State::default()];
    let mut queue = VecDeque::from([(ROOT, 0, &sorted[..])]);
    while let Some((parent, depth, below)) = queue.pop_front() {
        for run in below.chunk_by(|&a, &b| needles[a][depth] == needles[b][depth]) {
            let byte = needles[run[0]][depth];
            let failure = match parent {
                ROOT => ROOT,
                _ => advance(&states, states[parent].failure, byte, 0, &mut ()),
            };
            let output = first_output(&states, failure);
            let (ending, longer) =
                run.split_at(run.partition_point(|&id| needles[id].len() == depth + 1));
            let child = states.len();
            states.push(State { edges: Vec::new(), failure, output, needles: ending.to_vec() });
            states[parent].edges.push((byte, child));
            queue.push_back((child, depth + 1, longer));
        }
    }
    Tables::AhoCorasick { states }
}

/// Consumes the byte at `offset`, after as many failure links as that takes.
#[inline]
fn advance(
    states: &[State],
    mut from: usize,
    byte: u8,
    offset: usize,
    observer: &mut impl Observer,
) -> usize {
    loop {
        if let Some(to) = states[from].next(byte).or((from == ROOT).then_some(ROOT)) {
            observer.step(Step::Goto { offset, from, to });
            return to;
        }
        let to = states[from].failure;
        observer.step(Step::Fail { offset, from, to });
        from = to;
    }
}

fn first_output(states: &[State], state: usize) -> Option<usize> {
    if states[state].needles.is_empty() { states[state].output } else { Some(state) }
}

pub(super) fn scan(
    states: &[State],
    needles: &[Box<[u8]>],
    text: &[u8],
    observer: &mut impl Observer,
    found: &mut Vec<Occurrence>,
) {
    let mut state = ROOT;
    for (offset, &byte) in text.iter().enumerate() {
        state = advance(states, state, byte, offset, observer);
        let mut output = first_output(states, state);
        while let Some(ending) = output {
            for needle in states[ending].needles() {
                found.push(Occurrence { offset: offset + 1 - needles[needle].len(), needle });
            }
            output = states[ending].output;
        }
    }
}
