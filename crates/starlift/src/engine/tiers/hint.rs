//! Lets a caller with many texts at hand say how many are left. The policy then counts what a step will save on
//! them, as it does for the rest of one long text, and does not wait until the step would have paid.

use std::cell::Cell;
use std::marker::PhantomData;

use super::Gains;

thread_local! {
    /// The texts that have been searched, and those that are left.
    static TEXTS: Cell<(usize, usize)> = const { Cell::new((0, 0)) };
}

/// Holds for all searches of this thread, until it is dropped.
#[derive(Debug, Default)]
pub struct WorkloadHint(PhantomData<*const ()>);

impl WorkloadHint {
    /// Says that `rest` texts will follow that are like the `done` so far.
    pub fn update(&self, done: usize, rest: usize) {
        TEXTS.set((done, if done == 0 { 0 } else { rest }));
    }

    /// What a step will save on those, if it would have saved this much in the `past`.
    pub(super) fn foreseen(past: Gains) -> Gains {
        let (done, rest) = TEXTS.get();
        past.foreseen(done, rest)
    }
}

impl Drop for WorkloadHint {
    fn drop(&mut self) {
        TEXTS.set((0, 0));
    }
}
