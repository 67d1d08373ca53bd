//! The table of Unicode word characters, in the format of [`starlift_runtime::word`].

use starlift_runtime::Latest;

use starlift_runtime::word::INDEX_LEN;
use starlift_syntax::internal::unicode::word_chars;

/// The table for `\w`, built on first use.
pub fn word_table() -> &'static [u8] {
    static TABLE: Latest<Vec<u8>> = Latest::new();
    TABLE.get_or_init(|| {
        let mut blocks = vec![[0u8; 32]; INDEX_LEN];
        for &(first, last) in word_chars().ranges() {
            for code in first as usize..=last as usize {
                blocks[code >> 8][(code & 0xff) / 8] |= 1 << (code % 8);
            }
        }
        let mut distinct: Vec<[u8; 32]> = Vec::new();
        let mut table = Vec::new();
        for block in blocks {
            let number = distinct.iter().rposition(|&known| known == block).unwrap_or_else(|| {
                distinct.push(block);
                distinct.len() - 1
            });
            table.push(u8::try_from(number).expect("Unicode has under 256 distinct word blocks"));
        }
        table.extend(distinct.into_iter().flatten());
        table
    })
}

#[cfg(test)]
mod tests {
    use starlift_runtime::word::{Neighbor, after, before};

    use super::*;

    #[test]
    fn every_character_is_classified_as_its_class_says() {
        let mut ranges = word_chars().ranges().iter().peekable();
        for c in '\0'..=char::MAX {
            ranges.next_if(|range| range.1 < c);
            let is_word = ranges.peek().is_some_and(|range| range.0 <= c);
            let expected = if is_word { Neighbor::Word } else { Neighbor::Other };
            let mut buffer = [0; 4];
            let text = c.encode_utf8(&mut buffer).as_bytes();
            assert_eq!(after(word_table(), text, 0), expected);
            assert_eq!(before(word_table(), text, text.len()), expected);
        }
    }

    #[test]
    fn malformed_sequences_are_invalid() {
        let texts: [&[u8]; 6] =
            [b"\x80", b"\xc0\xaf", b"\xd0", b"\xe0\x80\x80", b"\xed\xa0\x80", b"\xf4\x90\x80\x80"];
        for text in texts {
            assert_eq!(after(word_table(), text, 0), Neighbor::Invalid);
            assert_eq!(before(word_table(), text, text.len()), Neighbor::Invalid);
        }
    }
}
