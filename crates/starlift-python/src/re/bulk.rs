//! `findall`, `split` and `sub`, which turn all matches into one result.

use pyo3::prelude::*;
use pyo3::types::{PyList, PyTuple};
use pyo3::{ffi, intern};
use smallvec::SmallVec;
use starlift::internal::engine::Anchor;

use super::matched::{self, Match, Origin};
use super::search::{Detail, Limits, Resume, span, with_slots};
use super::text::{Form, Text};
use super::units::Output;
use super::{Pattern, Template};

type Object<'py> = Bound<'py, PyAny>;
/// The items of a list, which is then made at its full length. Growing it would take longer than finding them.
type Items<'py> = SmallVec<[Object<'py>; 64]>;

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
    let mut list = Items::new();
    haystack.for_each(py, Detail::Groups, usize::MAX, |slots| {
        let group = |index| text.slice(string, span(slots, index).unwrap_or(0..0));
        list.push(match pattern.groups {
            only @ (0 | 1) => group(only)?,
            count => {
                let row = tuple(py, count, |index| group(index + 1))?;
                // SAFETY: a tuple of strings is in no cycle, as the collector would find out itself.
                unsafe { ffi::PyObject_GC_UnTrack(row.as_ptr().cast()) };
                row.into_any()
            }
        });
        Ok(())
    })?;
    Ok(PyList::new(py, list.drain(..))?.into_any())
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

    let (mut list, mut from) = (Items::new(), 0);
    haystack.for_each(py, Detail::Groups, at_most(maxsplit), |slots| {
        list.push(text.slice(string, from..slots[0])?);
        for group in 1..=pattern.groups {
            list.push(match span(slots, group) {
                Some(span) => text.slice(string, span)?,
                None => py.None().into_bound(py),
            });
        }
        from = slots[1];
        Ok(())
    })?;
    list.push(text.slice(string, from..text.len())?);
    Ok(PyList::new(py, list.drain(..))?.into_any())
}

/// The new text, and the number of replacements.
pub fn sub<'py>(
    handle: &Bound<'py, Pattern>,
    repl: &Object<'py>,
    string: &Object<'py>,
    count: isize,
) -> PyResult<(Object<'py>, usize)> {
    let (py, pattern) = (string.py(), handle.get());
    if repl.is_callable() {
        return sub_by_call(handle, string, at_most(count), |found| {
            repl.call1((found.to_object()?,))
        });
    }
    let mut template = Template::of(repl)?;
    if pattern.program().is_some() {
        template.parse(repl, pattern)?;
        if template.kind() != pattern.kind {
            return sub_by_call(handle, string, at_most(count), |found| {
                template.expand_mixed(repl, found)
            });
        }
    }
    let text = Text::of_kind(string, pattern.kind)?;
    let Some(haystack) = pattern.haystack(string, &text, Limits::whole(&text))? else {
        return pattern
            .standard(py)?
            .call_method1(intern!(py, "subn"), (repl, string, count))?
            .extract();
    };
    let detail = if template.has_groups() { Detail::Groups } else { Detail::Span };

    let (mut output, mut from, mut replaced) = (None, 0, 0);
    haystack.for_each(py, detail, at_most(count), |slots| {
        let output = output.get_or_insert_with(|| Output::like(text.units()));
        output.push(text.units().slice(from..slots[0]));
        template.expand(&text, slots, output);
        (from, replaced) = (slots[1], replaced + 1);
        Ok(())
    })?;
    let Some(mut output) = output else { return Ok((text.slice(string, 0..text.len())?, 0)) };
    output.push(text.units().slice(from..text.len()));
    Ok((output.finish(py, pattern.kind)?, replaced))
}

fn sub_by_call<'py>(
    handle: &Bound<'py, Pattern>,
    string: &Object<'py>,
    wanted: usize,
    repl: impl Fn(&Match<'_, 'py>) -> PyResult<Object<'py>>,
) -> PyResult<(Object<'py>, usize)> {
    let (py, pattern) = (string.py(), handle.get());
    let text = Text::of_kind(string, pattern.kind)?;
    let (parts, mut from, mut replaced) = (PyList::empty(py), 0, 0);
    let limits = Limits::whole(&text);
    let mut replace = |origin, slots: &[usize]| {
        if from < slots[0] {
            parts.append(text.slice(string, from..slots[0])?)?;
        }
        let part =
            repl(&Match { pattern: handle, string, limits, origin, slots }.settled(text.form)?)?;
        (from, replaced) = (slots[1], replaced + 1);
        if part.is_none() { Ok(()) } else { parts.append(part) }
    };
    let origin = Origin::Engine(Anchor::None);
    match pattern.haystack(string, &text, limits)? {
        // `repl` may change the text.
        Some(_) if text.form == Form::Mutable => with_slots(2 + 2 * pattern.groups, |slots| {
            let mut next = Resume { at: 0, must_advance: false };
            for _ in 0..wanted {
                if !next.search(pattern, (string, &text), (limits.endpos, Anchor::None), slots)? {
                    break;
                }
                next = Resume::after(slots);
                replace(origin, slots)?;
            }
            PyResult::Ok(())
        })?,
        Some(haystack) => {
            haystack.for_each(py, Detail::Groups, wanted, |slots| replace(origin, slots))?
        }
        None => {
            let all = pattern.standard(py)?.call_method1(intern!(py, "finditer"), (string,))?;
            for found in all.try_iter()?.take(wanted) {
                let (origin, slots) = matched::read_standard(&found?)?;
                replace(origin, &slots)?;
            }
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
