//! What `finditer` and `scanner` return.

use pyo3::prelude::*;
use pyo3::{PyTraverseError, PyVisit, intern};
use starlift::internal::engine::Anchor;

use super::Pattern;
use super::matched::Match;
use super::search::{Detail, Limits, Matches, Slots};
use super::text::Text;

#[pyclass(module = "starlift.re", immutable_type)]
pub struct Scanner {
    /// It borrows from the two objects below, so it comes first and is dropped first.
    state: State,
    pattern: Py<Pattern>,
    string: Py<PyAny>,
    limits: Limits,
}

#[expect(clippy::large_enum_variant, reason = "the large one is the usual one")]
enum State {
    Native(Progress),
    /// The scanner of `re`.
    Standard(Py<PyAny>),
    Finished,
}

struct Progress {
    /// The searches from `at` on, once one has been made.
    matches: Option<Matches<'static>>,
    text: Text<'static>,
    at: usize,
    /// Whether the last match was empty, so that the next must not be the same.
    must_advance: bool,
}

/// # Safety
///
/// The result may only be used while the scanner holds the objects that `matches` borrows from.
unsafe fn keep(matches: Matches<'_>) -> Matches<'static> {
    // SAFETY: only the lifetime changes.
    unsafe { std::mem::transmute(matches) }
}

impl Scanner {
    pub fn new(
        handle: &Bound<'_, Pattern>,
        string: &Bound<'_, PyAny>,
        pos: isize,
        endpos: isize,
    ) -> PyResult<Scanner> {
        let (py, pattern) = (handle.py(), handle.get());
        let text = Text::of_kind(string, pattern.kind)?;
        let limits = Limits::new(&text, pos, endpos);
        let state = match pattern.haystack(string, &text, limits)? {
            // SAFETY: the scanner holds both objects. Python does not move them, nor a string's characters.
            Some(haystack) => unsafe {
                let matches = Some(keep(Matches::new(haystack, Detail::Groups, usize::MAX)));
                let text = std::mem::transmute::<Text<'_>, Text<'static>>(text);
                State::Native(Progress { matches, text, at: limits.pos, must_advance: false })
            },
            None => {
                let scanner =
                    pattern.standard(py)?.call_method1("scanner", (string, pos, endpos))?;
                State::Standard(scanner.unbind())
            }
        };
        Ok(Scanner {
            state,
            pattern: handle.clone().unbind(),
            string: string.clone().unbind(),
            limits,
        })
    }

    fn advance(&mut self, py: Python<'_>, anchor: Anchor) -> PyResult<Option<Match>> {
        let (handle, string) = (self.pattern.bind(py), self.string.bind(py));
        let found = match &mut self.state {
            State::Finished => None,
            State::Standard(scanner) => {
                let method = if anchor == Anchor::None {
                    intern!(py, "search")
                } else {
                    intern!(py, "match")
                };
                Match::from_standard(
                    handle,
                    string,
                    self.limits,
                    &scanner.bind(py).call_method0(method)?,
                )?
            }
            State::Native(progress) => {
                let slots = progress.advance(handle.get(), string, self.limits.endpos, anchor)?;
                slots.map(|slots| Match::new(handle, string, self.limits, Anchor::None, slots))
            }
        };
        if found.is_none() {
            self.state = State::Finished;
        }
        Ok(found)
    }
}

impl Progress {
    fn advance(
        &mut self,
        pattern: &Pattern,
        string: &Bound<'_, PyAny>,
        endpos: usize,
        anchor: Anchor,
    ) -> PyResult<Option<Slots>> {
        let (py, at) = (string.py(), self.at);
        let haystack = || pattern.haystack(string, &self.text, Limits { pos: at, endpos });
        let slots = if anchor == Anchor::Start && !self.must_advance {
            self.matches = None;
            let Some(haystack) = haystack()? else { return Ok(None) };
            haystack.first(py, anchor, &pattern.stays_near)?
        } else {
            let matches = match &mut self.matches {
                Some(matches) => matches,
                unstarted => {
                    let Some(haystack) = haystack()? else { return Ok(None) };
                    // SAFETY: the scanner that owns this progress holds `pattern` and `string`.
                    let matches = unstarted.insert(unsafe {
                        keep(Matches::new(haystack, Detail::Groups, usize::MAX))
                    });
                    if self.must_advance {
                        // That is the empty match again.
                        matches.next(py)?;
                    }
                    matches
                }
            };
            matches
                .next(py)?
                .filter(|slots| anchor == Anchor::None || slots[0] == at)
                .map(Slots::from_slice)
        };
        Ok(slots.inspect(|slots| (self.at, self.must_advance) = (slots[1], slots[0] == slots[1])))
    }
}

#[pymethods]
impl Scanner {
    /// The next match, wherever it begins.
    pub fn search(&mut self, py: Python<'_>) -> PyResult<Option<Match>> {
        self.advance(py, Anchor::None)
    }

    /// The match that begins where the last one ended.
    fn r#match(&mut self, py: Python<'_>) -> PyResult<Option<Match>> {
        self.advance(py, Anchor::Start)
    }

    #[getter]
    fn pattern(&self) -> &Py<Pattern> {
        &self.pattern
    }

    fn __iter__(slf: Bound<'_, Self>) -> Bound<'_, Self> {
        slf
    }

    fn __next__(&mut self, py: Python<'_>) -> PyResult<Option<Match>> {
        self.search(py)
    }

    fn __traverse__(&self, visit: PyVisit<'_>) -> Result<(), PyTraverseError> {
        if let State::Standard(scanner) = &self.state {
            visit.call(scanner)?;
        }
        visit.call(&self.pattern)?;
        visit.call(&self.string)
    }
}
