//! Sets of characters or bytes, as ranges that are sorted, disjoint and never adjacent.
//!
//! Equal sets therefore have equal ranges. U+D7FF and U+E000 count as adjacent, since no character
//! lies between them. A small set is stored in place and a large one is shared, so cloning never
//! allocates.
//!
//! A set of characters may also hold [surrogates](crate::surrogates), which are in none of its ranges.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use crate::surrogates::Surrogates;

/// A set of characters.
pub type CharSet = Ranges<char>;
/// A set of bytes.
pub type ByteRanges = Ranges<u8>;

/// What a set can hold.
pub trait Unit: Copy + Ord + Hash + fmt::Debug {
    /// The least value.
    const FIRST: Self;
    /// The greatest value.
    const LAST: Self;
    /// The value after this one.
    fn after(self) -> Option<Self>;
    /// The value before this one.
    fn before(self) -> Option<Self>;
}

impl Unit for u8 {
    const FIRST: u8 = 0;
    const LAST: u8 = u8::MAX;
    fn after(self) -> Option<u8> {
        self.checked_add(1)
    }
    fn before(self) -> Option<u8> {
        self.checked_sub(1)
    }
}

impl Unit for char {
    const FIRST: char = '\0';
    const LAST: char = char::MAX;
    fn after(self) -> Option<char> {
        if self == '\u{D7FF}' { Some('\u{E000}') } else { char::from_u32(self as u32 + 1) }
    }
    fn before(self) -> Option<char> {
        if self == '\u{E000}' {
            Some('\u{D7FF}')
        } else {
            char::from_u32((self as u32).checked_sub(1)?)
        }
    }
}

/// Enough for `.` and for the cases of almost any letter.
const INLINE: usize = 3;
/// The most room that is reserved on the word of an iterator, whose upper bound may be far too
/// high.
const MAX_RESERVED: usize = 1024;
/// A hash takes at most this many ranges, evenly spaced. Equality still compares them all.
const HASHED_RANGES: usize = 16;

/// A set, as ranges.
#[derive(Clone)]
pub struct Ranges<T>(Storage<T>);

#[derive(Clone)]
enum Storage<T> {
    Inline(u8, [(T, T); INLINE]),
    Shared(Arc<[(T, T)]>),
    /// Characters, stored in one of the other ways, and at least one surrogate.
    WithSurrogates(Arc<(Ranges<T>, Surrogates)>),
}

impl<T: Unit> Ranges<T> {
    /// The union of inclusive ranges, in any order. A backwards range is empty.
    pub fn from_ranges(ranges: impl IntoIterator<Item = (T, T)>) -> Self {
        let mut ranges = ranges.into_iter().filter(|range| range.0 <= range.1);
        // A few ranges are collected on the stack, so that a small set allocates nothing.
        let mut few = [(T::FIRST, T::FIRST); 2 * INLINE];
        for len in 0..few.len() {
            match ranges.next() {
                Some(range) => few[len] = range,
                None => return Self::normalize(&mut few[..len]),
            }
        }
        let more = ranges.size_hint().1.unwrap_or(0).min(MAX_RESERVED);
        let mut many = Vec::with_capacity(few.len() + more);
        many.extend(few);
        many.extend(ranges);
        Self::normalize(&mut many)
    }

    fn normalize(ranges: &mut [(T, T)]) -> Self {
        // The stable sort is linear on the sorted runs that unions consist of.
        ranges.sort_by_key(|range| range.0);
        let mut len = 0;
        for i in 0..ranges.len() {
            let (lo, hi) = ranges[i];
            if len > 0 && ranges[len - 1].1.after().is_none_or(|next| lo <= next) {
                ranges[len - 1].1 = ranges[len - 1].1.max(hi);
            } else {
                ranges[len] = (lo, hi);
                len += 1;
            }
        }
        Self::store(&ranges[..len])
    }

    fn store(ranges: &[(T, T)]) -> Self {
        if ranges.len() > INLINE {
            return Ranges(Storage::Shared(ranges.into()));
        }
        let mut inline = [(T::FIRST, T::FIRST); INLINE];
        inline[..ranges.len()].copy_from_slice(ranges);
        Ranges(Storage::Inline(ranges.len() as u8, inline))
    }

    /// The inclusive ranges, sorted and merged. They leave out any surrogates.
    pub fn ranges(&self) -> &[(T, T)] {
        match &self.without_surrogates().0 {
            Storage::Inline(len, ranges) => &ranges[..usize::from(*len)],
            Storage::Shared(ranges) => ranges,
            Storage::WithSurrogates(_) => &[],
        }
    }

    /// The set of just its ranges.
    pub fn without_surrogates(&self) -> &Self {
        if let Storage::WithSurrogates(both) = &self.0 { &both.0 } else { self }
    }

    /// Whether it holds any surrogate.
    pub fn has_surrogates(&self) -> bool {
        matches!(self.0, Storage::WithSurrogates(_))
    }

    /// The surrogates that it holds.
    pub fn surrogates(&self) -> Surrogates {
        if let Storage::WithSurrogates(both) = &self.0 { both.1.clone() } else { Ranges::default() }
    }

    /// The same ranges, with these surrogates in place of its own.
    pub(crate) fn with_surrogates(&self, surrogates: Surrogates) -> Self {
        let chars = self.without_surrogates().clone();
        match surrogates.is_empty() {
            true => chars,
            false => Ranges(Storage::WithSurrogates(Arc::new((chars, surrogates)))),
        }
    }

    /// The ranges of `self`, and the surrogates that `join` makes of those of two `sides`.
    fn joining(self, sides: [&Self; 2], join: fn(&Surrogates, &Surrogates) -> Surrogates) -> Self {
        match sides.iter().any(|side| side.has_surrogates()) {
            true => self.with_surrogates(join(&sides[0].surrogates(), &sides[1].surrogates())),
            false => self,
        }
    }

    /// Whether the set has no members.
    pub fn is_empty(&self) -> bool {
        self.ranges().is_empty() && !self.has_surrogates()
    }

    /// Whether `unit` is a member.
    pub fn contains(&self, unit: T) -> bool {
        let ranges = self.ranges();
        ranges.get(ranges.partition_point(|range| range.1 < unit)).is_some_and(|r| r.0 <= unit)
    }

    /// The only member, if there is exactly one.
    pub fn single(&self) -> Option<T> {
        match *self.ranges() {
            [(lo, hi)] if lo == hi && !self.has_surrogates() => Some(lo),
            _ => None,
        }
    }

    /// Everything that is not in this set, and no surrogate.
    pub fn complement(&self) -> Self {
        // A gap starts at the least value or after a range, and ends before the next range or at
        // the greatest value. For the bytes `c-f`, those are `\x00-b` and `g-\xFF`. A range that
        // touches an end leaves `None` there, and so no gap.
        let ranges = self.ranges().iter();
        let starts = [Some(T::FIRST)].into_iter().chain(ranges.clone().map(|r| r.1.after()));
        let ends = ranges.map(|range| range.0.before()).chain([Some(T::LAST)]);
        Self::from_ranges(starts.zip(ends).filter_map(|(start, end)| start.zip(end)))
    }

    /// What is in either set.
    pub fn union(&self, other: &Self) -> Self {
        Self::from_ranges(self.ranges().iter().chain(other.ranges()).copied())
            .joining([self, other], Ranges::union)
    }

    /// What is in any of the sets.
    pub(crate) fn union_of<'a>(sets: impl Iterator<Item = &'a Self> + Clone) -> Self
    where
        T: 'a,
    {
        let all = Self::from_ranges(sets.clone().flat_map(Self::ranges).copied());
        let with_surrogates = sets.filter(|set| set.has_surrogates());
        with_surrogates.fold(all, |all, set| all.clone().joining([&all, set], Ranges::union))
    }

    /// What is in both sets.
    pub fn intersection(&self, other: &Self) -> Self {
        let (mut left, mut right) = (self.ranges(), other.ranges());
        let mut both = Vec::new();
        while let (Some(a), Some(b)) = (left.first(), right.first()) {
            let (lo, hi) = (a.0.max(b.0), a.1.min(b.1));
            if lo <= hi {
                both.push((lo, hi));
            }
            let ended = if a.1 < b.1 { &mut left } else { &mut right };
            *ended = &ended[1..];
        }
        Self::store(&both).joining([self, other], Ranges::intersection)
    }

    /// What is in this set and not in `other`.
    pub fn difference(&self, other: &Self) -> Self {
        self.intersection(&other.complement()).joining([self, other], Ranges::difference)
    }
}

impl CharSet {
    /// The characters, in order.
    pub fn chars(&self) -> impl Iterator<Item = char> {
        self.ranges().iter().flat_map(|&(lo, hi)| lo..=hi)
    }

    /// The same set as bytes, if it is all ASCII.
    pub fn to_ascii(&self) -> Option<ByteRanges> {
        let ascii = self.ranges().last().is_none_or(|range| range.1.is_ascii());
        (ascii && !self.has_surrogates())
            .then(|| Ranges::from_ranges(self.ranges().iter().map(|r| (r.0 as u8, r.1 as u8))))
    }
}

impl ByteRanges {
    /// The same set as characters, if it is all ASCII.
    pub fn to_ascii(&self) -> Option<CharSet> {
        let ascii = self.ranges().last().is_none_or(|range| range.1.is_ascii());
        ascii.then(|| Ranges::from_ranges(self.ranges().iter().map(|r| (r.0.into(), r.1.into()))))
    }

    /// With both cases of each ASCII letter.
    pub(crate) fn fold(&self) -> ByteRanges {
        Ranges::from_ranges(self.ranges().iter().flat_map(|&(lo, hi)| {
            let other_case = |first: u8, last: u8| {
                let (lo, hi) = (lo.max(first), hi.min(last));
                (lo <= hi).then_some((lo ^ 0x20, hi ^ 0x20))
            };
            [Some((lo, hi)), other_case(b'a', b'z'), other_case(b'A', b'Z')].into_iter().flatten()
        }))
    }
}

impl<T: Unit> Default for Ranges<T> {
    fn default() -> Self {
        Self::store(&[])
    }
}

impl<T: Unit> PartialEq for Ranges<T> {
    fn eq(&self, other: &Self) -> bool {
        (std::ptr::eq(self.ranges(), other.ranges()) || self.ranges() == other.ranges())
            && self.surrogates().ranges() == other.surrogates().ranges()
    }
}

impl<T: Unit> Eq for Ranges<T> {}

impl<T: Unit> Hash for Ranges<T> {
    /// Hashes a sample of the ranges, so that looking up `\w` costs little more than `[a-z]`.
    fn hash<H: Hasher>(&self, state: &mut H) {
        let ranges = self.ranges();
        ranges.len().hash(state);
        ranges.iter().step_by(1 + ranges.len() / HASHED_RANGES).for_each(|range| range.hash(state));
    }
}

impl<T: Unit> fmt::Debug for Ranges<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list()
            .entries(self.ranges().iter().map(|&(lo, hi)| lo..=hi))
            .entries(self.surrogates().ranges().iter().map(|&(lo, hi)| lo..=hi))
            .finish()
    }
}
