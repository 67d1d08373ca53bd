//! What runs ahead of the automaton.
//!
//! [`Starts`] tests each position for the beginning of a match. A [`Gate`] looks for a part that
//! every match contains, and lets `Starts` skip the text that is too far from one.
//!
//! **Why a gate is sound.** Let `h` be the first hit at or after the search position. Any match
//! from there on has its own hit `g ≥ h`, and starts no earlier than `reach(g)`. Each segment of
//! the reach maps a later position to a later or equal one, so `reach(g) ≥ reach(h)`: no match
//! starts before `reach(h)`. The gate claims nothing more. The automaton still runs forward from
//! each candidate in order, with the whole text as context, so the leftmost match is found.

use crate::mask_filter::MaskFilter;
use crate::window::Window;
use crate::{Attempt, ByteSet, Guard, Kernels, Step, Store};

/// The positions worth an attempt.
#[derive(Clone, Debug)]
pub struct Filter {
    /// The test for a start.
    pub starts: Starts,
    /// A test for a later part of the match.
    pub gate: Option<Gate>,
    /// If every match begins with an unbounded repeat of these bytes, then a failed attempt rules
    /// out their whole run: a match from later in the run would extend back to the attempt.
    pub leading_run: Option<ByteSet>,
}

impl Filter {
    /// Tries every position.
    pub const NONE: Filter = Filter { starts: Starts::Everywhere, gate: None, leading_run: None };

    /// Texts shorter than this are filtered in one step, by [`Filter::short`].
    pub const SHORT: usize = crate::batch::SHORT;

    /// The candidates of a short text, a bit for each position from `at`.
    #[inline(always)]
    pub fn short(&self, kernels: Kernels, text: &[u8], at: usize) -> u128 {
        let rest = &text[at..];
        assert!(rest.len() < Filter::SHORT);
        // A bit for each position, the end of the text included.
        let mut possible = !0 >> (Filter::SHORT - 1 - rest.len());
        if let Some(gate) = &self.gate {
            let hits = gate.window.short(kernels, rest);
            if hits == 0 {
                return 0;
            }
            possible = self.within_reach(gate, rest, hits);
        }
        match &self.starts {
            Starts::Everywhere => possible,
            Starts::Window(window) => possible & window.short(kernels, rest),
            Starts::MaskFilter(mask_filter) => possible & mask_filter.short(kernels, rest),
            #[cfg(feature = "alloc")]
            Starts::Literals(literals) => possible & literals.short(kernels, rest),
        }
    }

    /// The positions of a short text from which a match could hold one of the `hits` of this filter's
    /// `gate`, of which there is at least one.
    #[inline(always)]
    pub(crate) fn within_reach(&self, gate: &Gate, text: &[u8], hits: u128) -> u128 {
        let up_to_last = !0 >> hits.leading_zeros();
        // A mask filter rejects the early positions itself, in less time than looking back takes.
        if matches!(self.starts, Starts::MaskFilter(_)) {
            return up_to_last;
        }
        let first = hits.trailing_zeros() as usize;
        up_to_last & !0 << Segment::earliest_start(&gate.reach, text, 0, first)
    }

    /// As [`crate::Scan::find`], on the `candidates` that [`Filter::short`] gave for `at`. Without a
    /// guard it never pauses for a review, which is safe as the waste of a short text is bounded.
    #[inline(always)]
    pub fn find_short(
        &self,
        (text, at): (&[u8], usize),
        mut candidates: u128,
        mut guard: Option<&mut Guard>,
        mut attempt: impl FnMut(usize) -> Attempt,
    ) -> Step {
        while candidates != 0 {
            let start = at + candidates.trailing_zeros() as usize;
            if guard.as_ref().is_some_and(|guard| guard.is_due()) {
                return Step::Paused(start);
            }
            let result = attempt(start);
            match result.end {
                Attempt::FAILED => guard.iter_mut().for_each(|guard| guard.count(start, result)),
                Attempt::UNKNOWN => return Step::Paused(start),
                _ => return Step::Found(start, result),
            }
            let passed = after_failure(self.leading_run.as_ref(), text, start) - at;
            candidates &= u128::MAX.unbounded_shl(passed as u32);
        }
        Step::End
    }
}

/// The first position that a failed attempt at `start` leaves open: see [`Filter::leading_run`].
#[inline(always)]
pub fn after_failure(leading_run: Option<&ByteSet>, text: &[u8], start: usize) -> usize {
    let run = |run: &ByteSet| text[start..].iter().take_while(|&&b| run.contains(b)).count();
    start + 1 + leading_run.map_or(0, run)
}

/// A test for the start of a match.
#[derive(Clone, Debug)]
pub enum Starts {
    /// Every position passes.
    Everywhere,
    /// The bytes at a few fixed offsets.
    Window(Window),
    /// A relaxed form of the pattern, run on bit masks.
    MaskFilter(MaskFilter),
    /// A literal of one of many alternatives, not far ahead.
    #[cfg(feature = "alloc")]
    Literals(alloc::sync::Arc<crate::literals::LiteralStarts>),
}

/// A part of every match, and how far before it the match can start.
#[derive(Clone, Debug)]
pub struct Gate {
    /// Finds the part.
    pub window: Window,
    /// What may lie between the start of the match and the part, nearest the part first.
    pub reach: Store<Segment>,
}

/// Up to `max_len` characters, made of `bytes`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Segment {
    /// The bytes that may occur.
    pub bytes: ByteSet,
    /// The most that may occur, continuation bytes aside; `u32::MAX` for any number.
    pub max_len: u32,
}

impl Segment {
    /// The least position, `floor` or later, from which `reach` can extend to `end`. It never falls
    /// as `end` rises.
    ///
    /// It walks back from `end`, and each segment takes as much as it may. For `[a-z]+ ?=` with a
    /// gate on `=`, the reach is up to one space and then any letters. In `1+ab =` the hit is at 5,
    /// the space leads back to 4, and the letters to 2.
    #[inline]
    pub fn earliest_start(reach: &[Segment], text: &[u8], floor: usize, end: usize) -> usize {
        reach.iter().fold(end, |end, segment| {
            let mut before = text[floor..end].iter();
            let stop = match segment.max_len {
                u32::MAX if segment.bytes == ByteSet::ALL => None,
                u32::MAX => before.rposition(|&byte| !segment.bytes.contains(byte)),
                // `left` counts characters. Going backward, a character is complete at its first
                // byte, so continuation bytes are free.
                mut left => before.rposition(|&byte| {
                    let stops = left == 0 || !segment.bytes.contains(byte);
                    left = left.saturating_sub(u32::from(byte & 0xc0 != 0x80));
                    stops
                }),
            };
            stop.map_or(floor, |index| floor + index + 1)
        })
    }
}
