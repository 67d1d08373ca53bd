//! What `finditer` and `scanner` return.

use std::cell::{RefCell, RefMut};
use std::sync::OnceLock;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::{PyTraverseError, PyVisit, ffi, intern};
use starlift::internal::engine::Anchor;

use super::Pattern;
use super::matched::{self, Match, Origin};
use super::search::{Detail, Limits, Matches, Resume, with_slots};
use super::text::{Form, Text};
use crate::call;

type Object<'py> = Bound<'py, PyAny>;

/// Most lines have one match or none. So on a text of under this many characters, that many searches are
/// made on their own, which spares them setting up an iteration.
const LINE: usize = 1024;
const SINGLE_SEARCHES: u8 = 2;

#[pyclass(module = "starlift.re", frozen, immutable_type)]
pub struct Scanner {
    /// It borrows from the two objects below, so it comes first and is dropped first.
    state: RefCell<State>,
    #[pyo3(get)]
    pattern: Py<Pattern>,
    string: Py<PyAny>,
    limits: Limits,
}

// SAFETY: the cell is only borrowed and returned with the GIL, which the module declares that it needs.
// PyO3's own check would cost two atomic writes for each match.
unsafe impl Sync for Scanner {}

enum State {
    Native(Progress),
    /// The scanner of `re`.
    Standard(Py<PyAny>),
    Finished,
}

struct Progress {
    /// The searches from `next` on, once one has been made.
    matches: Option<Box<Matches<'static>>>,
    text: Text<'static>,
    next: Resume,
    /// How many more searches to make on their own.
    singles: u8,
}

impl Scanner {
    pub fn new(
        handle: &Bound<'_, Pattern>,
        string: &Object<'_>,
        pos: isize,
        endpos: isize,
    ) -> PyResult<Scanner> {
        let (py, pattern) = (handle.py(), handle.get());
        let text = Text::of_kind(string, pattern.kind)?;
        let limits = Limits::new(&text, pos, endpos);
        let state = if pattern.program_within(limits).is_some() {
            // SAFETY: the scanner holds the string. Python moves neither that nor its characters.
            let text = unsafe { std::mem::transmute::<Text<'_>, Text<'static>>(text) };
            let singles = if limits.endpos - limits.pos < LINE { SINGLE_SEARCHES } else { 0 };
            State::Native(Progress {
                matches: None,
                text,
                next: Resume { at: limits.pos, must_advance: false },
                singles,
            })
        } else {
            let scanner = pattern.standard(py)?.call_method1("scanner", (string, pos, endpos))?;
            State::Standard(scanner.unbind())
        };
        let (pattern, string) = (handle.clone().unbind(), string.clone().unbind());
        Ok(Scanner { state: RefCell::new(state), pattern, string, limits })
    }

    /// The next match, if it is in the latest batch. This runs no search, and cannot panic.
    #[inline(always)]
    fn next_found<'py>(&self, py: Python<'py>) -> Option<PyResult<Object<'py>>> {
        let State::Native(progress) = &mut *self.state.try_borrow_mut().ok()? else { return None };
        let slots @ &[_, _, ..] = progress.matches.as_mut()?.next_found()? else {
            return None;
        };
        progress.next = Resume::after(slots);
        let (pattern, string, limits) = (self.pattern.bind(py), self.string.bind(py), self.limits);
        Some(
            Match { pattern, string, limits, origin: Origin::Engine(Anchor::None), slots }
                .to_object(),
        )
    }

    #[inline(always)]
    fn state(&self) -> PyResult<RefMut<'_, State>> {
        self.state
            .try_borrow_mut()
            .map_err(|_| PyValueError::new_err("regular expression scanner already executing"))
    }

    #[inline(always)]
    fn advance<'py>(&self, py: Python<'py>, anchor: Anchor) -> PyResult<Option<Object<'py>>> {
        let (pattern, string, limits) = (self.pattern.bind(py), self.string.bind(py), self.limits);
        let mut state = self.state()?;
        let found = match &mut *state {
            State::Finished => None,
            State::Standard(scanner) => {
                let method = if anchor == Anchor::None {
                    intern!(py, "search")
                } else {
                    intern!(py, "match")
                };
                let found = scanner.bind(py).call_method0(method)?;
                Some(matched::from_standard(pattern, string, limits, found)?)
                    .filter(|found| !found.is_none())
            }
            State::Native(progress) => progress.advance(
                Match { pattern, string, limits, origin: Origin::Engine(anchor), slots: &[] },
                anchor,
            )?,
        };
        if found.is_none() {
            *state = State::Finished;
        }
        Ok(found)
    }
}

impl Progress {
    /// The next match, which is `blank` with its slots filled in.
    #[inline(always)]
    fn advance<'py>(
        &mut self,
        blank: Match<'_, 'py>,
        anchor: Anchor,
    ) -> PyResult<Option<Object<'py>>> {
        let (py, pattern) = (blank.string.py(), blank.pattern.get());
        let (next, endpos, form) = (self.next, blank.limits.endpos, self.text.form);
        let mut pass = |slots: &[usize]| {
            self.next = Resume::after(slots);
            Match { slots, ..blank }.settled(form)?.to_object()
        };
        // A buffer may have changed since the last match, so what was read ahead would be stale.
        if anchor == Anchor::Start
            || form == Form::Mutable
            || self.singles > 0 && !next.must_advance
        {
            (self.matches, self.singles) = (None, self.singles.saturating_sub(1));
            return with_slots(2 + 2 * pattern.groups, |slots| {
                next.search(pattern, (blank.string, &self.text), (endpos, anchor), slots)?
                    .then(|| pass(slots))
                    .transpose()
            });
        }
        // They are put back only if no signal handler raises, so that the next call starts over from `next`.
        let mut matches = match self.matches.take() {
            Some(matches) => matches,
            None => {
                let limits = Limits { pos: next.at, endpos };
                let haystack =
                    pattern.haystack(blank.string, &self.text, limits)?.expect("it was one before");
                let mut new = Box::new(Matches::new(haystack, Detail::Groups, usize::MAX));
                if next.must_advance {
                    // That is the empty match again.
                    new.next(py)?;
                }
                // SAFETY: it borrows from the pattern and the string, which the scanner holds for longer.
                unsafe { std::mem::transmute::<Box<Matches<'_>>, Box<Matches<'static>>>(new) }
            }
        };
        let found = matches.next(py)?.map(pass).transpose();
        (self.matches, self.singles) = (Some(matches), 0);
        found
    }
}

#[pymethods]
impl Scanner {
    /// The next match, wherever it begins.
    fn search<'py>(&self, py: Python<'py>) -> PyResult<Option<Object<'py>>> {
        self.__next__(py)
    }

    /// The match that begins where the last one ended.
    fn r#match<'py>(&self, py: Python<'py>) -> PyResult<Option<Object<'py>>> {
        self.advance(py, Anchor::Start)
    }

    /// It is `match`, as Python 3.15 names it.
    fn prefixmatch<'py>(&self, py: Python<'py>) -> PyResult<Option<Object<'py>>> {
        self.r#match(py)
    }

    fn __iter__(slf: Bound<'_, Self>) -> Bound<'_, Self> {
        slf
    }

    fn __next__<'py>(&self, py: Python<'py>) -> PyResult<Option<Object<'py>>> {
        self.advance(py, Anchor::None)
    }

    fn __traverse__(&self, visit: PyVisit<'_>) -> Result<(), PyTraverseError> {
        if let Ok(State::Standard(scanner)) = self.state.try_borrow().as_deref() {
            visit.call(scanner)?;
        }
        visit.call(&self.pattern)?;
        visit.call(&self.string)
    }
}

/// The entry that PyO3 made for `__next__`. It is set while the module is imported.
static FULL_NEXT: OnceLock<ffi::iternextfunc> = OnceLock::new();

/// Where matches are dense, PyO3's glue takes as long as handing one out. So this goes before it.
///
/// # Safety
///
/// The thread is attached to the interpreter, and `object` is a `Scanner`.
unsafe extern "C" fn quick_next(object: *mut ffi::PyObject) -> *mut ffi::PyObject {
    // SAFETY: CPython calls it attached, on a live `Scanner`, which is all that the full entry needs.
    unsafe {
        let py = Python::assume_attached();
        let scanner = Borrowed::from_ptr(py, object).cast_unchecked::<Scanner>();
        match scanner.get().next_found(py) {
            None => FULL_NEXT.get().expect("it is set first")(object),
            Some(found) => call::into_raw(found),
        }
    }
}

/// Makes iteration go through [`quick_next`].
pub fn shorten_iteration(py: Python<'_>) {
    let class = py.get_type::<Scanner>().as_type_ptr();
    // SAFETY: PyO3 keeps the type for good. It has no subclasses, and its slots are only read with the GIL.
    unsafe {
        FULL_NEXT.get_or_init(|| (*class).tp_iternext.expect("it has `__next__`"));
        (*class).tp_iternext = Some(quick_next);
    }
}
