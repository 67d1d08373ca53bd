//! Whether the character beside a position is a Unicode word character.
//!
//! The table is passed in, so that a program carries it only if one of its patterns asks. Its
//! first [`INDEX_LEN`] bytes give, for each 256 code points, the number of a 32-byte bitmap; the
//! bitmaps follow.

/// The length of the table's index: no word character lies above U+E01FF.
pub const INDEX_LEN: usize = 0xe02;

/// What lies on one side of a position. The edge of the text counts as [`Neighbor::Other`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[repr(u8)]
pub enum Neighbor {
    /// A word character.
    Word,
    /// Any other character.
    Other,
    /// Bytes that are not UTF-8, or a part of a character.
    Invalid,
}

impl Neighbor {
    /// Every value, in the order of its number.
    pub const ALL: [Neighbor; 3] = [Neighbor::Word, Neighbor::Other, Neighbor::Invalid];
}

/// Classifies the character that begins at `at`.
#[inline]
pub fn after(table: &[u8], text: &[u8], at: usize) -> Neighbor {
    if at == text.len() {
        return Neighbor::Other;
    }
    let Some(code) = decode(&text[at..]) else { return Neighbor::Invalid };
    if code >> 8 >= INDEX_LEN {
        return Neighbor::Other;
    }
    let bits = table[INDEX_LEN + 32 * usize::from(table[code >> 8]) + (code & 0xff) / 8];
    if bits >> (code % 8) & 1 != 0 { Neighbor::Word } else { Neighbor::Other }
}

/// Classifies the character that ends at `at`.
///
/// As in the `regex` crate, stray continuation bytes count as part of the character before them,
/// if it begins within four bytes.
#[inline]
pub fn before(table: &[u8], text: &[u8], at: usize) -> Neighbor {
    let Some(mut start) = at.checked_sub(1) else { return Neighbor::Other };
    while start > at.saturating_sub(4) && text[start] & 0xc0 == 0x80 {
        start -= 1;
    }
    after(table, &text[..at], start)
}

/// The code point with which `bytes` begin.
#[inline(always)]
pub fn decode(bytes: &[u8]) -> Option<usize> {
    let low = |byte: u8| usize::from(byte & 0x3f);
    Some(match *bytes {
        [a @ 0..=0x7f, ..] => usize::from(a),
        [a @ 0xc2..=0xdf, b @ 0x80..=0xbf, ..] => low(a) << 6 | low(b),
        [a @ 0xe0..=0xef, b @ 0x80..=0xbf, c @ 0x80..=0xbf, ..] => {
            match low(a & 0xf) << 12 | low(b) << 6 | low(c) {
                ..0x800 | 0xd800..=0xdfff => return None,
                code => code,
            }
        }
        [a @ 0xf0..=0xf4, b @ 0x80..=0xbf, c @ 0x80..=0xbf, d @ 0x80..=0xbf, ..] => {
            match low(a & 7) << 18 | low(b) << 12 | low(c) << 6 | low(d) {
                ..0x1_0000 | 0x11_0000.. => return None,
                code => code,
            }
        }
        _ => return None,
    })
}
