//! What a lazy DFA that finds groups has beside its table.

use crate::dfa::{Action, ActionId, Actions};
use crate::subset::{Key, Registers, Step, Subsets};

#[derive(Clone, Debug)]
pub(in crate::lazy) struct Tagging {
    pub(in crate::lazy) registers: Registers,
    pub(in crate::lazy) actions: Actions,
    /// What the registers hold during an attempt. They keep their numbers when the table is emptied.
    pub(in crate::lazy) values: Vec<usize>,
    draft: Action,
}

impl Tagging {
    pub(super) fn new(registers: Registers) -> Tagging {
        Tagging { registers, actions: Actions::new(), values: Vec::new(), draft: Action::default() }
    }

    /// The action of the edge that `subsets` has just followed out of `from`, and the work that it took.
    pub(super) fn assign(
        &mut self,
        subsets: &mut Subsets,
        from: Key<'_>,
        step: Step,
    ) -> (ActionId, usize) {
        self.draft.reset(subsets.accepted().first().copied());
        let work = self.registers.assign(subsets, from, step, &mut self.draft);
        self.values.resize(self.registers.count(), 0);
        (self.actions.intern(&self.draft), work)
    }
}
