//! A text as the engine reads it: bytes, and a place in them that is known in characters too.
//!
//! CPython keeps the UTF-8 of a string, but encodes all of it. That is wasted on a parser which takes a token from
//! a long string and then slices it. And a string with a surrogate has no UTF-8 at all, while a copy of ours
//! must not outlive it. So a search for one match may encode only a window, which grows until the pattern's
//! scout finds it wide enough.

use pyo3::prelude::*;
use pyo3::types::PyString;
use starlift::internal::engine::{Anchor, Engine, UNSET};

use super::Program;
use super::offsets::{self, Place};
use super::search::{Limits, gil_for};
use super::text::{Form, Text};
use super::units::Units;
use crate::call;

/// The characters in the first window, which is enough for most tokens.
const FIRST_WINDOW: usize = 16;
/// This many characters are sooner encoded than scouted.
const NEAR: usize = 128;
/// Each window is this many times as wide as the one before.
const GROWTH: usize = 4;
/// A scout is slower than its pattern. So once a window would be this share of the rest, all is taken.
const WIDEST_SHARE: usize = 16;

/// Which one match is wanted.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Want {
    First(Anchor),
    /// The best that begins at `pos` and is not empty.
    Longer,
}

impl Want {
    #[inline(always)]
    pub fn find(self, engine: &Engine, bytes: &[u8], at: usize, slots: &mut [usize]) -> bool {
        match self {
            Want::First(anchor) => engine.first_into(bytes, at, anchor, slots),
            Want::Longer => engine.longer_into(bytes, at, slots),
        }
    }
}

pub struct Haystack<'a> {
    pub engine: &'a Engine,
    /// Up to `endpos`. It is no reference, since Python code may write to a buffer between two searches.
    bytes: *const [u8],
    /// The owner of those bytes, if it is not the text.
    _copy: Option<Vec<u8>>,
    /// At first `pos`, and then the end of the latest match.
    pub place: Place,
    pub form: Form,
}

// SAFETY: the bytes are only read, and those of a buffer only with the GIL.
unsafe impl Send for Haystack<'_> {}

impl<'a> Haystack<'a> {
    /// For `want`, or with `None` for all matches. `text` is that of `object`, and `pos` is not past `endpos`.
    #[inline(always)]
    pub fn new(
        program: &'a Program,
        object: &'a Bound<'_, PyAny>,
        text: &'a Text<'_>,
        limits: Limits,
        want: Option<Want>,
    ) -> PyResult<Haystack<'a>> {
        let Limits { pos, endpos } = limits;
        let bytes = match text.units() {
            Units::One(bytes) if text.form != Form::Wide => &bytes[..endpos],
            units => return Haystack::of_wide(program, object.cast()?, units, limits, want),
        };
        let (engine, place) = (
            program.engine_for(bytes, || text.form == Form::Ascii),
            Place { byte: pos, char: pos },
        );
        Ok(Haystack { engine, bytes, _copy: None, place, form: text.form })
    }

    #[inline(never)]
    fn of_wide(
        program: &'a Program,
        string: &'a Bound<'_, PyString>,
        units: Units<'_>,
        limits: Limits,
        want: Option<Want>,
    ) -> PyResult<Haystack<'a>> {
        let (py, Limits { pos, endpos }) = (string.py(), limits);
        let is_window_tried = want.is_some()
            && units.len() > NEAR
            && !offsets::has_utf8(string)
            && program.has_earned_scout(units.len())
            && program.context() <= NEAR
            && offsets::may_put_off(string, units.len());
        if is_window_tried && let Some(window) = Haystack::window(py, program, units, limits, want)?
        {
            return Ok(window);
        }
        if let Some((utf8, [at, end])) = offsets::encode(string, units, [pos, endpos])? {
            let (bytes, place) = (&utf8[..end], Place { byte: at, char: pos });
            let engine = program.engine_for(bytes, || false);
            return Ok(Haystack { engine, bytes, _copy: None, place, form: Form::Wide });
        }
        let window =
            Haystack::window(py, program, units, limits, want.filter(|_| !is_window_tried))?;
        Ok(window.unwrap_or_else(|| Haystack::copied(program, units, limits)))
    }

    /// A copy of a short part of the text, if that gives the same answer to `want`.
    fn window(
        py: Python<'_>,
        program: &'a Program,
        units: Units<'_>,
        mut limits: Limits,
        want: Option<Want>,
    ) -> PyResult<Option<Haystack<'a>>> {
        let mut width = FIRST_WINDOW;
        if limits.endpos - limits.pos <= NEAR {
            return Ok(Some(Haystack::copied(program, units, limits)));
        }
        let Some(want) = want.filter(|&want| want != Want::First(Anchor::Both)) else {
            return Ok(None);
        };
        if want == Want::First(Anchor::None) {
            // A scout has no filter, and would try each place.
            let ahead = units.slice(limits.pos..limits.pos + NEAR - FIRST_WINDOW);
            let openers = program.openers();
            limits.pos += ahead.codes().take_while(|&code| !openers.has(code)).count();
        }
        while width <= FIRST_WINDOW.max((limits.endpos - limits.pos) / WIDEST_SHARE)
            && let Some(scout) = call::guarded(py, call::Gil::Kept, || program.scout())?
        {
            let window =
                Haystack::copied(program, units, Limits { endpos: limits.pos + width, ..limits });
            let (bytes, at, mut span) = (window.bytes(), window.place.byte, [UNSET; 2]);
            let reaches_end = || want.find(scout, bytes, at, &mut span) && span[1] == bytes.len();
            if !call::guarded(py, gil_for(bytes.len(), Form::Wide), reaches_end)? {
                return Ok(Some(window));
            }
            width *= GROWTH;
        }
        Ok(None)
    }

    /// With as much before `pos` as the pattern may look at.
    fn copied(
        program: &'a Program,
        units: Units<'_>,
        Limits { pos, endpos }: Limits,
    ) -> Haystack<'a> {
        let from = pos.saturating_sub(program.context());
        let copy = units.slice(from..endpos).to_utf8();
        let place = Place { byte: units.slice(from..pos).utf8_len(), char: pos };
        let (engine, bytes) = (
            program.engine_for_row(&copy),
            std::ptr::slice_from_raw_parts(copy.as_ptr(), copy.len()),
        );
        Haystack { engine, bytes, _copy: Some(copy), place, form: Form::Wide }
    }

    /// They must not be held while Python code runs.
    #[inline(always)]
    pub fn bytes(&self) -> &[u8] {
        // SAFETY: they belong to the copy, or to a text that outlives this.
        unsafe { &*self.bytes }
    }

    /// The bytes after the place.
    #[inline(always)]
    pub fn rest(&self) -> usize {
        self.bytes.len().saturating_sub(self.place.byte)
    }

    /// Moves past a match, whose offsets become those of characters.
    #[inline(always)]
    pub fn pass(&mut self, slots: &mut [usize]) {
        self.place = match self.form {
            Form::Wide => self.place.convert(self.bytes(), slots),
            _ => Place { byte: slots[1], char: slots[1] },
        }
    }
}
