//! The loader of a system that does not run generated code.

use cranelift_codegen::ir::Signature;

use crate::{Compiled, JitError, Refusal, Target};

pub(super) struct Pages;

pub(super) fn load(
    _: &str,
    _: &Signature,
    _: &Compiled,
    _: &Target,
) -> Result<(*const u8, Pages), JitError> {
    Err(Refusal::System.into())
}
