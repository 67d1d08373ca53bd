//! What an edge does, and the numbering of those actions.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use crate::{PatternId, Register, Slot};

/// The index of an [`Action`] in its DFA.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ActionId(pub(crate) u32);

impl ActionId {
    /// The action that does nothing.
    pub const NONE: ActionId = ActionId(0);

    /// The index.
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A value that is stored in a register or a slot.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Source {
    /// The current position, before the edge's byte.
    Position,
    /// The mark of a group that took no part.
    Unset,
    /// A register's value.
    Register(Register),
}

/// What an edge does, in the order of the fields and of their lists. The caller's slots are all
/// unset when a walk begins, and are written only by an edge that accepts.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Action {
    /// The pattern that matches up to the current position.
    pub accept: Option<PatternId>,
    /// The slots of that match, but for slot 1, and in an anchored DFA slot 0.
    pub writes: Vec<(Slot, Source)>,
    /// Assignments to registers.
    pub moves: Vec<(Register, Source)>,
}

impl Action {
    /// Whether doing it at several positions is the same as doing it at the last.
    pub fn is_repeatable(&self) -> bool {
        let mut sources = self.writes.iter().map(|w| w.1).chain(self.moves.iter().map(|m| m.1));
        sources.all(|source| self.moves.iter().all(|&(to, _)| source != Source::Register(to)))
    }

    /// Does the writes and moves, at the position `at`.
    #[inline(always)]
    pub(crate) fn perform(&self, at: usize, registers: &mut [usize], slots: &mut [usize]) {
        let value = |registers: &[usize], source| match source {
            Source::Position => at,
            Source::Unset => starlift_runtime::UNSET,
            Source::Register(register) => registers[register.index()],
        };
        for &(slot, source) in &self.writes {
            slots[slot.index()] = value(registers, source);
        }
        for &(register, source) in &self.moves {
            registers[register.index()] = value(registers, source);
        }
    }

    /// Makes it an action that accepts this, and does nothing else. Its memory is kept.
    pub(crate) fn reset(&mut self, accept: Option<PatternId>) {
        self.accept = accept;
        self.writes.clear();
        self.moves.clear();
    }
}

/// Numbers the distinct actions, the empty one first.
#[derive(Clone, Debug)]
pub(crate) struct Actions {
    list: Vec<Action>,
    /// Each action but the first, with its hash.
    ids: HashTable<(ActionId, u64)>,
    bytes: usize,
}

impl Actions {
    /// As many as an everyday pattern has.
    pub(crate) const EXPECTED: usize = 28;

    pub(crate) fn new() -> Actions {
        let mut list = Vec::with_capacity(Actions::EXPECTED);
        list.push(Action::default());
        Actions { list, ids: HashTable::with_capacity(Actions::EXPECTED), bytes: 0 }
    }

    #[inline]
    pub(crate) fn intern(&mut self, action: &Action) -> ActionId {
        if action.accept.is_none() && action.moves.is_empty() {
            return ActionId::NONE;
        }
        let hash = FxBuildHasher.hash_one(action);
        let is_same =
            |&(id, known): &(ActionId, u64)| known == hash && self.list[id.index()] == *action;
        if let Some(&(id, _)) = self.ids.find(hash, is_same) {
            return id;
        }
        let id = ActionId(self.list.len() as u32);
        self.bytes += 2 * size_of::<Action>()
            + size_of_val(&action.moves[..])
            + size_of_val(&action.writes[..]);
        self.list.push(action.clone());
        self.ids.insert_unique(hash, (id, hash), |entry| entry.1);
        id
    }

    #[inline]
    pub(crate) fn all(&self) -> &[Action] {
        &self.list
    }

    pub(crate) fn into_all(self) -> Vec<Action> {
        self.list
    }

    pub(crate) fn bytes(&self) -> usize {
        self.bytes
    }
}
