//! The one owner of executable memory. Pages are writable while the bytes are copied in and
//! executable afterwards, never both, and are unmapped when their owner is dropped.

use std::fmt;

use memmap2::{Mmap, MmapMut};
use wasmtime_internal_jit_icache_coherence as icache;

use crate::{Compiled, JitError};

/// One function in executable memory. It never changes, so any thread may run or drop it.
#[derive(Debug)]
pub struct Code {
    pages: Mmap,
}

impl Code {
    /// Copies code compiled for a host target to the start of fresh pages.
    pub fn load(compiled: &Compiled) -> Result<Code, JitError> {
        if !compiled.runs_here() {
            return Err(JitError::codegen("the code was not compiled for this machine"));
        }
        let mut pages = MmapMut::map_anon(compiled.bytes().len()).map_err(refused)?;
        pages.copy_from_slice(compiled.bytes());
        // SAFETY: the range is exactly the live mapping, and the pipeline is flushed below.
        unsafe { icache::clear_cache(pages.as_ptr().cast(), pages.len()) }.map_err(refused)?;
        let pages = pages.make_exec().map_err(refused)?;
        icache::pipeline_flush_mt().map_err(refused)?;
        Ok(Code { pages })
    }

    /// The function's address, valid until `self` is dropped. Moving `self` does not change it.
    #[inline]
    pub fn entry(&self) -> *const u8 {
        self.pages.as_ptr()
    }
}

fn refused(cause: impl fmt::Display) -> JitError {
    JitError::ExecutableMemoryRefused(cause.to_string())
}
