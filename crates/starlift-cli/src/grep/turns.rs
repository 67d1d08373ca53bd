//! A ticket lock: threads get their turns in the order in which the tickets were taken, however late
//! they come to wait.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

#[derive(Debug, Default)]
pub struct Turns {
    taken: AtomicU64,
    serving: Mutex<u64>,
    passed: Condvar,
}

/// A place in the queue. All later ones wait until it is given to [`Turns::pass`].
#[derive(Debug)]
#[must_use]
pub struct Ticket(u64);

impl Turns {
    pub fn take(&self) -> Ticket {
        Ticket(self.taken.fetch_add(1, Relaxed))
    }

    /// Returns when it is this ticket's turn.
    pub fn wait(&self, ticket: &Ticket) {
        drop(self.serve(ticket));
    }

    pub fn is_serving(&self, ticket: &Ticket) -> bool {
        *self.serving.lock().unwrap_or_else(PoisonError::into_inner) == ticket.0
    }

    /// Waits for this ticket's turn, and ends it.
    pub fn pass(&self, ticket: Ticket) {
        *self.serve(&ticket) += 1;
        self.passed.notify_all();
    }

    fn serve(&self, ticket: &Ticket) -> MutexGuard<'_, u64> {
        let serving = self.serving.lock().unwrap_or_else(PoisonError::into_inner);
        let served = self.passed.wait_while(serving, |serving| *serving != ticket.0);
        served.unwrap_or_else(PoisonError::into_inner)
    }
}
