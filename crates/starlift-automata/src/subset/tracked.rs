//! Which slots need a register in each NFA state: those that some path to the state sets, and
//! some path from it to a match leaves alone. In an alternation of many groups, a thread thus
//! carries the slots of its own branch only.

use super::{Mode, Scope, Tags};
use crate::nfa::{Nfa, State};
use crate::{NfaId, Slot};

/// The most words that the analysis may take, for each of its two tables.
const MAX_WORDS: usize = 2 << 20;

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
        let words = nfa.state_count().checked_mul(width).filter(|&words| words <= MAX_WORDS)?;
        // The bit, within word `word`, of the slot that `id` sets.
        let own = |id: NfaId, word: usize| match *nfa.state(id) {
            State::Tag { slot, .. } if mode.keeps(slot) && slot.index() / 64 == word => {
                1 << (slot.0 % 64)
            }
            _ => 0u64,
        };
        // `set` flows forward from the tags: the slots that may have a value on reaching a state.
        // `live` flows backward from the matches, and stops at a tag for the slot: the values that
        // may still be reported. A slot needs a register only where both hold.
        let (mut set, mut live) = (vec![0; words], vec![0; words]);
        set[nfa.start().index() * width] = u64::from(mode.keeps(Slot(0)));
        for id in nfa.ids().filter(|&id| matches!(nfa.state(id), State::Match(_))) {
            live[id.index() * width..][..width].fill(!0);
        }
        // Edges lead to lower ids except where they close a loop, so these orders settle fast.
        let mut changed = true;
        while std::mem::take(&mut changed) {
            let mut add = |to: &mut u64, bits: u64| {
                changed |= bits & !*to != 0;
                *to |= bits;
            };
            for (up, down) in nfa.ids().zip(nfa.ids().rev()) {
                let at = |id: NfaId, word: usize| id.index() * width + word;
                for next in nfa.successors(down) {
                    for word in 0..width {
                        let passed = set[at(down, word)] | own(down, word);
                        add(&mut set[at(next, word)], passed);
                    }
                }
                for next in nfa.successors(up) {
                    for word in 0..width {
                        let needed = live[at(next, word)] & !own(up, word);
                        add(&mut live[at(up, word)], needed);
                    }
                }
            }
        }
        set.iter_mut().zip(live).for_each(|(set, live)| *set &= live);
        Some(Tracked { bits: set, width })
    }

    /// The slots of `state`, in ascending order.
    pub(super) fn slots(&self, state: NfaId) -> impl Iterator<Item = Slot> {
        self.words(state).iter().zip((0..).step_by(64)).flat_map(|(&word, base)| {
            std::iter::successors(Some(word), |rest| Some(rest & rest.wrapping_sub(1)))
                .take_while(|&rest| rest != 0)
                .map(move |rest| Slot(base + rest.trailing_zeros()))
        })
    }

    pub(super) fn count(&self, state: NfaId) -> usize {
        self.words(state).iter().map(|word| word.count_ones() as usize).sum()
    }

    /// The place of `slot` among the slots of `state`, if it is one of them.
    pub(super) fn rank(&self, state: NfaId, slot: Slot) -> Option<usize> {
        let (lower, rest) = self.words(state).split_at(slot.index() / 64);
        let bit = 1 << (slot.0 % 64);
        let below = lower.iter().map(|word| word.count_ones()).sum::<u32>();
        (rest[0] & bit != 0).then(|| (below + (rest[0] & (bit - 1)).count_ones()) as usize)
    }

    fn words(&self, state: NfaId) -> &[u64] {
        &self.bits[state.index() * self.width..][..self.width]
    }
}
