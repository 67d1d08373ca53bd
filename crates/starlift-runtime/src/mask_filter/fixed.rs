//! The mask filter kernels for a constant filter: one chunk size, and none for AVX-512.

use core::ops::Range;

use super::MaskFilter;
use crate::aot::Machine;
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
use crate::aot::line::Line;
use crate::{Batch, Kernels, Starts};

impl MaskFilter {
    /// [`MaskFilter::fill`], for the mask filter of `M`.
    #[inline(always)]
    pub(crate) fn fill_fixed<M: Machine>(
        kernels: Kernels,
        text: &[u8],
        range: Range<usize>,
        batch: &mut Batch,
    ) {
        match kernels.isa() {
            #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
            // SAFETY: a `Kernels` exists only for a family that the processor has.
            crate::Isa::Avx2 | crate::Isa::Avx512 => unsafe { wide::<M>(text, range, batch) },
            _ => plain::<M>(text, range, batch),
        }
    }
}

/// The positions of a line that pass the mask filter of `M`. The caller needs AVX2.
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
#[inline(always)]
pub(crate) unsafe fn line<M: Machine>(line: &Line) -> u128 {
    use core::mem::MaybeUninit;

    use super::avx2::Bytes;
    use super::{Aligned, Classify, MAX_CLASSES, WORDS, markers};

    let Starts::MaskFilter(mask_filter) = &M::FILTER.starts else { return !0 };
    let (text, real) = (&line.bytes[..128], !(u128::MAX >> line.len));
    let mut masks = Aligned([const { [const { MaybeUninit::uninit() }; WORDS] }; MAX_CLASSES]);
    // SAFETY: the caller vouches for the extensions. Two words of each mask are written, then read.
    let [last, first] = unsafe {
        let general = usize::from(!Bytes::is_ascii(text));
        let masks = &mut masks.0[..mask_filter.class_counts[general]];
        for (classes, masks) in mask_filter.groups.iter().zip(masks.chunks_mut(8)) {
            Bytes::classify(classes, text, 2, masks);
        }
        // The padding is in no class.
        for mask in &mut *masks {
            *mask[0].assume_init_mut() &= real as u64;
            *mask[1].assume_init_mut() &= (real >> 64) as u64;
        }
        markers::run::<u64, 2>(&mask_filter.programs[general], &*masks)
    };
    (u128::from(first) << 64 | u128::from(last)).reverse_bits()
}

/// Few x86-64 processors lack AVX2, so they get the smallest code that will do.
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
#[cold]
fn plain<M: Machine>(text: &[u8], range: Range<usize>, batch: &mut Batch) {
    if let Starts::MaskFilter(_) = M::FILTER.starts {
        batch.fill_each(range, |at| crate::aot::may_start::<M>(text, at));
    }
}

#[cfg(not(all(target_arch = "x86_64", target_feature = "sse2")))]
#[inline(never)]
fn plain<M: Machine>(text: &[u8], range: Range<usize>, batch: &mut Batch) {
    #[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
    use super::neon as lanes;
    #[cfg(not(all(
        target_arch = "aarch64",
        target_feature = "neon",
        target_endian = "little"
    )))]
    use super::portable as lanes;

    let Starts::MaskFilter(mask_filter) = &M::FILTER.starts else { return };
    // SAFETY: the whole program is built with these lanes.
    unsafe { mask_filter.run::<lanes::Bytes, u64, 3>(text, range.start, range.end, batch) }
}

#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
fn wide<M: Machine>(text: &[u8], Range { start, end }: Range<usize>, batch: &mut Batch) {
    use super::avx2::{Bytes, Words};

    let Starts::MaskFilter(mask_filter) = &M::FILTER.starts else { return };
    // SAFETY: this function has the extensions of these lanes.
    unsafe {
        // A gate opens short stretches.
        if M::FILTER.gate.is_some() {
            mask_filter.run::<Bytes, u64, 2>(text, start, end, batch);
        } else {
            mask_filter.run::<Bytes, Words, 2>(text, start, end, batch);
        }
    }
}
