//! Memory for AArch64, whose caches must be flushed before new code runs. Cranelift's own provider
//! knows how on each system.

use std::sync::atomic::{AtomicU32, Ordering};

pub(super) use cranelift_jit::SystemMemoryProvider as Memory;

use crate::Refusal;

pub(super) fn new() -> Result<Memory, Refusal> {
    learn_page_size().map(|()| Memory::new())
}

/// The provider's one process-wide lock is a `Once` in `region`, around the call that asks for the
/// page size. A child forked during that call would wait for it forever. So we make the call
/// ourselves, having noted which process does, and such a child goes without native code.
fn learn_page_size() -> Result<(), Refusal> {
    const NOBODY: u32 = 0;
    const LEARNED: u32 = u32::MAX;
    static ASKER: AtomicU32 = AtomicU32::new(NOBODY);

    if ASKER.load(Ordering::Acquire) == LEARNED {
        return Ok(());
    }
    let me = std::process::id();
    match ASKER.compare_exchange(NOBODY, me, Ordering::SeqCst, Ordering::SeqCst) {
        Err(asker) if asker != me && asker != LEARNED => Err(Refusal::Fork),
        _ => {
            region::page::size();
            ASKER.store(LEARNED, Ordering::Release);
            Ok(())
        }
    }
}
