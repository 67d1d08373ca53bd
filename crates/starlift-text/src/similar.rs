//! How much of one text another has, by word shingles.
//!
//! A shingle is a run of `k` words in a row. The measure is Broder's containment: the share of the
//! first text's distinct shingles that the second also has. It is not symmetric, so a paragraph
//! that was copied from a book scores 100%. Time is O(kn), with a hash table of shingles.
//!
//! A word is a run of letters and digits, which may hold apostrophes. Case, punctuation, spacing
//! and Unicode's ways of writing one character do not count. Chinese and Japanese are written
//! without spaces, so each of their characters is a word.

use std::collections::{HashMap, HashSet};
use std::num::NonZeroUsize;
use std::ops::Range;

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

/// What two texts share.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Similarity {
    shingles: usize,
    shared: usize,
    passages: Vec<Passage>,
}

/// A run of words that both texts have.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Passage {
    /// Its bytes in the first text.
    pub first: Range<usize>,
    /// Its bytes in the second.
    pub second: Range<usize>,
}

impl Similarity {
    /// The number of distinct shingles in the first text, which is at least 1.
    pub fn shingles(&self) -> usize {
        self.shingles
    }

    /// How many of those the second text has.
    pub fn shared(&self) -> usize {
        self.shared
    }

    /// The passages that hold the shared shingles, in the order of the first text.
    pub fn passages(&self) -> &[Passage] {
        &self.passages
    }
}

/// Compares two texts by their shingles of `k` words.
///
/// `None` if `first` has fewer than `k` words, and so no shingle.
///
/// ```
/// let (essay, source) = ("So, to be or not?", "To be, or not to be");
/// let found = starlift_text::similar::similarity(essay, source, 3.try_into()?).unwrap();
/// assert_eq!((found.shared(), found.shingles()), (2, 3));
/// assert_eq!(&essay[found.passages()[0].first.clone()], "to be or not");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn similarity(first: &str, second: &str, k: NonZeroUsize) -> Option<Similarity> {
    let (k, mut numbers) = (k.get(), HashMap::new());
    let (a, b) = (Words::of(first, &mut numbers), Words::of(second, &mut numbers));
    if a.numbers.len() < k {
        return None;
    }
    // Backwards, so that the earliest place of a shingle is the one that stays.
    let places: HashMap<_, _> =
        b.numbers.windows(k).enumerate().rev().map(|(j, s)| (s, j)).collect();
    let distinct: HashSet<_> = a.numbers.windows(k).collect();
    let shared = distinct.iter().filter(|&shingle| places.contains_key(shingle)).count();

    let (mut passages, mut i) = (Vec::new(), 0);
    while let Some(shingle) = a.numbers.get(i..i + k) {
        if let Some(&j) = places.get(shingle) {
            let pairs = a.numbers[i..].iter().zip(&b.numbers[j..]);
            let length = pairs.take_while(|(x, y)| x == y).count();
            passages.push(Passage { first: a.bytes(i, length), second: b.bytes(j, length) });
            // On to the first shingle that does not lie inside this passage.
            i += length - k;
        }
        i += 1;
    }
    Some(Similarity { shingles: distinct.len(), shared, passages })
}

/// The words of a text. Words that count as equal have the same number.
struct Words {
    numbers: Vec<usize>,
    spans: Vec<Range<usize>>,
}

const APOSTROPHES: [char; 3] = ['\'', '’', 'ʼ'];

impl Words {
    fn of(text: &str, known: &mut HashMap<String, usize>) -> Words {
        let spans = spans(text);
        let number = |span: &Range<usize>| {
            let letters = text[span.clone()].nfkc().filter(|c| !APOSTROPHES.contains(c));
            // By way of upper case, so that ß equals ss and ς equals σ.
            let folded = letters.flat_map(char::to_uppercase).flat_map(char::to_lowercase);
            let next = known.len();
            *known.entry(folded.collect()).or_insert(next)
        };
        Words { numbers: spans.iter().map(number).collect(), spans }
    }

    fn bytes(&self, first: usize, count: usize) -> Range<usize> {
        self.spans[first].start..self.spans[first + count - 1].end
    }
}

fn spans(text: &str) -> Vec<Range<usize>> {
    let stands_alone = |c| matches!(c, '\u{3040}'..='\u{9FFF}' | '\u{20000}'..='\u{3FFFF}');
    let mut spans: Vec<Range<usize>> = Vec::new();
    for (at, c) in text.char_indices().filter(|&(_, c)| c.is_alphanumeric() || is_combining_mark(c))
    {
        let continues = |word: &Range<usize>| {
            let gap = &text[word.end..at];
            let touches = gap.is_empty() || gap.strip_prefix(APOSTROPHES) == Some("");
            let apart = stands_alone(c) || text[word.start..].starts_with(stands_alone);
            touches && (is_combining_mark(c) || !apart)
        };
        match spans.last_mut() {
            Some(word) if continues(word) => word.end = at + c.len_utf8(),
            _ => spans.push(at..at + c.len_utf8()),
        }
    }
    spans
}
