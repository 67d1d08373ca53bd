//! A value that can be replaced while other threads read it, at the cost of one load for each
//! read. Old values stay until the cell is dropped, so a reader needs no lock and no count.

use alloc::boxed::Box;
use core::marker::PhantomData;
use core::ptr;
use core::sync::atomic::{AtomicPtr, Ordering};

/// The newest of the values published so far.
#[derive(Debug)]
pub struct Latest<T> {
    newest: AtomicPtr<Node<T>>,
    owns: PhantomData<T>,
}

struct Node<T> {
    value: T,
    older: *mut Node<T>,
}

impl<T> Default for Latest<T> {
    fn default() -> Latest<T> {
        Latest::new()
    }
}

// SAFETY: a value may be made on one thread, read on all, and dropped on another.
unsafe impl<T: Send + Sync> Sync for Latest<T> {}

impl<T: Clone> Clone for Latest<T> {
    /// Leaves the older values behind.
    fn clone(&self) -> Latest<T> {
        let clone = Latest::default();
        self.get().into_iter().for_each(|value| clone.publish(value.clone()));
        clone
    }
}

impl<T> Latest<T> {
    /// A cell with no value yet.
    pub const fn new() -> Latest<T> {
        Latest { newest: AtomicPtr::new(ptr::null_mut()), owns: PhantomData }
    }

    /// The newest value.
    #[inline]
    pub fn get(&self) -> Option<&T> {
        // SAFETY: a published node is never written again, and is freed only by `drop`.
        unsafe { self.newest.load(Ordering::Acquire).as_ref() }.map(|node| &node.value)
    }

    /// The newest value, which is made by `init` if there is none. Threads that come at once each make
    /// one, and all get the first. None waits for another, so a fork cannot leave this stuck.
    #[inline(always)]
    pub fn get_or_init(&self, init: impl FnOnce() -> T) -> &T {
        self.get().unwrap_or_else(|| self.init(init))
    }

    #[cold]
    #[inline(never)]
    fn init(&self, init: impl FnOnce() -> T) -> &T {
        let node = Box::into_raw(Box::new(Node { value: init(), older: ptr::null_mut() }));
        let (success, failure) = (Ordering::AcqRel, Ordering::Acquire);
        if self.newest.compare_exchange(ptr::null_mut(), node, success, failure).is_err() {
            // SAFETY: no other thread has seen the node.
            drop(unsafe { Box::from_raw(node) });
        }
        self.get().expect("a value has been published")
    }

    /// Makes `value` the newest.
    pub fn publish(&self, value: T) {
        let node = Box::into_raw(Box::new(Node { value, older: ptr::null_mut() }));
        self.newest.update(Ordering::Release, Ordering::Relaxed, |older| {
            // SAFETY: no other thread can reach the node until the exchange succeeds.
            unsafe { (*node).older = older };
            node
        });
    }
}

impl<T> Drop for Latest<T> {
    fn drop(&mut self) {
        let mut next = *self.newest.get_mut();
        while !next.is_null() {
            // SAFETY: each node came from `Box::into_raw`, and is in the list once.
            next = unsafe { Box::from_raw(next) }.older;
        }
    }
}
