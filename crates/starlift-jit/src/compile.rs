//! From a Cranelift function to bytes that run at any address. Jump tables and constants lie
//! inside those bytes; a function that refers to anything outside them is refused.

use cranelift_codegen::Context;
use cranelift_codegen::control::ControlPlane;
use cranelift_codegen::ir::Function;
use cranelift_codegen::print_errors::pretty_error;

use crate::{Compiled, JitError, Target};

/// Optimizes `function` and generates its code.
pub fn compile(function: Function, target: &Target) -> Result<Compiled, JitError> {
    let mut context = Context::for_function(function);
    let code = context
        .compile(target.isa(), &mut ControlPlane::default())
        .map_err(|error| JitError::Codegen(pretty_error(error.func, error.inner)))?;
    if let Some(relocation) = code.buffer.relocs().first() {
        return Err(JitError::Codegen(format!("the code refers to {:?}", relocation.target)));
    }
    let sources = code.buffer.get_srclocs_sorted().iter().filter(|span| !span.loc.is_default());
    Ok(Compiled {
        bytes: code.code_buffer().to_vec(),
        alignment: code.buffer.alignment.max(target.isa().function_alignment().preferred),
        block_offsets: code.bb_starts.clone(),
        sources: sources.map(|span| (span.start..span.end, span.loc.bits())).collect(),
        arch: target.arch(),
    })
}
