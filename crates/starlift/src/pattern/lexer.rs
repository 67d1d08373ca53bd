//! The lexer that callbacks see. Its names are those of logos, so that callbacks and parsers that were
//! written for that crate need no change.

use core::fmt;
use core::iter::FusedIterator;
use core::ops::{Index, Range};

use super::callback::Step;

/// An enum of tokens that `lexer!` has declared, for a text that lives for `'t`.
pub trait Lex<'t>: Sized {
    /// `str` or `[u8]`.
    type Source: ?Sized + 't + AsRef<[u8]> + Index<Range<usize>, Output = Self::Source>;
    /// The state of the callbacks: that of `#[lexer(extras = ...)]`, or else `()`.
    type Extras;
    /// Why there is no token: that of `#[lexer(error = ...)]`, or else `()`.
    type Error;

    /// A lexer at the start of `source`.
    #[inline]
    fn lexer(source: &'t Self::Source) -> Lexer<'t, Self>
    where
        Self::Extras: Default,
    {
        Self::lexer_with_extras(source, Default::default())
    }

    /// The same, with this state for the callbacks.
    #[inline]
    fn lexer_with_extras(source: &'t Self::Source, extras: Self::Extras) -> Lexer<'t, Self> {
        Lexer { source, start: 0, end: 0, extras }
    }

    /// Reads one match, which begins before the end of the text, and runs its callback.
    #[doc(hidden)]
    fn __step(lexer: &mut Lexer<'t, Self>) -> Step<Self, Self::Error>;

    /// The error for text that no pattern matches, or that a callback has declined.
    #[doc(hidden)]
    fn __error(lexer: &mut Lexer<'t, Self>) -> Self::Error;
}

/// The tokens of a text, and the place of the latest. A clone goes on from the same place, which is how to
/// look ahead.
pub struct Lexer<'t, K: Lex<'t>> {
    source: &'t K::Source,
    start: usize,
    end: usize,
    /// The state of the callbacks.
    pub extras: K::Extras,
}

impl<'t, K: Lex<'t>> Lexer<'t, K> {
    /// The whole text.
    #[inline]
    pub fn source(&self) -> &'t K::Source {
        self.source
    }

    /// The offsets of the latest token or error. After the last, the empty range at the end.
    #[inline]
    pub fn span(&self) -> Range<usize> {
        self.start..self.end
    }

    /// The text of that span.
    #[inline]
    pub fn slice(&self) -> &'t K::Source {
        &self.source[self.span()]
    }

    /// The text after it.
    #[inline]
    pub fn remainder(&self) -> &'t K::Source {
        &self.source[self.end..self.source.as_ref().len()]
    }

    /// Adds the next `len` bytes to the latest token.
    ///
    /// # Panics
    ///
    /// If fewer remain, or if in a `str` they end inside a character.
    #[inline]
    #[track_caller]
    pub fn bump(&mut self, len: usize) {
        self.end += self.remainder()[0..len].as_ref().len();
    }

    /// Goes on from the same place with other tokens, as for the inside of a template.
    #[inline]
    pub fn morph<Other>(self) -> Lexer<'t, Other>
    where
        Other: Lex<'t, Source = K::Source>,
        K::Extras: Into<Other::Extras>,
    {
        Lexer { source: self.source, start: self.start, end: self.end, extras: self.extras.into() }
    }

    /// Gives each token or error with its span.
    #[inline]
    pub fn spanned(self) -> Spanned<'t, K> {
        Spanned { lexer: self }
    }
}

impl<'t, K: Lex<'t>> Iterator for Lexer<'t, K> {
    type Item = Result<K, K::Error>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        loop {
            self.start = self.end;
            if self.start >= self.source.as_ref().len() {
                return None;
            }
            return Some(match K::__step(self) {
                Step::Skip => continue,
                Step::Token(token) => Ok(token),
                Step::Error(error) => Err(error),
                Step::NoToken => Err(K::__error(self)),
            });
        }
    }
}

impl<'t, K: Lex<'t>> FusedIterator for Lexer<'t, K> {}

impl<'t, K: Lex<'t, Extras: Clone>> Clone for Lexer<'t, K> {
    fn clone(&self) -> Self {
        Lexer { extras: self.extras.clone(), ..*self }
    }
}

impl<'t, K: Lex<'t, Extras: fmt::Debug>> fmt::Debug for Lexer<'t, K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (f.debug_struct("Lexer").field("span", &self.span()).field("extras", &self.extras))
            .finish_non_exhaustive()
    }
}

/// The tokens of a [`Lexer`], each with its span.
pub struct Spanned<'t, K: Lex<'t>> {
    /// The lexer that it reads from.
    pub lexer: Lexer<'t, K>,
}

impl<'t, K: Lex<'t>> Iterator for Spanned<'t, K> {
    type Item = (Result<K, K::Error>, Range<usize>);

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        Some((self.lexer.next()?, self.lexer.span()))
    }
}

impl<'t, K: Lex<'t>> FusedIterator for Spanned<'t, K> {}

impl<'t, K: Lex<'t, Extras: Clone>> Clone for Spanned<'t, K> {
    fn clone(&self) -> Self {
        Spanned { lexer: self.lexer.clone() }
    }
}

impl<'t, K: Lex<'t, Extras: fmt::Debug>> fmt::Debug for Spanned<'t, K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Spanned").field("lexer", &self.lexer).finish()
    }
}

/// Moves `lexer` over the match that `scan` finds, and returns what else that gives.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn advance<'t, K: Lex<'t>, R>(
    lexer: &mut Lexer<'t, K>,
    scan: impl FnOnce(&[u8], usize) -> (R, usize),
) -> R {
    let (found, end) = scan(lexer.source.as_ref(), lexer.start);
    lexer.end = end;
    found
}
