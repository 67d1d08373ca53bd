//! Columns in and out through Arrow's PyCapsule interface.

use arrow_array::ffi::{FFI_ArrowArray, FFI_ArrowSchema};
use arrow_array::ffi_stream::FFI_ArrowArrayStream;
use arrow_data::ArrayData;
use arrow_schema::ArrowError;
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyCapsule;

use super::stream::{self, Chunks, schema_of};

type Capsule<'py> = Bound<'py, PyCapsule>;

pub fn to_error(error: ArrowError) -> PyErr {
    PyValueError::new_err(match error {
        ArrowError::OffsetOverflowError(_) => {
            "the result has over 2 GiB of text in one piece: cast the column to `large_string`"
                .into()
        }
        _ => error.to_string(),
    })
}

/// Borrows the buffers of any object that exports a column.
pub fn import(column: &Bound<'_, PyAny>) -> PyResult<Chunks> {
    if let Some(export) = column.getattr_opt("__arrow_c_stream__")? {
        let capsule: Capsule<'_> = export.call0()?.cast_into()?;
        let pointer = capsule.pointer_checked(Some(c"arrow_array_stream"))?;
        // SAFETY: a capsule of that name holds a stream, which the consumer may move out.
        return unsafe { stream::import(FFI_ArrowArrayStream::from_raw(pointer.cast().as_ptr())) }
            .map_err(to_error);
    }
    let Some(export) = column.getattr_opt("__arrow_c_array__")? else {
        return Err(PyTypeError::new_err(format!(
            "expected an Arrow column, such as a pyarrow array or a Polars or pandas series, got '{}'",
            column.get_type().name()?
        )));
    };
    let (schema, array): (Capsule<'_>, Capsule<'_>) = export.call0()?.extract()?;
    let schema = schema.pointer_checked(Some(c"arrow_schema"))?.cast::<FFI_ArrowSchema>();
    let array = array.pointer_checked(Some(c"arrow_array"))?.cast();
    // SAFETY: capsules of those names hold an array, which the consumer may move out, and its schema.
    let array = unsafe {
        let array = FFI_ArrowArray::from_raw(array.as_ptr());
        if array.is_released() {
            return Err(PyValueError::new_err("the array has been read already"));
        }
        stream::adopt(array, schema.as_ref()).map_err(to_error)?
    };
    Ok(Chunks { data_type: array.data_type().clone(), arrays: vec![array] })
}

/// The chunks of a result, in their own type. `starlift.arrow.Column` offers them to the other libraries.
#[pyclass(module = "starlift._native", name = "Chunks", frozen, immutable_type)]
pub struct Column(pub Chunks);

#[pymethods]
impl Column {
    /// A capsule with the stream of all chunks, which are as long as those of the input.
    fn stream<'py>(&self, py: Python<'py>) -> PyResult<Capsule<'py>> {
        PyCapsule::new_with_value(py, stream::export(self.0.clone()), c"arrow_array_stream")
    }

    /// The capsules of the schema and of the only chunk.
    fn array<'py>(&self, py: Python<'py>) -> PyResult<(Capsule<'py>, Capsule<'py>)> {
        let array = match &self.0.arrays[..] {
            [] => FFI_ArrowArray::new(&ArrayData::new_empty(&self.0.data_type)),
            [only] => FFI_ArrowArray::new(only),
            _ => return Err(PyValueError::new_err("the column has several chunks")),
        };
        let schema = schema_of(&self.0.data_type).map_err(to_error)?;
        Ok((
            PyCapsule::new_with_value(py, schema, c"arrow_schema")?,
            PyCapsule::new_with_value(py, array, c"arrow_array")?,
        ))
    }

    /// The number of chunks.
    #[getter]
    fn count(&self) -> usize {
        self.0.arrays.len()
    }

    /// The name of their type.
    #[getter]
    fn type_name(&self) -> String {
        self.0.data_type.to_string()
    }

    fn __len__(&self) -> usize {
        self.0.arrays.iter().map(ArrayData::len).sum()
    }
}
