//! Loads finished x86-64 code without Cranelift: one mapping, and no cache to flush.

use std::any::Any;
use std::fs::OpenOptions;
use std::io::Write;

use memmap2::MmapOptions;
use once_cell::race::OnceBool;

use crate::JitError;

/// Returns the function's address, and the pages that hold it. `name` is asked for only under `perf`.
pub(super) fn load(name: impl FnOnce() -> String, bytes: &[u8]) -> Result<(*const u8, Box<dyn Any>), JitError> {
    let refused = |error: std::io::Error| JitError::ExecutableMemoryRefused(error.to_string());
    // Filling the page tables at once is quicker than a fault for each page.
    let mut pages = MmapOptions::new().len(bytes.len()).populate().map_anon().map_err(refused)?;
    pages.copy_from_slice(bytes);
    let pages = pages.make_exec().map_err(refused)?;
    static IS_PROFILED: OnceBool = OnceBool::new();
    if IS_PROFILED.get_or_init(|| cfg!(unix) && std::env::var_os("PERF_BUILDID_DIR").is_some()) {
        // One write appends the line whole. A profile without the name is no reason to fail.
        let line = format!("{:x} {:x} {}\n", pages.as_ptr().addr(), bytes.len(), name());
        let map = OpenOptions::new().create(true).append(true).open(format!("/tmp/perf-{}.map", std::process::id()));
        map.and_then(|mut map| map.write_all(line.as_bytes())).ok();
    }
    Ok((pages.as_ptr(), Box::new(pages)))
}
