//! Why a pattern was refused.

use std::fmt;

use crate::ErrorKind;
use crate::engine::BuildError;

/// The reason why a pattern could not be compiled.
///
/// ```
/// use starlift::{Error, Regex, RegexBuilder};
///
/// assert!(matches!(Regex::new("(open"), Err(Error::Syntax(_))));
///
/// let error = RegexBuilder::new(r"\w{100}").size_limit(1000).build().unwrap_err();
/// assert_eq!(error, Error::CompiledTooBig(1000));
/// ```
#[derive(Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// The pattern is malformed or unsupported, or nests deeper than
    /// [`nest_limit`](crate::RegexBuilder::nest_limit). The message shows the place and the cause.
    Syntax(String),
    /// The automaton would take more than this many bytes, the
    /// [`size_limit`](crate::RegexBuilder::size_limit).
    CompiledTooBig(usize),
}

impl Error {
    /// Whether the pattern is malformed, unsupported or too large.
    ///
    /// ```
    /// use starlift::{ErrorKind, Regex};
    ///
    /// let kind = |pattern| Regex::new(pattern).unwrap_err().kind();
    /// assert_eq!(kind("(open"), ErrorKind::Malformed);
    /// assert_eq!(kind(r"(.)\1"), ErrorKind::Unsupported);
    /// assert_eq!(kind(r"\w{1000}{1000}"), ErrorKind::TooLarge);
    /// ```
    pub fn kind(&self) -> ErrorKind {
        match self {
            Error::Syntax(message) => starlift_syntax::internal::kind_of(message),
            Error::CompiledTooBig(_) => ErrorKind::TooLarge,
        }
    }

    pub(crate) fn from_build(error: BuildError) -> Error {
        match error {
            BuildError::Syntax(error) => Error::Syntax(error.to_string()),
            BuildError::TooBig { limit } => Error::CompiledTooBig(limit),
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Error::Syntax(message) => f.pad(message),
            Error::CompiledTooBig(limit) => write!(
                f,
                "Compiled regex exceeds size limit of {limit} bytes. \
                 Repeat less, or raise `size_limit`."
            ),
        }
    }
}

/// A syntax error keeps its lines, so that `unwrap` shows the caret under the right character.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Error::Syntax(message) => write!(f, "Syntax(\n{0:~<79}\n{message}\n{0:~<79}\n)", ""),
            Error::CompiledTooBig(limit) => f.debug_tuple("CompiledTooBig").field(limit).finish(),
        }
    }
}

impl std::error::Error for Error {
    fn description(&self) -> &str {
        match self {
            Error::Syntax(message) => message,
            Error::CompiledTooBig(_) => "compiled program too big",
        }
    }
}
