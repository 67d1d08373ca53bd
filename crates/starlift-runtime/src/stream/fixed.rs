//! The stream kernels for a constant filter: two chunk sizes, and none for AVX-512.

use core::ops::Range;

use super::Stream;
use crate::ahead::Machine;
use crate::{Batch, Kernels, Starts};

impl Stream {
    /// [`Stream::fill`], for the stream of `M`.
    #[inline(always)]
    pub(crate) fn fill_fixed<M: Machine>(
        kernels: Kernels,
        text: &[u8],
        range: Range<usize>,
        batch: &mut Batch,
    ) {
        match kernels.isa() {
            #[cfg(target_arch = "x86_64")]
            // SAFETY: a `Kernels` exists only for a family that the processor has.
            crate::Isa::Avx2 | crate::Isa::Avx512 => unsafe { wide::<M>(text, range, batch) },
            _ => plain::<M>(text, range, batch),
        }
    }
}

/// Few x86-64 processors lack AVX2, so they get the smallest code that will do.
#[cfg(target_arch = "x86_64")]
#[cold]
fn plain<M: Machine>(text: &[u8], range: Range<usize>, batch: &mut Batch) {
    if let Starts::Stream(_) = M::FILTER.starts {
        batch.fill_each(range, |at| crate::ahead::may_start::<M>(text, at));
    }
}

#[cfg(not(target_arch = "x86_64"))]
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

    let Starts::Stream(stream) = &M::FILTER.starts else { return };
    // SAFETY: the whole program is built with these lanes.
    unsafe { stream.run::<lanes::Bytes, u64, 3>(text, range.start, range.end, batch) }
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
fn wide<M: Machine>(text: &[u8], Range { start, end }: Range<usize>, batch: &mut Batch) {
    use super::avx2::{Bytes, Words};

    let Starts::Stream(stream) = &M::FILTER.starts else { return };
    // SAFETY: this function has the extensions of these lanes.
    unsafe {
        if text.len() - start < 128 || end - start <= 64 {
            stream.run::<Bytes, u64, 2>(text, start, end, batch);
        } else {
            stream.run::<Bytes, Words, 2>(text, start, end, batch);
        }
    }
}
