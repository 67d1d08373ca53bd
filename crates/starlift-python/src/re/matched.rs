//! What the members of `Match` do.

use pyo3::exceptions::PyRuntimeError;
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyString, PyTuple};
use starlift::internal::engine::Anchor;
use starlift_syntax::internal::python::LastClosed;

use super::bulk::tuple;
use super::search::{Limits, Slots, span};
use super::text::{self, Text};
use super::units::{Output, Units};
use super::{Pattern, Template};

type Object<'py> = Bound<'py, PyAny>;

/// A match, borrowed from a search or from its Python object.
pub struct Match<'a, 'py> {
    pub pattern: &'a Bound<'py, Pattern>,
    pub string: &'a Object<'py>,
    pub limits: Limits,
    pub origin: Origin,
    pub slots: &'a [usize],
}

/// Who found a match.
#[derive(Clone, Copy)]
pub enum Origin {
    Engine(Anchor),
    /// `re`, which gave this `lastindex`.
    Standard(Option<u32>),
}

/// Converts what a search of `re` has returned, which may be `None`.
pub fn from_standard<'py>(
    pattern: &Bound<'py, Pattern>,
    string: &Object<'py>,
    limits: Limits,
    found: Object<'py>,
) -> PyResult<Object<'py>> {
    if found.is_none() {
        return Ok(found);
    }
    let (py, mut slots) = (found.py(), Slots::new());
    for pair in found.getattr(intern!(py, "regs"))?.cast::<PyTuple>()?.iter_borrowed() {
        let (start, end): (isize, isize) = pair.extract()?;
        // -1 becomes `UNSET`.
        slots.extend([start as usize, end as usize]);
    }
    let origin = Origin::Standard(found.getattr(intern!(py, "lastindex"))?.extract()?);
    Match { pattern, string, limits, origin, slots: &slots }.to_object()
}

impl<'py> Match<'_, 'py> {
    #[inline(always)]
    fn py(&self) -> Python<'py> {
        self.string.py()
    }

    /// The text of a group, or else `default`.
    #[inline(always)]
    fn text_of(&self, group: usize, default: Option<&Object<'py>>) -> PyResult<Object<'py>> {
        match span(self.slots, group) {
            Some(span) => text::slice(self.string, span),
            None => {
                Ok(default.map_or_else(|| self.py().None().into_bound(self.py()), Object::clone))
            }
        }
    }

    #[inline(always)]
    fn offsets(&self, group: usize) -> (isize, isize) {
        span(self.slots, group).map_or((-1, -1), |span| (span.start as isize, span.end as isize))
    }

    #[inline(always)]
    pub fn span(&self, group: Option<&Object<'_>>) -> PyResult<(isize, isize)> {
        Ok(self.offsets(group.map_or(Ok(0), |group| self.pattern.get().group_index(group))?))
    }

    #[inline(always)]
    pub fn item(&self, group: &Object<'_>) -> PyResult<Object<'py>> {
        self.text_of(self.pattern.get().group_index(group)?, None)
    }

    #[inline(always)]
    pub fn group(&self, groups: &[Object<'_>]) -> PyResult<Object<'py>> {
        match groups {
            [] => self.text_of(0, None),
            [group] => self.item(group),
            all => Ok(tuple(self.py(), all.len(), |index| self.item(&all[index]))?.into_any()),
        }
    }

    #[inline(always)]
    pub fn groups(&self, default: Option<&Object<'py>>) -> PyResult<Bound<'py, PyTuple>> {
        tuple(self.py(), self.slots.len() / 2 - 1, |index| self.text_of(index + 1, default))
    }

    pub fn groupdict(&self, default: Option<&Object<'py>>) -> PyResult<Bound<'py, PyDict>> {
        let all = PyDict::new(self.py());
        for (name, group) in &self.pattern.get().names {
            all.set_item(name, self.text_of(*group, default)?)?;
        }
        Ok(all)
    }

    pub fn expand(&self, template: &Object<'py>) -> PyResult<Object<'py>> {
        let pattern = self.pattern.get();
        let mut parsed = Template::of(template)?;
        if !parsed.parse(template, pattern)? {
            return self.standard(Template::UNUSUAL)?.call_method1("expand", (template,));
        }
        let mut output = Output::like(Units::One(&[]));
        parsed.expand(&Text::new(self.string)?, self.slots, &mut output);
        output.finish(self.py(), pattern.kind)
    }

    #[inline]
    pub fn lastindex(&self) -> PyResult<Option<usize>> {
        let last = match (self.origin, self.pattern.get().program()) {
            (Origin::Standard(last), _) => return Ok(last.map(|group| group as usize)),
            (_, Some(program)) => program.groups.last_closed(|group| span(self.slots, group)),
            (_, None) => LastClosed::Unknown,
        };
        match last {
            LastClosed::None => Ok(None),
            LastClosed::Group(group) => Ok(Some(group)),
            LastClosed::Unknown => {
                let reason = "the spans of a repeat's groups do not tell which was closed last";
                self.standard(reason)?.getattr("lastindex")?.extract()
            }
        }
    }

    pub fn lastgroup(&self) -> PyResult<Option<Bound<'py, PyString>>> {
        let (last, names) = (self.lastindex()?, &self.pattern.get().names);
        let position = last.and_then(|last| names.binary_search_by_key(&last, |name| name.1).ok());
        Ok(position.map(|position| names[position].0.bind(self.py()).clone()))
    }

    pub fn regs(&self) -> PyResult<Bound<'py, PyTuple>> {
        PyTuple::new(self.py(), (0..self.slots.len() / 2).map(|group| self.offsets(group)))
    }

    pub fn repr(&self) -> PyResult<String> {
        let (span, text) = (self.offsets(0), self.text_of(0, None)?.repr()?);
        Ok(format!("<starlift.re.Match object; span={span:?}, match={:.50}>", text.to_str()?))
    }

    /// The same match as `re` finds it, for a question that only `re` can answer.
    #[cold]
    fn standard(&self, reason: &str) -> PyResult<Object<'py>> {
        let standard = self.pattern.get().fall_back(self.py(), reason)?;
        let arguments = (self.string, self.slots[0], self.limits.endpos);
        let is_same = |found: &Object<'_>| {
            PyResult::Ok(!found.is_none() && found.call_method0("span")?.eq(self.offsets(0))?)
        };
        let candidates = match self.origin {
            Origin::Engine(Anchor::Both) => {
                PyTuple::new(self.py(), [standard.call_method1("fullmatch", arguments)?])?
                    .into_any()
            }
            _ => standard.call_method1("finditer", arguments)?,
        };
        // It may be the match that an iteration finds after an empty one in the same place.
        for found in candidates.try_iter()?.take(2) {
            let found = found?;
            if is_same(&found)? {
                return Ok(found);
            }
        }
        Err(PyRuntimeError::new_err("the text has changed since the match"))
    }
}
