//! Finds where a match could begin, from its first few bytes alone. So it also passes a match that the end of
//! a stream's chunk has cut short, as long as those bytes are there.

use starlift_runtime::window::MAX_SPAN;
use starlift_runtime::{Filter, Fingerprint, Kernels, Scan, Starts};
use starlift_syntax::internal::Parsed;

use crate::Prefilter;
use crate::filter::quick_filter;

/// A test for the first bytes of a match.
#[derive(Clone, Debug)]
pub struct Opening(Finder);

#[derive(Clone, Debug)]
enum Finder {
    /// With its distance from the start. It has nothing to set up, which counts on a packet.
    Fingerprint(Fingerprint, usize),
    Window(Filter, Kernels),
}

impl Opening {
    /// `prefilter` is that of `patterns`.
    pub fn new(patterns: &[Parsed], prefilter: &Prefilter, kernels: Kernels) -> Opening {
        Opening(match prefilter.fixed_fingerprint() {
            Some((test, before)) if before + test.span() <= MAX_SPAN => {
                Finder::Fingerprint(test.clone(), before)
            }
            _ => Finder::Window(quick_filter(patterns, kernels), kernels),
        })
    }

    /// How many bytes of a match it may read: at most [`MAX_SPAN`].
    pub fn span(&self) -> usize {
        match &self.0 {
            Finder::Fingerprint(test, before) => before + test.span(),
            Finder::Window(Filter { starts: Starts::Window(window), .. }, _)
                if window.confirm().is_none() =>
            {
                window.span()
            }
            Finder::Window(..) => MAX_SPAN,
        }
    }

    /// The first position from `at` on that passes.
    #[inline]
    pub fn find(&self, text: &[u8], at: usize) -> Option<usize> {
        match &self.0 {
            Finder::Fingerprint(test, before) => Some(at + test.find(text.get(at + before..)?)?),
            Finder::Window(filter, kernels) => Scan::new(at).candidate(filter, *kernels, text, at),
        }
    }
}
