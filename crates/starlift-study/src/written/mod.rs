//! What is made from a pattern as it was written, before any simplification. Each piece of the
//! result keeps the span of the pattern that it came from, so that one can be lit from another.

pub mod located;
mod phrases;
pub mod questions;
pub mod railroad;
pub mod thompson;
pub mod words;

use std::ops::Range;

use starlift_syntax::internal::Part;

/// The parts of a pattern, and the text that their spans refer to.
#[derive(Clone, Debug)]
pub struct Written<'a> {
    pub source: &'a str,
    pub root: Part,
}

/// A span as the value of a `data-span` attribute, which the script of a page reads.
pub fn span_attribute(span: &Range<usize>) -> String {
    format!("{} {}", span.start, span.end)
}
