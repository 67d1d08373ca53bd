//! Runs signal handlers during a long search, so that Ctrl-C and `signal.alarm` are answered.
//!
//! The engine and our own loops report their work to [`poll`]. Python runs handlers on its main thread
//! alone, so only that one ever takes the GIL for them. If a handler raises, the search is unwound as
//! far as `call::guarded`, and the threads that help with it are told to stop.

use std::cell::{Cell, OnceCell};
use std::ffi::{c_int, c_void};
use std::panic::resume_unwind;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

use pyo3::ffi;
use pyo3::prelude::*;
use pyo3::types::IntoPyDict;
use starlift::internal::engine::interrupt;

/// The clock is read once in this many steps, which take from some microseconds to a millisecond.
const STEPS: usize = 1 << 15;
/// The time between two looks for a signal. If another thread is busy, each waits 5 ms for the GIL.
pub const INTERVAL: Duration = Duration::from_millis(30);

thread_local! {
    static STEPS_LEFT: Cell<usize> = const { Cell::new(STEPS) };
    /// When to look next. `None` on any thread but the main one.
    static DUE: Cell<Option<Instant>> = const { Cell::new(None) };
    /// On a thread that helps another.
    static STOP: OnceCell<Arc<AtomicBool>> = const { OnceCell::new() };
}

/// Makes [`poll`] unwind this thread once `flag` is set.
pub fn stop_at(flag: Arc<AtomicBool>) {
    STOP.with(|stop| _ = stop.set(flag));
}

/// Counts some `steps` of work, each about as long as a byte of a search. It may unwind with a `PyErr`.
#[inline]
pub fn poll(steps: usize) {
    match STEPS_LEFT.get().checked_sub(steps) {
        Some(left) => STEPS_LEFT.set(left),
        None => look(),
    }
}

/// As [`poll`], for a thread that waits.
#[cold]
pub fn look() {
    STEPS_LEFT.set(STEPS);
    if STOP.try_with(|stop| stop.get().is_some_and(|flag| flag.load(Relaxed))) == Ok(true) {
        resume_unwind(Box::new(()));
    }
    if DUE.get().is_some_and(|due| Instant::now() >= due) {
        // A handler may search too.
        this_thread_is_main();
        if let Some(Err(error)) = Python::try_attach(|py| py.check_signals()) {
            resume_unwind(Box::new(error));
        }
    }
}

#[pyfunction]
fn this_thread_is_main() {
    DUE.set(Some(Instant::now() + INTERVAL));
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    extern "C" fn on_main_thread(_: *mut c_void) -> c_int {
        this_thread_is_main();
        0
    }
    interrupt::set_hook(poll);
    // Any thread may be importing us, but a pending call is made by the main one.
    // SAFETY: the callback needs no argument.
    unsafe { ffi::Py_AddPendingCall(Some(on_main_thread), std::ptr::null_mut()) };
    // The thread that forks is the main one of the child.
    if let Some(at_fork) = module.py().import("os")?.getattr_opt("register_at_fork")? {
        let in_child = [("after_in_child", wrap_pyfunction!(this_thread_is_main, module.py())?)];
        at_fork.call((), Some(&in_child.into_py_dict(module.py())?))?;
    }
    Ok(())
}
