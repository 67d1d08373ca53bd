//! How often attempts have taken each edge of a lazy DFA. That tells a compiler how to shape each state,
//! and holds no text.

use crate::StateId;

/// They grow with the table.
#[derive(Clone, Debug, Default)]
pub(super) struct Counts {
    pub(super) edges: Vec<u32>,
    pub(super) stays: Vec<Stays>,
    /// The sum of `edges`.
    pub(super) total: usize,
    /// The total that is wanted, for each state.
    pub(super) per_state: usize,
}

/// The stays of attempts on one state's own loop, not counting those that left at once.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Stays {
    count: u32,
    /// Those whose length differed from the one before.
    changes: u32,
    last: u32,
}

impl Counts {
    pub(super) fn cover(&mut self, edges: usize, states: usize) {
        self.edges.resize(edges, 0);
        self.stays.resize(states, Stays::default());
    }

    #[inline(always)]
    pub(super) fn take(&mut self, edge: usize, times: usize) {
        self.edges[edge] = self.edges[edge].saturating_add(times.try_into().unwrap_or(u32::MAX));
        self.total += times;
    }

    #[inline]
    pub(super) fn stay(&mut self, id: StateId, len: usize) {
        let stays = &mut self.stays[id.index()];
        let is_change = stays.count > 0 && stays.last != len as u32;
        (stays.count, stays.last) = (stays.count.saturating_add(1), len as u32);
        stays.changes = stays.changes.saturating_add(is_change.into());
    }
}

impl Stays {
    /// About how many of all `visits` to the state a branch predictor would get wrong.
    pub(super) fn surprises(self, visits: u32) -> u32 {
        self.changes.saturating_add(self.count.min(visits.saturating_sub(self.count)))
    }
}
