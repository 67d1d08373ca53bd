//! Large blocks, such as the buffers of a column, are mapped each by itself, so that freeing one gives its
//! memory back to the system. `malloc` would keep those of up to 32 MiB.
//!
//! Fresh pages have to be faulted in, which takes as long as a quick search. So, as in NumPy, the largest
//! blocks ask for huge pages.

use std::alloc::{GlobalAlloc, Layout, System};
use std::ptr::null_mut;

/// A block of this size is mapped.
const LARGE: usize = 1 << 20;
/// One of this size gets huge pages. A lazy DFA stays below it.
const HUGE: usize = 4 << 20;
/// No system has smaller pages.
const PAGE: usize = 4096;

struct Allocator;

#[global_allocator]
static ALLOCATOR: Allocator = Allocator;

#[inline(always)]
fn is_mapped(size: usize, layout: Layout) -> bool {
    size >= LARGE && layout.align() <= PAGE
}

/// What `mmap` or `mremap` has returned, as an allocator returns it.
fn advised(block: *mut libc::c_void, size: usize) -> *mut u8 {
    if block == libc::MAP_FAILED {
        return null_mut();
    }
    if size >= HUGE {
        // SAFETY: this advice changes no contents.
        unsafe { libc::madvise(block, size, libc::MADV_HUGEPAGE) };
    }
    block.cast()
}

#[cold]
fn map(size: usize) -> *mut u8 {
    let (access, kind) =
        (libc::PROT_READ | libc::PROT_WRITE, libc::MAP_PRIVATE | libc::MAP_ANONYMOUS);
    // SAFETY: it is a new mapping, at an address of the kernel's choice.
    advised(unsafe { libc::mmap(null_mut(), size, access, kind, -1, 0) }, size)
}

// SAFETY: a block's layout tells which of the two made it, and only that one resizes or frees it.
unsafe impl GlobalAlloc for Allocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        match is_mapped(layout.size(), layout) {
            true => map(layout.size()),
            // SAFETY: the caller's promises are those that `System` needs.
            false => unsafe { System.alloc(layout) },
        }
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        match is_mapped(layout.size(), layout) {
            true => map(layout.size()),
            // SAFETY: as above.
            false => unsafe { System.alloc_zeroed(layout) },
        }
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: the block was made with this layout.
        unsafe {
            match is_mapped(layout.size(), layout) {
                true => _ = libc::munmap(block.cast(), layout.size()),
                false => System.dealloc(block, layout),
            }
        }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: the block was made with this layout, and `size` is valid with its alignment.
        unsafe {
            match (is_mapped(layout.size(), layout), is_mapped(size, layout)) {
                (false, false) => System.realloc(block, layout, size),
                (true, true) => advised(
                    libc::mremap(block.cast(), layout.size(), size, libc::MREMAP_MAYMOVE),
                    size,
                ),
                _ => {
                    let new = self.alloc(Layout::from_size_align_unchecked(size, layout.align()));
                    if !new.is_null() {
                        new.copy_from_nonoverlapping(block, size.min(layout.size()));
                        self.dealloc(block, layout);
                    }
                    new
                }
            }
        }
    }
}
