//! What `starlift/arrow.py` calls, with patterns that it has compiled.

use arrow_data::ArrayData;
use arrow_schema::DataType;
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use starlift_syntax::Dialect;

use super::apply::{Job, value_type};
use super::column::{self, Column, to_error};
use super::kernels::{self, Classes, Outcome, Part, Selection};
use super::rows::{Layout, Rows};
use super::stream::Chunks;
use crate::call::{self, Gil};
use crate::re::{Kind, Pattern, Piece, Template};

type Object<'py> = Bound<'py, PyAny>;

/// A column, and the most threads that may work on it.
#[derive(FromPyObject)]
struct Input<'py>(Object<'py>, usize);

impl Input<'_> {
    fn py(&self) -> Python<'_> {
        self.0.py()
    }
}

/// Runs `kernel` on the column, which must hold text of that `kind`, if one is given.
fn map_chunks(
    Input(column, threads): &Input<'_>,
    kind: Option<Kind>,
    kernel: impl Fn(&Rows<'_>) -> Outcome + Sync,
) -> PyResult<Column> {
    let mut chunks = column::import(column)?;
    if *value_type(&chunks.data_type) == DataType::Null {
        // That is the type of `pyarrow.array([None])`.
        let Chunks { data_type, arrays } = &mut chunks;
        *data_type = if kind == Some(Kind::Bytes) { DataType::Binary } else { DataType::Utf8 };
        arrays.iter_mut().for_each(|array| *array = ArrayData::new_null(data_type, array.len()));
    }
    let found = Layout::of(value_type(&chunks.data_type));
    let Some((layout, _)) = found.filter(|found| kind.is_none_or(|kind| kind == found.1)) else {
        let wanted = if kind == Some(Kind::Bytes) { "binary" } else { "string" };
        return Err(PyTypeError::new_err(format!(
            "expected a {wanted} column for this pattern, got {}: cast it first",
            chunks.data_type
        )));
    };
    let job = Job { kernel: &kernel, layout, threads: *threads };
    call::guarded(column.py(), Gil::Released, || job.run(&chunks))?.map(Column).map_err(to_error)
}

/// Without a `group`, what `findall` gives: the match, the only group, or all groups.
fn select(py: Python<'_>, pattern: &Pattern, group: Option<&Object<'_>>) -> PyResult<Selection> {
    let name = |group: usize| {
        pattern.name_of(group).map_or_else(|| group.to_string(), |name| name.bind(py).to_string())
    };
    Ok(match (group, pattern.groups) {
        (Some(group), _) => Selection::Group(pattern.group_index(group)?),
        (None, only @ (0 | 1)) => Selection::Group(only),
        (None, count) => Selection::Fields((1..=count).map(name).collect()),
    })
}

#[pyfunction]
fn contains(column: Input<'_>, pattern: &Pattern) -> PyResult<Column> {
    let program = pattern.linear_program(column.py())?;
    map_chunks(&column, Some(pattern.kind), |rows| kernels::contains(rows, program))
}

#[pyfunction]
fn fullmatch_rows(column: Input<'_>, pattern: &Pattern) -> PyResult<Column> {
    let program = pattern.linear_program(column.py())?;
    map_chunks(&column, Some(pattern.kind), |rows| kernels::fullmatch(rows, program))
}

#[pyfunction]
fn split_rows(column: Input<'_>, pattern: &Pattern, maxsplit: isize) -> PyResult<Column> {
    let program = pattern.linear_program(column.py())?;
    // Only Python's `split` gives the groups too.
    let groups = if program.syntax.dialect == Dialect::Python { pattern.groups } else { 0 };
    map_chunks(&column, Some(pattern.kind), |rows| {
        kernels::split(rows, program, groups, crate::re::at_most(maxsplit))
    })
}

#[pyfunction]
fn count(column: Input<'_>, pattern: &Pattern) -> PyResult<Column> {
    let program = pattern.linear_program(column.py())?;
    map_chunks(&column, Some(pattern.kind), |rows| kernels::count(rows, program))
}

#[pyfunction]
fn extract(column: Input<'_>, pattern: &Pattern, group: Option<&Object<'_>>) -> PyResult<Column> {
    let (program, selection) =
        (pattern.linear_program(column.py())?, select(column.py(), pattern, group)?);
    map_chunks(&column, Some(pattern.kind), |rows| kernels::extract(rows, program, &selection))
}

#[pyfunction]
fn extract_all(
    column: Input<'_>,
    pattern: &Pattern,
    group: Option<&Object<'_>>,
) -> PyResult<Column> {
    let (program, selection) =
        (pattern.linear_program(column.py())?, select(column.py(), pattern, group)?);
    map_chunks(&column, Some(pattern.kind), |rows| kernels::extract_all(rows, program, &selection))
}

#[pyfunction]
fn replace(
    column: Input<'_>,
    pattern: &Pattern,
    repl: &Object<'_>,
    count: isize,
) -> PyResult<Column> {
    let program = pattern.linear_program(column.py())?;
    let mut template = Template::of(repl)?;
    if template.kind() != pattern.kind {
        return Err(PyTypeError::new_err("the replacement must be of the pattern's type"));
    }
    template.parse(repl, pattern)?;
    let parts = template.pieces.iter().map(|piece| match piece {
        Piece::Group(group) => Some(Part::Group(*group)),
        _ => template.encoded(piece).as_deref().map(Part::text),
    });
    let parts: Vec<Part> = parts
        .collect::<Option<_>>()
        .ok_or_else(|| PyValueError::new_err("the replacement has a lone surrogate"))?;
    map_chunks(&column, Some(pattern.kind), |rows| {
        kernels::replace(rows, program, &parts, crate::re::at_most(count))
    })
}

/// The column with U+FFFD for all that is not UTF-8. Arrow forbids that in a string, but Spark passes it on.
#[pyfunction]
fn repair(column: Input<'_>) -> PyResult<Column> {
    map_chunks(&column, Some(Kind::Str), kernels::repair)
}

/// The patterns of `classify`, built once.
#[pyclass(frozen, module = "starlift._native")]
struct Classifier {
    classes: Classes,
    kind: Option<Kind>,
}

#[pymethods]
impl Classifier {
    #[new]
    fn new(py: Python<'_>, patterns: Vec<Bound<'_, Pattern>>) -> PyResult<Classifier> {
        let kind = patterns.first().map(|pattern| pattern.get().kind);
        if patterns.iter().any(|pattern| Some(pattern.get().kind) != kind) {
            return Err(PyTypeError::new_err("the patterns must be all str or all bytes"));
        }
        let programs: Vec<_> = patterns
            .iter()
            .map(|pattern| pattern.get().linear_program(py))
            .collect::<PyResult<_>>()?;
        let classes = call::guarded(py, Gil::Released, || Classes::new(&programs))?;
        Ok(Classifier {
            classes: classes.map_err(|error| PyValueError::new_err(error.to_string()))?,
            kind,
        })
    }

    fn classify(&self, column: Input<'_>) -> PyResult<Column> {
        map_chunks(&column, self.kind, |rows| kernels::classify(rows, &self.classes))
    }
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_class::<Column>()?;
    module.add_class::<Classifier>()?;
    module.add_function(wrap_pyfunction!(contains, module)?)?;
    module.add_function(wrap_pyfunction!(count, module)?)?;
    module.add_function(wrap_pyfunction!(extract, module)?)?;
    module.add_function(wrap_pyfunction!(extract_all, module)?)?;
    module.add_function(wrap_pyfunction!(fullmatch_rows, module)?)?;
    module.add_function(wrap_pyfunction!(split_rows, module)?)?;
    module.add_function(wrap_pyfunction!(repair, module)?)?;
    module.add_function(wrap_pyfunction!(replace, module)?)
}
