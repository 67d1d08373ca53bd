//! Myers's algorithm (see `word`) for many words at once, each in a 16-bit lane of a vector.
//!
//! A lane cuts two corners. Of a longer word it has only the middle 16 characters, and it cannot
//! tell apart the characters beyond ASCII that share a `symbol`. Either can only save edits, so its
//! result is a lower bound. For a short word and a line of ASCII it is exact.

use super::word::Word;

/// Enough to fill two 128-bit vectors. Each step depends on the one before, so the processor works
/// on one vector while it waits for the other.
pub(super) const LANES: usize = 16;
/// The characters that a lane holds.
pub(super) const WIDTH: usize = u16::BITS as usize;

/// ASCII stands for itself, and all other characters share the remaining bytes.
pub(super) fn symbol(c: char) -> u8 {
    let code = u32::from(c);
    if c.is_ascii() { code as u8 } else { (code ^ code >> 7) as u8 | 0x80 }
}

/// Up to [`LANES`] words. Each ends at the top bit of its lane, so that one shift reads the last
/// row of them all: `ab` has bits 14 and 15. The unused bits below match every symbol, and so stay
/// at no edits, as the row above a table does.
#[derive(Clone, Debug)]
pub(super) struct Block {
    /// For each symbol, the rows that have it.
    equal: Box<[[u16; LANES]; 256]>,
    /// The rows that belong to the word, and their number.
    rows: [u16; LANES],
    lens: [i16; LANES],
}

impl Block {
    pub(super) fn new(words: &[Word]) -> Block {
        let (mut rows, mut lens) = ([u16::MAX; LANES], [WIDTH as i16; LANES]);
        for (lane, word) in words.iter().enumerate() {
            let len = word.len.min(WIDTH);
            (rows[lane], lens[lane]) = (!u16::MAX.unbounded_shr(len as u32), len as i16);
        }
        let mut equal = Box::new([rows.map(|rows| !rows); 256]);
        for (lane, word) in words.iter().enumerate() {
            for &(c, places) in &word.places {
                equal[usize::from(symbol(c))][lane] |= match word.len.checked_sub(WIDTH) {
                    Some(spare) => (places >> (spare / 2)) as u16,
                    None => (places << (WIDTH - word.len)) as u16,
                };
            }
        }
        Block { equal, rows, lens }
    }

    /// For each lane, the fewest edits with which it occurs in `symbols`.
    // Inlined, it may lose its vectors.
    #[inline(never)]
    pub(super) fn distances(&self, symbols: &[u8]) -> [i16; LANES] {
        let (mut rises, mut falls) = (self.rows, [0_u16; LANES]);
        let (mut edits, mut fewest) = (self.lens, self.lens);
        for &symbol in symbols {
            let equal = &self.equal[usize::from(symbol)];
            // The step of `Word::distance`, without a branch, so that the compiler vectorizes it.
            for lane in 0..LANES {
                let (equal, rise, fall) = (equal[lane], rises[lane], falls[lane]);
                let same = ((equal & rise).wrapping_add(rise) ^ rise) | equal | fall;
                let (grows, shrinks) = (fall | !(same | rise), rise & same);
                edits[lane] += (grows >> (WIDTH - 1)) as i16 - (shrinks >> (WIDTH - 1)) as i16;
                (rises[lane], falls[lane]) =
                    (shrinks << 1 | !(same | grows << 1), grows << 1 & same);
                fewest[lane] = fewest[lane].min(edits[lane]);
            }
        }
        fewest
    }
}
