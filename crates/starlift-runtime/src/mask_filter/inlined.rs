//! The mask filter kernels in a form that is inlined into a caller where the filter is a constant. They
//! have one chunk size, and none is for AVX-512.

use core::ops::Range;

use super::MaskFilter;
use crate::Batch;

#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
impl MaskFilter {
    /// [`MaskFilter::fill`] with AVX2. `behind_gate` asks for short chunks, as a gate opens short stretches.
    ///
    /// # Safety
    ///
    /// The caller must have the extensions of [`Isa::Avx2`](crate::Isa::Avx2).
    #[inline(always)]
    pub(crate) unsafe fn fill_avx2(
        &self,
        text: &[u8],
        Range { start, end }: Range<usize>,
        behind_gate: bool,
        to: &mut Batch,
    ) {
        use super::avx2::{Bytes, Words};

        // SAFETY: the caller vouches for the extensions.
        unsafe {
            match behind_gate {
                true => self.mark_chunk::<Bytes, u64, 2>(text, start, end, to),
                false => self.mark_chunk::<Bytes, Words, 2>(text, start, end, to),
            }
        }
    }

    /// The positions of `line` that pass.
    ///
    /// # Safety
    ///
    /// The caller must have the extensions of [`Isa::Avx2`](crate::Isa::Avx2).
    #[inline(always)]
    pub(crate) unsafe fn line_avx2(&self, line: &crate::line::Line) -> u128 {
        use core::mem::MaybeUninit;

        use super::avx2::Bytes;
        use super::{Aligned, Classify, MAX_CLASSES, WORDS, markers};

        let (text, real) = (&line.bytes[..128], !(u128::MAX >> line.len));
        let mut masks = Aligned([const { [const { MaybeUninit::uninit() }; WORDS] }; MAX_CLASSES]);
        // SAFETY: the caller vouches for the extensions. Two words of each mask are written, then read.
        let [last, first] = unsafe {
            let general = usize::from(!Bytes::is_ascii(text));
            let masks = &mut masks.0[..self.class_counts[general]];
            for (classes, masks) in self.groups.iter().zip(masks.chunks_mut(8)) {
                Bytes::classify(classes, text, 2, masks);
            }
            // The padding is in no class.
            for mask in &mut *masks {
                *mask[0].assume_init_mut() &= real as u64;
                *mask[1].assume_init_mut() &= (real >> 64) as u64;
            }
            markers::evaluate::<u64, 2>(&self.programs[general], &*masks)
        };
        (u128::from(first) << 64 | u128::from(last)).reverse_bits()
    }
}

#[cfg(not(all(target_arch = "x86_64", target_feature = "sse2")))]
impl MaskFilter {
    /// [`MaskFilter::fill`] with the instructions that the whole program is built with.
    #[inline(always)]
    pub(crate) fn fill_baseline(&self, text: &[u8], range: Range<usize>, to: &mut Batch) {
        #[cfg(all(
            target_arch = "aarch64",
            target_feature = "neon",
            target_endian = "little"
        ))]
        use super::neon as lanes;
        #[cfg(not(all(
            target_arch = "aarch64",
            target_feature = "neon",
            target_endian = "little"
        )))]
        use super::portable as lanes;

        // SAFETY: the whole program is built with these lanes.
        unsafe { self.mark_chunk::<lanes::Bytes, u64, 3>(text, range.start, range.end, to) }
    }
}
