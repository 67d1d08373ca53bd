//! Memory for x86-64, which needs no cache flush: one mapping, and nothing else. Cranelift's own
//! provider would keep 600 bytes of records for each function, and take a process-wide lock.

use std::io;

use cranelift_jit::{BranchProtection, JITMemoryKind, JITMemoryProvider};
use cranelift_module::{ModuleError, ModuleResult};
use memmap2::{Mmap, MmapMut};

use crate::Refusal;

pub(super) enum Memory {
    Unmapped,
    Writable(MmapMut),
    Executable { _pages: Mmap },
}

pub(super) fn new() -> Result<Memory, Refusal> {
    Ok(Memory::Unmapped)
}

impl JITMemoryProvider for Memory {
    /// A mapping starts on a page, which is more than any function's alignment.
    fn allocate(&mut self, size: usize, _: u64, _: JITMemoryKind) -> io::Result<*mut u8> {
        assert!(matches!(self, Memory::Unmapped), "a module holds one function");
        let mut pages = MmapMut::map_anon(size)?;
        let start = pages.as_mut_ptr();
        *self = Memory::Writable(pages);
        Ok(start)
    }

    /// # Safety
    ///
    /// Nothing may run the code, now or later.
    unsafe fn free_memory(&mut self) {
        *self = Memory::Unmapped;
    }

    fn finalize(&mut self, _: BranchProtection) -> ModuleResult<()> {
        let Memory::Writable(pages) = std::mem::replace(self, Memory::Unmapped) else {
            unreachable!("a module is finalized once, with its function defined");
        };
        let _pages = pages.make_exec().map_err(|err| ModuleError::Allocation { err })?;
        *self = Memory::Executable { _pages };
        Ok(())
    }
}
