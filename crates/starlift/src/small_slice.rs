//! A slice of fixed length that needs no allocation when it is short.

use std::fmt;
use std::ops::{Deref, DerefMut};

/// Up to `N` items in place, or more on the heap.
#[derive(Clone)]
pub(crate) enum SmallSlice<T, const N: usize> {
    Inline { len: u8, items: [T; N] },
    Heap(Box<[T]>),
}

impl<T: Copy, const N: usize> SmallSlice<T, N> {
    #[inline]
    pub(crate) fn filled(item: T, len: usize) -> Self {
        const { assert!(N <= u8::MAX as usize) };
        if len <= N {
            SmallSlice::Inline { len: len as u8, items: [item; N] }
        } else {
            SmallSlice::Heap(vec![item; len].into_boxed_slice())
        }
    }
}

impl<T, const N: usize> Deref for SmallSlice<T, N> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        match self {
            SmallSlice::Inline { len, items } => &items[..usize::from(*len)],
            SmallSlice::Heap(items) => items,
        }
    }
}

impl<T, const N: usize> DerefMut for SmallSlice<T, N> {
    #[inline]
    fn deref_mut(&mut self) -> &mut [T] {
        match self {
            SmallSlice::Inline { len, items } => &mut items[..usize::from(*len)],
            SmallSlice::Heap(items) => items,
        }
    }
}

impl<T: fmt::Debug, const N: usize> fmt::Debug for SmallSlice<T, N> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (**self).fmt(f)
    }
}
