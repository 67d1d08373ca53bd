//! A landmark is a fingerprint that every match holds within a bounded distance of its start. So no match
//! starts further than that before the first hit, and in a text without a hit, only the last few positions
//! can still begin one. A stream needs no automaton to know that much.
//!
//! `fox.{0,1000}cat` has two: `fox` at the start, and `cat` at most 4,003 bytes on. Either may be the
//! one that a text lacks.

use starlift_runtime::{Fingerprint, Kernels};
use starlift_syntax::internal::Parsed;

use super::factor;

/// A fingerprint, and how far into a match it can lie.
#[derive(Clone, Debug)]
pub struct Landmark {
    /// What to look for.
    pub fingerprint: Fingerprint,
    /// The most bytes of a match before it.
    pub lead: usize,
}

impl Landmark {
    /// Each may take a pass over the text.
    pub const MOST: usize = 2;

    /// The rarest landmarks of `patterns`, the nearest to the start first.
    pub fn of(patterns: &[Parsed], kernels: Kernels) -> Vec<Landmark> {
        let bounds = crate::bounds_of(patterns);
        // A pattern that is tied to an end of the text is searched without reading the rest.
        if bounds.min_len == 0 || bounds.at_start || bounds.at_end {
            return Vec::new();
        }
        let landmark = |(fingerprint, lead)| Landmark { fingerprint, lead };
        let mut landmarks = Vec::from_iter(
            factor::within_reach(patterns, kernels).take(Landmark::MOST).map(landmark),
        );
        landmarks.sort_by_key(|landmark| landmark.lead);
        landmarks
    }
}
