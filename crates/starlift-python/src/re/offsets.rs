//! Between Python's offsets, which count characters, and the engine's, which count bytes of UTF-8.
//!
//! From bytes to characters, the way from the last known place is counted, which the search has just read
//! anyway. The other way is needed for `pos` and `endpos`, and a loop of `match(text, pos)` must not count
//! from the start each time. So the latest long texts have a small index.
//!
//! An index must not keep its string alive, and a `str` takes no weak reference. So it names the string by
//! its address, length and hash. CPython computes the hash once, and a later string at that address has another.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError};

use pyo3::exceptions::PyUnicodeEncodeError;
use pyo3::ffi;
use pyo3::prelude::*;
use pyo3::types::PyString;
use starlift::internal::engine::UNSET;

use super::units::Units;

/// A text of up to this many characters is counted afresh in each call.
pub const SHORT: usize = 256;
/// The fewest characters from one entry of an index to the next.
const STRIDE: usize = 32;
/// The most entries, so that all indexes together take a MiB.
const ENTRIES: usize = 4096;
/// How many texts have an index.
const INDEXED_TEXTS: usize = 32;
/// A search in a window costs about as much as encoding this many characters.
const COST_OF_WINDOW: usize = 64;

/// One place in a text, in both units.
#[derive(Clone, Copy, Default)]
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
    /// The address and length of the string.
    name: (usize, usize),
    hash: ffi::Py_hash_t,
    /// `None` if the string has a surrogate, and so no UTF-8.
    marks: Option<Marks>,
}

/// Places that are known.
struct Marks {
    /// The byte offset of each character whose own is a multiple of `1 << shift`.
    bytes: Vec<usize>,
    shift: u32,
    /// The `pos` and `endpos` of the latest call. The next ones are mostly a little further on.
    latest: [Place; 2],
}

impl Marks {
    fn new(units: Units<'_>) -> Marks {
        let (stride, mut byte) = (units.len().div_ceil(ENTRIES).max(STRIDE).next_power_of_two(), 0);
        let bytes = (0..=units.len()).step_by(stride).map(|at| {
            byte += units.slice(at.saturating_sub(stride)..at).utf8_len();
            byte
        });
        Marks { bytes: bytes.collect(), shift: stride.ilog2(), latest: Default::default() }
    }

    fn locate(&mut self, units: Units<'_>, places: [usize; 2]) -> [usize; 2] {
        for (latest, char) in self.latest.iter_mut().zip(places) {
            if latest.char == char {
                continue;
            }
            let entry = char >> self.shift;
            if !(entry << self.shift..=char).contains(&latest.char) {
                *latest = Place { byte: self.bytes[entry], char: entry << self.shift };
            }
            *latest = Place { byte: latest.byte + units.slice(latest.char..char).utf8_len(), char };
        }
        self.latest.map(|place| place.byte)
    }
}

/// The most recently used comes first. The lock is only taken with the GIL, and no Python code runs under it.
static INDEXES: Mutex<Vec<Index>> = Mutex::new(Vec::new());

fn indexes() -> MutexGuard<'static, Vec<Index>> {
    INDEXES.lock().unwrap_or_else(PoisonError::into_inner)
}

/// That of the characters, whatever a subclass says.
fn hash(string: &Bound<'_, PyString>) -> ffi::Py_hash_t {
    // SAFETY: the type `str` is ready and has this slot, which takes any instance of it.
    unsafe { ffi::PyUnicode_Type.tp_hash.expect("a string has a hash")(string.as_ptr()) }
}

/// Whether CPython has encoded `string` already. It is no compact ASCII one.
#[inline]
pub fn has_utf8(string: &Bound<'_, PyString>) -> bool {
    // SAFETY: any other `str` begins with this structure.
    unsafe { !(*string.as_ptr().cast::<ffi::PyCompactUnicodeObject>()).utf8.is_null() }
}

/// Counts a search in a window of `string`, and says whether those in a row have cost less than encoding all
/// `len` characters would. To take one string for another only costs that time.
pub fn may_put_off(string: &Bound<'_, PyString>, len: usize) -> bool {
    // They are only touched with the GIL.
    static NAME: AtomicUsize = AtomicUsize::new(0);
    static SPENT: AtomicUsize = AtomicUsize::new(0);
    let name = string.as_ptr().addr() ^ len.reverse_bits();
    let spent = if NAME.load(Relaxed) == name { SPENT.load(Relaxed) } else { 0 };
    NAME.store(name, Relaxed);
    SPENT.store(if spent < len { spent + COST_OF_WINDOW } else { 0 }, Relaxed);
    spent < len
}

/// The UTF-8 of `string`, which CPython keeps with it, and the byte offsets of two `places` there. `None`
/// if it has a surrogate.
pub fn encode<'a>(
    string: &'a Bound<'_, PyString>,
    units: Units<'_>,
    places: [usize; 2],
) -> PyResult<Option<(&'a [u8], [usize; 2])>> {
    let (len, is_long) = (units.len(), units.len() > SHORT);
    let is_far = |place: usize| place.min(len - place) > SHORT / 2;
    let needs_index = is_long && (places.into_iter().any(is_far) || !has_utf8(string));
    match needs_index.then(|| look_up(string, units, places)).flatten() {
        Some(None) => return Ok(None),
        Some(Some(bytes)) => return Ok(Some((string.to_str()?.as_bytes(), bytes))),
        None => {}
    }
    let utf8 = match string.to_str() {
        Ok(utf8) => utf8.as_bytes(),
        Err(error) if error.is_instance_of::<PyUnicodeEncodeError>(string.py()) => {
            if is_long {
                remember(string, units, None);
            }
            return Ok(None);
        }
        Err(error) => return Err(error),
    };
    if places.into_iter().any(is_far) {
        let mut marks = Marks::new(units);
        let bytes = marks.locate(units, places);
        remember(string, units, Some(marks));
        return Ok(Some((utf8, bytes)));
    }
    let to_byte = |place| match place > len / 2 {
        true => utf8.len() - units.slice(place..len).utf8_len(),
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
    let (mut all, name) = (indexes(), (string.as_ptr().addr(), units.len()));
    let position = all.iter().position(|index| index.name == name)?;
    if all[position].hash != hash(string) {
        all.remove(position);
        return None;
    }
    if position > 0 {
        all[..=position].rotate_right(1);
    }
    Some(all[0].marks.as_mut().map(|marks| marks.locate(units, places)))
}

fn remember(string: &Bound<'_, PyString>, units: Units<'_>, marks: Option<Marks>) {
    let mut all = indexes();
    all.truncate(INDEXED_TEXTS - 1);
    all.insert(0, Index { name: (string.as_ptr().addr(), units.len()), hash: hash(string), marks });
}
