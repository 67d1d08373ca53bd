//! Shares out the pieces of one call.
//!
//! The threads last only as long as the call. A pool would be gone in a forked child, which would then wait
//! for it for ever.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;

use crate::signals;

/// Stops the helpers if the caller unwinds, as it does when a signal handler raises.
struct Stop(Arc<AtomicBool>);

impl Drop for Stop {
    fn drop(&mut self) {
        self.0.store(true, Relaxed);
    }
}

/// The `work` on each of `items`, in order, done by up to this many `threads`. The caller is one of them.
pub fn map<T: Sync, R: Send>(items: &[T], threads: usize, work: impl Fn(&T) -> R + Sync) -> Vec<R> {
    let next = AtomicUsize::new(0);
    let share = || {
        let claim = || Some(next.fetch_add(1, Relaxed)).filter(|&index| index < items.len());
        Vec::from_iter(std::iter::from_fn(claim).map(|index| (index, work(&items[index]))))
    };
    let mut done = thread::scope(|scope| {
        let (stop, (sender, receiver)) = (Stop(Arc::default()), mpsc::channel());
        for _ in 1..threads.min(items.len()) {
            let (flag, sender) = (stop.0.clone(), sender.clone());
            // If the system refuses a thread, the others do its share.
            let _ = thread::Builder::new().spawn_scoped(scope, move || {
                signals::stop_at(flag);
                let _ = sender.send(catch_unwind(AssertUnwindSafe(share)));
            });
        }
        drop(sender);
        let mut done = share();
        loop {
            match receiver.recv_timeout(signals::INTERVAL) {
                Ok(more) => done.extend(more.unwrap_or_else(|panic| resume_unwind(panic))),
                Err(RecvTimeoutError::Timeout) => signals::look(),
                Err(RecvTimeoutError::Disconnected) => return done,
            }
        }
    });
    done.sort_unstable_by_key(|result| result.0);
    done.into_iter().map(|result| result.1).collect()
}
