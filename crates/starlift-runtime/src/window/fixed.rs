//! The window kernels for a constant filter. The optimizer keeps one variant for each instruction
//! set, with the offsets in its instructions.

use super::{Range, Window};
use crate::aot::Machine;
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
use crate::aot::line::Line;
use crate::{Batch, Filter, Gate, Kernels, Starts};

/// The gate's window, or else that of the starts.
#[inline(always)]
fn window<M: Machine, const GATE: bool>() -> Option<&'static Window> {
    match M::FILTER {
        Filter { gate: Some(Gate { window, .. }), .. } if GATE => Some(window),
        Filter { starts: Starts::Window(window), .. } if !GATE => Some(window),
        _ => None,
    }
}

impl Window {
    /// [`Window::fill`], for one of the windows of `M`.
    #[inline(always)]
    pub(crate) fn fill_fixed<M: Machine, const GATE: bool>(
        kernels: Kernels,
        text: &[u8],
        range: Range,
        words: usize,
        batch: &mut Batch,
    ) {
        match kernels.isa() {
            #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
            // SAFETY: a `Kernels` exists only for a family that the processor has.
            crate::Isa::Avx2 | crate::Isa::Avx512 => unsafe {
                wide::<M, GATE>(text, range, words, batch);
            },
            _ => plain::<M, GATE>(text, range, words, batch),
        }
    }
}

/// The positions of a line that pass one of the windows of `M`. The caller needs AVX2.
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
#[inline(always)]
pub(crate) unsafe fn line<M: Machine, const GATE: bool>(line: &Line) -> u128 {
    use super::{Lanes, MAX_PROBES, avx2, load};

    let Some(window) = window::<M, GATE>() else { return !0 };
    let mut passed = [0; 2];
    for group in window.groups() {
        for (index, word) in passed.iter_mut().enumerate() {
            let text = line.bytes[64 * index..][..64 + super::MAX_SPAN].as_ptr();
            // SAFETY: the caller vouches for the lanes, and the slice holds every window.
            *word |= unsafe {
                match window.only_equalities {
                    true => avx2::Equal::block(&load::<_, MAX_PROBES>(group)[..group.len()], text),
                    false => {
                        avx2::Lookup::block(&load::<_, MAX_PROBES>(group)[..group.len()], text)
                    }
                }
            };
        }
    }
    u128::from(passed[1]) << 64 | u128::from(passed[0])
}

/// Few x86-64 processors lack AVX2, so they get the smallest code that will do.
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
#[cold]
fn plain<M: Machine, const GATE: bool>(text: &[u8], range: Range, _: usize, to: &mut Batch) {
    let Some(window) = window::<M, GATE>() else { return };
    to.fill_each(range, |at| {
        let allowed = |probe: &super::Probe| {
            probe.table[usize::from(text.get(at + probe.offset).copied().unwrap_or(0))]
        };
        window.groups().any(|group| group.iter().fold(!0, |left, probe| left & allowed(probe)) != 0)
    });
}

#[cfg(not(all(target_arch = "x86_64", target_feature = "sse2")))]
#[inline(never)]
fn plain<M: Machine, const GATE: bool>(text: &[u8], range: Range, words: usize, to: &mut Batch) {
    #[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
    use super::neon as lanes;
    #[cfg(not(all(
        target_arch = "aarch64",
        target_feature = "neon",
        target_endian = "little"
    )))]
    use super::portable as lanes;

    let Some(window) = window::<M, GATE>() else { return };
    // SAFETY: the whole program is built with these lanes.
    unsafe {
        match window.only_equalities {
            true => window.run::<lanes::Equal>(text, range, words, to),
            false => window.run::<lanes::Lookup>(text, range, words, to),
        }
    }
}

#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
fn wide<M: Machine, const GATE: bool>(text: &[u8], range: Range, words: usize, to: &mut Batch) {
    let Some(window) = window::<M, GATE>() else { return };
    // SAFETY: this function has the extensions of these lanes.
    unsafe {
        match window.only_equalities {
            true => window.run::<super::avx2::Equal>(text, range, words, to),
            false => window.run::<super::avx2::Lookup>(text, range, words, to),
        }
    }
}
