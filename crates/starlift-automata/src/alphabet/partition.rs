//! Divides the code points beyond ASCII into *cells*, so that each of some sets has all of a cell or
//! none of it.
//!
//! Each set splits every cell so far into the part inside it and the part outside, and what it has
//! beyond them all is a new cell. `[α-ω]` and then `[λж]` leave three: `λ`, the rest of `[α-ω]`, and `ж`.

use std::ops::Range;

use starlift_syntax::internal::CharSet;

/// One past the last code point.
pub(super) const END: u32 = 0x11_0000;
const BEYOND_ASCII: u32 = 0x80;
const SURROGATES: Range<u32> = 0xD800..0xE000;
/// The cell of the codes that are in no set. The others have lower numbers, one for each symbol.
const OUTSIDE: u8 = 63;

/// The first code of each range, from zero on, with its cell.
#[derive(Debug)]
pub(super) struct Partition(Vec<(u32, u8)>);

impl Partition {
    /// `None` if there are more cells than symbols.
    pub(super) fn of(sets: &[CharSet]) -> Option<Partition> {
        sets.iter().try_fold(Partition(vec![(0, OUTSIDE)]), Partition::split)
    }

    fn split(self, set: &CharSet) -> Option<Partition> {
        let mut members: Vec<_> = codes(set).collect();
        members.sort_by_key(|range| range.start);
        // Each of these bounds leads into the set or out of it.
        let mut bounds = members.iter().flat_map(|range| [range.start, range.end]).peekable();
        let mut old = self.0.iter().peekable();
        // A part of cell `c` is first numbered `2c` inside the set, and `2c + 1` outside.
        let (mut parts, mut used) = (Vec::with_capacity(self.0.len() + 2 * members.len()), 0u128);
        let (mut cell, mut is_outside) = (OUTSIDE, true);
        while let Some(at) =
            old.peek().map(|it| it.0).into_iter().chain(bounds.peek().copied()).min()
        {
            cell = old.next_if(|range| range.0 == at).map_or(cell, |range| range.1);
            while bounds.next_if_eq(&at).is_some() {
                is_outside = !is_outside;
            }
            let part = 2 * cell + u8::from(is_outside);
            parts.push((at, part));
            used |= 1 << part;
        }
        let numbers: [u8; 128] = std::array::from_fn(|part| match part {
            127 => OUTSIDE,
            _ => (used & ((1 << part) - 1)).count_ones() as u8,
        });
        parts.iter_mut().for_each(|range| range.1 = numbers[usize::from(range.1)]);
        parts.dedup_by_key(|range| range.1);
        ((used << 1).count_ones() <= OUTSIDE.into()).then_some(Partition(parts))
    }

    pub(super) fn ranges(&self) -> &[(u32, u8)] {
        &self.0
    }

    pub(super) fn cell_of(&self, code: u32) -> u8 {
        self.0[self.0.partition_point(|range| range.0 <= code) - 1].1
    }

    /// The least code of each cell.
    pub(super) fn samples(&self) -> Vec<u32> {
        (0..OUTSIDE)
            .map_while(|cell| Some(self.0.iter().find(|range| range.1 == cell)?.0))
            .collect()
    }
}

/// The code points that `set` has beyond ASCII: its characters in order, and then its surrogates.
pub(super) fn codes(set: &CharSet) -> impl Iterator<Item = Range<u32>> {
    let beyond = &set.ranges()[set.ranges().partition_point(|range| range.1.is_ascii())..];
    let chars = beyond.iter().flat_map(|&(first, last)| {
        let (start, end) = (BEYOND_ASCII.max(first.into()), u32::from(last) + 1);
        [start..end.min(SURROGATES.start), start.max(SURROGATES.end)..end]
    });
    let surrogates = set.has_surrogates().then(|| set.surrogates().ranges().to_vec());
    let surrogates =
        surrogates.into_iter().flatten().map(|(first, last)| first.code()..last.code() + 1);
    chars.filter(|range| !range.is_empty()).chain(surrogates)
}
