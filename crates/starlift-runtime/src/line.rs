//! A short text, copied into zeros so that a kernel can read whole vectors of it.

/// The positions in a line: two words of a mask.
const POSITIONS: usize = 128;
/// The bytes in one move, and so in the shortest line.
const PIECE: usize = 16;
/// The zeros after the last position, which are as many as a window can reach across.
pub(crate) const PADDING: usize = 32;

/// A text whose length is in [`Line::LENGTHS`], with zeros after it.
#[repr(align(32))]
pub(crate) struct Line {
    pub(crate) bytes: [u8; POSITIONS + PADDING],
    pub(crate) len: usize,
}

impl Line {
    pub(crate) const LENGTHS: core::ops::Range<usize> = PIECE..POSITIONS;

    /// Copies by a fixed number of overlapping moves, so nothing branches on the length, which no
    /// predictor could guess.
    #[inline(always)]
    pub(crate) fn new(text: &[u8]) -> Line {
        assert!(Line::LENGTHS.contains(&text.len()));
        let mut line = Line { bytes: [0; _], len: text.len() };
        for piece in 0..POSITIONS / PIECE {
            let at = (PIECE * piece).min(text.len() - PIECE);
            line.bytes[at..at + PIECE].copy_from_slice(&text[at..at + PIECE]);
        }
        line
    }
}
