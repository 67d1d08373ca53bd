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
        #[cfg(feature = "matcher")]
        mod direct;
        #[cfg(feature = "cranelift")]
        mod module;
        #[cfg(feature = "cranelift")]
        use self::module as loader;

        pub(crate) const CAN_LOAD: bool = true;
    }
    _ => {
        #[cfg(feature = "cranelift")]
        mod absent;
        #[cfg(feature = "cranelift")]
        use self::absent as loader;

        #[cfg(feature = "matcher")]
        mod direct {
            pub(super) fn load(
                _: impl FnOnce() -> String,
                _: &[u8],
            ) -> Result<(*const u8, Box<dyn std::any::Any>), crate::JitError> {
                Err(crate::Refusal::System.into())
            }
        }

        pub(crate) const CAN_LOAD: bool = false;
    }
}

#[cfg(feature = "cranelift")]
mod generate;

use std::any::Any;
use std::fmt;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

#[cfg(feature = "cranelift")]
pub use self::generate::generate;
use crate::Refusal;

/// One function in executable memory. It never changes, so any thread may run or drop it.
pub struct Code {
    entry: *const u8,
    _pages: Box<dyn Any>,
    _place: Place,
}

// SAFETY: `entry` points into `_pages`, which nothing writes to and any thread may unmap.
unsafe impl Send for Code {}
// SAFETY: as above.
unsafe impl Sync for Code {}
impl UnwindSafe for Code {}
impl RefUnwindSafe for Code {}

impl Code {
    /// The most functions that are loaded at once. Each is a mapping, and can split another in
    /// two. Linux allows a process 65,530, and past that the host cannot even start a thread, so
    /// at worst we take half.
    pub const MAX_LIVE: usize = 16_384;

    /// Loads x86-64 code that needs no relocation. Profilers show it as `name`.
    #[cfg(feature = "matcher")]
    pub(crate) fn load(
        name: impl FnOnce() -> String,
        bytes: &[u8],
    ) -> Result<Code, crate::JitError> {
        crate::may_load()?;
        let place = Place::take()?;
        let (entry, pages) = direct::load(name, bytes)?;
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
