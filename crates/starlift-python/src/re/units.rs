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

    /// Where the first backslash is, from `start` on.
    #[inline]
    pub fn find_backslash(self, start: usize) -> Option<usize> {
        fn find<T: Copy + PartialEq + From<u8>>(units: &[T]) -> Option<usize> {
            // `contains` compares many at a time.
            let wanted = T::from(b'\\');
            units.contains(&wanted).then(|| units.iter().position(|&unit| unit == wanted))?
        }
        let offset = match self.slice(start..self.len()) {
            Units::One(units) if units.len() < 16 => units.iter().position(|&unit| unit == b'\\'),
            Units::One(units) => memchr::memchr(b'\\', units),
            Units::Two(units) => find(units),
            Units::Four(units) => find(units),
        };
        Some(start + offset?)
    }

    /// The bytes that these characters take in UTF-8.
    #[inline]
    pub fn utf8_len(self) -> usize {
        fn sum<T: Copy + Into<u32>>(units: &[T]) -> usize {
            let more = |c: u32| u8::from(c > 0x7F) + u8::from(c > 0x7FF) + u8::from(c > 0xFFFF);
            // The sum of these fits a byte, so a vector holds many.
            let of_chunk = |chunk: &[T]| chunk.iter().map(|&unit| more(unit.into())).sum::<u8>();
            units.len() + units.chunks(64).map(|it| usize::from(of_chunk(it))).sum::<usize>()
        }
        match self {
            _ if self.len() == 0 => 0,
            Units::One(units) => sum(units),
            Units::Two(units) => sum(units),
            Units::Four(units) => sum(units),
        }
    }

    /// These characters as UTF-8, with three bytes for each surrogate.
    pub fn to_utf8(self) -> Vec<u8> {
        const CHUNK: usize = 16;
        fn encode<T: Copy + Into<u32>>(units: &[T], utf8: &mut Vec<u8>) {
            for chunk in units.chunks(CHUNK) {
                let codes = chunk.iter().map(|&unit| Into::<u32>::into(unit));
                if codes.clone().fold(0, |all, code| all | code) < 0x80 {
                    utf8.extend(codes.map(|code| code as u8));
                    continue;
                }
                let (mut bytes, mut len) = ([0; 4 * CHUNK], 0);
                for code in codes {
                    let tail = |shift: u32| 0x80 | (code >> shift) as u8 & 0x3F;
                    let (encoded, more) = match code {
                        ..0x80 => ([code as u8, 0, 0, 0], 1),
                        0x80..0x800 => ([0xC0 | (code >> 6) as u8, tail(0), 0, 0], 2),
                        0x800..0x10000 => ([0xE0 | (code >> 12) as u8, tail(6), tail(0), 0], 3),
                        _ => ([0xF0 | (code >> 18) as u8, tail(12), tail(6), tail(0)], 4),
                    };
                    bytes[len..len + 4].copy_from_slice(&encoded);
                    len += more;
                }
                utf8.extend_from_slice(&bytes[..len]);
            }
        }
        // For a short text, room for the worst case costs less than counting.
        let room = if self.len() <= 4 * CHUNK { 4 * self.len() } else { self.utf8_len() };
        let mut utf8 = Vec::with_capacity(room);
        match self {
            Units::One(units) => encode(units, &mut utf8),
            Units::Two(units) => encode(units, &mut utf8),
            Units::Four(units) => encode(units, &mut utf8),
        }
        utf8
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
