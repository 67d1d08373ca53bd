//! Native code for straight-line arithmetic on `f64`, behind a safe interface.
//!
//! A front end records a [`Program`]. From it come two functions: [`RowCode`] evaluates one row
//! of arguments, and [`ColumnCode`] loops over columns, two rows to a vector. Neither branches on
//! the data, and neither fuses or reorders operations, so each result is the IEEE one.

mod emit;
mod functions;
mod program;
mod run;

pub use functions::{Shape, compile_program, translate};
pub use program::{Arithmetic, Comparison, Intrinsic, Logic, Mask, Number, Program};
pub use run::{ColumnCode, RowCode};
