//! `SetMatches`: a flag for each pattern of a set, and iterators over the raised ones.

use std::iter::FusedIterator;
use std::ops::Range;

use crate::small_slice::SmallSlice;

/// Sets of up to this many patterns are searched without allocating.
const INLINE_PATTERNS: usize = 62;

/// Which patterns of a set matched, from [`RegexSet::matches`](super::RegexSet::matches).
#[doc = example!(set = ["a", "b", "c"];
    "let matches = set.matches(" ["cab"] ");",
    "assert!(matches.matched(2) && matches.matched_all());",
)]
#[derive(Clone, Debug)]
pub struct SetMatches(pub(super) SmallSlice<bool, INLINE_PATTERNS>);

impl SetMatches {
    #[inline]
    pub(super) fn none(patterns: usize) -> SetMatches {
        SetMatches(SmallSlice::filled(false, patterns))
    }

    /// Whether at least one pattern matched.
    #[doc = example!(set = ["a", "b"];
        "assert!(set.matches(" ["a"] ").matched_any());",
    )]
    #[inline]
    pub fn matched_any(&self) -> bool {
        self.0.contains(&true)
    }

    /// Whether every pattern matched.
    #[doc = example!(set = ["a", "b"];
        "assert!(!set.matches(" ["a"] ").matched_all());",
    )]
    #[inline]
    pub fn matched_all(&self) -> bool {
        !self.0.contains(&false)
    }

    /// Whether the set has a pattern with this index, and it matched.
    #[doc = example!(set = ["a", "b"];
        "assert!(set.matches(" ["b"] ").matched(1));",
    )]
    #[inline]
    pub fn matched(&self, index: usize) -> bool {
        self.0.get(index) == Some(&true)
    }

    /// The number of patterns in the set, whether they matched or not.
    #[doc = example!(set = ["a", "b"];
        "let matches = set.matches(" ["b"] ");",
        "assert_eq!((matches.len(), matches.iter().count()), (2, 1));",
    )]
    #[inline]
    #[expect(clippy::len_without_is_empty, reason = "it would be mistaken for `!matched_any()`")]
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// The indices of the patterns that matched, in ascending order.
    #[doc = example!(set = ["a", "b", "c"];
        "assert!(set.matches(" ["ca"] ").iter().eq([0, 2]));",
    )]
    #[inline]
    pub fn iter(&self) -> SetMatchesIter<'_> {
        SetMatchesIter { indices: 0..self.len(), matches: self }
    }
}

impl IntoIterator for SetMatches {
    type Item = usize;
    type IntoIter = SetMatchesIntoIter;

    #[inline]
    fn into_iter(self) -> SetMatchesIntoIter {
        SetMatchesIntoIter { indices: 0..self.len(), matches: self }
    }
}

impl<'a> IntoIterator for &'a SetMatches {
    type Item = usize;
    type IntoIter = SetMatchesIter<'a>;

    #[inline]
    fn into_iter(self) -> SetMatchesIter<'a> {
        self.iter()
    }
}

/// The indices of the patterns that matched, borrowed from a [`SetMatches`].
#[doc = example!(set = ["a", "b", "c"];
    "assert_eq!(set.matches(" ["ab"] ").iter().next_back(), Some(1));",
)]
#[derive(Clone, Debug)]
pub struct SetMatchesIter<'a> {
    matches: &'a SetMatches,
    indices: Range<usize>,
}

/// The indices of the patterns that matched, owning their [`SetMatches`].
#[doc = example!(set = ["a", "b", "c"];
    "let indices: Vec<usize> = set.matches(" ["bc"] ").into_iter().collect();",
    "assert_eq!(indices, [1, 2]);",
)]
#[derive(Debug)]
pub struct SetMatchesIntoIter {
    matches: SetMatches,
    indices: Range<usize>,
}

/// The flags that are tested together, without a branch, so that vector instructions can do it.
const FLAGS_AT_ONCE: usize = 32;

macro_rules! index_iterator {
    ($type:ty) => {
        impl Iterator for $type {
            type Item = usize;

            #[inline]
            fn next(&mut self) -> Option<usize> {
                // Few of thousands match, so the flags are passed over a block at a time.
                let flags = &self.matches.0[self.indices.clone()];
                let is_clear = |block: &&[bool; FLAGS_AT_ONCE]| {
                    !block.iter().fold(false, |any, &flag| any | flag)
                };
                self.indices.start +=
                    FLAGS_AT_ONCE * flags.as_chunks().0.iter().take_while(is_clear).count();
                self.indices.find(|&index| self.matches.matched(index))
            }

            #[inline]
            fn size_hint(&self) -> (usize, Option<usize>) {
                (0, Some(self.indices.len()))
            }
        }

        impl DoubleEndedIterator for $type {
            #[inline]
            fn next_back(&mut self) -> Option<usize> {
                self.indices.rfind(|&index| self.matches.matched(index))
            }
        }

        impl FusedIterator for $type {}
    };
}

index_iterator!(SetMatchesIter<'_>);
index_iterator!(SetMatchesIntoIter);
