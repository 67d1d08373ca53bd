//! The one error type of the crate.

use std::fmt;

/// Why something could not be read, built or drawn. `Display` gives the cause and what to try.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    message: String,
}

impl Error {
    pub(crate) fn new(message: impl fmt::Display) -> Error {
        Error { message: message.to_string() }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Error {}

impl From<starlift_syntax::Error> for Error {
    fn from(error: starlift_syntax::Error) -> Error {
        Error::new(error)
    }
}
