//! Bounds the time that promotion adds to any one text.
//!
//! A program with a thousand regexes shows each the same texts, so many come due together. Each thread
//! therefore has one allowance for all its regexes. A step is paid from it, and work that a step could
//! save fills it again, up to one pause. So over any run of calls, promotion takes no longer than one
//! pause plus the searching itself.

use std::cell::Cell;

use crate::engine::tuning::{Nanos, PAUSE};

thread_local! {
    /// What is missing from the allowance. It has no destructor, so it can be used while other
    /// thread-locals are dropped.
    static SPENT: Cell<Nanos> = const { Cell::new(0) };
}

#[inline(always)]
pub(super) fn earn(work: Nanos) {
    SPENT.set(SPENT.get().saturating_sub(work));
}

/// How long a step may take in a call whose own search takes `own`. `None` if a step that is expected
/// to take `cost`, or as much of that as fits, must wait for the allowance to fill.
///
/// A step that costs more than a whole pause is not refused for good. It waits for a full
/// allowance, and the caller must then fit it into the limit, as by building a table in place of
/// native code.
pub(super) fn limit(cost: Nanos, own: Nanos) -> Option<Nanos> {
    let limit = PAUSE.max(own);
    (cost.min(limit) <= PAUSE.saturating_sub(SPENT.get()).max(own)).then_some(limit)
}

pub(super) fn spend(cost: Nanos) {
    SPENT.set((SPENT.get() + cost).min(PAUSE));
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn steps_share_one_pause_unless_a_search_is_longer() {
        let third = PAUSE / 3;
        let taken = (0..10).take_while(|_| limit(third, 0).inspect(|_| spend(third)).is_some());
        assert_eq!(taken.count(), 3);
        assert_eq!(limit(third, 2 * PAUSE), Some(2 * PAUSE));
        earn(third);
        assert_eq!((limit(third, 0), limit(2 * PAUSE, 0)), (Some(PAUSE), None));
        earn(100 * PAUSE);
        assert_eq!(limit(2 * PAUSE, 0), Some(PAUSE));
    }
}
