//! A compiled formula: checks the arguments, then runs machine code if there is any, and the
//! tree evaluator if not.

use std::fmt;
use std::sync::Arc;

use crate::error::ArgumentError;
#[cfg(feature = "jit")]
use crate::native::Native;
use crate::tree::Tree;
use crate::value::{Type, Value};

/// What evaluates a formula.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Engine {
    /// Machine code.
    Native,
    /// The tree evaluator. [`Formula::fallback_reason`] says why.
    Tree,
}

/// A checked and compiled formula.
///
/// It is `Send + Sync`, and clones share its code, which is freed with the last of them.
#[derive(Clone)]
pub struct Formula(Arc<Shared>);

struct Shared {
    text: String,
    tree: Tree,
    /// The machine code, or why there is none.
    native: Result<Native, String>,
}

impl Formula {
    pub(crate) fn from_tree(text: &str, tree: Tree, native: bool) -> Formula {
        let native = if native { Native::new(&tree) } else { Err("native code is off".into()) };
        Formula(Arc::new(Shared { text: text.to_owned(), tree, native }))
    }

    /// The result for one row, which has a value for each variable. A Boolean result is 1 or 0.
    ///
    /// # Errors
    ///
    /// If there are more or fewer arguments than variables.
    #[inline]
    pub fn eval(&self, arguments: &[f64]) -> Result<f64, ArgumentError> {
        if let Ok(native) = &self.0.native
            && let Some(result) = native.row(arguments)
        {
            return Ok(result);
        }
        self.eval_tree(arguments)
    }

    /// Kept out of line, so that a caller's loop around machine code is as short as can be.
    #[cold]
    fn eval_tree(&self, arguments: &[f64]) -> Result<f64, ArgumentError> {
        self.check_count(arguments.len())?;
        Ok(self.0.tree.eval(arguments))
    }

    /// As [`Formula::eval`], with the result's type.
    ///
    /// # Errors
    ///
    /// If there are more or fewer arguments than variables.
    pub fn eval_value(&self, arguments: &[f64]) -> Result<Value, ArgumentError> {
        Ok(Value::new(self.result_type(), self.eval(arguments)?))
    }

    /// Writes the result for each row to `out`, given a column for each variable.
    ///
    /// This is the fastest way to evaluate many rows. The first call compiles the loop.
    ///
    /// # Errors
    ///
    /// If there are more or fewer columns than variables, or one is not as long as `out`.
    /// Then `out` is left as it was.
    pub fn eval_columns(&self, columns: &[&[f64]], out: &mut [f64]) -> Result<(), ArgumentError> {
        self.check_count(columns.len())?;
        if let Some(column) = columns.iter().position(|column| column.len() != out.len()) {
            let (expected, found) = (out.len(), columns[column].len());
            return Err(ArgumentError::Length { column, expected, found });
        }
        if !self.0.native.as_ref().is_ok_and(|native| native.columns(columns, out)) {
            self.0.tree.eval_columns(columns, out);
        }
        Ok(())
    }

    /// The name and type of each variable, in the order of the arguments.
    pub fn variables(&self) -> impl ExactSizeIterator<Item = (&str, Type)> {
        self.0.tree.variables().iter()
    }

    /// The type of the result.
    pub fn result_type(&self) -> Type {
        self.0.tree.result_type()
    }

    /// The formula's text.
    pub fn as_str(&self) -> &str {
        &self.0.text
    }

    /// What evaluates the formula.
    pub fn engine(&self) -> Engine {
        if self.0.native.is_ok() { Engine::Native } else { Engine::Tree }
    }

    /// Why the formula has no machine code, in words for people, or `None` if it has.
    pub fn fallback_reason(&self) -> Option<&str> {
        self.0.native.as_ref().err().map(String::as_str)
    }

    fn check_count(&self, found: usize) -> Result<(), ArgumentError> {
        let expected = self.0.tree.variables().len();
        if found == expected { Ok(()) } else { Err(ArgumentError::Count { expected, found }) }
    }
}

impl fmt::Debug for Formula {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Formula").field(&self.as_str()).finish()
    }
}

impl fmt::Display for Formula {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.as_str())
    }
}

/// Without the `jit` feature, there is never machine code.
#[cfg(not(feature = "jit"))]
enum Native {}

#[cfg(not(feature = "jit"))]
impl Native {
    fn new(_: &Tree) -> Result<Native, String> {
        Err("starlift-expr was built without its `jit` feature".into())
    }

    fn row(&self, _: &[f64]) -> Option<f64> {
        match *self {}
    }

    fn columns(&self, _: &[&[f64]], _: &mut [f64]) -> bool {
        match *self {}
    }
}
