//! A range of a file in memory, which is quicker to search than to copy out of the system's cache.
//!
//! Another program may cut the file short meanwhile, as when a log is rotated. To read a page that is
//! gone then raises SIGBUS, and the handler here puts zeros in place of the whole mapping. So what was
//! read counts only if [`Mapping::is_intact`] holds afterwards. If not, the caller reads the file.
#![expect(unsafe_code)]

use std::cell::Cell;
use std::fs::File;
use std::marker::PhantomData;
use std::ops::{Deref, Range};
use std::panic::{self, AssertUnwindSafe};
use std::sync::OnceLock;
use std::sync::atomic::Ordering::{Acquire, Relaxed, SeqCst};
use std::sync::atomic::{AtomicBool, compiler_fence, fence};

use memmap2::{Mmap, MmapOptions};

/// A mapping that begins and ends at multiples of this can use huge pages throughout.
const HUGE_PAGE: u64 = 2 << 20;

/// What the handlers of SIGBUS and of panics know of a thread's mapping.
#[derive(Clone, Copy)]
struct Watch {
    start: *const u8,
    len: usize,
    /// The last byte of the range, and its value. A cut within a page raises no signal, but turns the
    /// rest of that page to zeros.
    last: (*const u8, u8),
}

thread_local! {
    // Without destructors or lazy values, these are safe to use in a signal handler.
    static WATCH: Cell<Option<Watch>> = const { Cell::new(None) };
    static IS_CUT: AtomicBool = const { AtomicBool::new(false) };
}

/// It stays on its thread, which has no other meanwhile.
#[derive(Debug)]
pub struct Mapping {
    pages: Mmap,
    range: Range<usize>,
    thread: PhantomData<*const ()>,
}

impl Mapping {
    /// `None` if the system refuses, or the file no longer has all of the range.
    pub fn new(file: &File, range: &Range<u64>) -> Option<Mapping> {
        let start = range.start - range.start % HUGE_PAGE;
        let end = range.end.next_multiple_of(HUGE_PAGE).min(file.metadata().ok()?.len());
        if range.is_empty() || end < range.end || WATCH.get().is_some() || !has_handlers() {
            return None;
        }
        let len = usize::try_from(end - start).ok()?;
        // SAFETY: strictly, this needs the file not to change, which no program can ensure. Searches
        // keep to their bounds whatever bytes they read, and a page that is gone is replaced.
        let pages = unsafe { MmapOptions::new().offset(start).len(len).map(file) }.ok()?;
        let range = (range.start - start) as usize..(range.end - start) as usize;
        let (start, last) = (pages.as_ptr(), &raw const pages[range.end - 1]);
        let mapping = Mapping { pages, range, thread: PhantomData };
        IS_CUT.with(|flag| flag.store(false, Relaxed));
        // This first read can fault too, so it must be watched already.
        WATCH.set(Some(Watch { start, len, last: (last, 0) }));
        compiler_fence(SeqCst);
        // SAFETY: it points into the mapping.
        WATCH.set(Some(Watch { start, len, last: (last, unsafe { last.read_volatile() }) }));
        // The file may have been cut before that byte was read.
        (file.metadata().ok()?.len() >= end).then_some(mapping)
    }

    /// Whether all that has been read from it so far was the file's.
    #[inline]
    pub fn is_intact(&self) -> bool {
        !is_cut()
    }

    /// The result of `search`, unless the file was cut. A search that sees its text change may panic,
    /// and only such a panic is caught.
    pub fn attempt<T>(&self, search: impl FnOnce() -> T) -> Option<T> {
        let result = panic::catch_unwind(AssertUnwindSafe(search));
        self.is_intact().then(|| result.unwrap_or_else(|panic| panic::resume_unwind(panic)))
    }
}

impl Deref for Mapping {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        &self.pages[self.range.clone()]
    }
}

impl Drop for Mapping {
    fn drop(&mut self) {
        WATCH.set(None);
    }
}

/// Whether this thread has a mapping whose file has been cut. Once so, it stays so.
#[inline]
fn is_cut() -> bool {
    let Some(Watch { last: (place, value), .. }) = WATCH.get() else { return false };
    fence(Acquire);
    // SAFETY: a mapping is watched only while it lives.
    let has_changed = unsafe { place.read_volatile() } != value;
    compiler_fence(SeqCst);
    IS_CUT.with(|flag| {
        if has_changed {
            flag.store(true, Relaxed);
        }
        flag.load(Relaxed)
    })
}

/// Installs the two handlers, once for the process.
fn has_handlers() -> bool {
    static INSTALLED: OnceLock<bool> = OnceLock::new();
    *INSTALLED.get_or_init(|| {
        let report = panic::take_hook();
        panic::set_hook(Box::new(move |panic| {
            if !is_cut() {
                report(panic);
            }
        }));
        cfg_select! {
            unix => { sigbus::install() }
            // Windows refuses to shorten a file that is mapped.
            _ => { true }
        }
    })
}

#[cfg(unix)]
mod sigbus {
    use std::ffi::{c_int, c_void};

    use super::{IS_CUT, Relaxed, WATCH};

    pub fn install() -> bool {
        // SAFETY: zeros are a valid action, and the handler calls only what a handler may.
        unsafe {
            let mut action: libc::sigaction = std::mem::zeroed();
            action.sa_sigaction = handle as *const () as usize;
            action.sa_flags = libc::SA_SIGINFO | libc::SA_ONSTACK;
            libc::sigaction(libc::SIGBUS, &raw const action, std::ptr::null_mut()) == 0
        }
    }

    /// When it returns, the read that faulted is made again.
    extern "C" fn handle(signal: c_int, info: *mut libc::siginfo_t, _: *mut c_void) {
        // SAFETY: the system passes a valid `info`. The pages that are replaced are those of this
        // thread's mapping, which unmaps them as usual. `mmap` is a bare system call.
        unsafe {
            let address = (*info).si_addr().addr();
            let flags = libc::MAP_FIXED | libc::MAP_PRIVATE | libc::MAP_ANON;
            if let Some(watch) = WATCH.get()
                && address.wrapping_sub(watch.start.addr()) < watch.len
                && libc::mmap(
                    watch.start.cast_mut().cast(),
                    watch.len,
                    libc::PROT_READ,
                    flags,
                    -1,
                    0,
                ) != libc::MAP_FAILED
            {
                IS_CUT.with(|flag| flag.store(true, Relaxed));
            } else {
                // It has another cause, and ends the process as usual.
                libc::signal(signal, libc::SIG_DFL);
                libc::raise(signal);
            }
        }
    }
}
