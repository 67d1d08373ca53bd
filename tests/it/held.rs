//! An allocator that can hold a thread, so that a test can act in the middle of another thread's call.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::sync::Barrier;
use std::thread;

thread_local!(static STOPS: Cell<bool> = const { Cell::new(false) });

/// The two threads meet here when one is held, and again when it may go on.
static MEETING: Barrier = Barrier::new(2);

struct Holding;

#[global_allocator]
static ALLOCATOR: Holding = Holding;

// SAFETY: every call is passed on to the system's allocator.
unsafe impl GlobalAlloc for Holding {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        if STOPS.replace(false) {
            MEETING.wait();
            MEETING.wait();
        }
        // SAFETY: the caller's promises are the same.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        // SAFETY: the caller's promises are the same.
        unsafe { System.dealloc(pointer, layout) }
    }

    // The two defaults would touch memory that the system leaves alone, which other tests measure.

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promises are the same.
        unsafe { System.alloc_zeroed(layout) }
    }

    unsafe fn realloc(&self, pointer: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: the caller's promises are the same.
        unsafe { System.realloc(pointer, layout, size) }
    }
}

/// Calls `meanwhile` while another thread is held at the first allocation of `held`, and says whether
/// both returned true. `held` must allocate, and the test must have a process of its own.
pub fn while_held(held: impl FnOnce() -> bool + Send, meanwhile: impl FnOnce() -> bool) -> bool {
    thread::scope(|scope| {
        let other = scope.spawn(|| {
            STOPS.set(true);
            held()
        });
        MEETING.wait();
        let result = meanwhile();
        MEETING.wait();
        other.join().unwrap() && result
    })
}
