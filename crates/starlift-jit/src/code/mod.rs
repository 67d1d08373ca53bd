//! The one owner of executable memory. Pages are writable while the bytes are copied in and
//! executable afterwards, never both, and are unmapped when their owner is dropped.

// The systems that are known either to run generated code or to refuse it with an error. Others
// may kill the process (iOS) or need mappings that we do not make (OpenBSD). Cargo.toml has the
// same list.
cfg_select! {
    all(
        any(target_arch = "x86_64", target_arch = "aarch64"),
        any(
            target_os = "linux",
            target_os = "android",
            target_os = "freebsd",
            target_os = "netbsd",
            target_os = "macos",
            target_os = "windows",
        ),
        not(miri),
    ) => {
        mod module;
        use self::module as loader;
    }
    _ => {
        mod absent;
        use self::absent as loader;
    }
}

use std::any::Any;
use std::fmt;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use cranelift_codegen::ir::Function;

pub(crate) use self::loader::IS_AVAILABLE as CAN_LOAD;
use crate::{JitError, Refusal, Target, compile, may_generate, stack};

/// One function in executable memory. It never changes, so any thread may run or drop it.
pub struct Code {
    entry: *const u8,
    _pages: loader::Pages,
    _place: Place,
}

// SAFETY: `entry` points into `_pages`, which nothing writes to and any thread may unmap.
unsafe impl Send for Code {}
// SAFETY: as above.
unsafe impl Sync for Code {}

impl Code {
    /// The most functions that are loaded at once. Each is a mapping, and can split another in
    /// two. Linux allows a process 65,530, and past that the host cannot even start a thread, so
    /// at worst we take half.
    pub const MAX_LIVE: usize = 16_384;

    /// Compiles the function that `build` returns for a host target, and loads it. Profilers
    /// show it as `name`.
    ///
    /// All of it runs on a large stack, and a panic in it becomes an error. It holds no lock that
    /// another call could wait for, and reaches no logger unless the compiler fails.
    pub fn generate(
        name: &str,
        target: &Target,
        build: impl FnOnce() -> Result<Function, JitError>,
    ) -> Result<Code, JitError> {
        if !target.runs_here() {
            return Err(JitError::codegen("the target is not this machine"));
        }
        may_generate()?;
        let place = Place::take()?;
        let work = || {
            let function = build()?;
            let signature = function.signature.clone();
            loader::load(name, &signature, &compile(function, target)?, target)
        };
        // Nothing that `work` changes outlives it, so a panic leaves nothing half done.
        let outcome = stack::try_with_large_stack(|| catch_unwind(AssertUnwindSafe(work)))
            .map_err(|_| JitError::codegen("there is no memory for the compiler's stack"))?;
        let (entry, pages) = outcome.map_err(|payload| panicked(&*payload))??;
        Ok(Code { entry, _pages: pages, _place: place })
    }

    /// The function's address, valid until `self` is dropped. Moving `self` does not change it.
    #[inline]
    pub fn entry(&self) -> *const u8 {
        self.entry
    }
}

impl fmt::Debug for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Code({:p})", self.entry)
    }
}

fn panicked(payload: &(dyn Any + Send)) -> JitError {
    let formatted = payload.downcast_ref::<String>().map(String::as_str);
    let message = formatted.or(payload.downcast_ref::<&str>().copied()).unwrap_or("no message");
    JitError::Codegen(format!("the compiler panicked: {message}"))
}

/// One of the [`Code::MAX_LIVE`] places, given back on drop.
struct Place(());

static TAKEN: AtomicUsize = AtomicUsize::new(0);

impl Place {
    fn take() -> Result<Place, Refusal> {
        let one_more = |taken| (taken < Code::MAX_LIVE).then_some(taken + 1);
        TAKEN.fetch_update(Relaxed, Relaxed, one_more).map(|_| Place(())).or(Err(Refusal::Mappings))
    }
}

impl Drop for Place {
    fn drop(&mut self) {
        TAKEN.fetch_sub(1, Relaxed);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// No other test of this binary loads code.
    #[test]
    fn places_run_out_and_come_back() {
        let mut places: Vec<Place> = std::iter::from_fn(|| Place::take().ok()).collect();
        assert_eq!(places.len(), Code::MAX_LIVE);
        places.pop();
        assert!(Place::take().is_ok());
    }
}
