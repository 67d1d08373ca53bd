//! One match or all of them, with offsets in characters, and when the GIL is released for that.

use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use pyo3::prelude::*;
use pyo3::types::PyString;
use smallvec::SmallVec;
use starlift::internal::engine::{Anchor, Cursor, Engine, UNSET};

use super::Program;
use super::offsets::{self, Place};
use super::text::{Form, Text};
use super::units::Units;
use crate::call::{self, Gil};

/// A search of fewer bytes keeps the GIL. Getting it back from a busy thread takes 5 ms.
const LONG: usize = 32 << 10;
/// The most offsets to find at one release of the GIL.
const LARGEST_BATCH: usize = 1 << 15;

/// The start and end of a match, and then of each group, or `UNSET`.
pub type Slots = SmallVec<[usize; 16]>;

/// Runs `work` with room for `count` slots.
#[inline(always)]
pub fn with_slots<T>(count: usize, work: impl FnOnce(&mut [usize]) -> T) -> T {
    let (mut few, mut many) = ([UNSET; 16], Vec::new());
    work(few.get_mut(..count).unwrap_or_else(|| {
        many.resize(count, UNSET);
        &mut many
    }))
}

#[inline]
pub fn span(slots: &[usize], group: usize) -> Option<Range<usize>> {
    let (start, end) = (slots[2 * group], slots[2 * group + 1]);
    (start != UNSET && end != UNSET).then_some(start..end)
}

/// `pos` and `endpos`, within their text.
#[derive(Clone, Copy)]
pub struct Limits {
    pub pos: usize,
    pub endpos: usize,
}

impl Limits {
    #[inline]
    pub fn new(text: &Text<'_>, pos: isize, endpos: isize) -> Limits {
        let clamp = |offset: isize| (offset.max(0) as usize).min(text.len());
        Limits { pos: clamp(pos), endpos: clamp(endpos) }
    }

    #[inline]
    pub fn whole(text: &Text<'_>) -> Limits {
        Limits { pos: 0, endpos: text.len() }
    }
}

/// A text as the engine reads it.
pub struct Haystack<'a> {
    engine: &'a Engine,
    /// Up to `endpos`.
    bytes: &'a [u8],
    /// At first `pos`, and then the end of the latest match.
    place: Place,
    form: Form,
}

impl<'a> Haystack<'a> {
    /// `None` if the text has a lone surrogate. `text` is that of `object`, and `pos` is not past `endpos`.
    #[inline(always)]
    pub fn new(
        program: &'a Program,
        object: &'a Bound<'_, PyAny>,
        text: &Text<'a>,
        Limits { pos, endpos }: Limits,
    ) -> PyResult<Option<Haystack<'a>>> {
        let (bytes, at) = match text.units {
            Units::One(bytes) if text.form != Form::Wide => (&bytes[..endpos], pos),
            units => match offsets::encode(object.cast::<PyString>()?, units, [pos, endpos])? {
                Some((utf8, [at, end])) => (&utf8[..end], at),
                None => return Ok(None),
            },
        };
        let (engine, place) = (program.engine_for(bytes), Place { byte: at, char: pos });
        Ok(Some(Haystack { engine, bytes, place, form: text.form }))
    }

    #[inline]
    fn is_long_from(&self, at: usize) -> bool {
        self.bytes.len().saturating_sub(at) >= LONG && self.form != Form::Mutable
    }

    /// Whether there is a match, whose `slots` it fills.
    #[inline(always)]
    pub fn first(
        mut self,
        py: Python<'_>,
        anchor: Anchor,
        slots: &mut [usize],
        stays_near: &AtomicBool,
    ) -> PyResult<bool> {
        if self.is_long_from(self.place.byte) {
            return Haystack { ..self }.first_of_long(py, anchor, slots, stays_near);
        }
        call::guarded(
            py,
            Gil::Kept,
            #[inline(always)]
            || self.find(anchor, slots),
        )
    }

    /// A lexer calls this all along a text and reads little each time. So from inside a text, the GIL is kept
    /// for as long as the pattern's searches stay near their start.
    #[inline(never)]
    fn first_of_long(
        &mut self,
        py: Python<'_>,
        anchor: Anchor,
        slots: &mut [usize],
        stays_near: &AtomicBool,
    ) -> PyResult<bool> {
        let at = self.place.byte;
        let is_lexing = at > 0 && anchor != Anchor::Both && stays_near.load(Relaxed);
        let gil = if is_lexing { Gil::Kept } else { Gil::Released };
        let is_found = call::guarded(py, gil, || self.find(anchor, slots))?;
        stays_near.store(
            if is_found { self.place.byte - at < LONG } else { anchor == Anchor::Start },
            Relaxed,
        );
        Ok(is_found)
    }

    #[inline(always)]
    fn find(&mut self, anchor: Anchor, slots: &mut [usize]) -> bool {
        let is_found = self.engine.first_into(self.bytes, self.place.byte, anchor, slots);
        if is_found {
            self.pass(slots);
        }
        is_found
    }

    /// Calls `each` with the slots of the first `most` matches.
    #[inline(always)]
    pub fn for_each(
        mut self,
        py: Python<'_>,
        detail: Detail,
        most: usize,
        mut each: impl FnMut(&[usize]) -> PyResult<()>,
    ) -> PyResult<()> {
        if self.is_long_from(self.place.byte) {
            let mut matches = Matches::new(Haystack { ..self }, detail, most);
            while let Some(slots) = matches.next(py)? {
                each(slots)?;
            }
            return Ok(());
        }
        let mut cursor = Cursor::new(self.place.byte);
        with_slots(
            self.slot_count(detail),
            #[inline(always)]
            |slots| {
                for _ in 0..most {
                    if !call::guarded(
                        py,
                        Gil::Kept,
                        #[inline(always)]
                        || self.engine.next_into(self.bytes, &mut cursor, slots),
                    )? {
                        break;
                    }
                    self.pass(slots);
                    each(slots)?;
                }
                Ok(())
            },
        )
    }

    #[inline(always)]
    fn slot_count(&self, detail: Detail) -> usize {
        if detail == Detail::Groups { self.engine.slot_count() } else { 2 }
    }

    /// Moves past a match, whose offsets become those of characters.
    #[inline(always)]
    fn pass(&mut self, slots: &mut [usize]) {
        match self.form {
            Form::Wide => self.place = self.place.convert(self.bytes, slots),
            _ => self.place = Place { byte: slots[1], char: slots[1] },
        }
    }
}

/// How much of each match is needed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Detail {
    Span,
    Groups,
}

/// All matches. In a long text they are found in batches without the GIL, each twice the last, so that a
/// caller who stops early has not paid for many more.
pub struct Matches<'a> {
    haystack: Haystack<'a>,
    cursor: Cursor,
    /// The slots of one match.
    stride: usize,
    /// How many more matches to look for.
    wanted: usize,
    batch: Slots,
    /// The slots of the batch that have been handed out.
    taken: usize,
}

impl<'a> Matches<'a> {
    #[inline(always)]
    pub fn new(haystack: Haystack<'a>, detail: Detail, wanted: usize) -> Matches<'a> {
        let stride = haystack.slot_count(detail);
        let cursor = Cursor::new(haystack.place.byte);
        Matches { haystack, cursor, stride, wanted, batch: Slots::new(), taken: 0 }
    }

    #[inline(always)]
    pub fn next(&mut self, py: Python<'_>) -> PyResult<Option<&[usize]>> {
        if self.taken == self.batch.len() {
            if self.wanted == 0 {
                return Ok(None);
            }
            self.refill(py)?;
        }
        Ok(self.next_found())
    }

    /// The next match, if it has been found already.
    #[inline(always)]
    pub fn next_found(&mut self) -> Option<&[usize]> {
        let slots = self.batch.get(self.taken..self.taken + self.stride)?;
        self.taken += self.stride;
        Some(slots)
    }

    fn refill(&mut self, py: Python<'_>) -> PyResult<()> {
        let is_long = self.haystack.is_long_from(self.haystack.place.byte);
        let room = match self.haystack.form {
            // The caller may change it before the next match.
            Form::Mutable => 0,
            _ if is_long => (2 * self.batch.len()).min(LARGEST_BATCH),
            _ => (2 * self.batch.len()).min(self.batch.capacity()),
        };
        let count = (room / self.stride).clamp(1, self.wanted);
        self.batch.resize(count * self.stride, UNSET);
        self.taken = 0;
        let Matches { haystack, cursor, stride, batch, .. } = self;
        let found = call::guarded(py, if is_long { Gil::Released } else { Gil::Kept }, || {
            let mut found = 0;
            for slots in batch.chunks_exact_mut(*stride) {
                if !haystack.engine.next_into(haystack.bytes, cursor, slots) {
                    break;
                }
                haystack.pass(slots);
                found += 1;
            }
            found
        });
        let complete = *found.as_ref().unwrap_or(&0);
        self.wanted = if complete < count { 0 } else { self.wanted - count };
        self.batch.truncate(complete * self.stride);
        found.map(drop)
    }
}
