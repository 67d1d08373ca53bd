//! The first hit of a window, for a search that wants one match and expects it soon.

#[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
use super::neon;
use super::{Lanes, Window, load, portable};
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
use super::{avx2, avx512};
use crate::Kernels;
use crate::isa::dispatch;

/// Beyond this, the aligned and unrolled loop of [`Window::fill`] has earned its setup.
const NEARBY: usize = 960;

impl Window {
    /// The first position from `at` on that passes the probes of a single group, or else how far it
    /// has looked: under a kilobyte, and not to the end of the text. Unlike [`Window::fill`], it
    /// has nothing to set up and leaves its loop only once.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn nearby(&self, kernels: Kernels, text: &[u8], at: usize) -> Result<usize, usize> {
        let window = self;
        dispatch!(
            kernels,
            fn(window: &Window, text: &[u8], at: usize) -> Result<usize, usize>,
            portable: window.first::<portable::Equal, portable::Lookup>(text, at),
            neon: window.first::<neon::Equal, neon::Lookup>(text, at),
            avx2: window.first::<avx2::Equal, avx2::Lookup>(text, at),
            avx512: window.first::<avx512::Equal, avx512::Lookup<true>>(text, at),
        )
    }

    /// `nearby` with the kernel `E` if every probe is a comparison, and else `L`.
    ///
    /// There are loops for two probes and for four only. Repeating a probe changes nothing, and
    /// leaving one out only passes more.
    ///
    /// # Safety
    ///
    /// The processor must have the extensions of `E` and of `L`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    unsafe fn first<E: Lanes, L: Lanes>(&self, text: &[u8], at: usize) -> Result<usize, usize> {
        // SAFETY: the caller vouches for the lanes.
        unsafe {
            match (self.layout.groups, self.only_equalities, self.group_len) {
                (1, true, ..=2) => self.first_of::<E, 2>(text, at),
                (1, true, _) => self.first_of::<E, 4>(text, at),
                (1, false, ..=2) => self.first_of::<L, 2>(text, at),
                (1, false, _) => self.first_of::<L, 4>(text, at),
                _ => Err(at),
            }
        }
    }

    /// Uses no more than `N` probes.
    ///
    /// # Safety
    ///
    /// The processor must have the extensions of `L`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    unsafe fn first_of<L: Lanes, const N: usize>(
        &self,
        text: &[u8],
        mut at: usize,
    ) -> Result<usize, usize> {
        // A block at `at` reads up to `at + 63 + (span - 1)`, which must be under the length.
        let until = at.saturating_add(NEARBY).min(text.len().saturating_sub(62 + self.span));
        // SAFETY: the caller vouches for the lanes, and before `until` the text holds each window.
        unsafe {
            let probes = load::<L, N>(&self.probes);
            while at < until {
                match L::block(&probes, text.as_ptr().add(at)) {
                    0 => at += 64,
                    passed => return Ok(at + passed.trailing_zeros() as usize),
                }
            }
        }
        Err(at)
    }
}
