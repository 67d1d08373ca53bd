//! The symbols of a textbook automaton.
//!
//! The classes of a pattern cut the characters into blocks, such that no class tells two characters
//! of one block apart. Each block is a symbol, and is coded as one byte. The compiler's passes,
//! which read bytes, then build automata over characters without knowing it.

use std::collections::HashSet;

use starlift_runtime::ByteSet;
use starlift_syntax::internal::{ByteRanges, CharSet};

use crate::{Error, signs};

/// What an automaton reads. A byte is handled as the character with the same code, and a word as a
/// character for private use.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unit {
    Char,
    Byte,
    Word,
}

const FIRST_WORD: char = '\u{F0000}';

impl Unit {
    pub fn noun(self) -> &'static str {
        match self {
            Unit::Char => "character",
            Unit::Byte => "byte",
            Unit::Word => "word",
        }
    }

    pub fn join(self, units: impl Iterator<Item = char>) -> Vec<u8> {
        match self {
            Unit::Char | Unit::Word => units.collect::<String>().into_bytes(),
            Unit::Byte => units.map(|unit| unit as u8).collect(),
        }
    }
}

/// Whether a label is to be read back by a program, and so must say that it is about bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Spelling {
    Short,
    Exact,
}

#[derive(Clone, Debug)]
pub struct Alphabet {
    pub unit: Unit,
    /// Disjoint, and together everything.
    pub blocks: Vec<CharSet>,
    /// Classes that the user named, such as `\p{Greek}`, for use in labels.
    pub names: Vec<(String, CharSet)>,
    /// If the unit is words, the word of each symbol but the last, which is any other word.
    pub words: Vec<String>,
    /// The symbols that a typed automaton has labels for, even if no edge reads them.
    pub declared: ByteSet,
}

impl Alphabet {
    /// Each byte as itself.
    pub fn bytes() -> Alphabet {
        let blocks = ('\0'..='\u{FF}').map(|c| CharSet::from_ranges([(c, c)])).collect();
        Alphabet::new(Unit::Byte, blocks)
    }

    /// A symbol for each of at most 255 words.
    pub fn of_words(words: Vec<String>) -> Alphabet {
        let codes = (FIRST_WORD..).take(words.len()).map(|c| (c, c));
        let others = CharSet::from_ranges(codes.clone()).complement();
        let blocks = codes.map(|code| CharSet::from_ranges([code])).chain([others]).collect();
        Alphabet { words, ..Alphabet::new(Unit::Word, blocks) }
    }

    fn new(unit: Unit, blocks: Vec<CharSet>) -> Alphabet {
        Alphabet { unit, blocks, names: Vec::new(), words: Vec::new(), declared: ByteSet::EMPTY }
    }

    /// The fewest symbols such that each of `sets` is a union of some.
    pub fn separating(sets: impl IntoIterator<Item = CharSet>) -> Result<Alphabet, Error> {
        let mut blocks = vec![CharSet::default().complement()];
        for set in sets.into_iter().collect::<HashSet<_>>() {
            let outside = set.complement();
            let halves =
                blocks.iter().flat_map(|b| [b.intersection(&set), b.intersection(&outside)]);
            blocks = halves.filter(|half| !half.is_empty()).collect();
            if blocks.len() > 256 {
                return Err(Error::new(
                    "a textbook automaton can tell at most 256 kinds of character apart, and this \
                     needs more; try a part of the pattern, or the search automaton",
                ));
            }
        }
        // The block of "everything else" reads best last.
        blocks.sort_by_key(|block| (block.contains(char::MAX), block.ranges()[0].0));
        Ok(Alphabet::new(Unit::Char, blocks))
    }

    /// The symbols of `text`, each with its bytes.
    pub fn read<'t>(&self, mut text: &'t str) -> Vec<(u8, &'t [u8])> {
        match self.unit {
            Unit::Byte => text.as_bytes().chunks(1).map(|byte| (byte[0], byte)).collect(),
            Unit::Char => {
                let bytes = |at: usize, c: char| &text.as_bytes()[at..at + c.len_utf8()];
                text.char_indices().map(|(at, c)| (self.symbol_of(c), bytes(at, c))).collect()
            }
            Unit::Word => std::iter::from_fn(|| self.next_word(&mut text)).collect(),
        }
    }

    /// Spaces and commas part the words, but a known word may have spaces of its own.
    fn next_word<'t>(&self, text: &mut &'t str) -> Option<(u8, &'t [u8])> {
        let is_gap = |c: char| c.is_whitespace() || c == ',';
        let rest = Some(text.trim_start_matches(is_gap)).filter(|rest| !rest.is_empty())?;
        let fits = |word: &str| {
            rest.strip_prefix(word).is_some_and(|r| r.chars().next().is_none_or(is_gap))
        };
        let known = self.words.iter().enumerate().filter(|(_, word)| fits(word));
        let (symbol, len) = match known.max_by_key(|(_, word)| word.len()) {
            Some((symbol, word)) => (symbol, word.len()),
            None => (self.words.len(), rest.find(is_gap).unwrap_or(rest.len())),
        };
        *text = &rest[len..];
        Some((symbol as u8, &rest.as_bytes()[..len]))
    }

    pub fn word(&self, symbol: u8) -> &str {
        &self.words[usize::from(symbol)]
    }

    pub fn symbols(&self) -> impl Iterator<Item = u8> + use<> {
        (0..=u8::MAX).take(self.blocks.len())
    }

    pub fn symbol_of(&self, unit: char) -> u8 {
        self.blocks.iter().position(|block| block.contains(unit)).expect("blocks cover all") as u8
    }

    /// The symbols of a set that is a union of blocks.
    pub fn symbols_in(&self, set: &CharSet) -> ByteSet {
        self.symbols().filter(|&symbol| set.contains(self.first(symbol))).collect()
    }

    pub fn first(&self, symbol: u8) -> char {
        self.blocks[usize::from(symbol)].ranges()[0].0
    }

    pub fn members(&self, symbols: ByteSet) -> CharSet {
        let blocks = symbols.iter().map(|symbol| self.blocks[usize::from(symbol)].ranges());
        CharSet::from_ranges(blocks.flatten().copied())
    }

    /// A pattern for `symbols` that cannot be taken for `ε`, a comment or a separator.
    pub fn label(&self, symbols: ByteSet, spelling: Spelling) -> String {
        let text = match self.unit {
            Unit::Char => self.members(symbols).describe(&self.names),
            Unit::Byte => ByteRanges::from_ranges(symbols.ranges()).to_string(),
            Unit::Word => {
                return symbols.iter().map(|s| self.word(s)).collect::<Vec<_>>().join(", ");
            }
        };
        match text.as_str() {
            _ if spelling == Spelling::Exact
                && self.unit == Unit::Byte
                && (!symbols.is_subset(ByteSet::ASCII) || text.starts_with("[^")) =>
            {
                format!("(?-u:{text})")
            }
            "." => r"[^\n]".into(),
            _ if signs::is_epsilon(&text) || signs::may_mean_epsilon(&text) => format!("[{text}]"),
            _ => text,
        }
    }
}
