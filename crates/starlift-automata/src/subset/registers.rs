//! Register assignment for a tagged DFA (Laurikari; with look-ahead as in Borsotti and
//! Trafimovich). Threads may disagree about a slot, so a slot has *versions*, each a register.
//! A state numbers the versions of each slot in the order in which its threads first use them.
//! That makes equal states equal keys, and leaves a one-pass pattern without any copy.
//!
//! Take `(a*)aab` after `aa`. One thread has read one `a` after the group, which for it ended at 1.
//! Another has read two, and its group ended at 0. So the slot for that end has two versions, `r0`
//! and `r1`. A further `a` kills the second thread, moves the first into its place, and lets a new
//! one leave the group. That edge does `r1 = r0; r0 = here`, and leads back to the same state.

use rustc_hash::FxHashMap;

use super::closure::Thread;
use super::key::{GROUP_END, Key};
use super::tracked::Tracked;
use super::{Mode, Step, Subsets};
use crate::dfa::{Action, Source};
use crate::nfa::Nfa;
use crate::{NfaId, Register, Slot};

/// The version that breaks a cycle of copies.
const SPARE: u32 = u32::MAX;

#[derive(Clone, Debug)]
pub(crate) struct Registers {
    tracked: Tracked,
    names: FxHashMap<(Slot, u32), Register>,
    /// For each slot, where each of its versions in the target comes from.
    sources: Vec<Vec<Source>>,
    /// For each thread of the source state, where its versions begin in the key.
    offsets: Vec<usize>,
}

impl Registers {
    /// Returns `None` if the NFA has too many states and groups to analyze.
    pub(crate) fn new(nfa: &Nfa, mode: Mode) -> Option<Registers> {
        Some(Registers {
            tracked: Tracked::new(nfa, mode)?,
            names: FxHashMap::default(),
            sources: vec![Vec::new(); nfa.slot_count()],
            offsets: Vec::new(),
        })
    }

    pub(crate) fn count(&self) -> usize {
        self.names.len()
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
        self.offsets.clear();
        let mut offset = 0;
        for &state in from.threads() {
            self.offsets.push(offset);
            offset += if state == GROUP_END { 0 } else { self.tracked.count(NfaId(state)) };
        }
        // An accepting edge writes the winner's slots: those that it set in this closure, and those
        // that it carried here.
        if let Some(winner) = subsets.closure.winner {
            let mut slots: Vec<Slot> = subsets.closure.tags(winner).collect();
            if let Some(&state) = from.threads().get(winner.origin as usize) {
                slots.extend(self.tracked.slots(NfaId(state)));
            }
            slots.sort_unstable();
            slots.dedup();
            let write = |slot| (slot, self.source(subsets, from, winner, slot));
            action.writes = slots.into_iter().map(write).collect();
        }
        if step == Step::Stop {
            return action.writes.len();
        }
        // For each thread of the target and each slot that it carries, find where the value comes
        // from. Threads with the same source share a version, and a new source gets the next
        // number.
        let states: Vec<NfaId> = subsets.target().states(None).collect();
        let mut work = self.sources.len();
        for (state, index) in states.into_iter().zip(0..) {
            let thread = subsets.closure.threads[subsets.parents[index] as usize];
            let path = subsets.closure.tags(thread).count();
            for slot in self.tracked.slots(state).collect::<Vec<_>>() {
                let source = self.source(subsets, from, thread, slot);
                let versions = &mut self.sources[slot.index()];
                let known = versions.iter().position(|&known| known == source);
                subsets.target.push(known.unwrap_or(versions.len()) as u32);
                versions.extend(known.is_none().then_some(source));
                work += path + versions.len();
            }
        }
        for slot in (0..self.sources.len()).map(Slot::new) {
            self.order_moves(slot, &mut action.moves);
        }
        work
    }

    fn name(&mut self, slot: Slot, version: u32) -> Register {
        let next = Register::new(self.names.len());
        *self.names.entry((slot, version)).or_insert(next)
    }

    /// Where `thread` has its value for `slot`.
    fn source(&mut self, subsets: &Subsets, from: Key<'_>, thread: Thread, slot: Slot) -> Source {
        if subsets.closure.sets(thread, slot) {
            return Source::Position;
        }
        let origin = thread.origin as usize;
        match from.threads().get(origin).and_then(|&id| self.tracked.rank(NfaId(id), slot)) {
            Some(rank) => {
                Source::Register(self.name(slot, from.versions()[self.offsets[origin] + rank]))
            }
            None => Source::Unset,
        }
    }

    /// Turns the simultaneous assignment to the versions of `slot` into a sequence.
    ///
    /// A move is safe once no pending move reads its target. If none is safe, the rest are cycles,
    /// and one is broken by saving a value: a swap of `r0` and `r1` becomes
    /// `spare = r1; r1 = r0; r0 = spare`.
    fn order_moves(&mut self, slot: Slot, moves: &mut Vec<(Register, Source)>) {
        let sources = std::mem::take(&mut self.sources[slot.index()]);
        let mut pending: Vec<_> = (sources.into_iter().zip(0..))
            .map(|(source, version)| (self.name(slot, version), source))
            .filter(|&(to, source)| source != Source::Register(to))
            .collect();
        while !pending.is_empty() {
            let reader = |of: Register| pending.iter().position(|m| m.1 == Source::Register(of));
            if let Some(free) = pending.iter().rposition(|&(to, _)| reader(to).is_none()) {
                moves.push(pending.remove(free));
            } else {
                let spare = self.name(slot, SPARE);
                moves.push((spare, std::mem::replace(&mut pending[0].1, Source::Register(spare))));
            }
        }
    }
}
