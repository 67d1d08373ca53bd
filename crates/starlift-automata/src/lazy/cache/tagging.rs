//! What a lazy DFA that finds groups has beside its table.

use crate::dfa::{Action, ActionId, Actions, Source};
use crate::subset::{Key, Registers, Step, Subsets};

/// The places in [`Tagging::values`] that an action sets to the position, if that is all it does. Most
/// actions end one group, begin one, or do both.
pub(in crate::lazy) type Marks = [u16; 2];

#[derive(Clone, Debug)]
pub(in crate::lazy) struct Tagging {
    pub(in crate::lazy) registers: Registers,
    pub(in crate::lazy) actions: Actions,
    /// By action.
    pub(in crate::lazy) marks: Vec<Marks>,
    /// A place for the marks that an action does not have, and then what the registers hold during an attempt.
    /// They keep their numbers when the table is emptied.
    pub(in crate::lazy) values: Vec<usize>,
    draft: Action,
}

impl Tagging {
    pub(super) fn new(registers: Registers) -> Tagging {
        let (actions, mut marks) = (Actions::new(), Vec::with_capacity(Actions::EXPECTED));
        let mut values = Vec::with_capacity(Actions::EXPECTED);
        marks.push(Marks::default());
        values.push(0);
        Tagging { registers, actions, marks, values, draft: Action::default() }
    }

    /// Forgets the actions.
    pub(super) fn clear(&mut self) {
        self.actions = Actions::new();
        self.marks.truncate(1);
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
        let id = self.actions.intern(&self.draft);
        if id.index() == self.marks.len() {
            self.values.resize(1 + self.registers.count(), 0);
            self.marks.push(marks(&self.draft).unwrap_or_default());
        }
        (id, work)
    }

    /// Whether its marks are all that an action does.
    pub(super) fn only_marks(&self, id: ActionId) -> bool {
        id == ActionId::NONE || self.marks[id.index()] != Marks::default()
    }
}

fn marks(action: &Action) -> Option<Marks> {
    let mut marks = Marks::default();
    (action.accept.is_none() && action.moves.len() <= marks.len()).then_some(())?;
    for (mark, &(register, source)) in marks.iter_mut().zip(&action.moves) {
        *mark = u16::try_from(1 + register.index()).ok().filter(|_| source == Source::Position)?;
    }
    Some(marks)
}
