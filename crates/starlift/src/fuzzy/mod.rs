//! Patterns for approximate search: the text within a few edits of a word, and the words that
//! sound like a name.
//!
//! Each function returns an ordinary pattern. Give it to [`Regex`](crate::Regex),
//! [`bytes::Regex`](crate::bytes::Regex), a set or a builder, or make it part of a larger pattern:
//! it is one group that captures nothing.
//!
//! ```
//! use starlift::{Regex, fuzzy};
//!
//! let holmes = Regex::new(&fuzzy::search("Sherlock", 2)?)?;
//! assert_eq!(holmes.find("Mr. Sherrlok Holmes").unwrap().as_str(), "Sherrlok");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! The automaton of many such patterns together is huge. For a list of words, use [`WordList`].
//!
//! An edit inserts, deletes or replaces one Unicode character. What it brings in is matched by `.`,
//! so it is a line break only with the flag `s`. With the flag `i`, a change of case is free.

mod lanes;
mod levenshtein;
mod list;
mod word;

use std::fmt;

use levenshtein::Ends;
pub use list::WordList;

/// The most edits that [`search`], [`within`] and [`WordList`] allow. A later release may raise it.
pub const MAX_EDITS: usize = 3;

/// The most characters in a word of [`search`], [`within`] and [`WordList`]. A later release may
/// raise it.
pub const MAX_CHARS: usize = 128;

/// A pattern that finds `word` in a text, allowing up to `edits` edits.
///
/// It matches in exactly the texts in which [`within`] does, but does not spend edits on the text
/// around the word: a match begins and ends with characters that it shares with the word. Of such
/// matches at the leftmost place, it is one with the fewest edits. If `edits` is enough to delete
/// the whole word, the pattern also matches the empty string.
///
/// ```
/// use starlift::{Regex, fuzzy};
///
/// let regex = Regex::new(&fuzzy::search("colour", 1)?)?;
/// let found: Vec<_> = regex.find_iter("a colour, a color, dolour").map(|m| m.as_str()).collect();
/// assert_eq!(found, ["colour", "color", "olour"]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// Past [`MAX_EDITS`] or [`MAX_CHARS`].
pub fn search(word: &str, edits: usize) -> Result<String, Error> {
    Ok(levenshtein::pattern(&checked(word, edits)?, edits, Ends::Trimmed))
}

/// A pattern for exactly the strings within `edits` edits of `word`. Use it between anchors or word
/// boundaries, since on its own it takes in neighbouring characters as insertions.
///
/// ```
/// use starlift::{Regex, fuzzy};
///
/// let regex = Regex::new(&format!("^{}$", fuzzy::within("café", 1)?))?;
/// assert!(regex.is_match("cafe") && regex.is_match("cafés"));
/// assert!(!regex.is_match("cafes"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// Past [`MAX_EDITS`] or [`MAX_CHARS`].
pub fn within(word: &str, edits: usize) -> Result<String, Error> {
    Ok(levenshtein::pattern(&checked(word, edits)?, edits, Ends::Whole))
}

/// A pattern that finds the words with the American Soundex code of `name`, in any case, with or
/// without accents, apostrophes and hyphens. A name of several words finds as many words in a row,
/// each with its own code. This needs the Cargo feature `sounds-like`, which is on by default.
///
/// ```
/// use starlift::{Regex, fuzzy};
///
/// let regex = Regex::new(&fuzzy::sounds_like("Smith")?)?;
/// let found: Vec<_> = regex.find_iter("Smyth, Smithers, Smithe").map(|m| m.as_str()).collect();
/// assert_eq!(found, ["Smyth", "Smithe"]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// If a word of the name has no Latin letter.
#[cfg(feature = "sounds-like")]
pub fn sounds_like(name: &str) -> Result<String, Error> {
    let mut words: Vec<&str> = name.split_whitespace().collect();
    if words.is_empty() {
        words.push(name);
    }
    let patterns = words.into_iter().map(starlift_text::internal::soundex_pattern);
    let patterns = patterns.collect::<Result<Vec<_>, _>>().map_err(|e| Error(Cause::NoCode(e)))?;
    // The classes hold both cases, and folding them would add letters of other sounds.
    Ok(format!(r"(?-i:\b{}\b)", patterns.join(r"[.,]?[\t\x20\u{A0}]+")))
}

fn checked(word: &str, edits: usize) -> Result<Vec<char>, Error> {
    let length = word.chars().count();
    if edits > MAX_EDITS {
        Err(Error(Cause::TooManyEdits(edits)))
    } else if length > MAX_CHARS {
        Err(Error(Cause::TooLong(length)))
    } else {
        Ok(word.chars().collect())
    }
}

/// Why there is no pattern for a word.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(Cause);

#[derive(Clone, Debug, PartialEq, Eq)]
enum Cause {
    TooManyEdits(usize),
    TooLong(usize),
    #[cfg(feature = "sounds-like")]
    NoCode(starlift_text::Error),
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Cause::TooManyEdits(edits) => {
                write!(f, "fuzzy search allows at most {MAX_EDITS} edits, not {edits}")
            }
            Cause::TooLong(length) => write!(
                f,
                "fuzzy search allows a word of at most {MAX_CHARS} characters, not {length}; \
                 search for a part of it"
            ),
            #[cfg(feature = "sounds-like")]
            Cause::NoCode(error) => error.fmt(f),
        }
    }
}

impl std::error::Error for Error {}
