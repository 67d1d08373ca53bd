//! Shows that a thread inside a long repeat lasts to the end of a text, without running it.
//!
//! The copies of a repeated class are the *links* of a chain in the NFA: each reads the same bytes
//! and leads to the next. After `fox` and ten more letters, a thread of `fox.{0,1000}cat` has 990
//! links ahead of it, each for ASCII other than `\n`. It outlasts any shorter text of such bytes,
//! and vector instructions check that many times as fast as an automaton reads. Where the links
//! also read every other character, as these do, the same holds for any valid UTF-8.

use starlift_runtime::{ByteSet, Latest};

use super::reach::count_chars;

use super::whole_characters;
use crate::NfaId;
use crate::nfa::{Nfa, State};

/// The ε-edges to follow between two links, enough for a group around the class.
const MOST_HOPS: usize = 3;
/// The threads, and the alternatives of a choice, that are looked at. A chain is among the first.
const MOST_TRIED: usize = 4;
/// Each range of bytes that a class lacks takes a pass over the text. With more, a DFA is as quick.
const MOST_GAPS: usize = 12;

/// The encodings of all characters beyond ASCII, as a range for each byte.
const BEYOND_ASCII: [&[(u8, u8)]; 8] = {
    const TAIL: (u8, u8) = (0x80, 0xBF);
    [
        &[(0xC2, 0xDF), TAIL],
        &[(0xE0, 0xE0), (0xA0, 0xBF), TAIL],
        &[(0xE1, 0xEC), TAIL, TAIL],
        &[(0xED, 0xED), (0x80, 0x9F), TAIL],
        &[(0xEE, 0xEF), TAIL, TAIL],
        &[(0xF0, 0xF0), (0x90, 0xBF), TAIL, TAIL],
        &[(0xF1, 0xF3), TAIL, TAIL, TAIL],
        &[(0xF4, 0xF4), (0x80, 0x8F), TAIL, TAIL],
    ]
};

/// For each state that reads, how many links its chain has from there on.
#[derive(Clone, Debug, Default)]
pub(super) struct LongRepeats {
    of_bytes: Latest<Vec<u32>>,
    /// Counts only the links that read every character beyond ASCII.
    of_characters: Latest<Vec<u32>>,
}

impl LongRepeats {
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
                // No chain of characters is longer than its chain of bytes, nor a character than four bytes.
                let most = self.of_bytes.get_or_init(|| count_links(nfa, |_, _| true))[id.index()]
                    as usize;
                if lasts || most <= rest.len() / 4 {
                    return;
                }
                let is_ascii = rest.is_ascii();
                let may_last = !is_ascii || most > rest.len();
                let Some((bytes, _)) = may_last.then(|| link(nfa, id)).flatten() else { return };
                let lasts_by_characters = || {
                    let is_link = |id, next| reads_beyond_ascii(nfa, id, next);
                    let links = self.of_characters.get_or_init(|| count_links(nfa, is_link));
                    links[id.index()] as usize > count_chars(rest)
                        && has_only(rest, bytes | !ByteSet::ASCII)
                        && str::from_utf8(whole_characters(rest)).is_ok()
                };
                lasts = most > rest.len() && has_only(rest, bytes)
                    || !is_ascii && lasts_by_characters();
            });
        }
        lasts
    }
}

fn count_links(nfa: &Nfa, is_link: impl Fn(NfaId, NfaId) -> bool) -> Vec<u32> {
    // The NFA is built from back to front, so the next link has been counted already.
    let mut links = vec![0; nfa.state_count()];
    for id in nfa.ids() {
        let Some((bytes, next)) = link(nfa, id).filter(|link| is_link(id, link.1)) else {
            continue;
        };
        let mut most = 0;
        readers(nfa, next, MOST_HOPS, &mut |next| {
            if links[next.index()] > most && link(nfa, next).is_some_and(|it| it.0 == bytes) {
                most = links[next.index()];
            }
        });
        links[id.index()] = most + 1;
    }
    links
}

/// Whether every character beyond ASCII leads from `id` to `next`.
fn reads_beyond_ascii(nfa: &Nfa, id: NfaId, next: NfaId) -> bool {
    fn reads(nfa: &Nfa, id: NfaId, encodings: &[(u8, u8)], next: NfaId) -> bool {
        let &[(mut first, last), ref rest @ ..] = encodings else { return id == next };
        // The edges ascend, so each that is taken must go on where the one before has ended.
        for (low, high, to) in nfa.transitions(id) {
            if (low..=high).contains(&first) && reads(nfa, to, rest, next) {
                if high >= last {
                    return true;
                }
                first = high + 1;
            }
        }
        false
    }
    BEYOND_ASCII.iter().all(|encodings| reads(nfa, id, encodings, next))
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
    // Subtracting `first` with wrap-around maps the range to `0..=last - first`, and every other
    // byte above that. So the least result tells whether the text has a byte of the range. The fold
    // has no early exit, so that the compiler uses vectors.
    let lacks = |(first, last): (u8, u8)| {
        text.iter().fold(u8::MAX, |least, byte| least.min(byte.wrapping_sub(first))) > last - first
    };
    let mut gaps = (!bytes).ranges();
    gaps.by_ref().take(MOST_GAPS).all(lacks) && gaps.next().is_none()
}
