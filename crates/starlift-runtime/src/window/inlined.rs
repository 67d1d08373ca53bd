//! The window kernels in a form that is inlined into its caller. If the window is a constant there, the
//! optimizer keeps one variant, with the offsets in its instructions.

use super::{Range, Window};
use crate::Batch;

#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
impl Window {
    /// [`Window::fill`] with AVX2.
    ///
    /// # Safety
    ///
    /// The caller must have the extensions of [`Isa::Avx2`](crate::Isa::Avx2).
    #[inline(always)]
    pub(crate) unsafe fn fill_avx2(&self, text: &[u8], range: Range, words: usize, to: &mut Batch) {
        // SAFETY: the caller vouches for the lanes.
        unsafe {
            match self.only_equalities {
                true => self.mark::<super::avx2::Equal>(text, range, words, to),
                false => self.mark::<super::avx2::Lookup>(text, range, words, to),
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
        use super::avx2::{Equal, Lookup};
        use super::{Lanes, MAX_PROBES, MAX_SPAN, load};

        const { assert!(MAX_SPAN <= crate::line::PADDING) };
        let mut passed = [0; 2];
        for group in self.groups() {
            for (index, word) in passed.iter_mut().enumerate() {
                let text = line.bytes[64 * index..][..64 + MAX_SPAN].as_ptr();
                // SAFETY: the caller vouches for the lanes, and the slice holds every window.
                *word |= unsafe {
                    match self.only_equalities {
                        true => Equal::block(&load::<_, MAX_PROBES>(group)[..group.len()], text),
                        false => Lookup::block(&load::<_, MAX_PROBES>(group)[..group.len()], text),
                    }
                };
            }
        }
        u128::from(passed[1]) << 64 | u128::from(passed[0])
    }

    /// [`Window::fill`] without AVX2. Few x86-64 processors lack it, so they get the smallest code that will do.
    #[inline(always)]
    pub(crate) fn fill_baseline(&self, text: &[u8], range: Range, _: usize, to: &mut Batch) {
        to.fill_each(range, |at| {
            let allowed = |probe: &super::Probe| {
                probe.table[usize::from(text.get(at + probe.offset).copied().unwrap_or(0))]
            };
            self.groups()
                .any(|group| group.iter().fold(!0, |left, probe| left & allowed(probe)) != 0)
        });
    }
}

#[cfg(not(all(target_arch = "x86_64", target_feature = "sse2")))]
impl Window {
    /// [`Window::fill`] with the instructions that the whole program is built with.
    #[inline(always)]
    pub(crate) fn fill_baseline(&self, text: &[u8], range: Range, words: usize, to: &mut Batch) {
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
        unsafe {
            match self.only_equalities {
                true => self.mark::<lanes::Equal>(text, range, words, to),
                false => self.mark::<lanes::Lookup>(text, range, words, to),
            }
        }
    }
}
