//! `findall`, `split` and `sub`, which turn all matches into one result.

use std::ops::Range;

use pyo3::prelude::*;
use pyo3::types::{PyList, PyTuple};
use pyo3::{ffi, intern};
use starlift::internal::engine::Anchor;

use super::matched::{self, Match, Origin};

use super::search::{Detail, Limits, span};
use super::text::Text;
use super::units::Output;
use super::{Pattern, Template};

type Object<'py> = Bound<'py, PyAny>;

/// As `re` reads `count` and `maxsplit`: 0 is no limit.
pub fn at_most(count: isize) -> usize {
    if count == 0 { usize::MAX } else { count.max(0) as usize }
}

pub fn findall<'py>(
    pattern: &Pattern,
    string: &Object<'py>,
    pos: isize,
    endpos: isize,
) -> PyResult<Object<'py>> {
    let (py, text) = (string.py(), Text::of_kind(string, pattern.kind)?);
    let Some(haystack) = pattern.haystack(string, &text, Limits::new(&text, pos, endpos))? else {
        return pattern.standard(py)?.call_method1(intern!(py, "findall"), (string, pos, endpos));
    };
    let list = PyList::empty(py);
    haystack.for_each(py, Detail::Groups, usize::MAX, |slots| {
        let group = |index| text.slice(string, span(slots, index).unwrap_or(0..0));
        match pattern.groups {
            only @ (0 | 1) => list.append(group(only)?),
            count => {
                let row = tuple(py, count, |index| group(index + 1))?;
                // SAFETY: a tuple of strings is in no cycle, as the collector would find out itself.
                unsafe { ffi::PyObject_GC_UnTrack(row.as_ptr().cast()) };
                list.append(row)
            }
        }
    })?;
    Ok(list.into_any())
}

pub fn split<'py>(
    pattern: &Pattern,
    string: &Object<'py>,
    maxsplit: isize,
) -> PyResult<Object<'py>> {
    let (py, text) = (string.py(), Text::of_kind(string, pattern.kind)?);
    let Some(haystack) = pattern.haystack(string, &text, Limits::whole(&text))? else {
        return pattern.standard(py)?.call_method1(intern!(py, "split"), (string, maxsplit));
    };

    let (list, mut from) = (PyList::empty(py), 0);
    haystack.for_each(py, Detail::Groups, at_most(maxsplit), |slots| {
        list.append(text.slice(string, from..slots[0])?)?;
        for group in 1..=pattern.groups {
            list.append(span(slots, group).map(|span| text.slice(string, span)).transpose()?)?;
        }
        from = slots[1];
        Ok(())
    })?;
    list.append(text.slice(string, from..text.len())?)?;
    Ok(list.into_any())
}

/// The new text, and the number of replacements.
pub fn sub<'py>(
    handle: &Bound<'py, Pattern>,
    repl: &Object<'py>,
    string: &Object<'py>,
    count: isize,
) -> PyResult<(Object<'py>, usize)> {
    if repl.is_callable() {
        return sub_by_call(handle, repl, string, at_most(count));
    }
    let (py, pattern) = (string.py(), handle.get());
    let mut template = Template::of(repl)?;
    let is_usual = pattern.program().is_some() && template.parse(repl, pattern)?;
    let text = Text::of_kind(string, pattern.kind)?;
    let haystack = pattern.haystack(string, &text, Limits::whole(&text))?;
    let Some(haystack) = haystack.filter(|_| is_usual) else {
        let standard = pattern.fall_back(py, Template::UNUSUAL)?;
        return standard.call_method1(intern!(py, "subn"), (repl, string, count))?.extract();
    };
    let detail = if template.has_groups() { Detail::Groups } else { Detail::Span };

    let (mut output, mut from, mut replaced) = (None, 0, 0);
    haystack.for_each(py, detail, at_most(count), |slots| {
        let output = output.get_or_insert_with(|| Output::like(text.units));
        output.push(text.units.slice(from..slots[0]));
        template.expand(&text, slots, output);
        (from, replaced) = (slots[1], replaced + 1);
        Ok(())
    })?;
    let Some(mut output) = output else { return Ok((text.slice(string, 0..text.len())?, 0)) };
    output.push(text.units.slice(from..text.len()));
    Ok((output.finish(py, pattern.kind)?, replaced))
}

fn sub_by_call<'py>(
    handle: &Bound<'py, Pattern>,
    repl: &Object<'py>,
    string: &Object<'py>,
    wanted: usize,
) -> PyResult<(Object<'py>, usize)> {
    let (py, pattern) = (string.py(), handle.get());
    let text = Text::of_kind(string, pattern.kind)?;
    let (parts, mut from, mut replaced) = (PyList::empty(py), 0, 0);
    let mut replace = |found: Object<'py>, span: Range<usize>| {
        if from < span.start {
            parts.append(text.slice(string, from..span.start)?)?;
        }
        let part = repl.call1((found,))?;
        (from, replaced) = (span.end, replaced + 1);
        if part.is_none() { Ok(()) } else { parts.append(part) }
    };
    let limits = Limits::whole(&text);
    if let Some(haystack) = pattern.haystack(string, &text, limits)? {
        haystack.for_each(py, Detail::Groups, wanted, |slots| {
            let found = Match {
                pattern: handle,
                string,
                limits,
                origin: Origin::Engine(Anchor::None),
                slots,
            };
            replace(found.to_object()?, slots[0]..slots[1])
        })?;
    } else {
        let all = pattern.standard(py)?.call_method1(intern!(py, "finditer"), (string,))?;
        for found in all.try_iter()?.take(wanted) {
            let found = found?;
            let (start, end) = found.call_method0(intern!(py, "span"))?.extract()?;
            replace(matched::from_standard(handle, string, limits, found)?, start..end)?;
        }
    }
    let rest = text.slice(string, from..text.len())?;
    if replaced == 0 {
        return Ok((rest, 0));
    }
    parts.append(rest)?;
    Ok((pattern.empty(py).call_method1(intern!(py, "join"), (parts,))?, replaced))
}

/// A tuple of `len` items, without a vector in between.
#[inline]
pub fn tuple<'py>(
    py: Python<'py>,
    len: usize,
    mut item: impl FnMut(usize) -> PyResult<Object<'py>>,
) -> PyResult<Bound<'py, PyTuple>> {
    // SAFETY: each place of the new tuple is set once. One that is dropped half full skips the rest.
    unsafe {
        let tuple = Bound::from_owned_ptr_or_err(py, ffi::PyTuple_New(len as isize))?;
        for index in 0..len {
            ffi::PyTuple_SET_ITEM(tuple.as_ptr(), index as isize, item(index)?.into_ptr());
        }
        Ok(tuple.cast_into_unchecked())
    }
}
