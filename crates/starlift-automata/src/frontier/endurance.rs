//! Shows that a thread inside a long repeat lasts to the end of a text, without running it.
//!
//! The copies of a repeated class form a chain in the NFA: each reads the same bytes and leads to the
//! next. After `fox` and ten more letters, a thread of `fox.{0,1000}cat` has 990 links ahead of it,
//! each for ASCII other than `\n`. It outlasts any shorter text of such bytes, and vector
//! instructions check that many times as fast as an automaton reads.

use starlift_runtime::ByteSet;

use crate::NfaId;
use crate::nfa::{Nfa, State};

/// The ε-edges to follow between two links, enough for a group around the class.
const MOST_HOPS: usize = 3;
/// The threads, and the alternatives of a choice, that are looked at. A chain is among the first.
const MOST_TRIED: usize = 4;
/// Each range of bytes that a class lacks takes a pass over the text. With more, a DFA is as quick.
const MOST_GAPS: usize = 12;

/// For each state that reads, how many links its chain has from there on.
#[derive(Clone, Debug)]
pub(super) struct Endurance(Vec<u32>);

impl Endurance {
    pub(super) fn new(nfa: &Nfa) -> Endurance {
        // The NFA is built from back to front, so the next link has been counted already.
        let mut links = vec![0; nfa.state_count()];
        for id in nfa.ids() {
            let Some((bytes, next)) = link(nfa, id) else { continue };
            let mut most = 0;
            readers(nfa, next, MOST_HOPS, &mut |next| {
                if links[next.index()] > most && link(nfa, next).is_some_and(|it| it.0 == bytes) {
                    most = links[next.index()];
                }
            });
            links[id.index()] = most + 1;
        }
        Endurance(links)
    }

    /// Whether one of `threads` surely reads all of `rest`, and can then read more.
    pub(super) fn outlasts(
        &self,
        nfa: &Nfa,
        threads: impl Iterator<Item = NfaId>,
        rest: &[u8],
    ) -> bool {
        let mut lasts = false;
        for thread in threads.take(MOST_TRIED) {
            readers(nfa, thread, MOST_HOPS, &mut |id| {
                lasts = lasts
                    || self.0[id.index()] as usize > rest.len()
                        && link(nfa, id).is_some_and(|(bytes, _)| has_only(rest, bytes));
            });
        }
        lasts
    }
}

/// The bytes that lead where the state's lowest byte does, and that place. `None` for a state that
/// reads only parts of characters.
fn link(nfa: &Nfa, id: NfaId) -> Option<(ByteSet, NfaId)> {
    let (_, _, next) = nfa.transitions(id).next().filter(|edge| edge.0.is_ascii())?;
    let edges = nfa.transitions(id).filter(|edge| edge.2 == next);
    Some((edges.map(|(first, last, _)| ByteSet::range(first, last)).collect(), next))
}

/// Visits some of the states that read and that `id` reaches by ε-edges, whatever the text.
fn readers(nfa: &Nfa, id: NfaId, hops: usize, visit: &mut impl FnMut(NfaId)) {
    match nfa.state(id) {
        State::Range { .. } | State::Ranges(_) => visit(id),
        State::Choice(_) | State::Tag { .. } if hops > 0 => {
            for &next in nfa.epsilons(id).iter().take(MOST_TRIED) {
                readers(nfa, next, hops - 1, visit);
            }
        }
        _ => {}
    }
}

/// Whether `text` surely has no other bytes than these.
fn has_only(text: &[u8], bytes: ByteSet) -> bool {
    // The fold has no early exit, so that the compiler uses vectors.
    let lacks = |(first, last): (u8, u8)| {
        text.iter().fold(u8::MAX, |least, byte| least.min(byte.wrapping_sub(first))) > last - first
    };
    let mut gaps = (!bytes).ranges();
    gaps.by_ref().take(MOST_GAPS).all(lacks) && gaps.next().is_none()
}
