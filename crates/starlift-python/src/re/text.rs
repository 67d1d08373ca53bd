//! A `str` or a bytes-like object, borrowed for a search.

use std::ops::Range;

use pyo3::exceptions::PyTypeError;
use pyo3::ffi;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyString};

use super::units::Units;

/// What a pattern searches.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Str,
    Bytes,
}

pub struct Text<'a> {
    /// Empty if there is an export.
    units: Units<'a>,
    pub form: Form,
    /// Keeps a buffer from being resized or closed.
    export: Option<Export>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Form {
    /// A `str` whose units are its UTF-8.
    Ascii,
    /// Any other `str`.
    Wide,
    /// A `bytes`.
    Bytes,
    /// Any other buffer. Even one that is read-only to us may be written whenever Python code runs.
    Mutable,
}

struct Export(Box<ffi::Py_buffer>);

// SAFETY: the view is only touched by `drop`, which attaches to the interpreter.
unsafe impl Send for Export {}
// SAFETY: as above.
unsafe impl Sync for Export {}

impl Drop for Export {
    fn drop(&mut self) {
        // SAFETY: the view was filled by `PyObject_GetBuffer`, and is released once.
        Python::try_attach(|_| unsafe { ffi::PyBuffer_Release(&mut *self.0) });
    }
}

impl<'a> Text<'a> {
    /// Fails as `re` does, if `object` is no text or not of that `kind`.
    #[inline(always)]
    pub fn of_kind(object: &'a Bound<'_, PyAny>, kind: Kind) -> PyResult<Text<'a>> {
        let text = Text::new(object)?;
        match kind {
            _ if text.kind() == kind => Ok(text),
            Kind::Str => {
                Err(PyTypeError::new_err("cannot use a string pattern on a bytes-like object"))
            }
            Kind::Bytes => {
                Err(PyTypeError::new_err("cannot use a bytes pattern on a string-like object"))
            }
        }
    }

    #[inline(always)]
    pub fn new(object: &'a Bound<'_, PyAny>) -> PyResult<Text<'a>> {
        if let Some(text) =
            Text::plain(object, Kind::Str).or_else(|| Text::plain(object, Kind::Bytes))
        {
            return Ok(text);
        }
        let Ok(string) = object.cast::<PyString>() else { return Text::of_buffer(object) };
        // SAFETY: the module is built for this interpreter, so its strings have the expected layout.
        Ok(Text { units: unsafe { string.data() }?.into(), form: Form::Wide, export: None })
    }

    /// An ASCII `str` or a `bytes`, whichever is of that `kind`. Most texts are.
    #[inline(always)]
    pub fn plain(object: &'a Bound<'_, PyAny>, kind: Kind) -> Option<Text<'a>> {
        let (bytes, form) = match kind {
            Kind::Str => (ascii(object.cast().ok()?)?, Form::Ascii),
            Kind::Bytes => (object.cast::<PyBytes>().ok()?.as_bytes(), Form::Bytes),
        };
        Some(Text { units: Units::One(bytes), form, export: None })
    }

    #[inline(never)]
    fn of_buffer(object: &'a Bound<'_, PyAny>) -> PyResult<Text<'a>> {
        let mut view = Box::new(ffi::Py_buffer::new());
        // SAFETY: both pointers are valid.
        if unsafe { ffi::PyObject_GetBuffer(object.as_ptr(), &mut *view, ffi::PyBUF_SIMPLE) } != 0 {
            drop(PyErr::take(object.py()));
            let name = object.get_type().name()?;
            let message = format!("expected string or bytes-like object, got '{name}'");
            return Err(PyTypeError::new_err(message));
        }
        Ok(Text { units: Units::One(&[]), form: Form::Mutable, export: Some(Export(view)) })
    }

    /// Those of a buffer must not be held while Python code runs.
    #[inline(always)]
    pub fn units(&self) -> Units<'_> {
        match &self.export {
            Some(Export(view)) if view.len > 0 => {
                // SAFETY: a simple buffer is this many bytes in a row, which stay until the export is dropped.
                Units::One(unsafe {
                    std::slice::from_raw_parts(view.buf.cast(), view.len as usize)
                })
            }
            _ => self.units,
        }
    }

    #[inline]
    pub fn kind(&self) -> Kind {
        match self.form {
            Form::Ascii | Form::Wide => Kind::Str,
            Form::Bytes | Form::Mutable => Kind::Bytes,
        }
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.units().len()
    }

    /// The part of `range` that lies in the text. A buffer may have shrunk since it was searched.
    #[inline]
    pub fn clamp(&self, range: Range<usize>) -> Range<usize> {
        let end = range.end.min(self.len());
        range.start.min(end)..end
    }

    /// As [`slice`], for the `object` that this text was made from.
    #[inline(always)]
    pub fn slice<'py>(
        &self,
        object: &Bound<'py, PyAny>,
        range: Range<usize>,
    ) -> PyResult<Bound<'py, PyAny>> {
        match (self.kind(), self.units()) {
            (Kind::Bytes, _)
                if range == (0..self.len()) && object.is_exact_instance_of::<PyBytes>() =>
            {
                Ok(object.clone())
            }
            (Kind::Bytes, Units::One(bytes)) => {
                Ok(PyBytes::new(object.py(), &bytes[self.clamp(range)]).into_any())
            }
            _ => substring(object, range),
        }
    }
}

/// A `str` or `bytes` with these characters of `object`.
#[inline(always)]
pub fn slice<'py>(object: &Bound<'py, PyAny>, range: Range<usize>) -> PyResult<Bound<'py, PyAny>> {
    if object.is_instance_of::<PyString>() {
        substring(object, range)
    } else {
        Text::new(object)?.slice(object, range)
    }
}

#[inline(always)]
fn substring<'py>(string: &Bound<'py, PyAny>, range: Range<usize>) -> PyResult<Bound<'py, PyAny>> {
    let (start, end) = (range.start as isize, range.end as isize);
    // SAFETY: the object is a `str`, and the call returns a new reference.
    unsafe {
        Bound::from_owned_ptr_or_err(
            string.py(),
            ffi::PyUnicode_Substring(string.as_ptr(), start, end),
        )
    }
}

/// The characters of a compact ASCII string, which are also its UTF-8.
#[inline(always)]
fn ascii<'a>(string: &'a Bound<'_, PyString>) -> Option<&'a [u8]> {
    let string = string.as_ptr();
    // SAFETY: it is a `str`. Only one of that form has its characters, a byte each, just after the shortest
    // head. PyO3 can read the flag that says so only before Python 3.14.
    unsafe {
        let first = string.cast::<ffi::PyASCIIObject>().add(1).cast::<u8>();
        #[cfg(not(Py_3_14))]
        let is_ascii = ffi::PyUnicode_IS_COMPACT_ASCII(string) != 0;
        #[cfg(Py_3_14)]
        let is_ascii = ffi::PyUnicode_DATA(string) == first.cast();
        is_ascii
            .then(|| std::slice::from_raw_parts(first, ffi::PyUnicode_GET_LENGTH(string) as usize))
    }
}
