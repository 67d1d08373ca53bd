//! `Match`.

use std::ops::Range;

use pyo3::exceptions::PyAssertionError;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyTuple};
use pyo3::{PyTraverseError, PyVisit, intern};
use starlift::internal::engine::Anchor;
use starlift_syntax::internal::python::LastClosed;

use super::bulk::tuple;
use super::search::{Limits, Slots, span};
use super::text::Text;
use super::units::{Output, Units};
use super::{Pattern, Template};

type Object<'py> = Bound<'py, PyAny>;

/// The result of a search that has found something. It is always true.
#[pyclass(module = "starlift.re", frozen, generic, mapping, immutable_type)]
pub struct Match {
    #[pyo3(get, name = "re")]
    pattern: Py<Pattern>,
    #[pyo3(get)]
    string: Py<PyAny>,
    limits: Limits,
    origin: Origin,
    slots: Slots,
}

#[derive(Clone, Copy)]
enum Origin {
    Engine(Anchor),
    /// `re`, which gave this `lastindex`.
    Standard(Option<u32>),
}

impl Match {
    #[inline]
    pub fn new(
        pattern: &Bound<'_, Pattern>,
        string: &Object<'_>,
        limits: Limits,
        anchor: Anchor,
        slots: Slots,
    ) -> Match {
        let (pattern, string) = (pattern.clone().unbind(), string.clone().unbind());
        Match { pattern, string, limits, origin: Origin::Engine(anchor), slots }
    }

    /// Converts what a search of `re` has returned.
    pub fn from_standard(
        pattern: &Bound<'_, Pattern>,
        string: &Object<'_>,
        limits: Limits,
        found: &Object<'_>,
    ) -> PyResult<Option<Match>> {
        if found.is_none() {
            return Ok(None);
        }
        let (py, mut slots) = (found.py(), Slots::new());
        for pair in found.getattr(intern!(py, "regs"))?.cast::<PyTuple>()?.iter_borrowed() {
            let (start, end): (isize, isize) = pair.extract()?;
            // -1 becomes `UNSET`.
            slots.extend([start as usize, end as usize]);
        }
        let origin = Origin::Standard(found.getattr(intern!(py, "lastindex"))?.extract()?);
        Ok(Some(Match { origin, ..Match::new(pattern, string, limits, Anchor::None, slots) }))
    }

    pub fn whole(&self) -> Range<usize> {
        self.slots[0]..self.slots[1]
    }

    /// The text of a group, or else `default`.
    #[inline]
    fn text_of<'py>(
        &self,
        py: Python<'py>,
        group: usize,
        default: Option<&Object<'py>>,
    ) -> PyResult<Object<'py>> {
        let string = self.string.bind(py);
        match span(&self.slots, group) {
            Some(span) => Text::new(string)?.slice(string, span),
            None => Ok(default.map_or_else(|| py.None().into_bound(py), Object::clone)),
        }
    }

    #[inline]
    fn span_of(&self, group: Option<&Object<'_>>) -> PyResult<(isize, isize)> {
        let index = group.map_or(Ok(0), |group| self.pattern.get().group_index(group))?;
        Ok(self.offsets(index))
    }

    #[inline]
    fn offsets(&self, group: usize) -> (isize, isize) {
        span(&self.slots, group).map_or((-1, -1), |span| (span.start as isize, span.end as isize))
    }

    /// The same match as `re` finds it, for a question that only `re` can answer.
    fn standard<'py>(&self, py: Python<'py>, reason: &str) -> PyResult<Object<'py>> {
        let standard = self.pattern.get().fall_back(py, reason)?;
        let arguments = (&self.string, self.slots[0], self.limits.endpos);
        let whole = self.offsets(0);
        if !matches!(self.origin, Origin::Engine(Anchor::Both)) {
            // It may be the match that an iteration finds after an empty one in the same place.
            for found in standard.call_method1("finditer", arguments)?.try_iter()?.take(2) {
                let found = found?;
                if found.call_method0("span")?.extract::<(isize, isize)>()? == whole {
                    return Ok(found);
                }
            }
        }
        let found = standard.call_method1("fullmatch", arguments)?;
        if found.is_none() {
            Err(PyAssertionError::new_err("the text has changed since the match"))
        } else {
            Ok(found)
        }
    }
}

#[pymethods]
impl Match {
    /// The text of one group, or a tuple for several. Group 0 is the whole match.
    #[pyo3(signature = (*groups))]
    fn group<'py>(&self, groups: &Bound<'py, PyTuple>) -> PyResult<Object<'py>> {
        match groups.as_slice() {
            [] => self.text_of(groups.py(), 0, None),
            [group] => self.__getitem__(group),
            all => {
                Ok(tuple(groups.py(), all.len(), |index| self.__getitem__(&all[index]))?.into_any())
            }
        }
    }

    #[inline]
    fn __getitem__<'py>(&self, group: &Object<'py>) -> PyResult<Object<'py>> {
        self.text_of(group.py(), self.pattern.get().group_index(group)?, None)
    }

    /// The text of each group from 1 on, with `default` for those that took no part.
    #[pyo3(signature = (default = None))]
    fn groups<'py>(
        &self,
        py: Python<'py>,
        default: Option<&Object<'py>>,
    ) -> PyResult<Bound<'py, PyTuple>> {
        tuple(py, self.pattern.get().groups, |index| self.text_of(py, index + 1, default))
    }

    /// The text of each named group, with `default` for those that took no part.
    #[pyo3(signature = (default = None))]
    fn groupdict<'py>(
        &self,
        py: Python<'py>,
        default: Option<&Object<'py>>,
    ) -> PyResult<Bound<'py, PyDict>> {
        let all = PyDict::new(py);
        for (name, group) in &self.pattern.get().names {
            all.set_item(name, self.text_of(py, *group, default)?)?;
        }
        Ok(all)
    }

    /// Where a group begins, or -1.
    #[pyo3(signature = (group = Argument(None), /), text_signature = "($self, group=0, /)")]
    fn start(&self, group: Argument<'_, '_>) -> PyResult<isize> {
        Ok(self.span_of(group.0.as_deref())?.0)
    }

    /// Where a group ends, or -1.
    #[pyo3(signature = (group = Argument(None), /), text_signature = "($self, group=0, /)")]
    fn end(&self, group: Argument<'_, '_>) -> PyResult<isize> {
        Ok(self.span_of(group.0.as_deref())?.1)
    }

    /// Where a group begins and ends, or (-1, -1).
    #[pyo3(signature = (group = Argument(None), /), text_signature = "($self, group=0, /)")]
    fn span(&self, group: Argument<'_, '_>) -> PyResult<(isize, isize)> {
        self.span_of(group.0.as_deref())
    }

    /// The template with its escapes and groups filled in, as by `sub`.
    fn expand<'py>(&self, template: &Object<'py>) -> PyResult<Object<'py>> {
        let (py, pattern) = (template.py(), self.pattern.get());
        let Some(parsed) = Template::new(template, pattern)? else {
            let standard = self.standard(py, "the template is unusual, or of another type")?;
            return standard.call_method1("expand", (template,));
        };
        let mut output = Output::like(Units::One(&[]));
        parsed.expand(&Text::new(self.string.bind(py))?, &self.slots, &mut output);
        output.finish(py, pattern.kind)
    }

    #[getter]
    fn pos(&self) -> usize {
        self.limits.pos
    }

    #[getter]
    fn endpos(&self) -> usize {
        self.limits.endpos
    }

    /// The number of the group that was closed last.
    #[getter]
    fn lastindex(&self, py: Python<'_>) -> PyResult<Option<usize>> {
        let (Origin::Engine(_), Some(program)) = (self.origin, self.pattern.get().program()) else {
            let Origin::Standard(last) = self.origin else { return Ok(None) };
            return Ok(last.map(|group| group as usize));
        };
        match program.groups.last_closed(|group| span(&self.slots, group)) {
            LastClosed::None => Ok(None),
            LastClosed::Group(group) => Ok(Some(group)),
            LastClosed::Unknown => {
                let reason = "the spans of a repeat's groups do not tell which was closed last";
                self.standard(py, reason)?.getattr("lastindex")?.extract()
            }
        }
    }

    /// The name of the group that was closed last.
    #[getter]
    fn lastgroup(&self, py: Python<'_>) -> PyResult<Option<Py<PyAny>>> {
        let (last, names) = (self.lastindex(py)?, &self.pattern.get().names);
        let name = names.iter().find(|name| Some(name.1) == last);
        Ok(name.map(|name| name.0.clone_ref(py).into_any()))
    }

    /// The span of each group.
    #[getter]
    fn regs<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        PyTuple::new(py, (0..self.slots.len() / 2).map(|group| self.offsets(group)))
    }

    fn __repr__(&self, py: Python<'_>) -> PyResult<String> {
        let shown = self.text_of(py, 0, None)?.repr()?;
        Ok(format!(
            "<starlift.re.Match object; span={:?}, match={:.50}>",
            self.offsets(0),
            shown.to_str()?
        ))
    }

    fn __copy__(slf: Bound<'_, Self>) -> Bound<'_, Self> {
        slf
    }

    fn __deepcopy__<'py>(slf: Bound<'py, Self>, _memo: &Object<'py>) -> Bound<'py, Self> {
        slf
    }

    fn __traverse__(&self, visit: PyVisit<'_>) -> Result<(), PyTraverseError> {
        visit.call(&self.pattern)?;
        visit.call(&self.string)
    }
}

/// An optional argument for which `None` is a value like any other.
struct Argument<'a, 'py>(Option<Borrowed<'a, 'py, PyAny>>);

impl<'a, 'py> FromPyObject<'a, 'py> for Argument<'a, 'py> {
    type Error = std::convert::Infallible;

    #[inline]
    fn extract(object: Borrowed<'a, 'py, PyAny>) -> Result<Self, Self::Error> {
        Ok(Argument(Some(object)))
    }
}
