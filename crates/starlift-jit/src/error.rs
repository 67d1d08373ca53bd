//! Why there is no native code. Callers go on with an interpreter and keep this as the reason.

use std::fmt;

/// A failure to generate or load machine code.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum JitError {
    /// This build cannot generate or run code for the named architecture.
    UnsupportedArchitecture(&'static str),
    /// No object file can be made for this system or processor: its name, and why.
    UnsupportedTarget(String),
    /// The system refused executable memory, with its own words for why.
    ExecutableMemoryRefused(String),
    /// Cranelift rejected the function, or its output cannot stand alone.
    Codegen(String),
}

impl JitError {
    pub(crate) fn codegen(cause: impl fmt::Display) -> JitError {
        JitError::Codegen(cause.to_string())
    }
}

impl fmt::Display for JitError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            JitError::UnsupportedArchitecture(name) => {
                write!(f, "this build has no native code for {name}")
            }
            JitError::UnsupportedTarget(cause) => write!(f, "cannot make an object for {cause}"),
            JitError::ExecutableMemoryRefused(cause) => {
                write!(f, "the system refused executable memory: {cause}")
            }
            JitError::Codegen(cause) => write!(f, "code generation failed: {cause}"),
        }
    }
}

impl std::error::Error for JitError {}
