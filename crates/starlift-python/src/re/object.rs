//! The Python type `Match`, written against the C API.
//!
//! A program makes a match and reads it once or twice, millions of times. As a `#[pyclass]` it took twice as
//! long as `re`'s. Here its slots lie in the object, as many as it needs, and its methods have no glue.

use std::ffi::{CStr, c_int, c_void};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::ptr::null_mut;
use std::sync::atomic::{AtomicPtr, Ordering::Relaxed};

use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyTypeError;
use pyo3::ffi::{self, PyObject};
use pyo3::prelude::*;

use super::Pattern;
use super::matched::{Match, Origin};
use super::search::Limits;
use crate::call;

type Object<'py> = Bound<'py, PyAny>;

#[repr(C)]
struct Layout {
    /// Its size is the number of slots.
    head: ffi::PyVarObject,
    pattern: *mut PyObject,
    string: *mut PyObject,
    limits: Limits,
    origin: Origin,
    slots: [usize; 0],
}

static TYPE: AtomicPtr<ffi::PyTypeObject> = AtomicPtr::new(null_mut());

/// The memory of the match that was freed last. A loop over matches frees one for each that it makes, so
/// it never allocates. It is only touched with the GIL.
static SPARE: AtomicPtr<Layout> = AtomicPtr::new(null_mut());

/// An untracked `Match` with room for `slots`, of which only the head is set. Null if memory has run out.
///
/// # Safety
///
/// The thread is attached to the interpreter, and the type has been made.
#[inline(always)]
unsafe fn allocate(slots: isize) -> *mut Layout {
    let (class, spare) = (TYPE.load(Relaxed), SPARE.load(Relaxed));
    // SAFETY: the spare is an untracked `Match` that nothing else refers to, and its head is intact.
    unsafe {
        if spare.is_null() || (*spare).head.ob_size != slots {
            return ffi::PyObject_GC_NewVar(class, slots);
        }
        SPARE.store(null_mut(), Relaxed);
        ffi::PyObject_InitVar(spare.cast(), class, slots).cast()
    }
}

impl<'py> Match<'_, 'py> {
    /// A Python object with a copy of the match.
    #[inline(always)]
    pub fn to_object(&self) -> PyResult<Object<'py>> {
        let (py, string) = (self.string.py(), self.string.as_ptr());
        // SAFETY: the type was made when the module was. The object has room for the slots, and all of it is
        // written before anything can read it.
        unsafe {
            let new = allocate(self.slots.len() as isize);
            if new.is_null() {
                return Err(PyErr::fetch(py));
            }
            (*new).pattern = ffi::Py_NewRef(self.pattern.as_ptr());
            (*new).string = ffi::Py_NewRef(string);
            ((*new).limits, (*new).origin) = (self.limits, self.origin);
            let slots = (&raw mut (*new).slots).cast::<usize>();
            for (index, &slot) in self.slots.iter().enumerate() {
                // One at a time: a wide load would wait for the narrow stores that the engine has just made.
                slots.add(index).write_volatile(slot);
            }
            // A plain string holds no references, so the match is in no cycle and the collector can skip it.
            if ffi::PyUnicode_CheckExact(string) == 0 && ffi::PyBytes_CheckExact(string) == 0 {
                ffi::PyObject_GC_Track(new.cast());
            }
            Ok(Bound::from_owned_ptr(py, new.cast()))
        }
    }
}

/// A tuple of two offsets. As in `enumerate`, the last one is filled again if its user has dropped it.
#[inline(always)]
fn pair(py: Python<'_>, (start, end): (isize, isize)) -> PyResult<Object<'_>> {
    /// It is only touched with the GIL.
    static LAST: AtomicPtr<PyObject> = AtomicPtr::new(null_mut());
    let last = LAST.load(Relaxed);
    // SAFETY: `LAST` owns a tuple of two integers. If that is the only reference, nothing sees it change.
    unsafe {
        if last.is_null() || ffi::Py_REFCNT(last) > 1 {
            let new = (start, end).into_bound_py_any(py)?;
            let older = LAST.load(Relaxed);
            LAST.store(new.clone().into_ptr(), Relaxed);
            ffi::Py_XDECREF(older);
            return Ok(new);
        }
        for (index, offset) in [(0, start), (1, end)] {
            let older = ffi::PyTuple_GET_ITEM(last, index);
            ffi::PyTuple_SET_ITEM(last, index, offset.into_bound_py_any(py)?.into_ptr());
            ffi::Py_DECREF(older);
        }
        #[cfg(Py_3_14)]
        {
            (*last.cast::<ffi::PyTupleObject>()).ob_hash = -1;
        }
        Ok(Bound::from_borrowed_ptr(py, last))
    }
}

/// Runs the `body` of a method, and turns its result into what C expects.
///
/// # Safety
///
/// The thread must be attached, and `object` must be a `Match`.
#[inline(always)]
unsafe fn enter<'py, T: IntoPyObject<'py>>(
    object: *mut PyObject,
    body: impl FnOnce(Match<'_, 'py>) -> PyResult<T>,
) -> *mut PyObject {
    // SAFETY: the caller keeps the object alive, and that its pattern and string. Nothing in it changes.
    let (py, pattern, string, layout, slots) = unsafe {
        let (py, pointer) = (Python::assume_attached(), object.cast::<Layout>());
        let (layout, first) = (&*pointer, (&raw const (*pointer).slots).cast::<usize>());
        let pattern = Borrowed::from_ptr(py, layout.pattern).cast_unchecked::<Pattern>();
        let slots = std::slice::from_raw_parts(first, layout.head.ob_size as usize);
        (py, pattern, Borrowed::from_ptr(py, layout.string), layout, slots)
    };
    let found = Match {
        pattern: &pattern,
        string: &string,
        limits: layout.limits,
        origin: layout.origin,
        slots,
    };
    let result = catch_unwind(AssertUnwindSafe(|| body(found)?.into_bound_py_any(py)));
    call::into_raw(result.unwrap_or_else(|panic| Err(call::to_error(panic))))
}

/// The arguments of a call.
struct Arguments<'a, 'py> {
    values: &'a [Object<'py>],
    /// A tuple with the names of the last ones.
    keywords: Option<Borrowed<'a, 'py, PyAny>>,
}

impl<'a, 'py> Arguments<'a, 'py> {
    #[inline(always)]
    fn all(&self) -> PyResult<&'a [Object<'py>]> {
        if self.keywords.is_some() {
            Err(PyTypeError::new_err("the method takes no keyword arguments"))
        } else {
            Ok(self.values)
        }
    }

    /// The only argument, if there is one. It may be given by this `name`.
    #[inline(always)]
    fn optional(&self, name: Option<&str>) -> PyResult<Option<&'a Object<'py>>> {
        match (self.values, self.keywords) {
            ([] | [_], None) => Ok(self.values.first()),
            ([only], Some(keywords)) if name.is_some() && keywords.eq((name,))? => Ok(Some(only)),
            ([_], _) => Err(PyTypeError::new_err("the method got an unexpected keyword argument")),
            (all, _) => {
                Err(PyTypeError::new_err(format!("expected at most 1 argument, got {}", all.len())))
            }
        }
    }

    fn required(&self, name: &str) -> PyResult<&'a Object<'py>> {
        self.optional(Some(name))?
            .ok_or_else(|| PyTypeError::new_err(format!("missing required argument '{name}'")))
    }
}

/// An entry of the table of methods. The documentation begins with the signature, in CPython's format.
macro_rules! method {
    ($name:literal, $doc:literal, |$found:pat_param, $object:pat_param, $arguments:ident| $body:expr) => {{
        /// # Safety
        ///
        /// The thread is attached to the interpreter, and `object` is a `Match`. The rest is as for `METH_FASTCALL`.
        unsafe extern "C" fn call(object: *mut PyObject, values: *const *mut PyObject, count: isize, keywords: *mut PyObject) -> *mut PyObject {
            // SAFETY: CPython calls it attached, on a `Match`, with a value for each position and keyword. A
            // `Bound` is such a pointer.
            unsafe {
                let py = Python::assume_attached();
                let count = count + if keywords.is_null() { 0 } else { ffi::PyTuple_GET_SIZE(keywords) };
                let values = if count == 0 { &[] } else { std::slice::from_raw_parts(values.cast(), count as usize) };
                let $arguments = Arguments { values, keywords: Borrowed::from_ptr_or_opt(py, keywords) };
                let $object = Borrowed::from_ptr(py, object);
                enter(object, |$found| $body)
            }
        }
        ffi::PyMethodDef {
            ml_name: $name.as_ptr(),
            ml_meth: ffi::PyMethodDefPointer { PyCFunctionFastWithKeywords: call },
            ml_flags: ffi::METH_FASTCALL | ffi::METH_KEYWORDS,
            ml_doc: $doc.as_ptr(),
        }
    }};
}

/// An entry of the table of attributes.
macro_rules! getter {
    ($name:literal, $doc:literal, |$found:ident| $body:expr) => {{
        /// # Safety
        ///
        /// The thread is attached to the interpreter, and `object` is a `Match`.
        unsafe extern "C" fn get(object: *mut PyObject, _: *mut c_void) -> *mut PyObject {
            // SAFETY: CPython calls it attached, on a `Match`.
            unsafe { enter(object, |$found| $body) }
        }
        ffi::PyGetSetDef {
            name: $name.as_ptr(),
            get: Some(get),
            doc: $doc.as_ptr(),
            ..Default::default()
        }
    }};
}

#[rustfmt::skip]
fn methods() -> Vec<ffi::PyMethodDef> {
    vec![
        method!(c"group", c"group($self, /, *groups)\n--\n\nThe text of a group, or a tuple for several.",
            |found, _, arguments| found.group(arguments.all()?)),
        method!(c"start", c"start($self, group=0, /)\n--\n\nWhere a group begins, or -1.",
            |found, _, arguments| Ok(found.span(arguments.optional(None)?)?.0)),
        method!(c"end", c"end($self, group=0, /)\n--\n\nWhere a group ends, or -1.",
            |found, _, arguments| Ok(found.span(arguments.optional(None)?)?.1)),
        method!(c"span", c"span($self, group=0, /)\n--\n\nWhere a group begins and ends, or (-1, -1).",
            |found, _, arguments| pair(found.string.py(), found.span(arguments.optional(None)?)?)),
        method!(c"groups", c"groups($self, /, default=None)\n--\n\nThe text of each group from 1 on.",
            |found, _, arguments| found.groups(arguments.optional(Some("default"))?)),
        method!(c"groupdict", c"groupdict($self, /, default=None)\n--\n\nThe text of each named group.",
            |found, _, arguments| found.groupdict(arguments.optional(Some("default"))?)),
        method!(c"expand", c"expand($self, /, template)\n--\n\nThe template, filled in as by `sub`.",
            |found, _, arguments| found.expand(arguments.required("template")?)),
        method!(c"__copy__", c"__copy__($self, /)\n--\n\n",
            |_, object, arguments| arguments.all().map(|_| object.to_owned())),
        method!(c"__deepcopy__", c"__deepcopy__($self, memo, /)\n--\n\n",
            |_, object, arguments| arguments.required("memo").map(|_| object.to_owned())),
        ffi::PyMethodDef {
            ml_name: c"__class_getitem__".as_ptr(),
            ml_meth: ffi::PyMethodDefPointer { PyCFunction: ffi::Py_GenericAlias },
            ml_flags: ffi::METH_O | ffi::METH_CLASS,
            ml_doc: std::ptr::null(),
        },
        ffi::PyMethodDef::zeroed(),
    ]
}

#[rustfmt::skip]
fn getters() -> Vec<ffi::PyGetSetDef> {
    vec![
        getter!(c"re", c"The pattern that found it.", |found| Ok(found.pattern.clone())),
        getter!(c"string", c"The text that was searched.", |found| Ok(found.string.clone())),
        getter!(c"pos", c"Where the search began.", |found| Ok(found.limits.pos)),
        getter!(c"endpos", c"Where the search had to end.", |found| Ok(found.limits.endpos)),
        getter!(c"lastindex", c"The number of the group that was closed last.", |found| found.lastindex()),
        getter!(c"lastgroup", c"The name of the group that was closed last.", |found| found.lastgroup()),
        getter!(c"regs", c"The span of each group.", |found| found.regs()),
        ffi::PyGetSetDef::default(),
    ]
}

/// # Safety
///
/// The thread is attached to the interpreter, and `object` is a `Match`. `key` is a live object.
unsafe extern "C" fn subscript(object: *mut PyObject, key: *mut PyObject) -> *mut PyObject {
    // SAFETY: CPython calls it attached, on a `Match`, with a live key.
    unsafe { enter(object, |found| found.item(&Borrowed::from_ptr(found.string.py(), key))) }
}

/// # Safety
///
/// The thread is attached to the interpreter, and `object` is a `Match`.
unsafe extern "C" fn repr(object: *mut PyObject) -> *mut PyObject {
    // SAFETY: CPython calls it attached, on a `Match`.
    unsafe { enter(object, |found| found.repr()) }
}

/// # Safety
///
/// `object` is a `Match`, and `visit` and `state` are the garbage collector's.
unsafe extern "C" fn traverse(
    object: *mut PyObject,
    visit: ffi::visitproc,
    state: *mut c_void,
) -> c_int {
    // SAFETY: the object is a `Match`, which owns these three.
    unsafe {
        let layout = &*object.cast::<Layout>();
        let owned = [ffi::Py_TYPE(object).cast(), layout.pattern, layout.string];
        owned.into_iter().map(|it| visit(it, state)).find(|&code| code != 0).unwrap_or(0)
    }
}

/// # Safety
///
/// The thread is attached to the interpreter, and `object` is a `Match` that nothing refers to.
unsafe extern "C" fn dealloc(object: *mut PyObject) {
    // SAFETY: the object is a `Match` that nothing refers to, and it owns these three.
    unsafe {
        ffi::PyObject_GC_UnTrack(object.cast());
        let layout = &*object.cast::<Layout>();
        let owned = [layout.pattern, layout.string, ffi::Py_TYPE(object).cast()];
        let older = SPARE.load(Relaxed);
        SPARE.store(object.cast(), Relaxed);
        if !older.is_null() {
            ffi::PyObject_GC_Del(older.cast());
        }
        owned.into_iter().for_each(|it| ffi::Py_DECREF(it));
    }
}

/// Makes the type, which lasts as long as the process.
pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    const DOC: &CStr = c"The result of a search that has found something. It is always true.";
    let slot = |slot, pfunc| ffi::PyType_Slot { slot, pfunc };
    let mut slots = [
        slot(ffi::Py_tp_doc, DOC.as_ptr().cast_mut().cast()),
        slot(ffi::Py_tp_methods, methods().leak().as_mut_ptr().cast()),
        slot(ffi::Py_tp_getset, getters().leak().as_mut_ptr().cast()),
        slot(ffi::Py_mp_subscript, subscript as *mut c_void),
        slot(ffi::Py_tp_repr, repr as *mut c_void),
        slot(ffi::Py_tp_traverse, traverse as *mut c_void),
        slot(ffi::Py_tp_dealloc, dealloc as *mut c_void),
        slot(0, null_mut()),
    ];
    let flags = ffi::Py_TPFLAGS_DEFAULT
        | ffi::Py_TPFLAGS_HAVE_GC
        | ffi::Py_TPFLAGS_IMMUTABLETYPE
        | ffi::Py_TPFLAGS_DISALLOW_INSTANTIATION;
    let mut spec = ffi::PyType_Spec {
        name: c"starlift.re.Match".as_ptr(),
        basicsize: size_of::<Layout>() as c_int,
        itemsize: size_of::<usize>() as c_int,
        flags: flags as _,
        slots: slots.as_mut_ptr(),
    };
    // SAFETY: each slot has the signature that its name asks for, and the tables are never freed.
    let class =
        unsafe { Bound::from_owned_ptr_or_err(module.py(), ffi::PyType_FromSpec(&mut spec)) }?;
    TYPE.store(class.clone().into_ptr().cast(), Relaxed);
    module.add("Match", class)
}
