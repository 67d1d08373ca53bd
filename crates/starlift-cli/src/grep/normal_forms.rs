//! Notices text that looks like a match but is spelled in another Unicode form: `é` can be one
//! character (composed, NFC), or `e` and a combining accent (decomposed, NFD).
//!
//! Normalizing all text would be slow. So the pattern's own accented letters are written the other
//! way, and only the lines that hold such a spelling are normalized and searched again.

use std::collections::BTreeSet;
use std::sync::OnceLock;

use starlift::bytes::Regex;
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use super::line_ends::without_line_end;
use super::matcher::lines_with;
use super::{Pattern, Rules};

const DECOMPOSED: &str = "nothing matched, but the text has a match in decomposed form (NFD), \
    with accents as separate characters; convert the text to NFC, or the pattern to NFD";
const COMPOSED: &str = "nothing matched, but the text has a match in composed form (NFC), where \
    the pattern has accents as separate characters; convert the pattern to NFC";

#[derive(Debug)]
pub struct OtherForm {
    spellings: Regex,
    /// Set when there is no more need to look.
    note: OnceLock<Option<&'static str>>,
}

impl OtherForm {
    /// `None` if the patterns can be spelled in only one way.
    pub fn new(patterns: &[Pattern], rules: Rules) -> Option<OtherForm> {
        let mut spellings = BTreeSet::new();
        for pattern in patterns.iter().filter(|pattern| !pattern.typed.is_ascii()) {
            let letters =
                BTreeSet::from_iter(pattern.typed.nfc().filter(|letter| !letter.is_ascii()));
            for letter in letters.into_iter().filter(|&letter| !is_combining_mark(letter)) {
                let (composed, decomposed) = (letter.to_string(), String::from_iter(letter.nfd()));
                if composed != decomposed {
                    let is_composed = pattern.typed.contains(letter);
                    spellings.extend(pattern.typed.contains(&decomposed).then_some(composed));
                    spellings.extend(is_composed.then_some(decomposed));
                }
            }
        }
        Some(OtherForm { spellings: rules.any_of(spellings.iter())?, note: OnceLock::new() })
    }

    /// Looks through lines that do not match as they are.
    pub fn look(&self, text: &[u8], is_match: impl Fn(&[u8]) -> bool) {
        if self.note.get().is_some() {
            return;
        }
        let note = lines_with(&self.spellings, text, 0).find_map(|line| {
            let line = String::from_utf8_lossy(without_line_end(&text[line]));
            let forms = [(line.nfc().collect(), DECOMPOSED), (line.nfd().collect(), COMPOSED)];
            let helps = |(form, _): &(String, _)| *form != line && is_match(form.as_bytes());
            forms.into_iter().find(helps).map(|(_, note)| note)
        });
        if note.is_some() {
            self.note.get_or_init(|| note);
        }
    }

    /// Stops looking, since something has matched.
    pub fn give_up(&self) {
        self.note.get_or_init(|| None);
    }

    pub fn note(&self) -> Option<&'static str> {
        *self.note.get()?
    }
}
