//! The words with one Soundex code, as a pattern. Such a word is its first letter and then, for
//! each digit: more letters that sound like the last, perhaps vowels, and a letter of that digit.
//! The vowels are required where a digit repeats. After three digits any letters may follow.
//!
//! The classes come from the function that spells words for the code, so the two agree on accents.
//! A ligature of two sounds (`ﬁ`, `ĳ`) fits no class, and matches only after the third digit.

use super::letters::{LATIN, spell};
use super::soundex::{DIGITS, Sound, soundex};
use crate::Error;

/// Combining accents, as the inside of a class.
const ACCENTS: &str = r"\u{300}-\u{36F}";
/// Apostrophes and hyphens, which may stand before any letter but the first.
const JOINER: &str = r"['’ʼ\-‐‑]?";

/// A pattern whose whole-string language is the words that have the Soundex code of `word`.
pub fn soundex_pattern(word: &str) -> Result<String, Error> {
    let code = soundex(word)?.into_bytes();
    let alphabet = Alphabet::new();
    let any_of = |class: String| format!("(?:{JOINER}[{class}]|[{ACCENTS}])*");
    let (vowels, silent) = (alphabet.sounding(Sound::Vowel), alphabet.sounding(Sound::Silent));
    let gap = format!("(?:{JOINER}[{vowels}]{})", any_of(format!("{vowels}{silent}")));
    // What may follow a letter and add no digit.
    let tail = |last: Sound, gap_count: &str| match last {
        Sound::Digit(_) => any_of(alphabet.sounding(last) + &silent) + &gap + gap_count,
        _ => any_of(format!("{vowels}{silent}")),
    };

    let first = alphabet.class(|letters| letters[0] == code[0] && has_one_sound(letters));
    let mut pattern = format!("[{first}]");
    let mut last = Sound::of(code[0]);
    for &digit in code[1..].iter().filter(|&&digit| digit != b'0') {
        let sound = Sound::Digit(digit);
        pattern += &tail(last, if sound == last { "" } else { "?" });
        pattern += &format!("{JOINER}[{}]", alphabet.sounding(sound));
        last = sound;
    }
    pattern += &match code[DIGITS] {
        b'0' => tail(last, "?"),
        _ => any_of(alphabet.class(|_| true)),
    };
    Ok(pattern)
}

/// Whether these letters do to a code just what the first of them does.
fn has_one_sound(letters: &[u8]) -> bool {
    letters.iter().all(|&l| [Sound::of(letters[0]), Sound::Silent].contains(&Sound::of(l)))
}

/// Each Latin letter with its spelling in A to Z, in order.
struct Alphabet(Vec<(char, Vec<u8>)>);

impl Alphabet {
    fn new() -> Alphabet {
        let spelled = LATIN.into_iter().flatten().filter_map(|c| {
            let mut letters = Vec::new();
            spell(c, &mut letters);
            (!letters.is_empty()).then_some((c, letters))
        });
        Alphabet(spelled.collect())
    }

    fn sounding(&self, sound: Sound) -> String {
        self.class(|letters| Sound::of(letters[0]) == sound && has_one_sound(letters))
    }

    /// The inside of a class that holds the letters whose spelling is `wanted`.
    fn class(&self, wanted: impl Fn(&[u8]) -> bool) -> String {
        let members: Vec<char> = self.0.iter().filter(|e| wanted(&e.1)).map(|e| e.0).collect();
        let mut class = String::new();
        for run in members.chunk_by(|&a, &b| u32::from(a) + 1 == u32::from(b)) {
            match *run {
                [first, _, .., last] => class.extend([first, '-', last]),
                _ => class.extend(run),
            }
        }
        class
    }
}
