//! `WordList`: which lines have one of many words, within a few edits.
//!
//! A line passes up to three tests, each dearer than the one before. First, `K` edits cannot touch
//! all of `K + 1` pieces of a word, so the line must have one piece unchanged, which a regex finds:
//! within one edit of `Holmes`, there is `Hol` or `mes`. Then `lanes` gives a lower bound on the
//! edits for every word. Last, where that bound is low enough but may not be exact, `word` gives
//! the true number.

use std::collections::HashMap;
use std::fmt;
use std::ops::{ControlFlow, Range};

use super::lanes::{Block, LANES, WIDTH, symbol};
use super::word::{Case, Word};
use super::{Error, checked};
use crate::bytes::{Regex, RegexBuilder};

/// In bytes. Shorter pieces are in so many lines that looking for them saves nothing.
const SHORTEST_PIECE: usize = 3;

/// Many words, each to be found with up to the same number of edits.
///
/// A word occurs in a line exactly if the pattern of [`search`](super::search) matches there. No
/// automaton is built for it, so memory grows only with the length of the list. Lines end at `\n`,
/// and the text need not be UTF-8.
///
/// ```
/// use starlift::fuzzy::WordList;
///
/// let names = WordList::new(["Holmes", "Watson", "Lestrade"], 1)?;
/// let text = "nobody\nWatsen met Holmes\n";
/// let line = names.find_line(text).unwrap();
/// assert_eq!(&text[line.clone()], "Watsen met Holmes");
/// assert_eq!(names.distances(&text[line]), [(0, 0), (1, 1)]);
/// # Ok::<(), starlift::fuzzy::Error>(())
/// ```
#[derive(Clone)]
pub struct WordList {
    words: Vec<Word>,
    blocks: Vec<Block>,
    edits: usize,
    pieces: Option<Regex>,
}

impl WordList {
    /// A list in which a change of case is an edit.
    ///
    /// # Errors
    ///
    /// Past [`MAX_EDITS`](super::MAX_EDITS) or [`MAX_CHARS`](super::MAX_CHARS).
    pub fn new(
        words: impl IntoIterator<Item = impl AsRef<str>>,
        edits: usize,
    ) -> Result<WordList, Error> {
        WordList::build(words, edits, Case::Sensitive)
    }

    /// A list in which a change of case is free, as with the flag `i`.
    ///
    /// ```
    /// let list = starlift::fuzzy::WordList::case_insensitive(["Шерлок"], 1)?;
    /// assert_eq!(list.distances("ШЕРЛАК"), [(0, 1)]);
    /// # Ok::<(), starlift::fuzzy::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`WordList::new`].
    pub fn case_insensitive(
        words: impl IntoIterator<Item = impl AsRef<str>>,
        edits: usize,
    ) -> Result<WordList, Error> {
        WordList::build(words, edits, Case::Insensitive)
    }

    fn build(
        words: impl IntoIterator<Item = impl AsRef<str>>,
        edits: usize,
        case: Case,
    ) -> Result<WordList, Error> {
        checked("", edits)?;
        let spelled = words.into_iter().map(|word| checked(word.as_ref(), edits));
        let spelled = spelled.collect::<Result<Vec<_>, _>>()?;
        let mut forms = HashMap::new();
        for &c in spelled.iter().flatten() {
            forms.entry(c).or_insert_with(|| case.forms(c));
        }
        let word = |chars: &Vec<char>| Word::new(chars.iter().map(|c| &forms[c][..]));
        let words = Vec::from_iter(spelled.iter().map(word));
        let blocks = words.chunks(LANES).map(Block::new).collect();
        Ok(WordList { words, blocks, edits, pieces: pieces(&spelled, edits, case) })
    }

    /// The first line of `text` in which a word occurs, without its `\n`. What follows the last `\n`
    /// is a line too, even if it is empty.
    pub fn find_line(&self, text: impl AsRef<[u8]>) -> Option<Range<usize>> {
        self.scan(text.as_ref(), &mut |line, _, _| ControlFlow::Break(line)).break_value()
    }

    /// For each word that occurs in `text`, in the order of the list: its index, and the fewest edits
    /// with which it does.
    pub fn distances(&self, text: impl AsRef<[u8]>) -> Vec<(usize, usize)> {
        let mut found = Vec::new();
        let _ = self.scan(text.as_ref(), &mut |_, index, edits| {
            match found.binary_search_by_key(&index, |&(index, _)| index) {
                Ok(known) => found[known].1 = edits.min(found[known].1),
                Err(place) => found.insert(place, (index, edits)),
            }
            ControlFlow::Continue(())
        });
        found
    }

    /// Calls `found` with each line, each word in it, and its edits.
    fn scan(&self, text: &[u8], found: &mut Visit<'_>) -> ControlFlow<Range<usize>> {
        let (mut at, mut buffer) = (0, Vec::new());
        while at <= text.len() {
            // Skip to the start of the next line that has a piece.
            if let Some(pieces) = &self.pieces {
                let Some(piece) = pieces.find_at(text, at) else { break };
                let before = text[at..piece.start()].iter().rposition(|&byte| byte == b'\n');
                at += before.map_or(0, |end| end + 1);
            }
            let end = at + text[at..].iter().take_while(|&&byte| byte != b'\n').count();
            let line = &text[at..end];
            let is_ascii = line.is_ascii();
            if !is_ascii {
                buffer.clear();
                buffer.extend(line.utf8_chunks().flat_map(|it| it.valid().chars()).map(symbol));
            }
            for (block, first) in self.blocks.iter().zip((0..).step_by(LANES)) {
                let bounds = block.distances(if is_ascii { line } else { &buffer });
                if bounds.into_iter().fold(i16::MAX, i16::min) as usize > self.edits {
                    continue;
                }
                for (index, bound) in (first..self.words.len()).zip(bounds) {
                    let (word, mut edits) = (&self.words[index], bound as usize);
                    if edits <= self.edits && !(is_ascii && word.len <= WIDTH) {
                        edits = word.distance(line);
                    }
                    if edits <= self.edits {
                        found(at..end, index, edits)?;
                    }
                }
            }
            at = end + 1;
        }
        ControlFlow::Continue(())
    }
}

type Visit<'v> = dyn FnMut(Range<usize>, usize, usize) -> ControlFlow<Range<usize>> + 'v;

impl fmt::Debug for WordList {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("WordList")
            .field("words", &self.words.len())
            .field("edits", &self.edits)
            .finish_non_exhaustive()
    }
}

/// Finds the `edits + 1` pieces of each word. `None` if one is too short, or they are too many.
fn pieces(words: &[Vec<char>], edits: usize, case: Case) -> Option<Regex> {
    let mut pieces = Vec::new();
    for word in words {
        let cut = |index: usize| index * word.len() / (edits + 1);
        for index in 0..=edits {
            let piece = String::from_iter(&word[cut(index)..cut(index + 1)]);
            pieces.push((piece.len() >= SHORTEST_PIECE).then(|| crate::escape(&piece))?);
        }
    }
    RegexBuilder::new(&pieces.join("|")).case_insensitive(case == Case::Insensitive).build().ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A search takes one pass over a line for each block, and no more memory than those have.
    #[test]
    fn the_passes_grow_with_the_words_and_not_with_the_edits() {
        for (count, edits) in [(16, 1), (96, 2), (1600, 3)] {
            let list = WordList::new((0..count).map(|n| format!("word {n}")), edits).unwrap();
            assert_eq!(list.blocks.len(), count / LANES);
        }
    }

    #[test]
    fn the_lanes_leave_few_long_words_to_be_checked_alone() {
        let words = Vec::from_iter((1..320_u64).step_by(2).map(|n| {
            format!(
                "{:016x}{:016x}",
                n.wrapping_mul(0x9E37_79B9_7F4A_7C15),
                n.wrapping_mul(!0 / 97)
            )
        }));
        let list = WordList::new(&words, 3).unwrap();
        let bounds = list.blocks.iter().flat_map(|block| block.distances(words[7].as_bytes()));
        assert_eq!(bounds.filter(|&edits| edits <= 3).count(), 1);
    }

    #[test]
    fn pieces_are_used_only_if_all_are_long_enough() {
        let has_pieces = |words: &[&str]| WordList::new(words, 1).unwrap().pieces.is_some();
        assert!(has_pieces(&["Holmes", "福尔"]) && !has_pieces(&["Holmes", "Adler"]));
    }
}
