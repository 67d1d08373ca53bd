//! Arrow's C stream interface, for a stream of plain arrays. arrow-rs only has it for record batches.

use std::ffi::{CStr, c_char, c_int};

use arrow_array::ffi::{FFI_ArrowArray, FFI_ArrowSchema, from_ffi};
use arrow_array::ffi_stream::FFI_ArrowArrayStream;
use arrow_data::ArrayData;
use arrow_schema::{ArrowError, DataType, Field};

/// `EINVAL`, which the interface asks for.
const INVALID: c_int = 22;

/// A column in any number of pieces.
#[derive(Clone)]
pub struct Chunks {
    pub data_type: DataType,
    pub arrays: Vec<ArrayData>,
}

pub fn schema_of(data_type: &DataType) -> Result<FFI_ArrowSchema, ArrowError> {
    FFI_ArrowSchema::try_from(Field::new("", data_type.clone(), true))
}

/// Takes over an array's buffers.
///
/// # Safety
///
/// The array must keep to the interface, and have this schema.
pub unsafe fn adopt(
    array: FFI_ArrowArray,
    schema: &FFI_ArrowSchema,
) -> Result<ArrayData, ArrowError> {
    match DataType::try_from(schema)? {
        // Producers differ on the buffers of these, and none need be read. Polars has one for the type
        // Null, and the offsets of an empty array may be a null pointer.
        DataType::Null => Ok(ArrayData::new_null(&DataType::Null, array.len())),
        data_type if array.is_empty() => Ok(ArrayData::new_empty(&data_type)),
        // SAFETY: the caller vouches for it.
        _ => unsafe { from_ffi(array, schema) },
    }
}

/// Reads all of a stream. The arrays share its buffers.
///
/// # Safety
///
/// The stream must keep to the interface.
pub unsafe fn import(mut stream: FFI_ArrowArrayStream) -> Result<Chunks, ArrowError> {
    let (Some(_), Some(get_schema), Some(get_next)) =
        (stream.release(), stream.get_schema(), stream.get_next())
    else {
        return Err(ArrowError::CDataInterface("the stream has been read already".into()));
    };
    let check = |code: c_int, stream: &mut FFI_ArrowArrayStream| {
        if code == 0 {
            return Ok(());
        }
        // SAFETY: after a failure, this gives null or a string that lasts until the next call.
        let message = unsafe {
            let text =
                stream.get_last_error().map(|get| get(stream)).filter(|text| !text.is_null());
            text.map(|text| CStr::from_ptr(text).to_string_lossy().into_owned())
        };
        Err(ArrowError::CDataInterface(
            message.unwrap_or(format!("the stream failed with code {code}")),
        ))
    };
    let mut schema = FFI_ArrowSchema::empty();
    // SAFETY: the stream is live, and `schema` is there to be written.
    check(unsafe { get_schema(&mut stream, &mut schema) }, &mut stream)?;
    let mut chunks = Chunks { data_type: DataType::try_from(&schema)?, arrays: Vec::new() };
    loop {
        let mut array = FFI_ArrowArray::empty();
        // SAFETY: likewise.
        check(unsafe { get_next(&mut stream, &mut array) }, &mut stream)?;
        if array.is_released() {
            return Ok(chunks);
        }
        // SAFETY: each array of a stream has its schema.
        chunks.arrays.push(unsafe { adopt(array, &schema) }?);
    }
}

/// A stream of the chunks.
pub fn export(mut chunks: Chunks) -> FFI_ArrowArrayStream {
    /// # Safety
    ///
    /// The stream must be one of `export`'s that has not been released.
    unsafe fn rest<'a>(stream: *mut FFI_ArrowArrayStream) -> &'a mut Chunks {
        // SAFETY: its private data is the box that `export` made.
        unsafe { &mut *(*stream).private_data().cast() }
    }
    /// # Safety
    ///
    /// As for `rest`, and `out` has room for the result.
    unsafe extern "C" fn get_schema(
        stream: *mut FFI_ArrowArrayStream,
        out: *mut FFI_ArrowSchema,
    ) -> c_int {
        // SAFETY: the interface has the consumer pass a live stream, and room for the result.
        unsafe {
            schema_of(&rest(stream).data_type).map_or(INVALID, |schema| {
                out.write(schema);
                0
            })
        }
    }
    /// # Safety
    ///
    /// As for `rest`, and `out` has room for the result.
    unsafe extern "C" fn get_next(
        stream: *mut FFI_ArrowArrayStream,
        out: *mut FFI_ArrowArray,
    ) -> c_int {
        // SAFETY: likewise.
        unsafe {
            let next = rest(stream).arrays.pop();
            out.write(next.as_ref().map_or_else(FFI_ArrowArray::empty, FFI_ArrowArray::new));
        }
        0
    }
    extern "C" fn get_last_error(_: *mut FFI_ArrowArrayStream) -> *const c_char {
        std::ptr::null()
    }
    /// # Safety
    ///
    /// As for `rest`.
    unsafe extern "C" fn release(stream: *mut FFI_ArrowArrayStream) {
        // SAFETY: a live stream is released once. Writing an empty one marks it so.
        unsafe {
            drop(Box::from_raw(rest(stream)));
            stream.write(FFI_ArrowArrayStream::empty());
        }
    }
    chunks.arrays.reverse();
    let private = Box::into_raw(Box::new(chunks)).cast();
    // SAFETY: the callbacks above keep to the interface, and expect this private data.
    unsafe {
        FFI_ArrowArrayStream::new_unchecked(
            Some(get_schema),
            Some(get_next),
            Some(get_last_error),
            Some(release),
            private,
        )
    }
}
