//! The candidates of a stretch of text, a bit for each position. Kernels fill many words at once
//! and without branches, so that dense candidates cost no mispredictions.

use core::mem::MaybeUninit;

/// The most words in a batch.
pub(crate) const WORDS: usize = 32;

/// The candidates of a text that is shorter than this fit two words.
pub(crate) const SHORT: usize = 128;

/// A word with its lowest `count` bits set, or all of them.
#[inline(always)]
pub(crate) fn low_bits(count: usize) -> u64 {
    if count >= 64 { !0 } else { (1 << count) - 1 }
}

/// All candidates from where a kernel was started up to [`Batch::end`].
#[derive(Clone, Debug)]
pub struct Batch {
    /// The position of the lowest bit of the first word.
    base: usize,
    end: usize,
    /// A bit for each word that has been written and is not zero. The others are never read, so
    /// a search of a short text does not pay for clearing them.
    occupied: u32,
    words: [MaybeUninit<u64>; WORDS],
}

impl Batch {
    /// Takes one word, by a test of each position.
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2", not(debug_assertions)))]
    #[inline]
    pub(crate) fn fill_each(
        &mut self,
        range: core::ops::Range<usize>,
        passes: impl Fn(usize) -> bool,
    ) {
        let positions = range.start..range.end.min(range.start + 64);
        let word = positions.rfold(0, |word, at| word << 1 | u64::from(passes(at)));
        self.fill(range.start, 1, range.end, |_| word);
    }

    /// A batch that covers nothing.
    #[inline]
    pub const fn new() -> Batch {
        Batch { base: 0, end: 0, occupied: 0, words: [const { MaybeUninit::uninit() }; WORDS] }
    }

    /// The first position that the batch does not cover.
    #[inline]
    pub fn end(&self) -> usize {
        self.end
    }

    /// The first candidate at or after `at`.
    #[inline(always)]
    pub fn first(&self, at: usize) -> Option<usize> {
        if at >= self.end {
            return None;
        }
        let offset = at.saturating_sub(self.base);
        // Here and below, `% WORDS` changes no index, and spares the bounds check.
        let mut index = offset / 64 % WORDS;
        let mut word = self.word(index) & !0 << (offset % 64);
        if word == 0 {
            // Two shifts, as one by `index + 1` could be by the whole width.
            let later = self.occupied >> index >> 1;
            if later == 0 {
                return None;
            }
            index += 1 + later.trailing_zeros() as usize;
            word = self.word(index % WORDS);
        }
        Some(self.base + 64 * index + word.trailing_zeros() as usize)
    }

    /// Removes the first word that has candidates, and returns it with its position.
    #[inline(always)]
    pub(crate) fn take_word(&mut self) -> Option<(usize, u64)> {
        if self.occupied == 0 {
            return None;
        }
        let index = self.occupied.trailing_zeros() as usize % WORDS;
        let word = self.word(index);
        self.occupied &= self.occupied - 1;
        Some((self.base + 64 * index, word))
    }

    #[inline(always)]
    fn word(&self, index: usize) -> u64 {
        // SAFETY: a word's bit is set only after the word is written.
        if self.occupied >> index & 1 != 0 { unsafe { self.words[index].assume_init() } } else { 0 }
    }

    /// Covers the text up to `end` with no candidates.
    #[inline(always)]
    pub(crate) fn clear(&mut self, end: usize) {
        (self.base, self.end, self.occupied) = (end, end, 0);
    }

    /// Covers the text up to `end` with the one word of candidates from `base`.
    #[inline(always)]
    pub(crate) fn set(&mut self, base: usize, word: u64, end: usize) {
        self.words[0].write(word);
        (self.base, self.end, self.occupied) = (base, end, u32::from(word != 0));
    }

    /// Takes `count` words from `word`, for the positions from `base`, up to at most `limit`. Bit `b` of
    /// word `i` stands for the position `base + 64 * i + b`.
    #[inline(always)]
    pub(crate) fn fill(
        &mut self,
        base: usize,
        count: usize,
        limit: usize,
        mut word: impl FnMut(usize) -> u64,
    ) {
        let (count, mut occupied) = (count.min(WORDS), 0);
        for index in 0..count {
            let word = word(index);
            self.words[index].write(word);
            occupied |= u32::from(word != 0) << index;
        }
        (self.base, self.end, self.occupied) = (base, limit.min(base + 64 * count), occupied);
        // The limit falls inside word `index`. That word loses its bits from the limit on, and the
        // words after it are marked as empty.
        if limit < base + 64 * count {
            let index = (limit - base) / 64 % WORDS;
            let last = self.word(index) & low_bits((limit - base) % 64);
            self.words[index].write(last);
            self.occupied = occupied & ((1 << index) - 1) | u32::from(last != 0) << index;
        }
    }

    /// Keeps the candidates for which `keep` holds.
    #[inline(always)]
    pub(crate) fn retain(&mut self, keep: impl Fn(usize) -> bool) {
        let mut words = self.occupied;
        while words != 0 {
            let index = words.trailing_zeros() as usize;
            let (mut rest, mut kept) = (self.word(index), 0);
            while rest != 0 {
                let bit = rest.trailing_zeros();
                kept |= u64::from(keep(self.base + 64 * index + bit as usize)) << bit;
                rest &= rest - 1;
            }
            self.words[index].write(kept);
            self.occupied &= !(u32::from(kept == 0) << index);
            words &= words - 1;
        }
    }
}

impl Default for Batch {
    fn default() -> Batch {
        Batch::new()
    }
}
