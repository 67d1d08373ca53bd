//! From a Cranelift function to bytes that run at any address. Jump tables and constants lie
//! inside those bytes; a function that refers to anything outside them is refused.

use std::ops::Range;

use cranelift_codegen::Context;
use cranelift_codegen::control::ControlPlane;
use cranelift_codegen::ir::{Function, SourceLoc};
use cranelift_codegen::print_errors::pretty_error;

use crate::{Arch, JitError, Target};

/// The machine code of one function, whose entry is its first byte.
#[derive(Clone, Debug)]
pub struct Compiled {
    bytes: Vec<u8>,
    alignment: u32,
    block_offsets: Vec<u32>,
    sources: Vec<(Range<u32>, SourceLoc)>,
    arch: Arch,
}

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
        sources: sources.map(|span| (span.start..span.end, span.loc)).collect(),
        arch: target.arch(),
    })
}

impl Compiled {
    /// Instructions, jump tables and constants.
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// The alignment that the first byte needs.
    pub fn alignment(&self) -> u32 {
        self.alignment
    }

    /// Where each machine-level block starts, in ascending order.
    pub fn block_offsets(&self) -> &[u32] {
        &self.block_offsets
    }

    /// The bytes generated under each `FunctionBuilder::set_srcloc`, in ascending order. Blocks
    /// are merged and reordered, so this is how a front end finds its own states in the code.
    pub fn sources(&self) -> &[(Range<u32>, SourceLoc)] {
        &self.sources
    }

    /// The architecture of the instructions.
    pub fn arch(&self) -> Arch {
        self.arch
    }
}
