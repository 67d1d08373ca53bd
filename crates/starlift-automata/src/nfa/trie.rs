//! Alternations of literals as tries, so that a dictionary has one live thread and not one for
//! each word. Words that differ in their next byte never compete, so they may be reordered; a
//! word that has ended competes with all, so nothing moves across it.
//!
//! So `ab|cd|ax` becomes `a(?:b|x)|cd`. But in `ab|a|ac`, the choice after `a` keeps three
//! alternatives in order: `b`, nothing, and `c`.

use super::{Graph, State, Transition};
use crate::NfaId;

/// The unread part of a literal, and the state that follows it.
#[derive(Clone, Copy)]
pub(super) struct Word<'h> {
    pub(super) rest: &'h [u8],
    pub(super) next: NfaId,
}

/// Deeper than this, words stay apart. That bounds the recursion and costs only sharing.
const MAX_DEPTH: usize = 64;

/// States that read `bytes` and go on to `next`.
pub(super) fn chain(graph: &mut Graph, bytes: &[u8], next: NfaId) -> NfaId {
    bytes
        .iter()
        .rfold(next, |next, &byte| graph.add(State::Range { first: byte, last: byte, next }))
}

/// States that read any of `words`, earlier ones having priority.
pub(super) fn build(graph: &mut Graph, words: &mut [Word<'_>]) -> NfaId {
    /// More words than the bytes that a single state can tell apart.
    const MANY: usize = 256;
    graph.has_long_list |= words.len() > MANY;
    node(graph, words, 0)
}

fn node(graph: &mut Graph, words: &mut [Word<'_>], depth: usize) -> NfaId {
    if let [word] = words {
        return chain(graph, word.rest, word.next);
    }
    let mut alternatives = Vec::new();
    let may_share = |a: &Word, b: &Word| depth < MAX_DEPTH && a.rest.len().min(b.rest.len()) > 0;
    for run in words.chunk_by_mut(may_share) {
        if let [word] = run {
            alternatives.push(chain(graph, word.rest, word.next));
            continue;
        }
        run.sort_by_key(|word| word.rest[0]);
        let mut transitions = Vec::new();
        for group in run.chunk_by_mut(|a, b| a.rest[0] == b.rest[0]) {
            let byte = group[0].rest[0];
            group.iter_mut().for_each(|word| word.rest = &word.rest[1..]);
            let target = node(graph, group, depth + 1).0;
            transitions.push(Transition { first: byte, last: byte, target });
        }
        let state = graph.reader(&transitions);
        alternatives.push(graph.add(state));
    }
    graph.add_choice(&alternatives)
}
