//! What a generated lexer implements and calls.

/// The tokens of a lexer for `T`, which is `str` or `[u8]`.
pub trait Lexer<T: ?Sized>: Copy {
    /// The token that begins at `at`, which is before the end of the text, and where it ends. The
    /// token is `None` if it is skipped.
    fn token(text: &[u8], at: usize) -> (Option<Self>, usize);
}

/// Words of up to eight bytes under a perfect hash, so that finding one takes no branch.
#[derive(Clone, Copy, Debug)]
pub struct Keywords {
    /// The top bits of a word times this are its place in `index`.
    pub multiplier: u64,
    /// A power of two of places in `entries`, at least two.
    pub index: &'static [u8],
    /// Each word as a little-endian integer, its length, and its token.
    pub entries: &'static [(u64, u8, u16)],
}

impl Keywords {
    /// The token of the word `text[start..end]`, which is not empty, or else `otherwise`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn find(&self, text: &[u8], start: usize, end: usize, otherwise: usize) -> usize {
        let bytes = match super::bytes::bytes_at(text, start) {
            Some(&bytes) => u64::from_le_bytes(bytes),
            None => last_bytes(&text[start..]),
        };
        let len = end - start;
        // The load took eight bytes, whatever follows the word, so only its own are kept:
        // `if (x) {` gives the key 0x6669. The hash names the one keyword that this could be. The
        // lengths are compared as well, since a longer word may begin with an eight-byte keyword.
        let key = bytes & u64::MAX >> (64 - 8 * len.min(8));
        let place = key.wrapping_mul(self.multiplier) >> (64 - self.index.len().ilog2());
        let (word, word_len, token) = self.entries[usize::from(self.index[place as usize])];
        let differences = (word ^ key) | (usize::from(word_len) ^ len) as u64;
        core::hint::select_unpredictable(differences == 0, token.into(), otherwise)
    }
}

#[cold]
fn last_bytes(bytes: &[u8]) -> u64 {
    bytes.iter().rfold(0, |word, &byte| word << 8 | u64::from(byte))
}

/// The DFA of many words, packed by row displacement: the edge of a state on a class of bytes is the cell
/// at the state's base plus that class, if the cell names the same class.
#[derive(Clone, Copy, Debug)]
pub struct Dictionary {
    /// The class of each byte.
    pub classes: &'static [u8; 256],
    /// The base of the start.
    pub start: u16,
    /// Three little-endian `u16` each: a class, the target's base, and the rule that the target accepts or
    /// else `u16::MAX`. There is one for every base and class.
    pub cells: &'static [u8],
}

impl Dictionary {
    /// The better of `found` and the longest word at `start`, each a rule and its end. The longer is
    /// better, and then the lower rule.
    #[inline]
    pub fn improve(&self, text: &[u8], start: usize, found: (usize, usize)) -> (usize, usize) {
        let (cells, _) = self.cells.as_chunks::<6>();
        let (mut base, mut word) = (self.start, (u16::MAX, start));
        for (end, &byte) in (start + 1..).zip(&text[start..]) {
            let class = self.classes[usize::from(byte)];
            let cell = cells[usize::from(base) + usize::from(class)];
            let [named, next, rule] =
                [0, 2, 4].map(|at| u16::from_le_bytes([cell[at], cell[at + 1]]));
            if named != class.into() {
                break;
            }
            (base, word) =
                (next, core::hint::select_unpredictable(rule == u16::MAX, word, (rule, end)));
        }
        let word = (usize::from(word.0), word.1);
        let is_better = (word.1 > found.1) | (word.1 == found.1) & (word.0 < found.0);
        core::hint::select_unpredictable(is_better, word, found)
    }
}

/// Where the character that begins at `at` in valid UTF-8 ends.
#[inline]
pub fn character_end(text: &[u8], at: usize) -> usize {
    at + (text[at].leading_ones() as usize).max(1)
}
