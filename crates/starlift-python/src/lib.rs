//! The native half of the Python package. It converts between Python's objects and the engine's bytes and
//! offsets, and decides when the standard `re` has to answer. All matching is the engine's.

#[cfg(target_os = "linux")]
mod allocator;
mod arrow;
mod call;
mod re;
mod signals;

use pyo3::prelude::*;
use starlift_syntax::internal::unicode::{Tables, use_tables};

static TABLES: Tables = include!(concat!(env!("OUT_DIR"), "/tables.rs"));

#[pymodule(gil_used = true)]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    use_tables(&TABLES);
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add_function(wrap_pyfunction!(call::_panic, module)?)?;
    signals::register(module)?;
    re::register(module)?;
    arrow::register(module)
}
