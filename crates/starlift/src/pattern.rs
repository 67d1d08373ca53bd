//! What matchers compiled at build time return: those of `pattern!`, `starlift-build` and
//! `starlift compile`. Nothing here needs `std`.

use core::fmt;
use core::ops::{Index, Range};

/// A match in a `str` or a `[u8]`. Offsets count bytes.
pub struct Match<'t, T: ?Sized = str> {
    pub(crate) text: &'t T,
    pub(crate) start: usize,
    pub(crate) end: usize,
}

impl<T: ?Sized> Match<'_, T> {
    /// The offset of its first byte.
    pub fn start(&self) -> usize {
        self.start
    }

    /// The offset just past its last byte.
    pub fn end(&self) -> usize {
        self.end
    }

    /// From its start to its end.
    pub fn range(&self) -> Range<usize> {
        self.start..self.end
    }

    /// Its length in bytes.
    pub fn len(&self) -> usize {
        self.end - self.start
    }

    /// Whether it is empty.
    pub fn is_empty(&self) -> bool {
        self.start == self.end
    }
}

impl<'t> Match<'t, str> {
    /// The text that matched.
    #[inline]
    pub fn as_str(&self) -> &'t str {
        &self.text[self.range()]
    }
}

impl<'t> Match<'t, [u8]> {
    /// The bytes that matched.
    #[inline]
    pub fn as_bytes(&self) -> &'t [u8] {
        &self.text[self.range()]
    }
}

impl<T: ?Sized> Clone for Match<'_, T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T: ?Sized> Copy for Match<'_, T> {}

/// Matches are equal if they have the same range in equal texts.
impl<T: ?Sized + PartialEq> PartialEq for Match<'_, T> {
    fn eq(&self, other: &Self) -> bool {
        self.range() == other.range() && self.text == other.text
    }
}

impl<T: ?Sized + Eq> Eq for Match<'_, T> {}

impl<T: ?Sized + Index<Range<usize>, Output = T> + fmt::Debug> fmt::Debug for Match<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (f.debug_struct("Match"))
            .field("start", &self.start)
            .field("end", &self.end)
            .field("text", &&self.text[self.range()])
            .finish()
    }
}
