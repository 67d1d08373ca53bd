//! Why there is no native code. Callers go on with an interpreter and keep this as the reason.

use std::fmt;

use crate::Code;

/// A failure to generate or load machine code.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum JitError {
    /// This build cannot generate or run code for the named architecture.
    UnsupportedArchitecture(&'static str),
    /// No object file can be made for this system or processor: its name, and why.
    UnsupportedTarget(String),
    /// The system refused executable memory, with its own words for why.
    ExecutableMemoryRefused(String),
    /// This process is not to generate code, at least for now.
    Refused(Refusal),
    /// Cranelift rejected the function or panicked, or its output cannot stand alone.
    Codegen(String),
}

/// Why no code is generated, although the architecture is supported.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Refusal {
    /// The environment variable `STARLIFT_NO_JIT` says so.
    Variable,
    /// The operating system is not known to run generated code or else refuse it with an error.
    System,
    /// macOS enforces this process's code signature, and would kill it at the first call.
    Signature,
    /// Cranelift would call the host's logger, which may be what is searching.
    Logging,
    /// [`Code::MAX_LIVE`] functions are loaded.
    Mappings,
    /// The process was forked while another thread set up the loader.
    Fork,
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
            JitError::Refused(refusal) => write!(f, "native code is off: {refusal}"),
            JitError::Codegen(cause) => write!(f, "code generation failed: {cause}"),
        }
    }
}

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Refusal::Variable => f.write_str("STARLIFT_NO_JIT is set"),
            Refusal::System => f.write_str("it is not known to be safe on this system"),
            Refusal::Signature => f.write_str("macOS enforces this program's code signature"),
            Refusal::Logging => {
                f.write_str("the compiler would log, as the level is Debug or Trace")
            }
            Refusal::Mappings => write!(f, "{} functions are loaded already", Code::MAX_LIVE),
            Refusal::Fork => f.write_str("the process was forked while the loader was set up"),
        }
    }
}

impl From<Refusal> for JitError {
    fn from(refusal: Refusal) -> JitError {
        JitError::Refused(refusal)
    }
}

impl std::error::Error for JitError {}
