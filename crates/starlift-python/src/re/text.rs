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
    pub units: Units<'a>,
    pub form: Form,
    /// Keeps a buffer from being resized or closed.
    _export: Option<Export>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Form {
    /// A `str` whose units are its UTF-8.
    Ascii,
    /// Any other `str`.
    Wide,
    /// Bytes that are read-only.
    Bytes,
    /// Bytes that another thread might write to, if it had the GIL.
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
        if let Ok(string) = object.cast::<PyString>() {
            // SAFETY: the module is built for this interpreter, so its strings have the expected layout.
            let units = unsafe { string.data() }?.into();
            let form = if is_ascii(string, units) { Form::Ascii } else { Form::Wide };
            Ok(Text { units, form, _export: None })
        } else if let Ok(bytes) = object.cast::<PyBytes>() {
            Ok(Text { units: Units::One(bytes.as_bytes()), form: Form::Bytes, _export: None })
        } else {
            Text::of_buffer(object)
        }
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
        let bytes = match view.len {
            0 => &[],
            // SAFETY: a simple buffer is this many bytes in a row, which stay until the export is dropped.
            len => unsafe { std::slice::from_raw_parts(view.buf.cast(), len as usize) },
        };
        let form = if view.readonly == 0 { Form::Mutable } else { Form::Bytes };
        Ok(Text { units: Units::One(bytes), form, _export: Some(Export(view)) })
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
        self.units.len()
    }

    /// The part of `range` that lies in the text. A buffer may have shrunk since it was searched.
    #[inline]
    pub fn clamp(&self, range: Range<usize>) -> Range<usize> {
        let end = range.end.min(self.len());
        range.start.min(end)..end
    }

    /// A `str` or `bytes` with these characters of `object`, which this text was made from.
    #[inline]
    pub fn slice<'py>(
        &self,
        object: &Bound<'py, PyAny>,
        range: Range<usize>,
    ) -> PyResult<Bound<'py, PyAny>> {
        let (py, range) = (object.py(), self.clamp(range));
        match (self.kind(), self.units) {
            (Kind::Bytes, _)
                if range.len() == self.len() && object.is_exact_instance_of::<PyBytes>() =>
            {
                Ok(object.clone())
            }
            (Kind::Bytes, Units::One(bytes)) => Ok(PyBytes::new(py, &bytes[range]).into_any()),
            // SAFETY: the object is a `str`, and the call returns a new reference.
            _ => unsafe {
                let (start, end) = (range.start as isize, range.end as isize);
                Bound::from_owned_ptr_or_err(
                    py,
                    ffi::PyUnicode_Substring(object.as_ptr(), start, end),
                )
            },
        }
    }
}

#[cfg(not(Py_3_14))]
#[inline]
fn is_ascii(string: &Bound<'_, PyString>, _: Units<'_>) -> bool {
    // SAFETY: it is a `str`, and `data` has made it ready.
    unsafe { ffi::PyUnicode_IS_ASCII(string.as_ptr()) != 0 }
}

/// PyO3 cannot read the flag here. CPython gives the units themselves as the UTF-8 of an ASCII string.
#[cfg(Py_3_14)]
#[inline]
fn is_ascii(string: &Bound<'_, PyString>, units: Units<'_>) -> bool {
    matches!(units, Units::One(bytes) if string.to_str().is_ok_and(|utf8| utf8.len() == bytes.len()))
}
