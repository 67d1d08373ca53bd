//! Arithmetic and Boolean formulas, compiled to machine code.
//!
//! Build a [`Formula`] once, then evaluate it a row at a time or over whole columns:
//!
//! ```
//! use starlift_expr::Formula;
//!
//! let price = Formula::new("if(count >= 10, 0.9, 1) * count * unit", &["count", "unit"])?;
//! assert_eq!(price.eval(&[2.0, 1.5])?, 3.0);
//!
//! let mut totals = [0.0; 2];
//! price.eval_columns(&[&[2.0, 10.0], &[1.5, 4.0]], &mut totals)?;
//! assert_eq!(totals, [3.0, 36.0]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # The language
//!
//! | Operators, tightest first | |
//! |---|---|
//! | `^` `**` | power, from the right: `2^3^2` is 512 and `-2^2` is -4 |
//! | `-` `+` `!` | signs and NOT; `-` on a Boolean is NOT too |
//! | `*` `/` `%` | a remainder has the sign of the dividend |
//! | `+` `-` | |
//! | `<` `<=` `>` `>=` | |
//! | `==` `!=` | of two numbers or of two Booleans |
//! | `&` `&&` | AND |
//! | <code>\|</code> <code>\|\|</code> | OR |
//!
//! Numbers are `f64`: `.5`, `1.75`, `5e-3`. The constants are `true` and `false`, and, unless a
//! variable has the name, `T`, `F`, `pi`, `π`, `e`, `inf` and `NaN`. The functions, in any case,
//! are `sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh exp ln log10 log2 sqrt cbrt
//! abs sign floor ceil round`, `atan2(y, x)`, `pow(a, b)`, `min(a, b, …)`, `max(a, b, …)` and
//! `if(condition, a, b)`.
//!
//! # Results
//!
//! Operations are done in the order written, with IEEE 754 arithmetic: `1/0` is infinite and
//! `sqrt(-1)` is NaN. Every [`Engine`] gives the same bits, except that one NaN may stand for
//! another. The default feature `jit` provides the native engine.

#![forbid(unsafe_code)]

mod builder;
mod error;
mod formula;
mod functions;
#[cfg(feature = "jit")]
mod native;
mod operations;
mod outline;
mod syntax;
mod tree;
mod value;
mod variables;

pub use builder::FormulaBuilder;
pub use error::{ArgumentError, Error};
pub use formula::{Engine, Formula};
pub use value::{Type, Value};

/// The compiler's stages, for starlift's own tools. Not part of the stable API.
#[doc(hidden)]
pub mod internal {
    pub use crate::builder::typed_tree;
    #[cfg(feature = "jit")]
    pub use crate::native::lower;
    pub use crate::syntax::{Ast, Token, TraceStep, parse, tokens, trace};
    pub use crate::tree::{Tree, optimize};
}

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
