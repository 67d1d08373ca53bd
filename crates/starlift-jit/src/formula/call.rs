//! Calling the generated functions. Each call checks the lengths that the code relies on.

use std::{mem, ptr};

use super::emit::Callees;
use super::functions::{Shape, build};
use super::program::Program;
use crate::{Code, JitError, Target};

/// Up to this many columns, a call allocates nothing.
const INLINE_COLUMNS: usize = 16;

type RowFunction = unsafe extern "C" fn(*const f64, *const usize) -> f64;
type ColumnFunction = unsafe extern "C" fn(*const *const f64, *const usize, *mut f64, usize);

#[derive(Debug)]
struct Loaded {
    code: Code,
    callees: Callees,
    arity: usize,
}

impl Loaded {
    fn new(program: &Program, shape: Shape, target: &Target) -> Result<Loaded, JitError> {
        let (name, mut callees) = (format!("starlift_formula_{}", shape.name()), Callees::new());
        let code = crate::generate(&name, target, || {
            let function;
            (function, callees) = build(program, shape, target);
            Ok(function)
        })?;
        Ok(Loaded { code, callees, arity: program.arity })
    }
}

/// A program as machine code for one row.
#[derive(Debug)]
pub struct RowCode(Loaded);

impl RowCode {
    /// Compiles and loads `program`.
    pub fn new(program: &Program, target: &Target) -> Result<RowCode, JitError> {
        Loaded::new(program, Shape::Row, target).map(RowCode)
    }

    /// The program's result, or `None` for a wrong number of arguments.
    #[inline]
    pub fn call(&self, arguments: &[f64]) -> Option<f64> {
        let Loaded { code, callees, arity } = &self.0;
        // SAFETY: the code has the signature of `Shape::Row` and lives as long as `self`. It reads
        // only arguments below `arity`, and calls only the safe functions in its own `callees`.
        (arguments.len() == *arity).then(|| unsafe {
            let function = mem::transmute::<*const u8, RowFunction>(code.entry());
            function(arguments.as_ptr(), callees.as_ptr())
        })
    }
}

/// A program as a vectorized loop over columns.
#[derive(Debug)]
pub struct ColumnCode(Loaded);

impl ColumnCode {
    /// Compiles and loads `program`.
    pub fn new(program: &Program, target: &Target) -> Result<ColumnCode, JitError> {
        Loaded::new(program, Shape::Columns, target).map(ColumnCode)
    }

    /// Writes the result of each row to `out`.
    ///
    /// # Panics
    ///
    /// Unless there is one column for each argument, as long as `out`.
    pub fn call(&self, columns: &[&[f64]], out: &mut [f64]) {
        let Loaded { code, callees, arity } = &self.0;
        assert!(columns.len() == *arity && columns.iter().all(|column| column.len() == out.len()));
        // The layout of a slice reference is unspecified, so the code gets plain pointers.
        let (mut few, mut many) = ([ptr::null(); INLINE_COLUMNS], Vec::new());
        let starts = few.get_mut(..*arity).unwrap_or_else(|| {
            many.resize(*arity, ptr::null());
            &mut many
        });
        for (start, column) in starts.iter_mut().zip(columns) {
            *start = column.as_ptr();
        }
        // SAFETY: the code has the signature of `Shape::Columns` and lives as long as `self`. It
        // touches `out.len()` rows of `out` and of `arity` columns, all checked above, and calls
        // only the safe functions in its own `callees`. Being `&mut`, `out` overlaps no column.
        unsafe {
            let function = mem::transmute::<*const u8, ColumnFunction>(code.entry());
            function(starts.as_ptr(), callees.as_ptr(), out.as_mut_ptr(), out.len());
        }
    }
}
