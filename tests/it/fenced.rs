//! Texts that lie against pages which fault when touched. The tests of the kernels and of generated
//! code include this file too.

use std::{ptr, slice};

/// Usable memory between two unreadable stretches.
pub struct Fenced {
    mapping: *mut u8,
    size: usize,
}

impl Fenced {
    pub fn new() -> Fenced {
        // SAFETY: a new private mapping of three stretches, of which only the middle one is opened.
        unsafe {
            let size = 4 * libc::sysconf(libc::_SC_PAGESIZE) as usize;
            let flags = libc::MAP_PRIVATE | libc::MAP_ANON;
            let mapping = libc::mmap(ptr::null_mut(), 3 * size, libc::PROT_NONE, flags, -1, 0);
            assert_ne!(mapping, libc::MAP_FAILED);
            let usable = libc::PROT_READ | libc::PROT_WRITE;
            assert_eq!(libc::mprotect(mapping.byte_add(size), size, usable), 0);
            Fenced { mapping: mapping.cast(), size }
        }
    }

    /// Two copies of `text`: one that starts at the lower fence, one that ends at the upper.
    pub fn place(&mut self, text: &[u8]) -> [&[u8]; 2] {
        // SAFETY: the middle stretch is readable and writable, and borrowed through `self`.
        let room = unsafe { slice::from_raw_parts_mut(self.mapping.add(self.size), self.size) };
        let (low, rest) = room.split_at_mut(text.len());
        let (_, high) = rest.split_at_mut(rest.len() - text.len());
        low.copy_from_slice(text);
        high.copy_from_slice(text);
        [low, high]
    }
}

impl Drop for Fenced {
    fn drop(&mut self) {
        // SAFETY: this is the mapping made in `new`, and no borrow of it is left.
        unsafe { libc::munmap(self.mapping.cast(), 3 * self.size) };
    }
}
