//! Characters as CPython stores them: one, two or four bytes each, by the largest in the string.

use std::ops::Range;

use pyo3::ffi;
use pyo3::prelude::*;
use pyo3::types::PyBytes;
use pyo3::types::string::PyStringData;

use super::Kind;

/// The characters of a `str`, or the bytes of a buffer.
#[derive(Clone, Copy)]
pub enum Units<'a> {
    One(&'a [u8]),
    Two(&'a [u16]),
    Four(&'a [u32]),
}

impl<'a> From<PyStringData<'a>> for Units<'a> {
    #[inline]
    fn from(data: PyStringData<'a>) -> Units<'a> {
        match data {
            PyStringData::Ucs1(units) => Units::One(units),
            PyStringData::Ucs2(units) => Units::Two(units),
            PyStringData::Ucs4(units) => Units::Four(units),
        }
    }
}

impl<'a> Units<'a> {
    #[inline]
    pub fn len(self) -> usize {
        match self {
            Units::One(units) => units.len(),
            Units::Two(units) => units.len(),
            Units::Four(units) => units.len(),
        }
    }

    #[inline]
    pub fn get(self, index: usize) -> Option<u32> {
        match self {
            Units::One(units) => units.get(index).copied().map(u32::from),
            Units::Two(units) => units.get(index).copied().map(u32::from),
            Units::Four(units) => units.get(index).copied(),
        }
    }

    #[inline]
    pub fn slice(self, range: Range<usize>) -> Units<'a> {
        match self {
            Units::One(units) => Units::One(&units[range]),
            Units::Two(units) => Units::Two(&units[range]),
            Units::Four(units) => Units::Four(&units[range]),
        }
    }

    pub fn codes(self) -> impl Iterator<Item = u32> {
        (0..).map_while(move |index| self.get(index))
    }

    /// The bytes that these characters take in UTF-8.
    pub fn utf8_len(self) -> usize {
        fn sum<T: Copy + Into<u32>>(units: &[T]) -> usize {
            let more = |c: u32| u32::from(c > 0x7F) + u32::from(c > 0x7FF) + u32::from(c > 0xFFFF);
            units.len() + units.iter().map(|&unit| more(unit.into()) as usize).sum::<usize>()
        }
        match self {
            Units::One(units) => sum(units),
            Units::Two(units) => sum(units),
            Units::Four(units) => sum(units),
        }
    }
}

/// A string in the making. It widens when it has to.
pub enum Output {
    One(Vec<u8>),
    Two(Vec<u16>),
    Four(Vec<u32>),
}

impl Output {
    /// With room for `units`, and a little more.
    pub fn like(units: Units<'_>) -> Output {
        let room = units.len() + units.len() / 8 + 16;
        match units {
            Units::One(_) => Output::One(Vec::with_capacity(room)),
            Units::Two(_) => Output::Two(Vec::with_capacity(room)),
            Units::Four(_) => Output::Four(Vec::with_capacity(room)),
        }
    }

    #[inline(always)]
    pub fn push(&mut self, units: Units<'_>) {
        match (&mut *self, units) {
            (Output::One(out), Units::One(&[unit])) => out.push(unit),
            (Output::One(out), Units::One(units)) => out.extend_from_slice(units),
            _ => self.push_wide(units),
        }
    }

    fn push_wide(&mut self, units: Units<'_>) {
        fn widened<T: Copy, U: From<T>>(units: &[T]) -> impl Iterator<Item = U> {
            units.iter().map(|&unit| U::from(unit))
        }
        let wider = match (&mut *self, units) {
            (Output::Two(out), Units::One(units)) => return out.extend(widened::<_, u16>(units)),
            (Output::Two(out), Units::Two(units)) => return out.extend_from_slice(units),
            (Output::Four(out), Units::One(units)) => return out.extend(widened::<_, u32>(units)),
            (Output::Four(out), Units::Two(units)) => return out.extend(widened::<_, u32>(units)),
            (Output::Four(out), Units::Four(units)) => return out.extend_from_slice(units),
            (Output::One(out), _) => Output::Two(widened(out).collect()),
            (Output::Two(out), Units::Four(_)) => Output::Four(widened(out).collect()),
        };
        *self = wider;
        self.push_wide(units);
    }

    pub fn finish<'py>(&self, py: Python<'py>, kind: Kind) -> PyResult<Bound<'py, PyAny>> {
        let (width, data, len) = match self {
            Output::One(out) if kind == Kind::Bytes => return Ok(PyBytes::new(py, out).into_any()),
            Output::One(out) => (1, out.as_ptr().cast(), out.len()),
            Output::Two(out) => (2, out.as_ptr().cast(), out.len()),
            Output::Four(out) => (4, out.as_ptr().cast(), out.len()),
        };
        // SAFETY: `data` holds `len` units of that width. The call copies them, and narrows them if it can.
        unsafe {
            Bound::from_owned_ptr_or_err(
                py,
                ffi::PyUnicode_FromKindAndData(width, data, len as isize),
            )
        }
    }
}
