//! Internal to starlift, with no stable API: machine code generation and executable memory.
//!
//! A front end builds a Cranelift function for a [`Target`], [`compile`] turns it into bytes
//! that need no relocation, and [`Code`] makes those bytes callable. Generated code reaches
//! tables and Rust functions only through pointers that it is passed.
//!
//! Code is generated inside a user's search, which may be on a small stack, in a logger, in a
//! thread-local's destructor or in a forked child. [`Code::generate`] is safe in all of these.

mod code;
mod compile;
#[cfg(feature = "disassemble")]
mod disassemble;
mod error;
pub mod formula;
#[cfg(feature = "matcher")]
pub mod matcher;
mod permission;
mod stack;
mod target;

pub use code::Code;
pub use compile::{Compiled, compile};
#[cfg(feature = "disassemble")]
pub use disassemble::disassemble;
pub use error::{JitError, Refusal};
pub use permission::may_generate;
pub use stack::with_large_stack;
#[cfg(feature = "object")]
pub use target::object::Cpu;
pub use target::{Arch, Target};
