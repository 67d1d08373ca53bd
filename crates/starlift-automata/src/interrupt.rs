//! Lets a host language answer a signal during a long search.
//!
//! Every loop that can be slow tells one hook what it has done, at places that a short search with a warm
//! automaton does not reach. The hook may run any code, even a search with the same regex, since borrowed
//! memory is out of its pool and no lock is held. If it returns, the search goes on. To stop the
//! search it unwinds, which drops that memory and spoils only the cursor in use.
//!
//! So [`poll`] must not be called under generated code, or on the compiler's stack.

use starlift_runtime::Latest;

/// A walk through states that are built already polls once in this many bytes.
pub(crate) const STRIDE: usize = 1 << 20;

static HOOK: Latest<fn(usize)> = Latest::new();

/// Sets the hook for all searches. It is given the steps since the caller last polled, each of which
/// takes some nanoseconds: a byte, or a state of an NFA.
pub fn set_hook(hook: fn(usize)) {
    HOOK.publish(hook);
}

/// Tells the hook, if there is one, of `steps`.
#[inline]
pub fn poll(steps: usize) {
    if let Some(hook) = HOOK.get() {
        hook(steps);
    }
}
