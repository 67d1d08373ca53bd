//! Myers's algorithm (see `word`) for many words at once, each in a 16-bit lane of a vector.
//!
//! A lane has the middle 16 characters of a longer word, and takes some characters beyond ASCII for
//! each other. Either can only save edits, so its result is a lower bound. For a short word and a
//! line of ASCII it is exact.

use super::word::Word;

/// Two vectors of the narrowest kind. A step waits for the one before, and two fill that time.
pub(super) const LANES: usize = 16;
/// The characters that a lane holds.
pub(super) const WIDTH: usize = u16::BITS as usize;

/// ASCII stands for itself, and all other characters share the remaining bytes.
pub(super) fn symbol(c: char) -> u8 {
    let code = u32::from(c);
    if c.is_ascii() { code as u8 } else { (code ^ code >> 7) as u8 | 0x80 }
}

/// Up to [`LANES`] words. Each ends at the top of its lane. The rows below a short word match every
/// symbol, and so stay at no edits, as the row above a table does.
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
