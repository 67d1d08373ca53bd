//! Filters a short line in one step, with AVX2. The line is first copied into zeros by a fixed
//! number of overlapping moves, so nothing branches on its length, which no predictor could guess.

use super::Machine;
use crate::window::MAX_SPAN;
use crate::{Filter, Isa, Kernels, Starts, mask_filter, window};

/// The bytes in one move, and so in the shortest line.
const PIECE: usize = 16;

/// A text of under [`Filter::SHORT`] bytes, with zeros after it.
#[repr(align(32))]
pub(crate) struct Line {
    pub(crate) bytes: [u8; Filter::SHORT + MAX_SPAN],
    pub(crate) len: usize,
}

/// A bit for each position that passes the filter of `M`, if `text` and the processor are fit.
#[inline(always)]
pub(super) fn candidates<M: Machine>(text: &[u8]) -> Option<u128> {
    let fits = (PIECE..Filter::SHORT).contains(&text.len()) && Kernels::best().isa() >= Isa::Avx2;
    // SAFETY: the processor has the extensions.
    fits.then(|| unsafe { filter::<M>(text) })
}

#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
fn filter<M: Machine>(text: &[u8]) -> u128 {
    assert!((PIECE..Filter::SHORT).contains(&text.len()));
    let mut line = Line { bytes: [0; _], len: text.len() };
    for piece in 0..Filter::SHORT / PIECE {
        let at = (PIECE * piece).min(text.len() - PIECE);
        line.bytes[at..at + PIECE].copy_from_slice(&text[at..at + PIECE]);
    }
    let mut possible = u128::MAX >> (Filter::SHORT - 1 - text.len());
    if let Some(gate) = &M::FILTER.gate {
        // SAFETY: this function has AVX2.
        let hits = possible & unsafe { window::fixed::line::<M, true>(&line) };
        if hits == 0 {
            return 0;
        }
        possible = u128::MAX >> hits.leading_zeros();
        if !matches!(M::FILTER.starts, Starts::MaskFilter(_)) {
            possible &= u128::MAX
                << crate::Segment::earliest_start(
                    &gate.reach,
                    text,
                    0,
                    hits.trailing_zeros() as usize,
                );
        }
    }
    // SAFETY: this function has AVX2.
    possible
        & unsafe { window::fixed::line::<M, false>(&line) & mask_filter::fixed::line::<M>(&line) }
}
