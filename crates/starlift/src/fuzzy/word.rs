//! The fewest edits with which one word occurs in a text, by Myers's bit-vector algorithm.
//!
//! In the table of edit distances, with a row for each character of the word and a column for each of
//! the text, neighbors differ by at most one. So a column is two bit masks: the rows where it rises,
//! and those where it falls. One addition carries a match down a run of rises, which gives the next
//! column in a few instructions.
//!
//! For the word `ab` and the text `xab`, the columns are (1, 2) at first, then (1, 2), (0, 1) and
//! (1, 0). The last row holds the fewest edits for a match that ends there, so the answer is its
//! least value. The row above the table is all zeros, because a match may start anywhere.

use starlift_syntax::internal::{Class, Config, HirKind, parse};

/// Whether a change of case is an edit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Case {
    Sensitive,
    Insensitive,
}

impl Case {
    /// The characters that `c` stands for, as it would in a pattern.
    pub(super) fn forms(self, c: char) -> Vec<char> {
        let config = Config { case_insensitive: true, ..Config::default() };
        let folded = (self == Case::Insensitive)
            .then(|| parse(&format!(r"\x{{{:X}}}", u32::from(c)), &config).ok());
        match folded.flatten().map(|parsed| parsed.hir.into_kind()) {
            Some(HirKind::Class(Class::Unicode(set))) => set.chars().collect(),
            _ => vec![c],
        }
    }
}

/// Each row of the table is a bit of a `u128`.
const _: () = assert!(super::MAX_CHARS <= u128::BITS as usize);

#[derive(Clone, Debug)]
pub(super) struct Word {
    /// In order, each character that the word has, with a bit for each place where it does.
    pub(super) places: Vec<(char, u128)>,
    /// In characters.
    pub(super) len: usize,
}

impl Word {
    /// From the forms of each character.
    pub(super) fn new<'f>(forms: impl ExactSizeIterator<Item = &'f [char]>) -> Word {
        let (len, mut places) = (forms.len(), Vec::new());
        for (place, forms) in forms.enumerate() {
            places.extend(forms.iter().map(|&c| (c, 1_u128 << place)));
        }
        places.sort_unstable();
        places.dedup_by(|next, kept| {
            kept.1 |= if next.0 == kept.0 { next.1 } else { 0 };
            next.0 == kept.0
        });
        Word { places, len }
    }

    /// The fewest edits that turn the word into a part of `line` that is valid UTF-8.
    pub(super) fn distance(&self, line: &[u8]) -> usize {
        let Some(last) = self.len.checked_sub(1) else { return 0 };
        let mut fewest = self.len;
        for chunk in line.utf8_chunks() {
            let (mut rises, mut falls, mut edits) = (u128::MAX, 0, self.len);
            for c in chunk.valid().chars() {
                let found = self.places.binary_search_by_key(&c, |&(c, _)| c);
                let equal = found.map_or(0, |index| self.places[index].1);
                // `same` has the rows whose new value equals the one diagonally above and before
                // it. That holds where the characters are equal, where the old column falls, and
                // down a run of rises from an equal character, which is the run that the carry
                // crosses.
                let same = ((equal & rises).wrapping_add(rises) ^ rises) | equal | falls;
                // The rows that are one more, or one less, than in the old column.
                let (grows, shrinks) = (falls | !(same | rises), rises & same);
                edits = edits + (grows >> last & 1) as usize - (shrinks >> last & 1) as usize;
                // A row's step from the row above depends on how that row changed, hence the
                // shifts. They bring in a zero, since the row above the table never changes.
                (rises, falls) = (shrinks << 1 | !(same | grows << 1), grows << 1 & same);
                fewest = fewest.min(edits);
            }
        }
        fewest
    }
}
