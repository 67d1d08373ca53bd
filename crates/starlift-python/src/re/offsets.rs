//! Between Python's offsets, which count characters, and the engine's, which count bytes of UTF-8.
//!
//! From bytes to characters, the way from the last known place is counted, which the search has just read
//! anyway. The other way is needed for `pos` and `endpos`, and a loop of `match(text, pos)` must not count
//! from the start each time. So the latest long texts keep an index.

use std::sync::{Mutex, MutexGuard, PoisonError};

use pyo3::exceptions::PyUnicodeEncodeError;
use pyo3::ffi;
use pyo3::prelude::*;
use pyo3::types::PyString;
use starlift::internal::engine::UNSET;

use super::units::Units;

/// A text of up to this many characters is counted afresh in each call.
const SHORT: usize = 256;
/// The characters from one entry of an index to the next.
const STRIDE: usize = 32;
/// How many texts keep their index.
const INDEXED_TEXTS: usize = 32;

/// One place in a text, in both units.
#[derive(Clone, Copy)]
pub struct Place {
    pub byte: usize,
    pub char: usize,
}

impl Place {
    /// Rewrites the offsets of a match in `utf8` as characters, and returns the place of its end.
    pub fn convert(mut self, utf8: &[u8], slots: &mut [usize]) -> Place {
        let count = |bytes: &[u8]| match bytes.len() {
            ..32 => bytes.iter().filter(|&&byte| byte as i8 >= -0x40).count(),
            _ => bytecount::num_chars(bytes),
        };
        let mut visit = |slot: &mut usize| {
            self.char = match *slot {
                UNSET => return,
                byte if byte >= self.byte => self.char + count(&utf8[self.byte..byte]),
                byte => self.char - count(&utf8[byte..self.byte]),
            };
            self.byte = std::mem::replace(slot, self.char);
        };
        let [start, end, groups @ ..] = slots else { return self };
        visit(start);
        groups.iter_mut().for_each(&mut visit);
        visit(end);
        self
    }
}

struct Index {
    /// Holding the string keeps its address from being used for another.
    string: Py<PyString>,
    /// The byte offset of each `STRIDE`th character, or nothing if the string has no UTF-8.
    offsets: Option<Vec<usize>>,
}

/// The most recently used comes first. The lock is only taken with the GIL, and no Python code runs under it.
static INDEXES: Mutex<Vec<Index>> = Mutex::new(Vec::new());

fn indexes() -> MutexGuard<'static, Vec<Index>> {
    INDEXES.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Lets go of the texts.
pub fn purge() {
    let all = std::mem::take(&mut *indexes());
    drop(all);
}

/// The UTF-8 of `string`, and the byte offsets of two `places` in it. `None` if it has a lone surrogate.
pub fn encode<'a>(
    string: &'a Bound<'_, PyString>,
    units: Units<'_>,
    places: [usize; 2],
) -> PyResult<Option<(&'a [u8], [usize; 2])>> {
    let is_long = units.len() > SHORT;
    match is_long.then(|| look_up(string, units, places)).flatten() {
        Some(None) => return Ok(None),
        Some(Some(bytes)) => return Ok(Some((string.to_str()?.as_bytes(), bytes))),
        None => {}
    }
    // CPython keeps the UTF-8 with the string.
    let utf8 = match string.to_str() {
        Ok(utf8) => utf8.as_bytes(),
        Err(error) if error.is_instance_of::<PyUnicodeEncodeError>(string.py()) => {
            if is_long {
                remember(string, None);
            }
            return Ok(None);
        }
        Err(error) => return Err(error),
    };
    if places.iter().any(|&place| place > SHORT && place < units.len()) {
        let mut offset = 0;
        let offsets = (0..=units.len()).step_by(STRIDE).map(|at| {
            offset += units.slice(at.saturating_sub(STRIDE)..at).utf8_len();
            offset
        });
        remember(string, Some(offsets.collect()));
        return encode(string, units, places);
    }
    let to_byte = |place| match place == units.len() {
        true => utf8.len(),
        false => units.slice(0..place).utf8_len(),
    };
    Ok(Some((utf8, places.map(to_byte))))
}

/// What the index of `string` says, if it has one.
fn look_up(
    string: &Bound<'_, PyString>,
    units: Units<'_>,
    places: [usize; 2],
) -> Option<Option<[usize; 2]>> {
    let mut all = indexes();
    let position = all.iter().position(|index| index.string.is(string))?;
    all[..=position].rotate_right(1);
    Some(all[0].offsets.as_ref().map(|offsets| {
        places.map(|at| offsets[at / STRIDE] + units.slice(at - at % STRIDE..at).utf8_len())
    }))
}

fn remember(string: &Bound<'_, PyString>, offsets: Option<Vec<usize>>) {
    let mut all = indexes();
    // SAFETY: the index holds a reference, so the object is alive.
    let is_abandoned = |index: &mut Index| unsafe { ffi::Py_REFCNT(index.string.as_ptr()) } == 1;
    let mut stale: Vec<Index> = all.extract_if(.., is_abandoned).collect();
    if all.len() == INDEXED_TEXTS {
        stale.extend(all.pop());
    }
    all.insert(0, Index { string: string.clone().unbind(), offsets });
    // Dropping a string may run a `__del__` that searches.
    drop(all);
    drop(stale);
}
