//! Reduces a word to the letters A to Z. Unicode's compatibility decomposition separates accents
//! and ligatures; a table spells the Latin letters that have no decomposition.

use std::ops::RangeInclusive;

use unicode_normalization::char::decompose_compatible;

use crate::Error;

/// Where the Latin letters are. Symbols elsewhere also decompose into letters (`™`, `№`), but are
/// no part of a name.
pub(super) const LATIN: [RangeInclusive<char>; 6] = [
    'A'..='z',
    '\u{C0}'..='\u{292}',
    '\u{1E00}'..='\u{1EFF}',
    '\u{212A}'..='\u{212B}',
    '\u{FB00}'..='\u{FB06}',
    '\u{FF21}'..='\u{FF5A}',
];

/// The word's letters in upper case: at least one.
pub(super) fn letters(word: &str) -> Result<Vec<u8>, Error> {
    let mut letters = Vec::with_capacity(word.len());
    for c in word.chars() {
        spell(c, &mut letters);
    }
    if letters.is_empty() {
        return Err(Error::NoLatinLetter { word: word.to_owned() });
    }
    Ok(letters)
}

/// Appends the letters that `c` stands for, if any.
pub(super) fn spell(c: char, letters: &mut Vec<u8>) {
    if !LATIN.iter().any(|block| block.contains(&c)) {
        return;
    }
    decompose_compatible(c, |part| {
        for lower in part.to_lowercase() {
            match lower {
                'a'..='z' => letters.push(lower.to_ascii_uppercase() as u8),
                _ => letters.extend(transliterate(lower).bytes()),
            }
        }
    });
}

fn transliterate(lower: char) -> &'static str {
    match lower {
        'æ' => "AE",
        'ɓ' | 'ƀ' => "B",
        'ð' | 'đ' | 'ɖ' | 'ɗ' => "D",
        'ə' | 'ǝ' | 'ɛ' => "E",
        'ƒ' => "F",
        'ǥ' | 'ɣ' => "G",
        'ħ' => "H",
        'ı' | 'ɨ' => "I",
        'ĸ' | 'ƙ' => "K",
        'ł' => "L",
        'ŋ' | 'ɲ' => "N",
        'ø' | 'ɔ' => "O",
        'œ' => "OE",
        'ß' => "SS",
        'ŧ' => "T",
        'þ' => "TH",
        'ʉ' => "U",
        'ƴ' => "Y",
        'ƶ' | 'ʒ' => "Z",
        _ => "",
    }
}
