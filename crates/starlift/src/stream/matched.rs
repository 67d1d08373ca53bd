//! `StreamMatch`: a match with its text, at an offset in the whole stream.

use std::borrow::Cow;
use std::ops::Range;

/// A match in a stream. Offsets count bytes from the start of the stream.
///
/// ```
/// let mut stream = starlift::RegexSet::new([r"\d+", r"[a-z]+"])?.stream(64);
/// let mut matches = Vec::new();
/// for chunk in ["-- ab", "c --"] {
///     stream.feed(chunk.as_bytes(), |m| matches.push(m.into_owned()))?;
/// }
/// let m = &matches[0];
/// assert_eq!((m.pattern(), m.start(), m.end(), m.range()), (1, 3, 6, 3..6));
/// assert_eq!(m.as_bytes(), b"abc");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct StreamMatch<'t> {
    pattern: usize,
    start: u64,
    text: Cow<'t, [u8]>,
}

impl<'t> StreamMatch<'t> {
    #[inline]
    pub(super) fn new(pattern: usize, start: u64, text: &'t [u8]) -> Self {
        StreamMatch { pattern, start, text: Cow::Borrowed(text) }
    }

    /// The index of the set's pattern that matched; 0 for a `Regex`.
    #[inline]
    pub fn pattern(&self) -> usize {
        self.pattern
    }

    /// The offset of the match's first byte.
    #[inline]
    pub fn start(&self) -> u64 {
        self.start
    }

    /// The offset just past the match's last byte.
    #[inline]
    pub fn end(&self) -> u64 {
        self.start + self.text.len() as u64
    }

    /// The match's offsets.
    #[inline]
    pub fn range(&self) -> Range<u64> {
        self.start..self.end()
    }

    /// The text that matched, in one piece even if it came in several. It is valid UTF-8 unless the
    /// stream was made by a type of [`bytes`](crate::bytes).
    #[inline]
    pub fn as_bytes(&self) -> &[u8] {
        &self.text
    }

    /// The same match with a copy of its text, which can be kept after the call that reported it.
    pub fn into_owned(self) -> StreamMatch<'static> {
        StreamMatch { text: Cow::Owned(self.text.into_owned()), ..self }
    }
}
