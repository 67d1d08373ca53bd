//! Soundex. Consonants that are easily confused share a digit, and neighbours with the same digit
//! are written once. In the American code, a vowel between two consonants keeps them apart, while
//! H and W do not. The refined code has more groups, writes 0 for vowels, and has no fixed length.

use super::letters::letters;
use crate::Error;

/// The number of digits in an American code.
pub(super) const DIGITS: usize = 3;

/// What a letter does in the American code.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Sound {
    /// Has no digit, but parts two equal ones.
    Vowel,
    /// H and W, which change nothing.
    Silent,
    /// An ASCII digit.
    Digit(u8),
}

impl Sound {
    pub(super) fn of(letter: u8) -> Sound {
        match letter {
            b'B' | b'F' | b'P' | b'V' => Sound::Digit(b'1'),
            b'C' | b'G' | b'J' | b'K' | b'Q' | b'S' | b'X' | b'Z' => Sound::Digit(b'2'),
            b'D' | b'T' => Sound::Digit(b'3'),
            b'L' => Sound::Digit(b'4'),
            b'M' | b'N' => Sound::Digit(b'5'),
            b'R' => Sound::Digit(b'6'),
            b'H' | b'W' => Sound::Silent,
            _ => Sound::Vowel,
        }
    }
}

/// The American Soundex code of a word: its first letter and three digits.
///
/// ```
/// use starlift_text::phonetic::soundex;
///
/// assert_eq!(soundex("Robert")?, "R163");
/// assert_eq!(soundex("O'Hára")?, "O600");
/// assert!(soundex("Иванов").is_err());
/// # Ok::<(), starlift_text::Error>(())
/// ```
///
/// # Errors
///
/// [`Error::NoLatinLetter`] if the word has none.
pub fn soundex(word: &str) -> Result<String, Error> {
    let letters = letters(word)?;
    let mut code = vec![letters[0]];
    let mut previous = Sound::of(letters[0]);
    for sound in letters.into_iter().map(Sound::of).filter(|&sound| sound != Sound::Silent) {
        if let Sound::Digit(digit) = sound
            && sound != previous
        {
            code.push(digit);
        }
        previous = sound;
    }
    code.resize(1 + DIGITS, b'0');
    Ok(code.into_iter().map(char::from).collect())
}

/// The refined Soundex code of a word: its first letter, then a digit for each run of like letters.
///
/// ```
/// assert_eq!(starlift_text::phonetic::refined_soundex("Robert")?, "R901096");
/// # Ok::<(), starlift_text::Error>(())
/// ```
///
/// # Errors
///
/// [`Error::NoLatinLetter`] if the word has none.
pub fn refined_soundex(word: &str) -> Result<String, Error> {
    let letters = letters(word)?;
    let mut code = vec![char::from(letters[0])];
    code.extend(letters.iter().map(|letter| match letter {
        b'B' | b'P' => '1',
        b'F' | b'V' => '2',
        b'C' | b'K' | b'S' => '3',
        b'G' | b'J' => '4',
        b'Q' | b'X' | b'Z' => '5',
        b'D' | b'T' => '6',
        b'L' => '7',
        b'M' | b'N' => '8',
        b'R' => '9',
        _ => '0',
    }));
    code.dedup();
    Ok(code.into_iter().collect())
}
