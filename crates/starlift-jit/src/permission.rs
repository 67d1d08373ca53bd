//! Whether this process may generate code and run it. The questions take a few loads and no lock.

use std::ffi::OsStr;

use once_cell::race::OnceBool;

use crate::code::CAN_LOAD;
use crate::{Arch, JitError, Refusal};

/// Returns why no code can be loaded, apart from the cap on loaded functions.
pub fn may_load() -> Result<(), JitError> {
    static TURNED_OFF: OnceBool = OnceBool::new();

    Arch::host()?;
    if TURNED_OFF.get_or_init(|| is_set(std::env::var_os("STARLIFT_NO_JIT").as_deref())) {
        return Err(Refusal::Variable.into());
    }
    if !CAN_LOAD {
        return Err(Refusal::System.into());
    }
    #[cfg(all(target_os = "macos", not(miri)))]
    if signature::is_enforced() {
        return Err(Refusal::Signature.into());
    }
    Ok(())
}

/// As [`may_load`], for code from Cranelift. This answer can change while a process runs.
#[cfg(feature = "cranelift")]
pub fn may_generate() -> Result<(), JitError> {
    may_load()?;
    // Cranelift's passes log at Debug and Trace, and nothing turns that off for one thread. A
    // logger that searches while it holds its own lock would be called again, and wait for
    // itself. Even asking it whether it wants those records could take that lock.
    if logs_at(log::Level::Debug) {
        return Err(Refusal::Logging.into());
    }
    Ok(())
}

/// Whether the macros of `log` would call the logger for a record at `level`.
#[cfg(feature = "cranelift")]
pub(crate) fn logs_at(level: log::Level) -> bool {
    level <= log::STATIC_MAX_LEVEL && level <= log::max_level()
}

fn is_set(value: Option<&OsStr>) -> bool {
    value.is_some_and(|value| !value.is_empty() && value != "0")
}

/// Under the hardened runtime, making a page executable succeeds, and running it kills the
/// process. So the kernel is asked beforehand. The constants are those of XNU's `cs_blobs.h`.
#[cfg(all(target_os = "macos", not(miri)))]
mod signature {
    use std::ffi::{c_int, c_uint, c_void};

    use once_cell::race::OnceBool;

    const CS_OPS_STATUS: c_uint = 0;
    const CS_ENFORCEMENT: u32 = 0x1000;
    const CS_RUNTIME: u32 = 0x1_0000;

    unsafe extern "C" {
        /// Asks the kernel about the code signature of a process.
        ///
        /// # Safety
        ///
        /// `answer` must be writable for `size` bytes, and for all that `operation` writes.
        fn csops(pid: c_int, operation: c_uint, answer: *mut c_void, size: usize) -> c_int;
    }

    /// Also true if the kernel will not say.
    pub(super) fn is_enforced() -> bool {
        static ENFORCED: OnceBool = OnceBool::new();
        ENFORCED.get_or_init(|| {
            let (pid, mut flags) = (std::process::id().cast_signed(), 0u32);
            // SAFETY: this operation writes one `u32`, which `flags` is.
            let status =
                unsafe { csops(pid, CS_OPS_STATUS, (&raw mut flags).cast(), size_of::<u32>()) };
            status != 0 || flags & (CS_ENFORCEMENT | CS_RUNTIME) != 0
        })
    }
}
