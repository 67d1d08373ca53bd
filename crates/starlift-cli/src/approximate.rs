//! The flags `--fuzzy` and `--sounds-like`, which turn plain text into a pattern.

use anyhow::Result;
use starlift::fuzzy;

use crate::grep::Extent;

/// In bytes. Shorter pieces are in so many lines that the automaton alone is faster.
const SHORTEST_CLUE: usize = 3;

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

    /// The pattern that `text` stands for, or `None` if neither flag was given.
    pub fn pattern(self, text: &str, extent: Extent) -> Result<Option<String>> {
        Ok(match (self.fuzzy, extent) {
            (Some(edits), Extent::Any) => Some(fuzzy::search(text, edits)?),
            (Some(edits), Extent::Line) => Some(fuzzy::within(text, edits)?),
            (Some(edits), Extent::Word) => {
                let (before, after) = (edge(text.chars(), edits), edge(text.chars().rev(), edits));
                Some(format!("{before}{}{after}", fuzzy::within(text, edits)?))
            }
            (None, _) => self.sounds_like.then(|| fuzzy::sounds_like(text)).transpose()?,
        })
    }

    /// The same flag with each smaller number of edits, from 0 up.
    pub fn with_fewer_edits(self) -> impl Iterator<Item = Approximate> {
        (0..self.fuzzy.unwrap_or(0)).map(move |edits| Approximate { fuzzy: Some(edits), ..self })
    }

    /// Pieces of `text`, one of which is in each fuzzy match: K edits cannot touch all of K + 1.
    /// Looking for them first spares most lines the automaton, whose states are costly to build.
    pub fn clues(self, text: &str) -> Vec<String> {
        let text: Vec<char> = text.chars().collect();
        let count = self.fuzzy.map_or(0, |edits| edits + 1);
        let piece =
            |i| String::from_iter(&text[i * text.len() / count..(i + 1) * text.len() / count]);
        let pieces: Vec<String> = (0..count).map(piece).collect();
        let selective = count > 1 && pieces.iter().all(|piece| piece.len() >= SHORTEST_CLUE);
        if selective { pieces } else { Vec::new() }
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
