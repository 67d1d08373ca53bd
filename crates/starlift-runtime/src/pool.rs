//! Lends mutable memory to the threads that share a regex, without a lock.
//!
//! The first thread to ask owns one value, and reaches it with a plain load and no atomic write. The
//! others share a row of slots. A value is taken out of its place while it is in use, so a panic
//! drops it and poisons nothing, a nested call makes another, and a forked child is never kept waiting.

use core::cell::{Cell, UnsafeCell};
use core::ops::{Deref, DerefMut};
use core::panic::{RefUnwindSafe, UnwindSafe};
use core::sync::atomic::Ordering::{AcqRel, Acquire, Relaxed};
use core::sync::atomic::{AtomicPtr, AtomicUsize};
use core::{fmt, ptr};
use std::boxed::Box;

use crate::Latest;

/// With more threads than this inside one pool at once, some values are dropped after use.
const SLOTS: usize = 64;
/// The slots in a cache line.
const LINE: usize = 8;

/// The owner of a pool that no thread has used.
const NO_OWNER: usize = usize::MAX;
/// The number of a thread that has none yet, or that came after the numbers ran out.
const UNNUMBERED: usize = 0;

std::thread_local! {
    /// It has no destructor, so it can be read while other thread-locals are dropped.
    static THREAD: Cell<usize> = const { Cell::new(UNNUMBERED) };
}

/// Values of `T`, one for each thread that is using one.
pub struct Pool<T> {
    owner: AtomicUsize,
    owned: UnsafeCell<Option<Box<T>>>,
    shared: Latest<Slots<T>>,
}

// SAFETY: only the owner's thread touches `owned`, and a value in a slot is reached only by the
// thread that has swapped it out.
unsafe impl<T: Send> Sync for Pool<T> {}
impl<T> UnwindSafe for Pool<T> {}
impl<T> RefUnwindSafe for Pool<T> {}

impl<T> Default for Pool<T> {
    fn default() -> Pool<T> {
        Pool { owner: AtomicUsize::new(NO_OWNER), owned: None.into(), shared: Latest::default() }
    }
}

impl<T> fmt::Debug for Pool<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Pool").finish_non_exhaustive()
    }
}

impl<T: Default + Send> Pool<T> {
    /// A value that no one else is using.
    #[inline(always)]
    #[expect(
        clippy::unwrap_or_default,
        reason = "`new` keeps a large value off the caller's stack"
    )]
    pub fn get(&self) -> Lease<'_, T> {
        if self.owner.load(Relaxed) == THREAD.get() || self.claim() {
            // SAFETY: no two threads ever have the same number, so only this one touches the cell,
            // and no reference into it outlives the statement.
            let value = unsafe { (*self.owned.get()).take() };
            return Lease {
                value: Some(value.unwrap_or_else(new)),
                home: Home::Owner(&self.owned),
            };
        }
        let slots = self.slots();
        Lease { value: Some(slots.take().unwrap_or_else(new)), home: Home::Slots(slots) }
    }

    /// Makes this thread the owner, if there is none.
    #[inline(never)]
    fn claim(&self) -> bool {
        static NEXT: AtomicUsize = AtomicUsize::new(UNNUMBERED + 1);
        if THREAD.get() == UNNUMBERED {
            let next = |number: usize| (number < NO_OWNER).then(|| number + 1);
            THREAD.set(NEXT.try_update(Relaxed, Relaxed, next).unwrap_or(UNNUMBERED));
        }
        THREAD.get() != UNNUMBERED
            && self.owner.load(Relaxed) == NO_OWNER
            && self.owner.compare_exchange(NO_OWNER, THREAD.get(), Relaxed, Relaxed).is_ok()
    }

    #[inline(never)]
    fn slots(&self) -> &Slots<T> {
        self.shared.get_or_init(|| Slots([const { AtomicPtr::new(ptr::null_mut()) }; SLOTS]))
    }
}

/// A value on loan. It cannot leave its thread, as it may refer to the owner's cell.
pub struct Lease<'p, T> {
    /// Taken only by `drop`.
    value: Option<Box<T>>,
    home: Home<'p, T>,
}

enum Home<'p, T> {
    Owner(&'p UnsafeCell<Option<Box<T>>>),
    Slots(&'p Slots<T>),
}

impl<T> Deref for Lease<'_, T> {
    type Target = T;

    #[inline(always)]
    fn deref(&self) -> &T {
        self.value.as_ref().expect("a lease has its value")
    }
}

impl<T> DerefMut for Lease<'_, T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut T {
        self.value.as_mut().expect("a lease has its value")
    }
}

impl<T> Drop for Lease<'_, T> {
    #[inline(always)]
    fn drop(&mut self) {
        // A value that a panic has interrupted may be in any state.
        let Some(value) = self.value.take().filter(|_| !std::thread::panicking()) else { return };
        match self.home {
            Home::Owner(cell) => {
                // SAFETY: this is the owner's thread. A value that a nested call has left is dropped
                // only after the cell has been let go.
                let _nested = unsafe { (*cell.get()).replace(value) };
            }
            Home::Slots(slots) => slots.put(value),
        }
    }
}

impl<T> fmt::Debug for Lease<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Lease").finish_non_exhaustive()
    }
}

#[cold]
fn new<T: Default>() -> Box<T> {
    Box::default()
}

/// Each is null, or owns a box.
struct Slots<T>([AtomicPtr<T>; SLOTS]);

impl<T> Slots<T> {
    /// Every slot, this thread's own first. Threads with numbers in a row have theirs in different
    /// cache lines.
    fn in_order(&self) -> impl Iterator<Item = &AtomicPtr<T>> {
        // The number's last two digits in base `LINE` are swapped: threads 1, 2 and 8 begin at the
        // slots 8, 16 and 1.
        let home = THREAD.get() % LINE * LINE + THREAD.get() / LINE % LINE;
        (home..home + SLOTS).map(|index| &self.0[index % SLOTS])
    }

    /// Any idle value will do, so there are only as many as have been in use at once.
    #[inline(never)]
    fn take(&self) -> Option<Box<T>> {
        let filled = self.in_order().filter(|slot| !slot.load(Relaxed).is_null());
        let value =
            filled.map(|slot| slot.swap(ptr::null_mut(), Acquire)).find(|v| !v.is_null())?;
        // SAFETY: the pointer came from `Box::into_raw`, and the swap gave it to this thread alone.
        Some(unsafe { Box::from_raw(value) })
    }

    #[inline(never)]
    fn put(&self, value: Box<T>) {
        let value = Box::into_raw(value);
        let fill =
            |slot: &AtomicPtr<T>| slot.compare_exchange(ptr::null_mut(), value, AcqRel, Relaxed);
        if !self.in_order().any(|slot| fill(slot).is_ok()) {
            // SAFETY: no slot has taken the pointer.
            drop(unsafe { Box::from_raw(value) });
        }
    }
}

impl<T> Drop for Slots<T> {
    fn drop(&mut self) {
        while self.take().is_some() {}
    }
}
