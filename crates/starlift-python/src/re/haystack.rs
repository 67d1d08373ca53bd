//! A text as the engine reads it: bytes, and a place in them that is known in characters too.
//!
//! A string with a surrogate has no UTF-8 that CPython would keep, and a copy of ours must not outlive the
//! string. So each call encodes for itself. Lest a loop of `match(text, pos)` be quadratic, a search for
//! one match encodes only a window, which grows until the pattern's scout finds it wide enough.

use std::ops::Range;

use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyString};
use starlift::internal::engine::{Anchor, Engine, UNSET};

use super::Program;
use super::offsets::{self, Place};
use super::search::{Limits, gil_for};
use super::text::{Form, Text};
use super::units::Units;
use crate::call;

/// The characters in the first window, which is enough for most tokens.
const FIRST_WINDOW: usize = 64;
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
    _copy: Option<Py<PyBytes>>,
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
        let (bytes, at) = match text.units() {
            Units::One(bytes) if text.form != Form::Wide => (&bytes[..endpos], pos),
            units => match offsets::encode(object.cast::<PyString>()?, units, [pos, endpos])? {
                Some((utf8, [at, end])) => (&utf8[..end], at),
                None => return Haystack::with_surrogates(program, object, text, limits, want),
            },
        };
        let (engine, place) =
            (program.engine_for(bytes, || text.form == Form::Ascii), Place { byte: at, char: pos });
        Ok(Haystack { engine, bytes, _copy: None, place, form: text.form })
    }

    #[cold]
    #[inline(never)]
    fn with_surrogates(
        program: &'a Program,
        string: &Bound<'_, PyAny>,
        text: &Text<'_>,
        Limits { pos, endpos }: Limits,
        want: Option<Want>,
    ) -> PyResult<Haystack<'a>> {
        let (py, from) = (string.py(), pos.saturating_sub(program.context()));
        let place = Place { byte: text.units().slice(from..pos).utf8_len(), char: pos };
        let up_to = |end| {
            let copy = encode(string, from..end)?;
            let (engine, bytes) =
                (program.engine_for_row(copy.as_bytes()), &raw const *copy.as_bytes());
            Ok(Haystack { engine, bytes, _copy: Some(copy.unbind()), place, form: Form::Wide })
        };
        let mut width = FIRST_WINDOW;
        while let Some(want) = want.filter(|&want| want != Want::First(Anchor::Both))
            && width < (endpos - pos) / WIDEST_SHARE
            && let Some(scout) = call::guarded(py, call::Gil::Kept, || program.scout())?
        {
            let window: Haystack<'a> = up_to(pos + width)?;
            let (bytes, mut span) = (window.bytes(), [UNSET; 2]);
            let reaches_end =
                || want.find(scout, bytes, place.byte, &mut span) && span[1] == bytes.len();
            if !call::guarded(py, gil_for(bytes.len(), Form::Wide), reaches_end)? {
                return Ok(window);
            }
            width *= GROWTH;
        }
        up_to(endpos)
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

/// A part of `string` as UTF-8, with three bytes for each surrogate.
fn encode<'py>(string: &Bound<'py, PyAny>, part: Range<usize>) -> PyResult<Bound<'py, PyBytes>> {
    let part = super::text::slice(string, part)?;
    Ok(part
        .call_method1(pyo3::intern!(string.py(), "encode"), ("utf-8", "surrogatepass"))?
        .cast_into()?)
}
