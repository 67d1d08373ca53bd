//! Loads a function through a `JITModule` of its own. The module is then dropped, and only its
//! pages are kept.

#[cfg_attr(target_arch = "x86_64", path = "x86_64.rs")]
#[cfg_attr(target_arch = "aarch64", path = "aarch64.rs")]
mod memory;

use std::io;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use cranelift_codegen::ir::Signature;
use cranelift_jit::{
    BranchProtection, JITBuilder, JITMemoryKind, JITMemoryProvider, JITModule,
};
use cranelift_module::{
    DataDescription, Linkage, Module, ModuleError, ModuleResult, default_libcall_names,
};

use self::memory::Memory;
use crate::permission::logs_at;
use crate::{Compiled, JitError, Target};

/// The pages of one function, unmapped on drop.
pub(super) struct Pages(Provider);

/// Returns the function's address, and the pages that hold it.
pub(super) fn load(
    name: &str,
    signature: &Signature,
    compiled: &Compiled,
    target: &Target,
) -> Result<(*const u8, Pages), JitError> {
    let pages = Pages(Provider(Arc::new(Mutex::new(memory::new()?))));
    let mut builder = JITBuilder::with_isa(target.shared_isa(), default_libcall_names());
    builder.memory_provider(Box::new(pages.0.clone()));
    let mut module = JITModule::new(builder);
    let (bytes, alignment) = (compiled.bytes(), u64::from(compiled.alignment()));
    // A module logs each function that it defines at level Info, and the logger may be what is
    // searching. It defines data in silence, and our provider makes that executable too. All
    // that data lacks is a name in `perf`.
    let entry = if logs_at(log::Level::Info) {
        let id = module.declare_anonymous_data(false, false).map_err(failed)?;
        let mut data = DataDescription::new();
        data.define(bytes.into());
        data.set_align(alignment);
        module.define_data(id, &data).map_err(failed)?;
        module.finalize_definitions().map_err(failed)?;
        module.get_finalized_data(id).0
    } else {
        let id = module.declare_function(name, Linkage::Local, signature).map_err(failed)?;
        module.define_function_bytes(id, alignment, bytes, &[]).map_err(failed)?;
        module.finalize_definitions().map_err(failed)?;
        module.get_finalized_function(id)
    };
    Ok((entry, pages))
}

fn failed(error: ModuleError) -> JitError {
    match error {
        ModuleError::Allocation { err } => JitError::ExecutableMemoryRefused(err.to_string()),
        ModuleError::Backend(error) => {
            JitError::ExecutableMemoryRefused(error.root_cause().to_string())
        }
        other => JitError::codegen(other),
    }
}

/// A module's memory, shared so that it can outlive the module. Only the thread that loads the
/// function and the one that drops it take the lock.
#[derive(Clone)]
struct Provider(Arc<Mutex<Memory>>);

impl Provider {
    fn memory(&self) -> MutexGuard<'_, Memory> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl JITMemoryProvider for Provider {
    fn allocate(&mut self, size: usize, align: u64, _: JITMemoryKind) -> io::Result<*mut u8> {
        self.memory().allocate(size, align, JITMemoryKind::Executable)
    }

    /// # Safety
    ///
    /// Nothing may run the code, now or later.
    unsafe fn free_memory(&mut self) {
        // SAFETY: the caller vouches for it.
        unsafe { self.memory().free_memory() }
    }

    fn finalize(&mut self, protection: BranchProtection) -> ModuleResult<()> {
        self.memory().finalize(protection)
    }
}

impl Drop for Pages {
    fn drop(&mut self) {
        // SAFETY: the function's address is valid only as long as its pages live.
        unsafe { self.0.free_memory() }
    }
}
