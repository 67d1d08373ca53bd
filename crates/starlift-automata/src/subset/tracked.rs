//! Which slots need a register in each NFA state: those that some path to the state sets, and
//! some path from it to a match leaves alone. In an alternation of many groups, a thread thus
//! carries the slots of its own branch only.

use super::{Mode, Scope, Tags};
use crate::nfa::{Nfa, State};
use crate::{NfaId, Slot};

/// The most words that the analysis may take, for each of its two tables. It runs inside a search, and
/// this many take a few milliseconds.
const MAX_WORDS: usize = 256 << 10;

/// A set of slots for each state.
#[derive(Clone, Debug)]
pub(super) struct Tracked {
    bits: Vec<u64>,
    width: usize,
}

impl Mode {
    pub(super) fn keeps(self, slot: Slot) -> bool {
        match slot.0 {
            0 => self.scope == Scope::Search && self.tags != Tags::None,
            _ => self.tags == Tags::Groups,
        }
    }
}

impl Tracked {
    /// Returns `None` if the tables would be too large.
    pub(super) fn new(nfa: &Nfa, mode: Mode) -> Option<Tracked> {
        let width = if mode.tags == Tags::Groups { nfa.slot_count().div_ceil(64) } else { 1 };
        let words = nfa
            .state_count()
            .checked_mul(width)
            .filter(|&words| width == 1 || words <= MAX_WORDS)?;
        // Each edge, by ascending source, with the slot that its source sets.
        let mut edges: Vec<(NfaId, NfaId, Option<Slot>)> =
            Vec::with_capacity(2 * nfa.state_count());
        for id in nfa.ids() {
            let slot = if let State::Tag { slot, .. } = *nfa.state(id) { Some(slot) } else { None };
            nfa.each_successor(id, |next| {
                edges.push((id, next, slot.filter(|&slot| mode.keeps(slot))))
            });
        }
        // `set` flows forward from the tags: the slots that may have a value on reaching a state.
        // `live` flows backward from the matches, and stops at a tag for the slot: the values that
        // may still be reported. A slot needs a register only where both hold.
        let mut bits = vec![0; words];
        let (mut set, mut live) = (vec![0u64; nfa.state_count()], vec![0u64; nfa.state_count()]);
        for word in 0..width {
            let own = |slot: Option<Slot>| {
                slot.filter(|slot| slot.index() / 64 == word).map_or(0, |slot| 1 << (slot.0 % 64))
            };
            set.fill(0);
            set[nfa.start().index()] = u64::from(word == 0 && mode.keeps(Slot(0)));
            for id in nfa.ids() {
                live[id.index()] = if matches!(nfa.state(id), State::Match(_)) { !0 } else { 0 };
            }
            // Edges lead to lower ids except where they close a loop, so these orders settle fast.
            let add = |to: &mut u64, bits: u64| std::mem::replace(to, *to | bits) != *to;
            while edges.iter().rfold(false, |changed, &(from, to, slot)| {
                let passed = set[from.index()] | own(slot);
                changed | add(&mut set[to.index()], passed)
            }) {}
            while edges.iter().fold(false, |changed, &(from, to, slot)| {
                let needed = live[to.index()] & !own(slot);
                changed | add(&mut live[from.index()], needed)
            }) {}
            let both = set.iter().zip(&live).map(|(set, live)| set & live);
            bits.chunks_mut(width).zip(both).for_each(|(words, both)| words[word] = both);
        }
        Some(Tracked { bits, width })
    }

    /// The words of each set.
    pub(super) fn width(&self) -> usize {
        self.width
    }

    #[inline]
    pub(super) fn count(&self, state: NfaId) -> usize {
        self.words(state).iter().map(|word| word.count_ones() as usize).sum()
    }

    /// The slots of `state`, a bit each.
    #[inline]
    pub(super) fn words(&self, state: NfaId) -> &[u64] {
        &self.bits[state.index() * self.width..][..self.width]
    }
}

/// The places of the bits that are set, in ascending order.
#[inline]
pub(super) fn bits(mut word: u64) -> impl Iterator<Item = u32> {
    std::iter::from_fn(move || {
        let bit = (word != 0).then(|| word.trailing_zeros())?;
        word &= word - 1;
        Some(bit)
    })
}
