//! The code points U+D800 to U+DFFF, which a Python string can hold and a `char` cannot.
//!
//! With [`Config::surrogates`](crate::config::Config::surrogates), a text has each in three bytes, as
//! UTF-8 would if it allowed them. Two in a row stay two. A [`CharSet`] keeps them beside its
//! `ranges`, so **whatever reads those must ask for the surrogates too**. A surrogate is never part of a
//! literal, which so stays UTF-8: alone, it is a class of one member.

use crate::ranges::{CharSet, Ranges, Unit};

/// A code point from U+D800 to U+DFFF.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Surrogate(u16);

/// A set of them.
pub type Surrogates = Ranges<Surrogate>;

/// The characters on either side of the surrogates.
const NEIGHBORS: (char, char) = ('\u{D7FF}', '\u{E000}');

impl Surrogate {
    /// The bytes that one takes in a text.
    pub const LEN: usize = 3;

    /// `None` for any other code.
    pub fn new(code: u32) -> Option<Surrogate> {
        (0xD800..=0xDFFF).contains(&code).then_some(Surrogate(code as u16))
    }

    /// The one with which `text` begins.
    #[inline]
    pub fn decode(text: &[u8]) -> Option<Surrogate> {
        let [0xED, high @ 0xA0..=0xBF, low @ 0x80..=0xBF, ..] = *text else { return None };
        Some(Surrogate(0xD000 | u16::from(high & 0x3F) << 6 | u16::from(low & 0x3F)))
    }

    /// Its code point.
    pub fn code(self) -> u32 {
        self.0.into()
    }
}

impl Unit for Surrogate {
    const FIRST: Surrogate = Surrogate(0xD800);
    const LAST: Surrogate = Surrogate(0xDFFF);
    fn after(self) -> Option<Surrogate> {
        Surrogate::new(self.code() + 1)
    }
    fn before(self) -> Option<Surrogate> {
        Surrogate::new(self.code() - 1)
    }
}

impl CharSet {
    /// The characters and surrogates from `first` to `last`.
    pub fn from_codes(first: u32, last: u32) -> CharSet {
        let chars = (
            char::from_u32(first).unwrap_or(NEIGHBORS.1),
            char::from_u32(last).unwrap_or(NEIGHBORS.0),
        );
        let surrogates = Surrogate::new(first.max(Surrogate::FIRST.code()))
            .zip(Surrogate::new(last.min(Surrogate::LAST.code())));
        CharSet::from_ranges([chars]).with_surrogates(Surrogates::from_ranges(surrogates))
    }

    /// For filters, which may pass too much: a set whose `ranges`, taken as ranges of encodings,
    /// cover the surrogates of this one too.
    pub fn covering_surrogates(&self) -> CharSet {
        match self.has_surrogates() && !(self.contains(NEIGHBORS.0) && self.contains(NEIGHBORS.1)) {
            true => self.union(&CharSet::from_ranges([NEIGHBORS])),
            false => self.clone(),
        }
    }
}
