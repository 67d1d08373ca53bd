//! Asks for text before a kernel reads it.
//!
//! A kernel reads in bursts between attempts, and the processor's own prefetching stops at each page. On a text
//! that is not in the cache, most of a search would be waiting for memory.

/// How far ahead to ask. A kernel reads this much in about the time that memory takes to answer.
const DISTANCE: usize = 2048;

/// Asks for the cache line that is 2 KiB past `at`, whether or not the text goes that far.
#[inline(always)]
pub fn upcoming(text: &[u8], at: usize) {
    let line = text.as_ptr().wrapping_add(at + DISTANCE);
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    // SAFETY: the target has SSE, and a prefetch of any address is harmless.
    unsafe {
        core::arch::x86_64::_mm_prefetch::<{ core::arch::x86_64::_MM_HINT_T0 }>(line.cast());
    }
    let _ = line;
}
