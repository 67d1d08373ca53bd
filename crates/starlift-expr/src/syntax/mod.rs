//! From text to a parse tree. Nothing here knows names or types, and nothing recurses.

mod ast;
mod lexer;
mod mistakes;
mod parser;
mod token;
mod trace;

pub use ast::Ast;
pub(crate) use ast::{AstId, Infix, Kind, Prefix};
pub use lexer::tokens;
pub(crate) use mistakes::decimal_comma;
pub use parser::parse;
pub use token::Token;
pub use trace::{TraceStep, trace};

/// A range of bytes in a formula's text.
pub(crate) type Span = std::ops::Range<usize>;
