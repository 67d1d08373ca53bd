//! Lets `isinstance` take our `Pattern` and `Match` for those of `re`.
//!
//! They cannot be subclasses, since `re.Match.group(ours)` would then read our object as its own. But
//! `isinstance` and `singledispatch` also believe `__class__`. So that is a third type, which has no instances
//! and derives from both. It must, since a program that has swapped the modules asks for either.

use std::ffi::CStr;
use std::ptr::null_mut;

use pyo3::ffi;
use pyo3::prelude::*;
use pyo3::types::PyTuple;

/// Gives the type `ours`, which has this `name`, a `__class__` that derives from `theirs` too.
pub fn liken(
    ours: &Bound<'_, PyAny>,
    theirs: &Bound<'_, PyAny>,
    name: &'static CStr,
) -> PyResult<()> {
    let py = ours.py();
    let mut slots = [ffi::PyType_Slot { slot: 0, pfunc: null_mut() }];
    let flags = ffi::Py_TPFLAGS_IMMUTABLETYPE | ffi::Py_TPFLAGS_DISALLOW_INSTANTIATION;
    let mut spec = ffi::PyType_Spec {
        name: name.as_ptr(),
        basicsize: 0,
        itemsize: 0,
        flags: (ffi::Py_TPFLAGS_DEFAULT | flags) as _,
        slots: slots.as_mut_ptr(),
    };
    // SAFETY: both arguments are types. The new one can have no instance and no subclass, so nothing depends
    // on the layouts of its bases. It keeps its first tuples for good, and is never freed.
    unsafe {
        let both = Bound::from_owned_ptr_or_err(py, ffi::PyType_FromSpec(&mut spec))?;
        let (class, own) = (both.as_ptr().cast::<ffi::PyTypeObject>(), ours.as_ptr().cast());
        let order = [&both, ours, theirs, &py.get_type::<PyAny>().into_any()];
        (*class).tp_mro = PyTuple::new(py, order)?.into_ptr();
        (*class).tp_bases = PyTuple::new(py, [ours, theirs])?.into_ptr();
        ffi::PyType_Modified(class);
        let ffi::PyTypeObject { tp_dict, .. } = *own;
        Bound::from_borrowed_ptr(py, tp_dict).set_item("__class__", both)?;
        ffi::PyType_Modified(own);
    }
    Ok(())
}
