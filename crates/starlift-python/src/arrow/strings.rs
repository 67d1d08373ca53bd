//! Writes a chunk of text, in the layout of the input. Views go on pointing into the input's buffers.

use std::ops::Range;

use arrow_array::builder::make_view;
use arrow_buffer::{Buffer, NullBuffer};
use arrow_data::{ArrayData, MAX_INLINE_VIEW_LEN};
use arrow_schema::ArrowError;

use super::rows::{Entries, Layout, Row, Rows};

/// Views have 31 bits for an offset, so a buffer of new text is closed at this size.
const FULL_BUFFER: usize = 1 << 30;
/// A part of up to this many bytes is copied whole, with whatever follows it, and then cut.
const WIDE_LOAD: usize = 32;

pub struct Strings<'a> {
    source: &'a Rows<'a>,
    entries: Written,
    /// New text. For views, the row that is being written is its end, from `start` on.
    text: Vec<u8>,
    start: usize,
    /// For views: the buffers of the source, and those that are full.
    buffers: Vec<Buffer>,
    is_too_long: bool,
}

enum Written {
    Small(Vec<i32>),
    Large(Vec<i64>),
    View(Vec<u128>),
}

/// The view of the first `len` bytes of `padded`, which lie at this place if they are too many to fit.
#[inline(always)]
fn view(padded: &[u8], len: usize, (buffer, offset): (usize, usize)) -> u128 {
    let Some(first) = padded.first_chunk::<12>().filter(|_| cfg!(target_endian = "little")) else {
        return make_view(&padded[..len], buffer as u32, offset as u32);
    };
    let [a, b, c] =
        std::array::from_fn(|word| u64::from(u32::from_le_bytes(first.as_chunks().0[word])));
    // The lowest `bytes` bytes of a word, for 0 to 8 of them.
    let keep = |bytes: usize| !(u64::MAX << (4 * bytes) << (4 * bytes));
    let low = len as u64 | (a & keep(len.min(4))) << 32;
    let inline = (b | c << 32) & keep(len.saturating_sub(4).min(8));
    let stored = buffer as u64 | (offset as u64) << 32;
    let high = std::hint::select_unpredictable(len <= MAX_INLINE_VIEW_LEN as usize, inline, stored);
    u128::from(high) << 64 | u128::from(low)
}

impl<'a> Strings<'a> {
    pub fn new(source: &'a Rows<'a>) -> Strings<'a> {
        fn from_zero<T: Default>(len: usize) -> Vec<T> {
            let mut offsets = Vec::with_capacity(len + 1);
            offsets.push(T::default());
            offsets
        }
        let (entries, buffers) = match source.layout {
            Layout::Small => (Written::Small(from_zero(source.len())), Vec::new()),
            Layout::Large => (Written::Large(from_zero(source.len())), Vec::new()),
            Layout::View => {
                (Written::View(Vec::with_capacity(source.len())), source.buffers.to_vec())
            }
        };
        Strings { source, entries, text: Vec::new(), start: 0, buffers, is_too_long: false }
    }

    #[inline(always)]
    pub fn len(&self) -> usize {
        match &self.entries {
            Written::Small(offsets) => offsets.len() - 1,
            Written::Large(offsets) => offsets.len() - 1,
            Written::View(views) => views.len(),
        }
    }

    /// Makes room for this much new text at once, which spares copying it as it grows.
    pub fn reserve(&mut self, bytes: usize) {
        // Pages that are never written cost nothing, and without the room it only grows in steps.
        let _ = self.text.try_reserve(bytes.min(FULL_BUFFER));
    }

    /// Adds `part` of `padded` to the row that is being written.
    #[inline(always)]
    pub fn write(&mut self, padded: &[u8], part: Range<usize>) {
        match padded[part.start..].first_chunk::<WIDE_LOAD>() {
            Some(wide) if part.len() <= WIDE_LOAD => {
                let len = self.text.len() + part.len();
                self.text.extend_from_slice(wide);
                self.text.truncate(len);
            }
            _ => self.text.extend_from_slice(&padded[part]),
        }
    }

    /// `text`, padded for [`Strings::write`].
    pub fn padded(text: &[u8]) -> Vec<u8> {
        [text, &[0; WIDE_LOAD]].concat()
    }

    /// Ends the row that is being written.
    #[inline(always)]
    pub fn end_row(&mut self) {
        let end = self.text.len();
        match &mut self.entries {
            Written::Small(offsets) => offsets.push(end as i32),
            Written::Large(offsets) => offsets.push(end as i64),
            Written::View(views) => {
                let row = &self.text[self.start..];
                views.push(view(row, row.len(), (self.buffers.len(), self.start)));
                if row.len() <= MAX_INLINE_VIEW_LEN as usize {
                    self.text.truncate(self.start);
                } else if end >= FULL_BUFFER {
                    self.is_too_long |= end > i32::MAX as usize;
                    self.buffers.push(Buffer::from_vec(std::mem::take(&mut self.text)));
                }
                self.start = self.text.len();
            }
        }
    }

    /// Adds a row that is `part` of a row's `padded`.
    #[inline(always)]
    pub fn push_part(&mut self, row: Row<'_>, part: Range<usize>) {
        let Written::View(views) = &mut self.entries else {
            self.write(row.padded, part);
            return self.end_row();
        };
        let (buffer, offset) = row.place.unwrap_or_default();
        views.push(view(&row.padded[part.start..], part.len(), (buffer, offset + part.start)));
    }

    /// Adds empty rows until there are `len`.
    #[inline(always)]
    pub fn pad(&mut self, len: usize) {
        if len > self.len() {
            match &mut self.entries {
                Written::Small(offsets) => offsets.resize(len + 1, self.text.len() as i32),
                Written::Large(offsets) => offsets.resize(len + 1, self.text.len() as i64),
                Written::View(views) => views.resize(len, 0),
            }
        }
    }

    /// Adds the rows of the source as they are, until there are `len`.
    #[inline]
    pub fn copy(&mut self, len: usize) {
        let (from, base) = (self.len(), self.text.len());
        let span = match (&mut self.entries, self.source.entries) {
            _ if from == len => return,
            (Written::View(views), Entries::View(old)) => return views.extend(&old[from..len]),
            (Written::Small(offsets), Entries::Small(old)) => {
                let shift = (base as i32).wrapping_sub(old[from]);
                offsets.extend(old[from + 1..=len].iter().map(|end| end.wrapping_add(shift)));
                old[from] as usize..old[len] as usize
            }
            (Written::Large(offsets), Entries::Large(old)) => {
                offsets.extend(old[from + 1..=len].iter().map(|end| end - old[from] + base as i64));
                old[from] as usize..old[len] as usize
            }
            _ => unreachable!("the layouts are the same"),
        };
        self.text.extend_from_slice(&self.source.buffers[0][span]);
    }

    pub fn finish(mut self, nulls: Option<NullBuffer>) -> Result<ArrayData, ArrowError> {
        let is_small = self.source.layout == Layout::Small;
        if self.is_too_long || is_small && self.text.len() > i32::MAX as usize {
            return Err(ArrowError::OffsetOverflowError(self.text.len()));
        }
        let builder = ArrayData::builder(self.source.array.data_type().clone()).len(self.len());
        let entries = match self.entries {
            Written::Small(offsets) => Buffer::from_vec(offsets),
            Written::Large(offsets) => Buffer::from_vec(offsets),
            Written::View(views) => Buffer::from_vec(views),
        };
        if self.text.len() < self.text.capacity() / 2 {
            self.text.shrink_to_fit();
        }
        self.buffers.push(Buffer::from_vec(self.text));
        let builder = builder.add_buffer(entries).add_buffers(self.buffers).nulls(nulls);
        // SAFETY: each row was ended inside its buffer. Matches of a `str` pattern lie between characters,
        // so text that was UTF-8 still is.
        Ok(unsafe { builder.build_unchecked() })
    }
}
