//! A map from characters to bytes, in the format of `starlift_runtime::aot::Symbols`.

use starlift_runtime::word::Neighbor;
use starlift_syntax::internal::unicode::word_chars;

/// The code points of one or two bytes.
const DIRECT_LEN: u32 = 0x800;
/// With more ranges than this among them, a search by halves is slow enough to spend the bytes.
const MANY_RANGES: usize = 32;

/// A byte for each character.
#[derive(Clone, Debug)]
pub struct SymbolTable {
    /// By code point, for as many as it holds.
    pub direct: Vec<u8>,
    /// For the code points after those: `first << 8 | symbol` for each range, as little-endian
    /// `u32`s in ascending order. A range lasts until the next begins.
    pub ranges: Vec<u8>,
}

impl SymbolTable {
    /// From the first code point of each range, in ascending order and beginning with zero.
    pub(crate) fn new(mut ranges: Vec<(u32, u8)>) -> SymbolTable {
        ranges.dedup_by_key(|range| range.1);
        // How many ranges begin at or before `code`. The last of them holds it.
        let begun = |code: u32| ranges.partition_point(|range| range.0 <= code);
        let direct_len = if begun(DIRECT_LEN) > MANY_RANGES { DIRECT_LEN } else { 0 };
        let searched = ranges[begun(direct_len) - 1..].iter();
        SymbolTable {
            direct: (0..direct_len).map(|code| ranges[begun(code) - 1].1).collect(),
            ranges: searched
                .flat_map(|&(first, symbol)| (first << 8 | u32::from(symbol)).to_le_bytes())
                .collect(),
        }
    }

    /// The [`Neighbor`] that each character is.
    pub fn words() -> SymbolTable {
        let (word, other) = (Neighbor::Word as u8, Neighbor::Other as u8);
        let mut ranges = vec![(0, other)];
        for &(first, last) in word_chars().ranges() {
            ranges.extend([(first as u32, word), (last as u32 + 1, other)]);
        }
        SymbolTable::new(ranges)
    }
}
