//! Register assignment for a tagged DFA (Laurikari; with look-ahead as in Borsotti and
//! Trafimovich). Threads may disagree about a slot, so a slot has *versions*, each a register.
//! A state numbers the versions of each slot in the order in which its threads first use them.
//! That makes equal states equal keys, and leaves a one-pass pattern without any copy.
//!
//! Take `(a*)aab` after `aa`. One thread has read one `a` after the group, which for it ended at 1.
//! Another has read two, and its group ended at 0. So the slot for that end has two versions, `r0`
//! and `r1`. A further `a` kills the second thread, moves the first into its place, and lets a new
//! one leave the group. That edge does `r1 = r0; r0 = here`, and leads back to the same state.

use super::closure::{Closure, Thread};
use super::key::{GROUP_END, Key};
use super::tracked::{Tracked, bits};
use super::{Mode, Step, Subsets};
use crate::dfa::{Action, Source};
use crate::nfa::Nfa;
use crate::{NfaId, Register, Slot};

/// Where a thread has its value for a slot.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Origin(u32);

impl Origin {
    /// It has just passed the slot's tag.
    const POSITION: Origin = Origin(u32::MAX);
    /// It has passed none.
    const UNSET: Origin = Origin(u32::MAX - 1);
    /// The version that breaks a cycle of copies. Any lower number is a version of the source state.
    const SPARE: Origin = Origin(u32::MAX - 2);
}

/// One slot's part of the work. Nearly every slot has one version, which takes no allocation.
#[derive(Clone, Debug, Default)]
struct Versions {
    /// Where each version in the target comes from.
    first: Option<Origin>,
    later: Vec<Origin>,
    /// The registers of version 0, and of the spare and the versions from 1 on.
    first_name: Option<Register>,
    later_names: Vec<Option<Register>>,
}

#[derive(Clone, Debug)]
pub(crate) struct Registers {
    tracked: Tracked,
    slots: Vec<Versions>,
    count: usize,
    /// For each thread of the source state, where its versions begin in the key.
    offsets: Vec<usize>,
    /// Bits for the slots whose tags one thread has passed, and for those that any target thread carries.
    passed: Vec<u64>,
    carried: Vec<u64>,
    pending: Vec<(Register, Source)>,
}

impl Registers {
    /// Returns `None` if the NFA has too many states and groups to analyze.
    pub(crate) fn new(nfa: &Nfa, mode: Mode) -> Option<Registers> {
        let tracked = Tracked::new(nfa, mode)?;
        Some(Registers {
            slots: vec![Versions::default(); nfa.slot_count()],
            count: 0,
            offsets: Vec::new(),
            passed: vec![0; tracked.width()],
            carried: vec![0; tracked.width()],
            pending: Vec::new(),
            tracked,
        })
    }

    pub(crate) fn count(&self) -> usize {
        self.count
    }

    /// Completes the edge that `subsets` has just followed out of `from`: adds the writes and
    /// moves to `action`, and the versions to the target's key. Returns the work done.
    pub(crate) fn assign(
        &mut self,
        subsets: &mut Subsets,
        from: Key<'_>,
        step: Step,
        action: &mut Action,
    ) -> usize {
        let Subsets { closure, parents, target, .. } = subsets;
        if step == Step::Stop && closure.winner.is_none() {
            return 0;
        }
        self.offsets.clear();
        let mut offset = 0;
        for &state in from.threads() {
            self.offsets.push(offset);
            offset += if state == GROUP_END { 0 } else { self.tracked.count(NfaId(state)) };
        }
        // An accepting edge writes the winner's slots: those that it set in this closure, and those
        // that it carried here.
        if let Some(winner) = closure.winner {
            self.each_origin(closure, from, winner, None, |slots, count, slot, origin| {
                action.writes.push((slot, slots[slot.index()].source(origin, count)));
            });
        }
        if step == Step::Stop {
            return action.writes.len();
        }
        // For each thread of the target and each slot that it carries, find where the value comes
        // from. Threads with the same origin share a version, and a new origin gets the next number.
        let (mut work, mut parents) = (action.writes.len(), parents.iter());
        for index in 0..Key(target).threads().len() {
            let state = Key(target).threads()[index];
            if state == GROUP_END {
                continue;
            }
            let thread = closure.threads[*parents.next().expect("a thread has a parent") as usize];
            work += self.each_origin(
                closure,
                from,
                thread,
                Some(NfaId(state)),
                |slots, _, slot, origin| {
                    let version = slots[slot.index()].number(origin);
                    target.push(version);
                },
            );
            let carried = self.carried.iter_mut().zip(self.tracked.words(NfaId(state)));
            carried.for_each(|(all, own)| *all |= own);
        }
        for (word, base) in (0..self.carried.len()).zip((0..).step_by(64)) {
            for bit in bits(std::mem::take(&mut self.carried[word])) {
                let versions = &mut self.slots[base + bit as usize];
                work += 1 + versions.later.len().pow(2);
                versions.order_moves(&mut self.count, &mut self.pending, &mut action.moves);
            }
        }
        work
    }

    /// Calls `each`, in ascending order, with the slots that `state` carries and where `thread` has their
    /// values. Without a state, that is every slot for which it has one. Returns the work done.
    #[inline(always)]
    fn each_origin(
        &mut self,
        closure: &Closure,
        from: Key<'_>,
        thread: Thread,
        state: Option<NfaId>,
        mut each: impl FnMut(&mut [Versions], &mut usize, Slot, Origin),
    ) -> usize {
        let mut work = 1;
        for slot in closure.tags(thread) {
            self.passed[slot.index() / 64] |= 1 << (slot.0 % 64);
            work += 1;
        }
        let before =
            from.threads().get(thread.origin as usize).map(|&id| self.tracked.words(NfaId(id)));
        let offset = self.offsets.get(thread.origin as usize);
        let mut versions = offset.map_or(&[][..], |&offset| &from.versions()[offset..]).iter();
        for word in 0..self.passed.len() {
            let (passed, had) =
                (std::mem::take(&mut self.passed[word]), before.map_or(0, |words| words[word]));
            let wanted = state.map_or(passed | had, |state| self.tracked.words(state)[word]);
            for bit in bits(wanted | had) {
                let has = |bits: u64| bits >> bit & 1 != 0;
                let version = if has(had) { versions.next().copied().map(Origin) } else { None };
                if has(wanted) {
                    let origin = if has(passed) {
                        Origin::POSITION
                    } else {
                        version.unwrap_or(Origin::UNSET)
                    };
                    each(&mut self.slots, &mut self.count, Slot(64 * word as u32 + bit), origin);
                }
                work += 1;
            }
        }
        work
    }
}

impl Versions {
    /// The version that holds the value from `origin` in the target.
    #[inline]
    fn number(&mut self, origin: Origin) -> u32 {
        if *self.first.get_or_insert(origin) == origin {
            return 0;
        }
        let known = self.later.iter().position(|&known| known == origin);
        self.later.extend(known.is_none().then_some(origin));
        known.map_or(self.later.len(), |index| index + 1) as u32
    }

    /// The register of a version. `count` is the number of all registers.
    #[inline]
    fn name(&mut self, version: Origin, count: &mut usize) -> Register {
        let name = if version == Origin(0) {
            &mut self.first_name
        } else {
            let index = if version == Origin::SPARE { 0 } else { version.0 as usize };
            self.later_names.resize(self.later_names.len().max(index + 1), None);
            &mut self.later_names[index]
        };
        *name.get_or_insert_with(|| {
            *count += 1;
            Register::new(*count - 1)
        })
    }

    #[inline]
    fn source(&mut self, origin: Origin, count: &mut usize) -> Source {
        match origin {
            Origin::POSITION => Source::Position,
            Origin::UNSET => Source::Unset,
            _ => Source::Register(self.name(origin, count)),
        }
    }

    /// Turns the simultaneous assignment to the versions into a sequence, and forgets their origins.
    ///
    /// A move is safe once no pending move reads its target. If none is safe, the rest are cycles,
    /// and one is broken by saving a value: a swap of `r0` and `r1` becomes
    /// `spare = r1; r1 = r0; r0 = spare`.
    #[inline]
    fn order_moves(
        &mut self,
        count: &mut usize,
        pending: &mut Vec<(Register, Source)>,
        moves: &mut Vec<(Register, Source)>,
    ) {
        let first = self.first.take().expect("some thread carries the slot");
        for version in 0..=self.later.len() {
            let origin = version.checked_sub(1).map_or(first, |index| self.later[index]);
            if origin != Origin(version as u32) {
                pending
                    .push((self.name(Origin(version as u32), count), self.source(origin, count)));
            }
        }
        self.later.clear();
        while !pending.is_empty() {
            let is_read = |of: Register| pending.iter().any(|m| m.1 == Source::Register(of));
            if let Some(free) = pending.iter().rposition(|&(to, _)| !is_read(to)) {
                moves.push(pending.remove(free));
            } else {
                let spare = self.name(Origin::SPARE, count);
                moves.push((spare, std::mem::replace(&mut pending[0].1, Source::Register(spare))));
            }
        }
    }
}
