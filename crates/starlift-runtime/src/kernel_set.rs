//! How a [`Scan`](crate::Scan) reaches the kernels. [`Kernels`] calls the shared ones, which take
//! any filter; generated code brings copies that take only its own, and are much smaller.

use core::ops::Range;

#[cfg(feature = "alloc")]
use crate::literals::LiteralStarts;
use crate::mask_filter::MaskFilter;
use crate::window::Window;
use crate::{Batch, Filter, Kernels};

/// Runs the parts of a filter, under the contract of [`Window::fill`] and [`MaskFilter::fill`].
pub trait KernelSet: Copy {
    /// [`Filter::short`], if these kernels have it.
    #[inline(always)]
    fn short(self, _: &Filter, _: &[u8], _: usize) -> Option<u128> {
        None
    }

    /// The window of the starts.
    fn window(self, of: &Window, text: &[u8], range: Range<usize>, words: usize, to: &mut Batch);

    /// The mask filter of the starts.
    fn mask_filter(
        self,
        of: &MaskFilter,
        text: &[u8],
        range: Range<usize>,
        words: usize,
        to: &mut Batch,
    );

    /// The literals of the starts, which generated code never has.
    #[cfg(feature = "alloc")]
    fn literals(self, _: &LiteralStarts, _: &[u8], _: Range<usize>, _: usize, _: &mut Batch) {
        unreachable!("literals are planned only at run time")
    }

    /// The window of the gate.
    #[inline(always)]
    fn gate(self, of: &Window, text: &[u8], range: Range<usize>, words: usize, to: &mut Batch) {
        self.window(of, text, range, words, to);
    }
}

impl KernelSet for Kernels {
    #[cfg(feature = "alloc")]
    #[inline(always)]
    fn literals(
        self,
        of: &LiteralStarts,
        text: &[u8],
        range: Range<usize>,
        words: usize,
        to: &mut Batch,
    ) {
        of.fill(self, text, range, words, to);
    }

    #[inline(always)]
    fn short(self, filter: &Filter, text: &[u8], at: usize) -> Option<u128> {
        Some(filter.short(self, text, at))
    }

    #[inline(always)]
    fn window(self, of: &Window, text: &[u8], range: Range<usize>, words: usize, to: &mut Batch) {
        of.fill(self, text, range.start, range.end, words, to);
    }

    #[inline(always)]
    fn mask_filter(
        self,
        of: &MaskFilter,
        text: &[u8],
        range: Range<usize>,
        words: usize,
        to: &mut Batch,
    ) {
        of.fill(self, text, range.start, range.end, words, to);
    }
}
