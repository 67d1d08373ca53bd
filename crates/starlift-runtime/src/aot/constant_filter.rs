//! A copy of the kernels for each generated pattern. Its filter is a constant, so the copy is small.
//!
//! Each function takes the filter from `M` again, and not from its arguments, so that the optimizer sees it.

use core::marker::PhantomData;
use core::ops::Range;

use super::machine::Machine;
use crate::kernel_set::KernelSet;
use crate::mask_filter::MaskFilter;
use crate::window::Window;
use crate::{Batch, Filter, Gate, Starts};

#[inline(always)]
pub(super) fn kernels<M: Machine>() -> impl KernelSet {
    PhantomData::<M>
}

impl<M: Machine> KernelSet for PhantomData<M> {
    #[inline(always)]
    fn window(self, _: &Window, text: &[u8], range: Range<usize>, words: usize, to: &mut Batch) {
        fill_window::<M, false>(text, range, words, to);
    }

    #[inline(always)]
    fn gate(self, _: &Window, text: &[u8], range: Range<usize>, words: usize, to: &mut Batch) {
        fill_window::<M, true>(text, range, words, to);
    }

    #[inline(always)]
    fn mask_filter(
        self,
        _: &MaskFilter,
        text: &[u8],
        range: Range<usize>,
        _: usize,
        to: &mut Batch,
    ) {
        #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
        if has_avx2() {
            // SAFETY: the processor has the extensions.
            return unsafe { masks_avx2::<M>(text, range, to) };
        }
        masks_baseline::<M>(text, range, to);
    }
}

#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
#[inline(always)]
fn has_avx2() -> bool {
    crate::Kernels::best().isa() >= crate::Isa::Avx2
}

/// The gate's window, or else that of the starts.
#[inline(always)]
fn window<M: Machine, const GATE: bool>() -> Option<&'static Window> {
    match M::FILTER {
        Filter { gate: Some(Gate { window, .. }), .. } if GATE => Some(window),
        Filter { starts: Starts::Window(window), .. } if !GATE => Some(window),
        _ => None,
    }
}

#[inline(always)]
fn fill_window<M: Machine, const GATE: bool>(
    text: &[u8],
    range: Range<usize>,
    words: usize,
    to: &mut Batch,
) {
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    if has_avx2() {
        // SAFETY: the processor has the extensions.
        return unsafe { window_avx2::<M, GATE>(text, range, words, to) };
    }
    window_baseline::<M, GATE>(text, range, words, to);
}

/// # Safety
///
/// The processor has AVX2, BMI1, BMI2 and POPCNT.
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
fn window_avx2<M: Machine, const GATE: bool>(
    text: &[u8],
    range: Range<usize>,
    words: usize,
    to: &mut Batch,
) {
    let Some(window) = window::<M, GATE>() else { return };
    // SAFETY: this function has the extensions.
    unsafe { window.fill_avx2(text, range, words, to) }
}

#[cfg_attr(all(target_arch = "x86_64", target_feature = "sse2"), cold)]
#[inline(never)]
fn window_baseline<M: Machine, const GATE: bool>(
    text: &[u8],
    range: Range<usize>,
    words: usize,
    to: &mut Batch,
) {
    let Some(window) = window::<M, GATE>() else { return };
    window.fill_baseline(text, range, words, to);
}

/// # Safety
///
/// The processor has AVX2, BMI1, BMI2 and POPCNT.
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
fn masks_avx2<M: Machine>(text: &[u8], range: Range<usize>, to: &mut Batch) {
    let Starts::MaskFilter(filter) = &M::FILTER.starts else { return };
    // SAFETY: this function has the extensions.
    unsafe { filter.fill_avx2(text, range, M::FILTER.gate.is_some(), to) }
}

/// Few x86-64 processors lack AVX2, so they get the smallest code that will do: a test of the first byte.
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
#[cold]
fn masks_baseline<M: Machine>(text: &[u8], range: Range<usize>, to: &mut Batch) {
    if let Starts::MaskFilter(_) = M::FILTER.starts {
        to.fill_each(range, |at| super::machine::may_start::<M>(text, at));
    }
}

#[cfg(not(all(target_arch = "x86_64", target_feature = "sse2")))]
#[inline(never)]
fn masks_baseline<M: Machine>(text: &[u8], range: Range<usize>, to: &mut Batch) {
    let Starts::MaskFilter(filter) = &M::FILTER.starts else { return };
    filter.fill_baseline(text, range, to);
}
