//! The two errors: a formula that does not compile, and a call with the wrong arguments.

use std::fmt;
use std::ops::Range;

use starlift_syntax::internal::{Diagnostic, visible};

/// The most characters of the user's text that a message repeats.
const MAX_EXCERPT: usize = 32;

/// Why a formula was refused. `Display` shows the cause, the text with a caret, and a hint.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    diagnostic: Box<Diagnostic>,
    /// False if the fault is in a variable's name or in the formula as a whole.
    has_place: bool,
}

impl Error {
    pub(crate) fn new(
        text: &str,
        span: Range<usize>,
        cause: impl Into<String>,
        hint: impl Into<String>,
    ) -> Error {
        let diagnostic = Box::new(Diagnostic::new(text, span, cause, Some(hint.into())));
        Error { diagnostic, has_place: true }
    }

    pub(crate) fn without_place(cause: String, hint: &str) -> Error {
        Error { has_place: false, ..Error::new("", 0..0, cause, hint) }
    }

    /// The bytes of the formula that are at fault. `None` for a bad variable name, and for text
    /// over the length limit.
    pub fn span(&self) -> Option<Range<usize>> {
        self.has_place.then(|| self.diagnostic.span())
    }

    /// What is wrong, in one line. The wording may change between releases.
    pub fn message(&self) -> &str {
        self.diagnostic.message()
    }

    /// How to mend the formula, in one line.
    pub fn hint(&self) -> Option<&str> {
        self.diagnostic.hint()
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.hint() {
            Some(hint) if !self.has_place => write!(f, "{}\n = help: {hint}", self.message()),
            _ => self.diagnostic.fmt(f),
        }
    }
}

impl std::error::Error for Error {}

/// The arguments of a call do not fit the formula.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ArgumentError {
    /// There is not one argument, or one column, for each variable.
    #[non_exhaustive]
    Count {
        /// The number of variables.
        expected: usize,
        /// The number given.
        found: usize,
    },
    /// A column is not as long as the output.
    #[non_exhaustive]
    Length {
        /// The index of the first such column.
        column: usize,
        /// The length of the output.
        expected: usize,
        /// The length of the column.
        found: usize,
    },
}

impl fmt::Display for ArgumentError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            ArgumentError::Count { expected, found } => {
                write!(f, "the formula takes {}, not {found}", counted(expected, "argument"))
            }
            ArgumentError::Length { column, expected, found } => {
                let rows = counted(found, "row");
                write!(f, "column {column} has {rows}, but the output has {expected}")
            }
        }
    }
}

impl std::error::Error for ArgumentError {}

pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// The user's text for a message: on one line, and with the middle left out if it is long.
pub(crate) fn excerpt(text: &str) -> String {
    let shown = |part: &str| visible(&part.replace(char::is_whitespace, " "));
    let mut offsets = text.char_indices().map(|(offset, _)| offset);
    match (offsets.nth(MAX_EXCERPT / 2), offsets.nth_back(MAX_EXCERPT / 2 - 1)) {
        (Some(head), Some(tail)) => format!("{}…{}", shown(&text[..head]), shown(&text[tail..])),
        _ => shown(text),
    }
}

pub(crate) fn quoted(text: &str) -> String {
    format!("`{}`", excerpt(text))
}
