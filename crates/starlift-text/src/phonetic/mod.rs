//! Phonetic codes, which are equal for many names that sound alike in English.
//!
//! A word is first reduced to the letters A to Z. Case and accents are dropped (`Müller` is
//! `MULLER`), other Latin letters are spelled out (`ß` is `SS`, `Ł` is `L`), and everything else is
//! skipped, so `O'Brien` and `Lloyd-Jones` each count as one word. A word of which nothing remains
//! is an [`Error::NoLatinLetter`](crate::Error::NoLatinLetter); a code is never empty.

pub(crate) mod language;
mod letters;
mod metaphone;
mod soundex;

pub use metaphone::metaphone;
pub use soundex::{refined_soundex, soundex};
