//! Non-ASCII characters, as a folded automaton reads them: the lead byte as it is, and then one
//! *symbol* for all the remaining bytes. Characters that the pattern does not tell apart share one.

use crate::word::decode;

/// The symbol of each character.
#[derive(Clone, Copy, Debug)]
pub struct Symbols {
    /// By code point, for as many as it holds.
    pub direct: &'static [u8],
    /// Little-endian `u32`s in ascending order, from where `direct` ends: the first code point of a
    /// range, above its symbol in the low byte.
    pub ranges: &'static [u8],
}

impl Symbols {
    /// The symbol that no pattern accepts, for malformed sequences too.
    pub const NONE: u8 = 0xbf;

    /// What to read at `at`, just after a lead byte, and the position that follows it.
    /// `None` at the end of the text.
    pub fn read(&self, text: &[u8], at: usize) -> Option<(u8, usize)> {
        let &byte = text.get(at)?;
        let Some(code) = decode(&text[at - 1..]) else {
            // The sequence is malformed. A continuation byte would be mistaken for a symbol, so it
            // becomes `NONE`; any other byte stands for itself.
            return Some((if byte & 0xc0 == 0x80 { Symbols::NONE } else { byte }, at + 1));
        };
        let symbol = self.direct.get(code).copied().unwrap_or_else(|| {
            let ranges = self.ranges.as_chunks::<4>().0;
            let begun = |range: &[u8; 4]| u32::from_le_bytes(*range) >> 8 <= code as u32;
            ranges[ranges.partition_point(begun) - 1][0]
        });
        Some((symbol, at - 1 + text[at - 1].leading_ones() as usize))
    }
}
