//! Tables that are either part of the program or planned while it runs.

use core::ops::Deref;

/// A slice that is static or owned.
#[derive(Clone, Debug)]
pub enum Store<T: 'static> {
    /// Written by a build-time back end.
    Static(&'static [T]),
    /// Planned at run time.
    #[cfg(feature = "alloc")]
    Owned(alloc::boxed::Box<[T]>),
}

impl<T> Store<T> {
    /// The elements.
    #[inline(always)]
    pub const fn as_slice(&self) -> &[T] {
        match self {
            Store::Static(slice) => slice,
            #[cfg(feature = "alloc")]
            Store::Owned(slice) => slice,
        }
    }
}

impl<T> Deref for Store<T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        self.as_slice()
    }
}

#[cfg(feature = "alloc")]
impl<T> From<alloc::vec::Vec<T>> for Store<T> {
    fn from(elements: alloc::vec::Vec<T>) -> Store<T> {
        Store::Owned(elements.into())
    }
}
