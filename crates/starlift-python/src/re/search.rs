//! One match or all of them, with offsets in characters, and when the GIL is released for that.

use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use pyo3::prelude::*;
use smallvec::SmallVec;
use starlift::internal::engine::{Anchor, Cursor, UNSET};

use super::Pattern;
use super::haystack::{Haystack, Want};
use super::text::{Form, Text};
use crate::call::{self, Gil};

/// A search of fewer bytes keeps the GIL. Getting it back from a busy thread takes 5 ms.
const LONG: usize = 32 << 10;
/// A batch of matches ends once it spans this many bytes, so that a signal is answered in time.
const WIDEST_BATCH: usize = 4 << 20;
/// The most offsets to find at one release of the GIL.
const LARGEST_BATCH: usize = 1 << 15;

/// The start and end of a match, and then of each group, or `UNSET`.
pub type Slots = SmallVec<[usize; 16]>;

/// Runs `work` with room for `count` slots.
#[inline(always)]
pub fn with_slots<T>(count: usize, work: impl FnOnce(&mut [usize]) -> T) -> T {
    // A tokenizer has dozens of groups.
    let (mut few, mut many) = ([UNSET; 16], None::<SmallVec<[usize; 128]>>);
    work(few.get_mut(..count).unwrap_or_else(|| many.insert(SmallVec::from_elem(UNSET, count))))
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

/// What becomes of the GIL in a search of `len` bytes. Without it, another thread could write to a buffer.
#[inline(always)]
pub fn gil_for(len: usize, form: Form) -> Gil {
    if len >= LONG && form != Form::Mutable { Gil::Released } else { Gil::Kept }
}

impl Haystack<'_> {
    /// Whether there is a match, whose `slots` it fills.
    #[inline(always)]
    pub fn first(
        mut self,
        py: Python<'_>,
        want: Want,
        slots: &mut [usize],
        stays_near: &AtomicBool,
    ) -> PyResult<bool> {
        if gil_for(self.rest(), self.form) == Gil::Released {
            return self.first_of_long(py, want, slots, stays_near);
        }
        call::guarded(
            py,
            Gil::Kept,
            #[inline(always)]
            || self.find(want, slots),
        )
    }

    /// A lexer calls this all along a text and reads little each time. So from inside a text, the GIL is kept
    /// for as long as the pattern's searches stay near their start.
    #[inline(never)]
    fn first_of_long(
        mut self,
        py: Python<'_>,
        want: Want,
        slots: &mut [usize],
        stays_near: &AtomicBool,
    ) -> PyResult<bool> {
        let (at, anchor) =
            (self.place.byte, if let Want::First(it) = want { it } else { Anchor::Start });
        let is_lexing = at > 0 && anchor != Anchor::Both && stays_near.load(Relaxed);
        let gil = if is_lexing { Gil::Kept } else { Gil::Released };
        let is_found = call::guarded(py, gil, || self.find(want, slots))?;
        stays_near.store(
            if is_found { self.place.byte - at < LONG } else { anchor == Anchor::Start },
            Relaxed,
        );
        Ok(is_found)
    }

    #[inline(always)]
    fn find(&mut self, want: Want, slots: &mut [usize]) -> bool {
        let is_found = want.find(self.engine, self.bytes(), self.place.byte, slots);
        if is_found {
            self.pass(slots);
        }
        is_found
    }

    #[inline(always)]
    fn find_next(&mut self, cursor: &mut Cursor, slots: &mut [usize]) -> bool {
        let is_found = self.engine.next_into(self.bytes(), cursor, slots);
        if is_found {
            self.pass(slots);
        }
        is_found
    }

    /// Calls `each` with the slots of the first `most` matches. It reads ahead, so `each` must not change
    /// the text.
    #[inline(always)]
    pub fn for_each(
        mut self,
        py: Python<'_>,
        detail: Detail,
        most: usize,
        mut each: impl FnMut(&[usize]) -> PyResult<()>,
    ) -> PyResult<()> {
        if self.rest() >= LONG {
            let mut matches = Matches::new(self, detail, most);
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
                        || self.find_next(&mut cursor, slots),
                    )? {
                        break;
                    }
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
}

/// Where the next search of an iteration begins.
#[derive(Clone, Copy)]
pub struct Resume {
    pub at: usize,
    /// Whether the last match was empty, so that the next must not be the same.
    pub must_advance: bool,
}

impl Resume {
    /// After the match that has these slots.
    #[inline(always)]
    pub fn after(slots: &[usize]) -> Resume {
        Resume { at: slots[1], must_advance: slots[0] == slots[1] }
    }

    /// Whether there is a next match, whose `slots` it fills. It relies on nothing that earlier searches
    /// have read, so the text may have changed. The engine must run the pattern.
    #[inline(always)]
    pub fn search(
        self,
        pattern: &Pattern,
        (string, text): (&Bound<'_, PyAny>, &Text<'_>),
        (endpos, anchor): (usize, Anchor),
        slots: &mut [usize],
    ) -> PyResult<bool> {
        let program = pattern.program().expect("the engine runs it");
        if text.form == Form::Mutable {
            // A loop in C, such as `list`, never looks for signals itself.
            string.py().check_signals()?;
        }
        let mut first = |pos, want| {
            let haystack =
                Haystack::new(program, string, text, Limits { pos, endpos }, Some(want))?;
            haystack.first(string.py(), want, slots, &pattern.stays_near)
        };
        if !self.must_advance {
            return first(self.at, Want::First(anchor));
        }
        Ok(first(self.at, Want::Longer)?
            || anchor == Anchor::None
                && self.at < endpos
                && first(self.at + 1, Want::First(anchor))?)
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

    /// After an error, nothing more is found.
    fn refill(&mut self, py: Python<'_>) -> PyResult<()> {
        let is_long = self.haystack.rest() >= LONG;
        let room =
            (2 * self.batch.len()).min(if is_long { LARGEST_BATCH } else { self.batch.capacity() });
        let wanted = std::mem::take(&mut self.wanted);
        let Matches { haystack, cursor, stride, batch, taken, .. } = self;
        batch.resize((room / *stride).clamp(1, wanted) * *stride, UNSET);
        *taken = batch.len();
        if is_long {
            py.check_signals()?;
        }
        let far = haystack.place.byte.saturating_add(WIDEST_BATCH);
        let (found, left) = call::guarded(py, gil_for(haystack.rest(), haystack.form), || {
            let mut found = 0;
            for slots in batch.chunks_exact_mut(*stride) {
                if !haystack.find_next(cursor, slots) {
                    return (found, 0);
                }
                found += 1;
                if haystack.place.byte > far {
                    break;
                }
            }
            (found, wanted - found)
        })?;
        self.batch.truncate(found * self.stride);
        (self.taken, self.wanted) = (0, left);
        Ok(())
    }
}
