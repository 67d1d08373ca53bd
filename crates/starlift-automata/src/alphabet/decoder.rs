//! Finds the symbol of a character by walking a trie of its UTF-8 bytes, which also checks the encoding.
//! That takes one load a byte and no call, so generated code does it in line.
//!
//! The trie is rows of 64 entries, indexed by the low six bits of a byte. An entry below
//! [`Decoder::FIRST_ROW`] is a symbol, and any other counts rows from there. Row 0 is for the lead byte,
//! and has only rows. Each entry that is a row names one that exists, which generated code relies on.

use starlift_runtime::aot::Symbols;

use super::partition::END;

const NONE: u16 = Symbols::NONE as u16;
/// For each length of encoding from two bytes up: its first lead byte, their number, and its least code.
const LENGTHS: [(u8, u32, u32); 3] = [(0xC0, 32, 0x80), (0xE0, 16, 0x800), (0xF0, 8, 0x1_0000)];

/// The symbol of each character.
#[derive(Clone, Debug)]
pub struct Decoder {
    rows: Box<[Row]>,
}

type Row = [u16; 64];

impl Decoder {
    /// The entry that names row 0.
    pub const FIRST_ROW: u16 = 0xC0;

    /// From the first code of each range, with its symbol.
    pub(super) fn new(ranges: &[(u32, u8)]) -> Decoder {
        let mut builder = Builder { ranges, rows: vec![[NONE; 64]; 2], uniform: Vec::new() };
        let malformed = Decoder::FIRST_ROW + 1;
        builder.rows[0].fill(malformed);
        for (depth, (first_lead, leads, least)) in (1..).zip(LENGTHS) {
            builder.ranges = ranges;
            for lead in 0..leads {
                let entry = builder.node(lead << (6 * depth), depth, least);
                let place = usize::from(first_lead % 64) + lead as usize;
                builder.rows[0][place] = if entry == NONE { malformed } else { entry };
            }
        }
        Decoder { rows: builder.rows.into() }
    }

    /// The symbol of the character whose second byte is at `at`, and where the last byte that was read is.
    #[inline]
    pub fn read(&self, text: &[u8], mut at: usize) -> (u8, usize) {
        let mut entry = self.rows[0][usize::from(text[at - 1] % 64)];
        loop {
            let row = &self.rows[usize::from(entry - Decoder::FIRST_ROW)];
            entry = row.get(usize::from(text[at] ^ 0x80)).copied().unwrap_or(NONE);
            if entry < Decoder::FIRST_ROW {
                return (entry as u8, at);
            }
            if at + 1 == text.len() {
                return (Symbols::NONE, at);
            }
            at += 1;
        }
    }

    /// The rows, one after another.
    pub fn entries(&self) -> &[u16] {
        self.rows.as_flattened()
    }
}

struct Builder<'r> {
    /// Those that do not end before the latest code that was asked for.
    ranges: &'r [(u32, u8)],
    rows: Vec<Row>,
    /// The entries for blocks that have one symbol throughout, by that symbol and their depth.
    uniform: Vec<((u8, u32), u16)>,
}

impl Builder<'_> {
    /// The entry for the codes from `first` on that `depth` more bytes can spell. Those below `least`
    /// have a shorter encoding, and so are malformed. Calls must come in the order of their codes.
    fn node(&mut self, first: u32, depth: u32, least: u32) -> u16 {
        let end = first + (1 << (6 * depth));
        if end <= least || first >= END {
            return NONE;
        }
        let symbol = self.symbol_of(first);
        let is_uniform = first >= least && self.ranges.get(1).is_none_or(|next| next.0 >= end);
        if is_uniform && symbol == Symbols::NONE {
            return NONE;
        }
        if let Some(known) =
            self.uniform.iter().find(|known| is_uniform && known.0 == (symbol, depth))
        {
            return known.1;
        }
        let mut row = [NONE; 64];
        for (entry, index) in row.iter_mut().zip(0..) {
            *entry = match depth {
                1 => self.symbol_of(first + index).into(),
                _ => self.node(first + (index << (6 * (depth - 1))), depth - 1, least),
            };
        }
        // Unicode has 17,408 blocks of 64, so the number fits.
        let entry = Decoder::FIRST_ROW + self.rows.len() as u16;
        self.rows.push(row);
        self.uniform.extend(is_uniform.then_some(((symbol, depth), entry)));
        entry
    }

    #[inline]
    fn symbol_of(&mut self, code: u32) -> u8 {
        while self.ranges.get(1).is_some_and(|next| next.0 <= code) {
            self.ranges = &self.ranges[1..];
        }
        self.ranges[0].1
    }
}
