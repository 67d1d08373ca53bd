//! The words with one Soundex code, as a pattern. Such a word is its first letter and then, for
//! each digit: more letters that sound like the last, perhaps vowels, and a letter of that digit.
//! The vowels are required where a digit repeats. After three digits any letters may follow.
//!
//! The classes come from the function that spells words for the code, so the two agree on accents.
//! Each class holds the letters that lead from one state of the coding to another. So a ligature of
//! two sounds, as `ﬁ` or `ﬂ`, gets a branch of its own, which passes over a state.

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
    let digits = Vec::from_iter(code[1..].iter().copied().filter(|&digit| digit != b'0'));
    let language = Language { digits, alphabet: Alphabet::new() };
    let initial = State { written: 0, previous: digit_of(code[0]) };
    let branches = language.states(0).filter_map(|state| {
        let first = language.alphabet.class(|letters| {
            letters[0] == code[0] && language.after(initial, &letters[1..]) == Some(state)
        });
        (!first.is_empty()).then(|| format!("[{first}]{}", language.rest(state)))
    });
    Ok(either(branches))
}

/// How far the coding of a word has come.
#[derive(Clone, Copy, PartialEq, Eq)]
struct State {
    /// How many digits it has.
    written: usize,
    /// The digit that would not be written again, since no vowel has followed it.
    previous: Option<u8>,
}

/// The words of one code.
struct Language {
    /// Without the zeros that fill it up.
    digits: Vec<u8>,
    alphabet: Alphabet,
}

impl Language {
    /// Where `letters` lead. `None` if they give another code.
    fn after(&self, mut state: State, letters: &[u8]) -> Option<State> {
        for &letter in letters.iter().filter(|&&letter| Sound::of(letter) != Sound::Silent) {
            let digit = digit_of(letter).filter(|_| state.written < DIGITS);
            if digit.is_some() && digit != state.previous {
                self.digits.get(state.written).filter(|&&next| Some(next) == digit)?;
                state.written += 1;
            }
            state.previous = digit.filter(|_| state.written < DIGITS);
        }
        Some(state)
    }

    /// Every state with at least so many digits, and some that no word reaches.
    fn states(&self, fewest: usize) -> impl Iterator<Item = State> {
        let previous = || (b'1'..=b'6').map(Some).chain([None]);
        (fewest..=self.digits.len())
            .flat_map(move |written| previous().map(move |previous| State { written, previous }))
    }

    /// A pattern for one letter that leads from `from` to `to`, if any does.
    fn step(&self, from: State, to: State) -> Option<String> {
        let class = self.alphabet.class(|letters| self.after(from, letters) == Some(to));
        (!class.is_empty()).then(|| format!("{JOINER}[{class}]"))
    }

    /// A pattern for the rest of a word, from `state` on.
    fn rest(&self, state: State) -> String {
        let stay = |state| {
            let letter = self.step(state, state).expect("H changes no state");
            format!("(?:{letter}|[{ACCENTS}])*")
        };
        let parted = State { previous: None, ..state };
        let vowel = self.step(state, parted).filter(|_| state != parted);
        let gap = vowel.map(|vowel| vowel + &stay(parted));
        if state.written == self.digits.len() {
            return stay(state) + &gap.map_or(String::new(), |gap| format!("(?:{gap})?"));
        }
        let branches = self.states(state.written + 1).filter_map(|next| {
            let parted = gap.as_ref().and_then(|gap| Some((gap, self.step(parted, next)?)));
            let way = match (self.step(state, next), parted) {
                (None, None) => return None,
                (Some(direct), Some((gap, step))) if direct == step => format!("(?:{gap})?{step}"),
                (direct, parted) => either(
                    parted.map(|(gap, step)| format!("{gap}{step}")).into_iter().chain(direct),
                ),
            };
            Some(way + &self.rest(next))
        });
        stay(state) + &either(branches)
    }
}

fn digit_of(letter: u8) -> Option<u8> {
    if let Sound::Digit(digit) = Sound::of(letter) { Some(digit) } else { None }
}

fn either(branches: impl Iterator<Item = String>) -> String {
    match &Vec::from_iter(branches)[..] {
        [only] => only.clone(),
        several => format!("(?:{})", several.join("|")),
    }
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
