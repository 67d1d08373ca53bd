//! A set of NFA states that is emptied in constant time: a member is an entry that carries the
//! current stamp.

use crate::NfaId;

#[derive(Clone, Debug)]
pub(crate) struct StateSet {
    stamps: Vec<u32>,
    current: u32,
}

impl StateSet {
    pub(crate) fn new(states: usize) -> StateSet {
        StateSet { stamps: vec![0; states], current: 1 }
    }

    pub(crate) fn clear(&mut self) {
        if self.current == u32::MAX {
            self.stamps.fill(0);
            self.current = 0;
        }
        self.current += 1;
    }

    /// Adds `state`, and says whether it was new.
    #[inline]
    pub(crate) fn insert(&mut self, state: NfaId) -> bool {
        std::mem::replace(&mut self.stamps[state.index()], self.current) != self.current
    }
}
