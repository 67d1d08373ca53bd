//! The flags `--fuzzy` and `--sounds-like`, which turn plain text into a pattern.

use anyhow::Result;
use starlift::fuzzy;

use crate::grep::{Extent, Lines, Pattern};

/// A lone word with fewer bytes than this for each edit, and for one more, has a small automaton and
/// no pieces worth looking for. Its pattern is then faster than a list.
const SHORT_WORD: usize = 3;

/// The two flags, to flatten into a subcommand's arguments.
#[derive(Clone, Copy, Debug, clap::Args)]
pub struct Approximate {
    /// Match plain text with up to K edits of one character each (0 to 3)
    #[arg(long, value_name = "K", value_parser = parse_edits)]
    fuzzy: Option<usize>,
    /// Match the words that have the Soundex code of a name
    #[arg(long, conflicts_with = "fuzzy")]
    sounds_like: bool,
}

impl Approximate {
    /// Whether either flag was given.
    pub fn is_given(self) -> bool {
        self.fuzzy.is_some() || self.sounds_like
    }

    /// The flag as it is typed.
    pub fn flag(self) -> Option<String> {
        self.fuzzy
            .map(|edits| format!("--fuzzy={edits}"))
            .or(self.sounds_like.then(|| "--sounds-like".into()))
    }

    /// The pattern that `text` stands for, or `None` if neither flag was given.
    pub fn pattern(self, text: &str, extent: Extent) -> Result<Option<String>> {
        Ok(match self.fuzzy {
            Some(edits) => Some(within_edits(text, edits, extent)?),
            None => self.sounds_like.then(|| fuzzy::sounds_like(text)).transpose()?,
        })
    }

    /// The same flag with each smaller number of edits, from 0 up.
    pub fn with_fewer_edits(self) -> impl Iterator<Item = Approximate> {
        (0..self.fuzzy.unwrap_or(0)).map(move |edits| Approximate { fuzzy: Some(edits), ..self })
    }

    /// What the lines of a pattern file are, if without these flags they would be `otherwise`.
    pub fn lines(self, otherwise: Lines) -> Lines {
        if self.is_given() { Lines::Words } else { otherwise }
    }

    /// The same flag with no edits, whose patterns cost nothing to make.
    pub fn without_edits(self) -> Approximate {
        Approximate { fuzzy: self.fuzzy.map(|_| 0), ..self }
    }

    /// The number of edits, if these words are best searched for as a list and not as one regex.
    pub fn edits_of_list(self, words: &[Pattern]) -> Option<usize> {
        let edits = self.fuzzy.filter(|&edits| edits > 0)?;
        let is_short = matches!(words, [word] if word.typed.len() < SHORT_WORD * (edits + 1));
        let has_line_end = words.iter().any(|word| word.typed.contains(['\r', '\n']));
        (!is_short && !has_line_end).then_some(edits)
    }
}

/// The pattern that `--fuzzy` makes of `text`.
pub fn within_edits(text: &str, edits: usize, extent: Extent) -> Result<String, fuzzy::Error> {
    match extent {
        Extent::Any => fuzzy::search(text, edits),
        Extent::Line => fuzzy::within(text, edits),
        Extent::Word => {
            let (before, after) = (edge(text.chars(), edits), edge(text.chars().rev(), edits));
            Ok(format!("{before}{}{after}", fuzzy::within(text, edits)?))
        }
    }
}

/// Keeps a match of whole words from spending spare edits on the punctuation beside it. That loses
/// no line if the text has more letters at this end than the edits can delete.
fn edge(inwards: impl Iterator<Item = char>, edits: usize) -> &'static str {
    let letters = inwards.take_while(|c| c.is_alphabetic() || c.is_ascii_digit()).count();
    if letters > edits { r"\b" } else { "" }
}

fn parse_edits(text: &str) -> Result<usize, String> {
    let most = fuzzy::MAX_EDITS;
    let edits = text.parse().ok().filter(|&edits| edits <= most);
    edits.ok_or(format!("give a number of edits from 0 to {most}, as in --fuzzy 1 colour"))
}
