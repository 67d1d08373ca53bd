//! Runs a constant filter on a short line in one step, with AVX2.

use super::machine::Machine;
use crate::line::Line;
use crate::{Filter, Isa, Kernels, Starts};

/// A bit for each position that passes the filter of `M`, if `text` and the processor are fit.
#[inline(always)]
pub(super) fn candidates<M: Machine>(text: &[u8]) -> Option<u128> {
    let fits = Line::LENGTHS.contains(&text.len()) && Kernels::best().isa() >= Isa::Avx2;
    // SAFETY: the processor has the extensions.
    fits.then(|| unsafe { filter::<M>(text) })
}

/// # Safety
///
/// The processor has AVX2, BMI1, BMI2 and POPCNT.
#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
fn filter<M: Machine>(text: &[u8]) -> u128 {
    let line = Line::new(text);
    // A bit for each position, the end of the text included.
    let mut possible = u128::MAX >> (Filter::SHORT - 1 - text.len());
    if let Some(gate) = &M::FILTER.gate {
        // SAFETY: this function has AVX2.
        let hits = possible & unsafe { gate.window.line_avx2(&line) };
        if hits == 0 {
            return 0;
        }
        possible = M::FILTER.within_reach(gate, text, hits);
    }
    // SAFETY: this function has AVX2.
    unsafe {
        match &M::FILTER.starts {
            Starts::Window(window) => possible & window.line_avx2(&line),
            Starts::MaskFilter(filter) => possible & filter.line_avx2(&line),
            _ => possible,
        }
    }
}
