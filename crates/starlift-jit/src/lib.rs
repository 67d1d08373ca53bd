//! Internal to starlift, with no stable API: machine code generation and executable memory.
//!
//! A front end builds a Cranelift function for a [`Target`], [`compile`] turns it into bytes
//! that need no relocation, and [`Code`] makes those bytes callable. Generated code reaches
//! tables and Rust functions only through pointers that it is passed.

mod code;
mod compile;
#[cfg(feature = "disassemble")]
mod disassemble;
mod error;
pub mod formula;
#[cfg(feature = "matcher")]
pub mod matcher;
mod target;

pub use code::Code;
pub use compile::{Compiled, compile};
#[cfg(feature = "disassemble")]
pub use disassemble::disassemble;
pub use error::JitError;
#[cfg(feature = "object")]
pub use target::object::Cpu;
pub use target::{Arch, Target};
