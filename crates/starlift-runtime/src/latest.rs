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
        Latest { newest: AtomicPtr::default(), owns: PhantomData }
    }
}

impl<T: Send + Sync> Latest<T> {
    /// The newest value.
    #[inline]
    pub fn get(&self) -> Option<&T> {
        // SAFETY: a published node is never written again, and is freed only by `drop`.
        unsafe { self.newest.load(Ordering::Acquire).as_ref() }.map(|node| &node.value)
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
