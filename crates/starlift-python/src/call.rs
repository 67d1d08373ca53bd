//! Every call into the engine goes through here.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};

use pyo3::exceptions::PyRuntimeError;
use pyo3::ffi::PyObject;
use pyo3::prelude::*;

/// What becomes of the GIL during a call.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Gil {
    Kept,
    Released,
}

/// Runs `work`, which a signal handler may end with its exception. A panic becomes a `RuntimeError`:
/// PyO3's own exception would pass through `except Exception`, and end the program.
#[inline(always)]
pub fn guarded<T: Send>(py: Python<'_>, gil: Gil, work: impl FnOnce() -> T + Send) -> PyResult<T> {
    catch_unwind(AssertUnwindSafe(|| match gil {
        Gil::Kept => work(),
        Gil::Released => py.detach(work),
    }))
    .map_err(to_error)
}

/// A result in the form of the C API: the object, or null with the exception set.
#[inline(always)]
pub fn into_raw(result: PyResult<Bound<'_, PyAny>>) -> *mut PyObject {
    result.map(Bound::into_ptr).unwrap_or_else(|error| {
        Python::attach(|py| error.restore(py));
        std::ptr::null_mut()
    })
}

#[cold]
pub fn to_error(panic: Box<dyn Any + Send>) -> PyErr {
    let panic = match panic.downcast::<PyErr>() {
        Ok(raised) => return *raised,
        Err(panic) => panic,
    };
    let owned = panic.downcast_ref::<String>().map(String::as_str);
    let message = owned.or(panic.downcast_ref::<&str>().copied()).unwrap_or("no message");
    PyRuntimeError::new_err(format!("a fault in starlift: {message}"))
}

/// Panics as the engine might, for the tests.
#[pyfunction]
pub fn _panic(py: Python<'_>, releases_gil: bool) -> PyResult<()> {
    guarded(py, if releases_gil { Gil::Released } else { Gil::Kept }, || panic!("as asked"))
}
