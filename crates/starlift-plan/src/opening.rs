//! Finds where a match could begin, from its first few bytes alone. So it also passes a match that the end of
//! a stream's chunk has cut short, as long as those bytes are there.

use starlift_runtime::window::MAX_SPAN;
use starlift_runtime::{Filter, Fingerprint, Kernels, Scan, Starts};
use starlift_syntax::internal::Parsed;

use crate::Prefilter;
use crate::filter::quick_filter;

/// A test for the first bytes of a match.
#[derive(Clone, Debug)]
pub struct Opening(Test);

#[derive(Clone, Debug)]
enum Test {
    /// With its distance from the start. It has nothing to set up, which counts on a packet.
    Fingerprint(Fingerprint, usize),
    Window(Filter, Kernels),
}

impl Opening {
    /// `prefilter` is that of `patterns`.
    pub fn new(patterns: &[Parsed], prefilter: &Prefilter, kernels: Kernels) -> Opening {
        Opening(match prefilter.fixed_fingerprint() {
            Some((test, before)) if before + test.span() <= MAX_SPAN => {
                Test::Fingerprint(test.clone(), before)
            }
            _ => Test::Window(quick_filter(patterns, kernels), kernels),
        })
    }

    /// How many bytes of a match it may read: at most [`MAX_SPAN`].
    pub fn span(&self) -> usize {
        match &self.0 {
            Test::Fingerprint(test, before) => before + test.span(),
            Test::Window(Filter { starts: Starts::Window(window), .. }, _)
                if window.confirm().is_none() =>
            {
                window.span()
            }
            Test::Window(..) => MAX_SPAN,
        }
    }

    /// The first position from `at` on that passes.
    #[inline]
    pub fn find(&self, text: &[u8], at: usize) -> Option<usize> {
        match &self.0 {
            Test::Fingerprint(test, before) => Some(at + test.find(text.get(at + before..)?)?),
            Test::Window(filter, kernels) => Scan::new(at).candidate(filter, *kernels, text, at),
        }
    }
}
