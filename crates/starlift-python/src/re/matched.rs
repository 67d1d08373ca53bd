//! What the members of `Match` do.

use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyString, PyTuple};
use starlift::internal::engine::Anchor;
use starlift_syntax::internal::python::LastClosed;

use super::bulk::tuple;
use super::haystack::{Haystack, Want};
use super::search::{Limits, Slots, gil_for, span};
use super::text::{self, Form, Text};
use super::units::{Output, Units};
use super::{Pattern, Program, Template};
use crate::call;

type Object<'py> = Bound<'py, PyAny>;

/// A match, borrowed from a search or from its Python object.
pub struct Match<'a, 'py> {
    pub pattern: &'a Bound<'py, Pattern>,
    pub string: &'a Object<'py>,
    pub limits: Limits,
    pub origin: Origin,
    pub slots: &'a [usize],
}

/// What is needed to tell a match's `lastindex`.
#[derive(Clone, Copy)]
pub enum Origin {
    /// The engine has found it, in this way.
    Engine(Anchor),
    /// It is this.
    Known(Option<u32>),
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
    let (origin, slots) = read_standard(&found)?;
    Match { pattern, string, limits, origin, slots: &slots }.to_object()
}

/// What a match of `re` says.
pub fn read_standard(found: &Object<'_>) -> PyResult<(Origin, Slots)> {
    let (py, mut slots) = (found.py(), Slots::new());
    for pair in found.getattr(intern!(py, "regs"))?.cast::<PyTuple>()?.iter_borrowed() {
        let (start, end): (isize, isize) = pair.extract()?;
        // -1 becomes `UNSET`.
        slots.extend([start as usize, end as usize]);
    }
    Ok((Origin::Known(found.getattr(intern!(py, "lastindex"))?.extract()?), slots))
}

impl<'py> Match<'_, 'py> {
    #[inline(always)]
    fn py(&self) -> Python<'py> {
        self.string.py()
    }

    /// The text of a group, or else `default`.
    #[inline(always)]
    pub fn text_of(&self, group: usize, default: Option<&Object<'py>>) -> PyResult<Object<'py>> {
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
        let (pattern, text) = (self.pattern.get(), Text::new(self.string)?);
        let mut parsed = Template::of(template)?;
        parsed.parse(template, pattern)?;
        if parsed.kind() != pattern.kind {
            return parsed.expand_mixed(template, self);
        }
        let mut output = Output::like(Units::One(&[]));
        parsed.expand(&text, self.slots, &mut output);
        output.finish(self.py(), pattern.kind)
    }

    /// The same match, which no longer needs a text of this `form` to stay as it is.
    #[inline(always)]
    pub fn settled(self, form: Form) -> PyResult<Self> {
        match form {
            Form::Mutable => {
                Ok(Match { origin: Origin::Known(self.lastindex()?.map(|it| it as u32)), ..self })
            }
            _ => Ok(self),
        }
    }

    #[inline]
    pub fn lastindex(&self) -> PyResult<Option<usize>> {
        let (anchor, program) = match self.origin {
            Origin::Known(last) => return Ok(last.map(|group| group as usize)),
            Origin::Engine(anchor) => (anchor, self.pattern.get().linear_program(self.py())?),
        };
        match program.groups.last_closed(|group| span(self.slots, group)) {
            LastClosed::None => Ok(None),
            LastClosed::Group(group) => Ok(Some(group)),
            LastClosed::Unknown => self.retrace(program, anchor),
        }
    }

    /// `lastindex`, by following the match through the text again.
    #[cold]
    fn retrace(&self, program: &Program, anchor: Anchor) -> PyResult<Option<usize>> {
        let (text, start, end) = (Text::new(self.string)?, self.slots[0], self.slots[1]);
        // A search that would find this match again, and so looks at all that matters to it.
        let want = match anchor {
            Anchor::Both => Want::First(anchor),
            _ if start < end => Want::Longer,
            _ => Want::First(Anchor::Start),
        };
        let limits = Limits { pos: start, ..self.limits };
        let haystack = Haystack::new(program, self.string, &text, limits, Some(want))?;
        let len = match text.form {
            Form::Wide => text.units().slice(start..end).utf8_len(),
            _ => end - start,
        };
        let (engine, bytes, at) = (haystack.engine, haystack.bytes(), haystack.place.byte);
        call::guarded(self.py(), gil_for(len, text.form), || {
            engine.last_closed(bytes, at..at + len)
        })
    }

    pub fn lastgroup(&self) -> PyResult<Option<Bound<'py, PyString>>> {
        let name = self.lastindex()?.and_then(|last| self.pattern.get().name_of(last));
        Ok(name.map(|name| name.bind(self.py()).clone()))
    }

    pub fn regs(&self) -> PyResult<Bound<'py, PyTuple>> {
        PyTuple::new(self.py(), (0..self.slots.len() / 2).map(|group| self.offsets(group)))
    }

    pub fn repr(&self) -> PyResult<String> {
        let (span, text) = (self.offsets(0), self.text_of(0, None)?.repr()?);
        Ok(format!("<starlift.re.Match object; span={span:?}, match={:.50}>", text.to_str()?))
    }
}
