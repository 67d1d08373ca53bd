//! Native code for straight-line arithmetic on `f64`, behind a safe interface.
//!
//! A front end records a [`Program`]. From it come two functions: [`RowCode`] evaluates one row
//! of arguments, and [`ColumnCode`] loops over columns, two rows to a vector. Neither branches on
//! the data, and neither fuses or reorders operations, so each result is the IEEE one.

mod call;
mod emit;
mod functions;
mod program;

pub use call::{ColumnCode, RowCode};
pub use functions::{Shape, compile_program, translate};
pub use program::{Arithmetic, Comparison, Intrinsic, Logic, Mask, Number, Program};
