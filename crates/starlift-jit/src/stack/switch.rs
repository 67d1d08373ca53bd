//! The switch itself, and the spare stack.

use std::cell::Cell;
use std::ptr;
use std::sync::atomic::{AtomicPtr, Ordering};

use corosensei::stack::DefaultStack;

/// The 2 MiB that a Rust thread has by default, less 64 KiB so that a huge page cannot fit in it.
/// Then only the small pages that are touched take memory.
const SIZE: usize = (2 << 20) - (64 << 10);

/// Null, or a stack from `Box::into_raw` that no thread is on.
static SPARE: AtomicPtr<DefaultStack> = AtomicPtr::new(ptr::null_mut());

thread_local! {
    /// It has no destructor, so it can be read while other thread-locals are dropped.
    static SWITCHED: Cell<bool> = const { Cell::new(false) };
}

/// Gives `f` back if no stack can be mapped.
pub(crate) fn try_with_large_stack<R, F: FnOnce() -> R>(f: F) -> Result<R, F> {
    if SWITCHED.try_with(Cell::get) == Ok(true) {
        return Ok(f());
    }
    let Some(mut stack) = replace_spare(None).or_else(|| DefaultStack::new(SIZE).ok().map(Box::new))
    else {
        return Err(f);
    };
    let _switched = Switched::mark();
    let result = corosensei::on_stack(&mut *stack, f);
    replace_spare(Some(stack));
    Ok(result)
}

fn replace_spare(stack: Option<Box<DefaultStack>>) -> Option<Box<DefaultStack>> {
    let old = SPARE.swap(stack.map_or(ptr::null_mut(), Box::into_raw), Ordering::AcqRel);
    // SAFETY: the pointer came from `Box::into_raw`, and the swap made us its only owner.
    (!old.is_null()).then(|| unsafe { Box::from_raw(old) })
}

/// Keeps `SWITCHED` set until it is dropped, by a return or by a panic.
struct Switched;

impl Switched {
    fn mark() -> Switched {
        SWITCHED.try_with(|switched| switched.set(true)).ok();
        Switched
    }
}

impl Drop for Switched {
    fn drop(&mut self) {
        SWITCHED.try_with(|switched| switched.set(false)).ok();
    }
}
