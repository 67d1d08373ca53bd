//! How far before the end of a text an unfinished match can start, by the lengths in the pattern.
//! This puts back most of what `relax` gives up.
//!
//! The parts of the pattern go back from the end in turn, the last first, each as far as it could.
//! Any of them may also be empty, so the result holds wherever in the pattern the text ends. Lengths
//! are in characters: in bytes, `.{0,1000}` would reach four times too far in ASCII text.

use starlift_runtime::ByteSet;
use starlift_syntax::internal::{Class, Hir, HirKind};

#[derive(Clone, Debug)]
pub(super) enum Reach {
    /// Up to this many characters, or bytes where the pattern reads bytes.
    Chars(usize),
    /// Any number of these bytes.
    Run(ByteSet),
    Sequence(Vec<Reach>),
    Farthest(Vec<Reach>),
}

impl Reach {
    pub(super) fn of_any<'h>(branches: impl Iterator<Item = &'h Hir>) -> Reach {
        let (mut most, mut unbounded) = (0, Vec::new());
        for branch in branches {
            match Reach::of(branch) {
                Reach::Chars(count) => most = most.max(count),
                other => unbounded.push(other),
            }
        }
        if unbounded.is_empty() {
            return Reach::Chars(most);
        }
        unbounded.push(Reach::Chars(most));
        Reach::Farthest(unbounded)
    }

    fn of(hir: &Hir) -> Reach {
        match hir.kind() {
            HirKind::Atomic(sub) => Reach::of(sub),
            HirKind::Empty | HirKind::Look(_) | HirKind::Around(_) => Reach::Chars(0),
            HirKind::Class(_) => Reach::Chars(1),
            HirKind::Literal(bytes) => {
                Reach::Chars(str::from_utf8(bytes).map_or(bytes.len(), |text| text.chars().count()))
            }
            HirKind::Capture(capture) => Reach::of(&capture.sub),
            HirKind::Alternation(branches) => Reach::of_any(branches.iter()),
            HirKind::Repeat(repeat) => match (Reach::of(&repeat.sub), repeat.max) {
                (once, Some(1)) => once,
                (Reach::Chars(each), Some(max)) => Reach::Chars(each.saturating_mul(max as usize)),
                _ => Reach::Run(bytes_of(hir)),
            },
            HirKind::Concat(items) => {
                let mut parts = Vec::new();
                for item in items {
                    match (parts.last_mut(), Reach::of(item)) {
                        (Some(Reach::Chars(sum)), Reach::Chars(more)) => {
                            *sum = more.saturating_add(*sum);
                        }
                        (_, part) => parts.push(part),
                    }
                }
                if parts.len() == 1 { parts.remove(0) } else { Reach::Sequence(parts) }
            }
        }
    }

    /// The least position, `floor` or later, from which this can extend to `end`. It never falls as
    /// `end` rises.
    pub(super) fn earliest(&self, text: &[u8], floor: usize, end: usize) -> usize {
        match self {
            &Reach::Chars(count) if end - floor <= count => floor,
            &Reach::Chars(count) => {
                // No character has more than four bytes, even in a text that is not UTF-8.
                let floor = floor.max(end.saturating_sub(count.saturating_mul(4)));
                let (mut at, mut left) = (end, count);
                // `left` bytes hold at most `left` characters, so a step of that size never goes
                // too far. In ASCII text the first step is the only one.
                while left > 0 && at > floor {
                    let step = left.min(at - floor);
                    left -= count_chars(&text[at - step..at]);
                    at -= step;
                }
                at
            }
            Reach::Run(ByteSet::ALL) => floor,
            Reach::Run(bytes) => {
                let stop = text[floor..end].iter().rposition(|&byte| !bytes.contains(byte));
                stop.map_or(floor, |index| floor + index + 1)
            }
            Reach::Sequence(parts) => {
                parts.iter().rfold(end, |end, part| part.earliest(text, floor, end))
            }
            Reach::Farthest(branches) => branches
                .iter()
                .map(|branch| branch.earliest(text, floor, end))
                .fold(end, usize::min),
        }
    }
}

/// The bytes that do not continue a character. Sums that fit in a byte let the compiler use vectors.
pub(super) fn count_chars(text: &[u8]) -> usize {
    if text.is_ascii() {
        return text.len();
    }
    /// The count of a block must fit in a byte.
    const BLOCK: usize = 128;
    let count = |block: &[u8]| block.iter().map(|&byte| u8::from(byte & 0xC0 != 0x80)).sum::<u8>();
    text.chunks(BLOCK).map(|block| usize::from(count(block))).sum()
}

/// All the bytes that can be in a match, and perhaps more.
pub(super) fn bytes_of(hir: &Hir) -> ByteSet {
    match hir.kind() {
        HirKind::Literal(bytes) => bytes.iter().copied().collect(),
        HirKind::Class(Class::Bytes(set)) => {
            set.ranges().iter().map(|&(first, last)| ByteSet::range(first, last)).collect()
        }
        HirKind::Class(Class::Unicode(set)) => {
            let bytes = |&(first, last): &(char, char)| match (first.is_ascii(), last.is_ascii()) {
                (_, true) => ByteSet::range(first as u8, last as u8),
                (true, false) => ByteSet::range(first as u8, u8::MAX),
                (false, false) => !ByteSet::ASCII,
            };
            set.covering_surrogates().ranges().iter().map(bytes).collect()
        }
        _ => hir.subs().iter().map(bytes_of).collect(),
    }
}
