//! A perfect hash of short words, in the format of `starlift_runtime::aot::v1::Keywords`.
//!
//! A word is read as one integer and multiplied, and the top bits index a table. Multipliers are
//! tried in a fixed order until no two words collide, and the table doubles when many have failed.

use std::collections::BTreeMap;

/// With `n` words in `m` places, about one multiplier in `exp(n * n / 2m)` is perfect.
const TRIES: usize = 2000;
/// Enough for the most words, and still a small part of the processor's first cache.
const MAX_BITS: u32 = 13;

/// The words that are tokens of their own, though one rule matches them all.
#[derive(Clone, Debug)]
pub struct Keywords {
    /// That rule.
    pub host: usize,
    /// The top bits of a word times this are its place in `index`.
    pub multiplier: u64,
    /// For each place, the only one of `entries` that a word there can be.
    pub index: Vec<u8>,
    /// The words.
    pub entries: Vec<Keyword>,
}

/// A word and its token.
#[derive(Clone, Copy, Debug)]
pub struct Keyword {
    /// Its bytes, little-endian.
    pub word: u64,
    /// How many they are.
    pub len: u8,
    /// The number of its rule.
    pub token: u16,
}

impl Keywords {
    /// The bytes in a `u64`.
    pub const MAX_LEN: usize = 8;
    /// What a byte of `index` can number.
    pub(super) const MAX_COUNT: usize = 256;

    /// `None` if no multiplier is found, as when two words differ only in a final NUL.
    pub(super) fn new(host: usize, tokens: &BTreeMap<&[u8], usize>) -> Option<Keywords> {
        let entry = |(bytes, &token): (&&[u8], &usize)| Keyword {
            word: bytes.iter().rfold(0, |word, &byte| word << 8 | u64::from(byte)),
            len: bytes.len() as u8,
            token: token as u16,
        };
        let entries: Vec<_> = tokens.iter().map(entry).collect();
        // Knuth's linear congruential generator.
        let next = |last: &u64| Some(last.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1));
        for bits in entries.len().ilog2() + 1..=MAX_BITS {
            // The try that last took each place, so that the table needs no clearing.
            let (mut taken, mut index) = (vec![TRIES; 1 << bits], vec![0; 1 << bits]);
            for (attempt, multiplier) in
                std::iter::successors(next(&1), next).enumerate().take(TRIES)
            {
                let place =
                    |entry: &Keyword| (entry.word.wrapping_mul(multiplier) >> (64 - bits)) as usize;
                let mut places = entries.iter().map(place);
                if places.all(|place| std::mem::replace(&mut taken[place], attempt) != attempt) {
                    (0..=u8::MAX).zip(&entries).for_each(|(at, entry)| index[place(entry)] = at);
                    return Some(Keywords { host, multiplier, index, entries });
                }
            }
        }
        None
    }

    /// How far the product is shifted to the right.
    pub fn shift(&self) -> u32 {
        64 - self.index.len().ilog2()
    }
}
