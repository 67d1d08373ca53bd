//! The crate's one error type.

use std::fmt;

/// An input for which an algorithm has no answer.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// A needle is empty.
    #[non_exhaustive]
    EmptyNeedle {
        /// Its place among the needles, from 0.
        needle: usize,
    },
    /// A word has no Latin letter, and so no phonetic code.
    #[non_exhaustive]
    NoLatinLetter {
        /// The word as it was given.
        word: String,
    },
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Error::EmptyNeedle { needle } => {
                write!(f, "needle {} is empty; give it at least one character", needle + 1)
            }
            Error::NoLatinLetter { word } => write!(
                f,
                "{word:?} has no Latin letter, so it has no phonetic code; spell it with A to Z"
            ),
        }
    }
}

impl std::error::Error for Error {}
