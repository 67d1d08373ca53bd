//! The symbols of a textbook automaton.
//!
//! The classes of a pattern cut the characters into blocks, such that no class tells two characters
//! of one block apart. Each block is a symbol, and is coded as one byte. The compiler's passes,
//! which read bytes, then build automata over characters without knowing it.

use std::collections::HashSet;

use starlift_runtime::ByteSet;
use starlift_syntax::internal::{ByteRanges, CharSet};

use crate::{Error, signs};

/// What an automaton reads. A byte is handled as the character with the same code.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unit {
    Char,
    Byte,
}

impl Unit {
    pub fn split(self, text: &str) -> Vec<char> {
        match self {
            Unit::Char => text.chars().collect(),
            Unit::Byte => text.bytes().map(char::from).collect(),
        }
    }

    pub fn join(self, units: impl Iterator<Item = char>) -> Vec<u8> {
        match self {
            Unit::Char => units.collect::<String>().into_bytes(),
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
}

impl Alphabet {
    /// Each byte as itself.
    pub fn bytes() -> Alphabet {
        let blocks = ('\0'..='\u{FF}').map(|c| CharSet::from_ranges([(c, c)])).collect();
        Alphabet { unit: Unit::Byte, blocks, names: Vec::new() }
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
        Ok(Alphabet { unit: Unit::Char, blocks, names: Vec::new() })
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
