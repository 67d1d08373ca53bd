//! What matchers and lexers compiled at build time return: those of `pattern!`, `lexer!`,
//! `starlift-build` and `starlift compile`. Nothing here needs `std`.

pub(crate) mod callback;
pub(crate) mod lexer;

use core::fmt;
use core::iter::FusedIterator;
use core::marker::PhantomData;
use core::ops::{Index, Range};

use starlift_runtime::aot::v1;

pub use self::callback::{Filter, FilterResult, Skip};
pub use self::lexer::{Lex, Lexer, Spanned};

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

/// The tokens of a text, each with its place. `K` is an enum that `lexer!` or a build script has
/// declared. A clone goes on from the same place, which is how to look ahead.
pub struct Tokens<'t, K, T: ?Sized = str> {
    text: &'t T,
    at: usize,
    kind: PhantomData<K>,
}

impl<K, T: ?Sized> Tokens<'_, K, T> {
    /// The offset at which the next token, or skipped text, begins.
    pub fn offset(&self) -> usize {
        self.at
    }
}

impl<'t, K: v1::Lexer<T>, T: ?Sized + AsRef<[u8]>> Iterator for Tokens<'t, K, T> {
    type Item = (K, Match<'t, T>);

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        let (text, mut start) = (self.text, self.at);
        while start < text.as_ref().len() {
            let (token, end) = K::token(text.as_ref(), start);
            if let Some(token) = token {
                self.at = end;
                return Some((token, Match { text, start, end }));
            }
            start = end;
        }
        self.at = start;
        None
    }
}

impl<K: v1::Lexer<T>, T: ?Sized + AsRef<[u8]>> FusedIterator for Tokens<'_, K, T> {}

impl<K, T: ?Sized> Clone for Tokens<'_, K, T> {
    fn clone(&self) -> Self {
        Tokens { ..*self }
    }
}

impl<K, T: ?Sized> fmt::Debug for Tokens<'_, K, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Tokens").field("offset", &self.at).finish_non_exhaustive()
    }
}

/// A part of `internal::v1`.
pub(crate) mod internal {
    use super::{PhantomData, Tokens};

    /// The tokens from the first character that begins at `from` or later.
    #[inline]
    pub fn tokens<K>(text: &str, from: usize) -> Tokens<'_, K> {
        Tokens { text, at: text.ceil_char_boundary(from), kind: PhantomData }
    }

    /// The tokens from `from` on.
    #[inline]
    pub fn byte_tokens<K>(text: &[u8], from: usize) -> Tokens<'_, K, [u8]> {
        Tokens { text, at: from.min(text.len()), kind: PhantomData }
    }
}
