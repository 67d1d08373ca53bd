//! The buffer that holds the end of a stream's text between chunks.

/// The end of the text so far.
#[derive(Clone, Debug, Default)]
pub(super) struct Kept {
    bytes: Vec<u8>,
    /// Up to here, the buffer's spare room may hold text that has been dropped.
    used: usize,
}

impl Kept {
    #[inline]
    pub(super) fn text(&self) -> &[u8] {
        &self.bytes
    }

    #[cfg(test)]
    pub(super) fn capacity(&self) -> usize {
        self.bytes.capacity()
    }

    #[inline]
    pub(super) fn append(&mut self, more: &[u8]) {
        self.bytes.extend_from_slice(more);
    }

    /// Appends `chunk`. Of the whole, the last `needed` bytes stay, and at most `room`.
    #[inline]
    pub(super) fn slide(&mut self, chunk: &[u8], needed: usize, room: usize) {
        let tail = &chunk[chunk.len().saturating_sub(needed)..];
        if tail.len() < chunk.len() || self.bytes.len() + tail.len() > room {
            self.keep_last(needed - tail.len());
        }
        self.append(tail);
    }

    /// Drops all but the last `len` bytes.
    #[inline]
    pub(super) fn keep_last(&mut self, len: usize) {
        self.used = self.used.max(self.bytes.len());
        self.bytes.drain(..self.bytes.len().saturating_sub(len));
    }

    /// Leaves no copy of dropped text, and frees the room that a long match took while it was open.
    #[inline]
    pub(super) fn wipe(&mut self) {
        /// An ordinary chunk, so that steady feeding does not allocate.
        const SPARE: usize = 64 << 10;
        /// A growing vector may have twice the room it needs. Shrinking only well past that keeps
        /// the buffer from growing and shrinking by turns.
        const OVERSIZED: usize = 4;
        let len = self.bytes.len();
        if self.used > len {
            self.bytes.resize(self.used, 0);
            // Without this, zeros that are never read need not be written.
            std::hint::black_box(&mut self.bytes).truncate(len);
        }
        self.used = 0;
        if self.bytes.capacity() / OVERSIZED > len + SPARE {
            self.bytes.shrink_to(len + SPARE);
        }
    }
}
