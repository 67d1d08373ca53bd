//! Internal to starlift, with no stable API: machine code generation and executable memory.
//!
//! A front end builds a Cranelift function for a `Target`, and `compile` turns it into bytes that need no
//! relocation. For patterns, a quick emitter can write such bytes itself. [`Code`] makes them callable. Generated code reaches
//! tables and Rust functions only through pointers that it is passed.
//!
//! Code is generated inside a user's search, which may be on a small stack, in a logger, in a
//! thread-local's destructor or in a forked child. Both ways are safe in all of these.

mod arch;
mod code;
#[cfg(feature = "cranelift")]
mod compile;
mod compiled;
#[cfg(feature = "disassemble")]
mod disassemble;
mod error;
#[cfg(feature = "cranelift")]
pub mod formula;
#[cfg(feature = "matcher")]
pub mod matcher;
mod permission;
mod stack;
#[cfg(feature = "cranelift")]
mod target;

pub use arch::Arch;
pub use code::Code;
pub use compiled::Compiled;
#[cfg(feature = "disassemble")]
pub use disassemble::disassemble;
pub use error::{JitError, Refusal};
pub use permission::may_load;
pub use stack::with_large_stack;
#[cfg(feature = "object")]
pub use target::object::Cpu;
#[cfg(feature = "cranelift")]
pub use {code::generate, compile::compile, permission::may_generate, target::Target};
