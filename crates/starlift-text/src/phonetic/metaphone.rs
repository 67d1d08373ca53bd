//! Lawrence Philips' original Metaphone. Each letter becomes one of sixteen consonant sounds, or
//! nothing, according to its neighbours: `0` stands for "th" and `X` for "sh". A vowel counts only
//! at the start, and a doubled letter other than C counts once. The first rule that fits wins.

use super::letters::letters;
use crate::Error;

/// The Metaphone code of a word, at its full length. A word whose letters are all silent, such as
/// `why`, is coded by its first letter.
///
/// ```
/// use starlift_text::phonetic::metaphone;
///
/// assert_eq!(metaphone("Knight")?, "NT");
/// assert_eq!(metaphone("Smith")?, metaphone("Smythe")?);
/// # Ok::<(), starlift_text::Error>(())
/// ```
///
/// # Errors
///
/// [`Error::NoLatinLetter`] if the word has none.
pub fn metaphone(word: &str) -> Result<String, Error> {
    let mut letters = letters(word)?;
    match letters[..] {
        [b'A', b'E', ..] | [b'G' | b'K' | b'P', b'N', ..] | [b'W', b'R', ..] => {
            letters.remove(0);
        }
        [b'W', b'H', ..] => {
            letters.remove(1);
        }
        [b'X', ..] => letters[0] = b'S',
        _ => {}
    }
    let sounds = (0..letters.len()).map(|i| sound(&letters[..i], letters[i], &letters[i + 1..]));
    let mut code: String = sounds.collect();
    if code.is_empty() {
        code.push(char::from(letters[0]));
    }
    Ok(code)
}

fn sound(before: &[u8], letter: u8, after: &[u8]) -> &'static str {
    const ALPHABET: &str = "ABCDEFGHIJKLMNOPQRSTUVWXYZ";
    let itself = &ALPHABET[usize::from(letter - b'A')..][..1];
    let vowel_at = |i: usize| after.get(i).is_some_and(|next| b"AEIOU".contains(next));
    let softened = matches!(after, [b'E' | b'I' | b'Y', ..]);

    match (before, letter, after) {
        ([.., previous], _, _) if *previous == letter && letter != b'C' => "",
        ([_, ..], b'A' | b'E' | b'I' | b'O' | b'U', _) => "",

        ([.., b'M'], b'B', []) => "", // dumb

        ([.., b'S'], b'C', _) if softened => "", // science
        (_, b'C', [b'I', b'A', ..]) => "X",      // special
        (_, b'C', _) if softened => "S",         // city
        ([.., b'S'], b'C', [b'H', ..]) => "K",   // school
        ([], b'C', [b'H', b'L' | b'R', ..]) => "K", // Christ
        (_, b'C', [b'H', ..]) => "X",            // church
        (_, b'C' | b'Q', _) => "K",

        (_, b'D', [b'G', b'E' | b'I' | b'Y', ..]) => "J", // edge
        (_, b'D', _) => "T",

        ([.., b'D'], b'G', _) if softened => "",     // edge
        (_, b'G', [b'H', ..]) if !vowel_at(1) => "", // night
        (_, b'G', b"N" | b"NS" | b"NED") => "",      // sign
        (_, b'G', _) if softened => "J",             // gem
        (_, b'G', _) => "K",

        ([.., b'C' | b'G' | b'P' | b'S' | b'T'], b'H', _) => "",
        (_, b'H' | b'W' | b'Y', _) if !vowel_at(0) => "",

        ([.., b'C'], b'K', _) => "",
        (_, b'P', [b'H', ..]) | (_, b'V', _) => "F",

        (_, b'S', [b'H', ..]) | (_, b'S' | b'T', [b'I', b'A' | b'O', ..]) => "X", // nation
        (_, b'T', [b'C', b'H', ..]) => "",                                        // watch
        (_, b'T', [b'H', ..]) => "0",

        (_, b'X', _) => "KS",
        (_, b'Z', _) => "S",
        _ => itself,
    }
}
