//! The functions of `starlift.re`, and the cache through which they compile.

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyBytes, PyDict, PyString};
use starlift::internal::engine::Anchor;

use super::program::Flags;
use super::scanner::Scanner;
use super::{Pattern, bulk};

type Object<'py> = Bound<'py, PyAny>;

/// As many as `re` keeps. The oldest goes first.
const CACHED_PATTERNS: usize = 512;

fn cache(py: Python<'_>) -> &Bound<'_, PyDict> {
    static CACHE: PyOnceLock<Py<PyDict>> = PyOnceLock::new();
    CACHE.get_or_init(py, || PyDict::new(py).unbind()).bind(py)
}

/// Compiles a pattern, or takes it from the cache.
#[pyfunction]
#[pyo3(signature = (pattern, flags = 0))]
fn compile<'py>(pattern: &Object<'py>, flags: i32) -> PyResult<Bound<'py, Pattern>> {
    let py = pattern.py();
    let key = if flags == 0 && pattern.is_exact_instance_of::<PyString>() {
        pattern.clone()
    } else if pattern.is_instance_of::<PyString>() || pattern.is_instance_of::<PyBytes>() {
        (pattern.get_type(), pattern, flags).into_pyobject(py)?.into_any()
    } else {
        return recompile(pattern, flags);
    };
    let cache = cache(py);
    if let Some(known) = cache.get_item(&key)? {
        return Ok(known.cast_into()?);
    }
    let compiled = Bound::new(py, Pattern::new(pattern, Flags(flags))?)?;
    if !Flags(flags).has(Flags::DEBUG) {
        if let Some((oldest, _)) = cache.iter().next().filter(|_| cache.len() >= CACHED_PATTERNS) {
            // Hashing a subclass of `str` can let another thread remove it first.
            cache.call_method1("pop", (oldest, py.None()))?;
        }
        cache.set_item(key, &compiled)?;
    }
    Ok(compiled)
}

/// Takes a pattern that has been compiled already, by us or by `re`.
fn recompile<'py>(pattern: &Object<'py>, flags: i32) -> PyResult<Bound<'py, Pattern>> {
    let py = pattern.py();
    let ours = pattern.cast::<Pattern>().ok();
    if ours.is_none() && !pattern.is_instance(&super::standard_module(py)?.getattr("Pattern")?)? {
        return Bound::new(py, Pattern::new(pattern, Flags(flags))?);
    }
    match ours {
        _ if flags != 0 => {
            Err(PyValueError::new_err("cannot process flags argument with a compiled pattern"))
        }
        Some(ours) => Ok(ours.clone()),
        None => compile(&pattern.getattr("pattern")?, pattern.getattr("flags")?.extract()?),
    }
}

/// Clears the caches.
#[pyfunction]
fn purge(py: Python<'_>) -> PyResult<()> {
    cache(py).clear();
    super::standard_module(py)?.call_method0("purge").map(drop)
}

/// The first match anywhere in the string, or None.
#[pyfunction]
#[pyo3(signature = (pattern, string, flags = 0))]
fn search<'py>(pattern: &Object<'py>, string: &Object<'py>, flags: i32) -> PyResult<Object<'py>> {
    Pattern::first(&compile(pattern, flags)?, string, (0, isize::MAX), Anchor::None)
}

/// The match at the start of the string, or None.
#[pyfunction]
#[pyo3(signature = (pattern, string, flags = 0))]
fn r#match<'py>(pattern: &Object<'py>, string: &Object<'py>, flags: i32) -> PyResult<Object<'py>> {
    Pattern::first(&compile(pattern, flags)?, string, (0, isize::MAX), Anchor::Start)
}

/// The match at the start of the string, or None. It is `match`, as Python 3.15 names it.
#[pyfunction]
#[pyo3(signature = (pattern, string, flags = 0))]
fn prefixmatch<'py>(
    pattern: &Object<'py>,
    string: &Object<'py>,
    flags: i32,
) -> PyResult<Object<'py>> {
    r#match(pattern, string, flags)
}

/// The match of all of the string, or None.
#[pyfunction]
#[pyo3(signature = (pattern, string, flags = 0))]
fn fullmatch<'py>(
    pattern: &Object<'py>,
    string: &Object<'py>,
    flags: i32,
) -> PyResult<Object<'py>> {
    Pattern::first(&compile(pattern, flags)?, string, (0, isize::MAX), Anchor::Both)
}

/// A list with the text of each match, or of its group, or a tuple of its groups.
#[pyfunction]
#[pyo3(signature = (pattern, string, flags = 0))]
fn findall<'py>(pattern: &Object<'py>, string: &Object<'py>, flags: i32) -> PyResult<Object<'py>> {
    bulk::findall(compile(pattern, flags)?.get(), string, 0, isize::MAX)
}

/// An iterator over the matches.
#[pyfunction]
#[pyo3(signature = (pattern, string, flags = 0))]
fn finditer(pattern: &Object<'_>, string: &Object<'_>, flags: i32) -> PyResult<Scanner> {
    Scanner::new(&compile(pattern, flags)?, string, 0, isize::MAX)
}

/// A list of the text between the matches, and of their groups.
#[pyfunction]
#[pyo3(signature = (pattern, string, maxsplit = 0, flags = 0))]
fn split<'py>(
    pattern: &Object<'py>,
    string: &Object<'py>,
    maxsplit: isize,
    flags: i32,
) -> PyResult<Object<'py>> {
    bulk::split(compile(pattern, flags)?.get(), string, maxsplit)
}

/// The string with its matches replaced by a template, or by what a function returns.
#[pyfunction]
#[pyo3(signature = (pattern, repl, string, count = 0, flags = 0))]
fn sub<'py>(
    pattern: &Object<'py>,
    repl: &Object<'py>,
    string: &Object<'py>,
    count: isize,
    flags: i32,
) -> PyResult<Object<'py>> {
    Ok(subn(pattern, repl, string, count, flags)?.0)
}

/// As `sub`, with the number of replacements.
#[pyfunction]
#[pyo3(signature = (pattern, repl, string, count = 0, flags = 0))]
fn subn<'py>(
    pattern: &Object<'py>,
    repl: &Object<'py>,
    string: &Object<'py>,
    count: isize,
    flags: i32,
) -> PyResult<(Object<'py>, usize)> {
    bulk::sub(&compile(pattern, flags)?, repl, string, count)
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    for function in [
        wrap_pyfunction!(compile, module)?,
        wrap_pyfunction!(purge, module)?,
        wrap_pyfunction!(search, module)?,
        wrap_pyfunction!(r#match, module)?,
        wrap_pyfunction!(prefixmatch, module)?,
        wrap_pyfunction!(fullmatch, module)?,
        wrap_pyfunction!(findall, module)?,
        wrap_pyfunction!(finditer, module)?,
        wrap_pyfunction!(split, module)?,
        wrap_pyfunction!(sub, module)?,
        wrap_pyfunction!(subn, module)?,
    ] {
        // Pickles name the public module.
        function.setattr("__module__", "starlift.re")?;
        module.add_function(function)?;
    }
    Ok(())
}
