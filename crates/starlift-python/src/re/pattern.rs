//! `Pattern`, and the choice between the engine and `re` for each call.

use std::sync::atomic::AtomicBool;

use pyo3::exceptions::{PyIndexError, PyTypeError};
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyBytes, PyDict, PyInt, PyMappingProxy, PyString};
use pyo3::{PyTraverseError, PyVisit, ffi, intern};
use starlift::internal::engine::Anchor;

use super::bulk;
use super::haystack::{Haystack, Want};
use super::matched::{self, Match, Origin};
use super::program::{Compiled, Flags, Program, Reason};
use super::scanner::Scanner;
use super::search::{Limits, with_slots};
use super::text::{Kind, Text};

type Object<'py> = Bound<'py, PyAny>;

/// A compiled regular expression.
#[pyclass(module = "starlift.re", frozen, generic, weakref, immutable_type)]
pub struct Pattern {
    program: Result<Program, Reason>,
    pub kind: Kind,
    /// The number of capturing groups.
    #[pyo3(get)]
    pub groups: usize,
    /// In the order of their numbers.
    pub names: Vec<(Py<PyString>, usize)>,
    /// For each group, the index of its name there.
    name_indices: Vec<Option<u32>>,
    /// The names as a dictionary, if there are any.
    numbers: Option<Py<PyDict>>,
    /// The string that it was compiled from.
    #[pyo3(get, name = "pattern")]
    source: Py<PyAny>,
    flags: Flags,
    /// Without those that it sets itself or implies. They are part of its key in the cache.
    given_flags: Flags,
    /// The pattern as `re` compiles it, once that has been needed.
    standard: PyOnceLock<Py<PyAny>>,
    pub stays_near: AtomicBool,
}

fn compile_standard<'py>(source: &Object<'py>, flags: Flags) -> PyResult<Object<'py>> {
    // With no frame of ours in between, `re` blames a warning on our caller.
    super::standard_module(source.py())?.call_method1("compile", (source, flags.0))
}

impl Pattern {
    pub fn new(source: &Object<'_>, given: Flags) -> PyResult<Pattern> {
        let py = source.py();
        let kind = match source {
            _ if source.is_instance_of::<PyString>() => Kind::Str,
            _ if source.is_instance_of::<PyBytes>() => Kind::Bytes,
            _ => {
                return Err(PyTypeError::new_err(
                    "first argument must be string or compiled pattern",
                ));
            }
        };
        let (compiled, standard) = (Program::compile(source, given)?, PyOnceLock::new());
        if let Err(reason) = &compiled
            && given.is_foreign()
        {
            return Err(reason.to_error(source)?);
        }
        let (flags, groups, names): (_, usize, Vec<(Py<PyString>, usize)>) =
            if let Ok(Compiled { program, flags, is_doubtful: false }) = &compiled {
                let all = &program.engine().patterns()[0].group_names;
                let names = all.iter().zip(0..).filter_map(|(name, group)| {
                    Some((PyString::intern(py, name.as_ref()?).unbind(), group))
                });
                (*flags, all.len() - 1, names.collect())
            } else {
                let checked = standard
                    .get_or_try_init(py, || compile_standard(source, given).map(Bound::unbind))?
                    .bind(py);
                let items = checked.getattr("groupindex")?.call_method0("items")?;
                let names: PyResult<Vec<_>> =
                    items.try_iter()?.map(|item| item?.extract()).collect();
                (
                    Flags(checked.getattr("flags")?.extract()?),
                    checked.getattr("groups")?.extract()?,
                    names?,
                )
            };
        let numbers = (!names.is_empty()).then(|| PyDict::new(py));
        for (numbers, (name, group)) in numbers.iter().cycle().zip(&names) {
            numbers.set_item(name, group)?;
        }
        let mut name_indices = vec![None; groups + 1];
        names.iter().zip(0..).for_each(|((_, group), index)| name_indices[*group] = Some(index));
        let mut pattern = Pattern {
            name_indices,
            program: compiled.map(|compiled| compiled.program),
            kind,
            groups,
            names,
            numbers: numbers.map(Bound::unbind),
            source: source.clone().unbind(),
            flags,
            given_flags: given,
            standard,
            stays_near: AtomicBool::new(false),
        };
        if flags.has(Flags::LINEAR) {
            pattern.linear_program(py)?;
        }
        if let Err(reason) = &pattern.program {
            let support = py.import("starlift._support")?;
            let arguments = (pattern.standard(py)?, reason.message());
            let runner = support.call_method1("falls_back", arguments)?.unbind();
            pattern.standard = PyOnceLock::new();
            pattern.standard.get_or_init(py, || runner);
        }
        Ok(pattern)
    }

    #[inline]
    pub fn program(&self) -> Option<&Program> {
        self.program.as_ref().ok()
    }

    /// For a caller that cannot use `re`.
    pub fn linear_program(&self, py: Python<'_>) -> PyResult<&Program> {
        self.program.as_ref().map_err(|reason| self.not_linear(py, reason.message()))
    }

    fn not_linear(&self, py: Python<'_>, reason: &str) -> PyErr {
        let support = py.import("starlift._support");
        let error = support.and_then(|it| it.call_method1("not_linear", (&self.source, reason)));
        error.map_or_else(|other| other, PyErr::from_value)
    }

    /// The pattern of `re`. For one that it would read otherwise, this has the same groups and never matches.
    pub fn standard<'py>(&self, py: Python<'py>) -> PyResult<&Object<'py>> {
        let compile = || match self.flags.is_foreign() {
            true => {
                let shape = (self.empty(py), self.groups, self.groupindex(py));
                py.import("starlift._support")?.call_method1("never_matching", shape)
            }
            false => compile_standard(self.source.bind(py), self.given_flags),
        };
        Ok(self.standard.get_or_try_init(py, || compile().map(Bound::unbind))?.bind(py))
    }

    /// `None` if `re` is to answer. With `pos` past `endpos` it reads no text, but some patterns still match.
    #[inline(always)]
    pub fn program_within(&self, limits: Limits) -> Option<&Program> {
        self.program().filter(|_| limits.pos <= limits.endpos)
    }

    /// The text as the engine reads it for all matches, or `None` if `re` is to search it.
    #[inline(always)]
    pub fn haystack<'a>(
        &'a self,
        string: &'a Object<'_>,
        text: &'a Text<'_>,
        limits: Limits,
    ) -> PyResult<Option<Haystack<'a>>> {
        let program = self.program_within(limits);
        program.map(|program| Haystack::new(program, string, text, limits, None)).transpose()
    }

    /// A `Match`, or `None`.
    #[inline(always)]
    pub fn first<'py>(
        slf: &Bound<'py, Self>,
        string: &Object<'py>,
        limits: (isize, isize),
        anchor: Anchor,
    ) -> PyResult<Object<'py>> {
        // The usual text gets a copy of the code to itself, in which all of it stays in registers.
        match Text::plain(string, slf.get().kind) {
            Some(text) => Pattern::first_in(slf, string, &text, limits, anchor),
            None => Pattern::first_in_any(slf, string, limits, anchor),
        }
    }

    #[inline(never)]
    fn first_in_any<'py>(
        slf: &Bound<'py, Self>,
        string: &Object<'py>,
        (pos, endpos): (isize, isize),
        anchor: Anchor,
    ) -> PyResult<Object<'py>> {
        let (pattern, text) = (slf.get(), Text::of_kind(string, slf.get().kind)?);
        // Most of a lexer's calls fail at their first character, for which no UTF-8 is needed.
        if anchor != Anchor::None
            && (0..endpos).contains(&pos)
            && let Some((program, code)) = pattern.program().zip(text.units().get(pos as usize))
            && !program.openers().has(code)
        {
            return Ok(slf.py().None().into_bound(slf.py()));
        }
        Pattern::first_in(slf, string, &text, (pos, endpos), anchor)
    }

    #[inline(always)]
    fn first_in<'py>(
        slf: &Bound<'py, Self>,
        string: &Object<'py>,
        text: &Text<'_>,
        (pos, endpos): (isize, isize),
        anchor: Anchor,
    ) -> PyResult<Object<'py>> {
        let (py, pattern, limits) = (slf.py(), slf.get(), Limits::new(text, pos, endpos));
        let Some(program) = pattern.program_within(limits) else {
            return Pattern::first_by_standard(slf, string, limits, anchor);
        };
        let haystack = Haystack::new(program, string, text, limits, Some(Want::First(anchor)))?;
        with_slots(
            2 + 2 * pattern.groups,
            #[inline(always)]
            |slots| {
                if !haystack.first(py, Want::First(anchor), slots, &pattern.stays_near)? {
                    return Ok(py.None().into_bound(py));
                }
                Match { pattern: slf, string, limits, origin: Origin::Engine(anchor), slots }
                    .settled(text.form)?
                    .to_object()
            },
        )
    }

    #[inline(never)]
    fn first_by_standard<'py>(
        slf: &Bound<'py, Self>,
        string: &Object<'py>,
        limits: Limits,
        anchor: Anchor,
    ) -> PyResult<Object<'py>> {
        let py = slf.py();
        let method = match anchor {
            Anchor::None => intern!(py, "search"),
            Anchor::Start => intern!(py, "match"),
            Anchor::Both => intern!(py, "fullmatch"),
        };
        let found =
            slf.get().standard(py)?.call_method1(method, (string, limits.pos, limits.endpos))?;
        matched::from_standard(slf, string, limits, found)
    }

    /// The number of a group that is given by number or by name.
    #[inline(always)]
    pub fn group_index(&self, group: &Object<'_>) -> PyResult<usize> {
        match group.cast_exact::<PyInt>().ok().and_then(|number| number.extract::<isize>().ok()) {
            Some(index) if index as usize <= self.groups => Ok(index as usize),
            _ => self.unusual_group_index(group),
        }
    }

    fn unusual_group_index(&self, group: &Object<'_>) -> PyResult<usize> {
        // SAFETY: the pointer is valid.
        let index = match (unsafe { ffi::PyIndex_Check(group.as_ptr()) } != 0, &self.numbers) {
            (true, _) => {
                group.extract::<isize>().ok().and_then(|index| usize::try_from(index).ok())
            }
            (false, Some(numbers)) => {
                numbers.bind(group.py()).get_item(group)?.map(|it| it.extract()).transpose()?
            }
            (false, None) => None,
        };
        index
            .filter(|&index| index <= self.groups)
            .ok_or_else(|| PyIndexError::new_err("no such group"))
    }

    #[inline]
    pub fn name_of(&self, group: usize) -> Option<&Py<PyString>> {
        Some(&self.names[self.name_indices[group]? as usize].0)
    }

    pub fn index_of(&self, name: &str) -> Option<usize> {
        Python::attach(|py| {
            self.names.iter().find(|entry| entry.0.bind(py) == name).map(|entry| entry.1)
        })
    }

    /// `""` or `b""`.
    pub fn empty<'py>(&self, py: Python<'py>) -> Object<'py> {
        match self.kind {
            Kind::Str => intern!(py, "").clone().into_any(),
            Kind::Bytes => PyBytes::new(py, b"").into_any(),
        }
    }
}

#[pymethods]
impl Pattern {
    /// The first match anywhere from `pos` on, or None.
    #[pyo3(signature = (string, pos = 0, endpos = isize::MAX))]
    fn search<'py>(
        slf: &Bound<'py, Self>,
        string: &Object<'py>,
        pos: isize,
        endpos: isize,
    ) -> PyResult<Object<'py>> {
        Pattern::first(slf, string, (pos, endpos), Anchor::None)
    }

    /// The match that begins at `pos`, or None.
    #[pyo3(signature = (string, pos = 0, endpos = isize::MAX))]
    fn r#match<'py>(
        slf: &Bound<'py, Self>,
        string: &Object<'py>,
        pos: isize,
        endpos: isize,
    ) -> PyResult<Object<'py>> {
        Pattern::first(slf, string, (pos, endpos), Anchor::Start)
    }

    /// The match that begins at `pos`, or None. It is `match`, as Python 3.15 names it.
    #[pyo3(signature = (string, pos = 0, endpos = isize::MAX))]
    fn prefixmatch<'py>(
        slf: &Bound<'py, Self>,
        string: &Object<'py>,
        pos: isize,
        endpos: isize,
    ) -> PyResult<Object<'py>> {
        Pattern::r#match(slf, string, pos, endpos)
    }

    /// The match that spans from `pos` to `endpos`, or None.
    #[pyo3(signature = (string, pos = 0, endpos = isize::MAX))]
    fn fullmatch<'py>(
        slf: &Bound<'py, Self>,
        string: &Object<'py>,
        pos: isize,
        endpos: isize,
    ) -> PyResult<Object<'py>> {
        Pattern::first(slf, string, (pos, endpos), Anchor::Both)
    }

    /// A list with the text of each match, or of its group, or a tuple of its groups.
    #[pyo3(signature = (string, pos = 0, endpos = isize::MAX))]
    fn findall<'py>(
        &self,
        string: &Object<'py>,
        pos: isize,
        endpos: isize,
    ) -> PyResult<Object<'py>> {
        bulk::findall(self, string, pos, endpos)
    }

    /// An iterator over the matches.
    #[pyo3(signature = (string, pos = 0, endpos = isize::MAX))]
    fn finditer(
        slf: &Bound<'_, Self>,
        string: &Object<'_>,
        pos: isize,
        endpos: isize,
    ) -> PyResult<Scanner> {
        Scanner::new(slf, string, pos, endpos)
    }

    /// An object whose `match` and `search` each go on from the last match.
    #[pyo3(signature = (string, pos = 0, endpos = isize::MAX))]
    fn scanner(
        slf: &Bound<'_, Self>,
        string: &Object<'_>,
        pos: isize,
        endpos: isize,
    ) -> PyResult<Scanner> {
        Scanner::new(slf, string, pos, endpos)
    }

    /// A list of the text between the matches, and of their groups.
    #[pyo3(signature = (string, maxsplit = 0))]
    fn split<'py>(&self, string: &Object<'py>, maxsplit: isize) -> PyResult<Object<'py>> {
        bulk::split(self, string, maxsplit)
    }

    /// The string with its matches replaced by a template, or by what a function returns.
    #[pyo3(signature = (repl, string, count = 0))]
    fn sub<'py>(
        slf: &Bound<'py, Self>,
        repl: &Object<'py>,
        string: &Object<'py>,
        count: isize,
    ) -> PyResult<Object<'py>> {
        Ok(bulk::sub(slf, repl, string, count)?.0)
    }

    /// As `sub`, with the number of replacements.
    #[pyo3(signature = (repl, string, count = 0))]
    fn subn<'py>(
        slf: &Bound<'py, Self>,
        repl: &Object<'py>,
        string: &Object<'py>,
        count: isize,
    ) -> PyResult<(Object<'py>, usize)> {
        bulk::sub(slf, repl, string, count)
    }

    /// "starlift", or "re: " and the reason why the standard module runs this pattern.
    #[getter]
    fn engine(&self) -> String {
        self.program
            .as_ref()
            .map_or_else(|reason| format!("re: {}", reason.message()), |_| "starlift".into())
    }

    /// The flags that it was compiled with, and those that it sets.
    #[getter]
    fn flags(&self) -> i32 {
        self.flags.0
    }

    /// The number of each named group.
    #[getter]
    fn groupindex<'py>(&self, py: Python<'py>) -> Object<'py> {
        match &self.numbers {
            Some(numbers) => PyMappingProxy::new(py, numbers.bind(py).as_mapping()).into_any(),
            None => PyDict::new(py).into_any(),
        }
    }

    fn __eq__(&self, other: &Bound<'_, Pattern>) -> PyResult<bool> {
        let (py, other) = (other.py(), other.get());
        Ok((self.kind, self.flags) == (other.kind, other.flags)
            && self.source.bind(py).eq(&other.source)?)
    }

    fn __hash__(&self, py: Python<'_>) -> PyResult<isize> {
        Ok(self.source.bind(py).hash()? ^ self.flags.0 as isize)
    }

    fn __repr__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyString>> {
        if self.flags.is_foreign() {
            let (source, flags) = (self.source.bind(py).repr()?, self.given_flags.0);
            return Ok(PyString::new(py, &format!("starlift.re.compile({source}, {flags:#x})")));
        }
        self.standard(py)?.repr()
    }

    /// Unpickling goes through the cache, so a worker builds each pattern once.
    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<(Object<'py>, (&Py<PyAny>, i32))> {
        Ok((py.import("starlift.re")?.getattr("compile")?, (&self.source, self.given_flags.0)))
    }

    fn __copy__(slf: Bound<'_, Self>) -> Bound<'_, Self> {
        slf
    }

    fn __deepcopy__<'py>(slf: Bound<'py, Self>, _memo: &Object<'py>) -> Bound<'py, Self> {
        slf
    }

    fn __traverse__(&self, visit: PyVisit<'_>) -> Result<(), PyTraverseError> {
        visit.call(&self.source)
    }
}
