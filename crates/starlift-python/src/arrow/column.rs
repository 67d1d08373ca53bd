//! Columns in and out through Arrow's PyCapsule interface.

use arrow_array::ffi::{FFI_ArrowArray, FFI_ArrowSchema, from_ffi};
use arrow_array::ffi_stream::FFI_ArrowArrayStream;
use arrow_data::ArrayData;
use arrow_data::transform::MutableArrayData;
use arrow_schema::ArrowError;
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyCapsule;

use super::stream::{self, Chunks, schema_of};

type Capsule<'py> = Bound<'py, PyCapsule>;

pub fn to_error(error: ArrowError) -> PyErr {
    PyValueError::new_err(error.to_string())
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
        from_ffi(array, schema.as_ref()).map_err(to_error)?
    };
    Ok(Chunks { data_type: array.data_type().clone(), arrays: vec![array] })
}

/// A result, for `pyarrow.chunked_array`, `polars.Series` or any other reader of Arrow data.
#[pyclass(module = "starlift.arrow", frozen, immutable_type)]
pub struct Column(pub Chunks);

impl Column {
    fn joined(&self) -> Result<ArrayData, ArrowError> {
        match &self.0.arrays[..] {
            [] => Ok(ArrayData::new_empty(&self.0.data_type)),
            [only] => Ok(only.clone()),
            arrays => {
                let mut joined =
                    MutableArrayData::try_new(arrays.iter().collect(), false, self.__len__())?;
                for (index, array) in arrays.iter().enumerate() {
                    joined.try_extend(index, 0, array.len())?;
                }
                Ok(joined.freeze())
            }
        }
    }
}

// The interface lets a producer ignore `requested_schema`.
#[pymethods]
impl Column {
    /// The chunks, which are as long as those of the input.
    #[pyo3(signature = (requested_schema = None))]
    fn __arrow_c_stream__<'py>(
        &self,
        py: Python<'py>,
        requested_schema: Option<&Bound<'py, PyAny>>,
    ) -> PyResult<Capsule<'py>> {
        let _ = requested_schema;
        PyCapsule::new_with_value(py, stream::export(self.0.clone()), c"arrow_array_stream")
    }

    /// One array. Several chunks are copied into it.
    #[pyo3(signature = (requested_schema = None))]
    fn __arrow_c_array__<'py>(
        &self,
        py: Python<'py>,
        requested_schema: Option<&Bound<'py, PyAny>>,
    ) -> PyResult<(Capsule<'py>, Capsule<'py>)> {
        let _ = requested_schema;
        let schema = schema_of(&self.0.data_type).map_err(to_error)?;
        let array = FFI_ArrowArray::new(&self.joined().map_err(to_error)?);
        Ok((
            PyCapsule::new_with_value(py, schema, c"arrow_schema")?,
            PyCapsule::new_with_value(py, array, c"arrow_array")?,
        ))
    }

    fn __len__(&self) -> usize {
        self.0.arrays.iter().map(ArrayData::len).sum()
    }

    fn __repr__(&self) -> String {
        format!("<starlift.arrow.Column of {}; {} rows>", self.0.data_type, self.__len__())
    }
}
