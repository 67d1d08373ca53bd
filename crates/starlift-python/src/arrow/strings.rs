//! Writes a chunk of text, in the layout of the input. Views go on pointing into the input's buffers.

use std::ops::Range;

use arrow_array::builder::make_view;
use arrow_buffer::{Buffer, NullBufferBuilder};
use arrow_data::{ArrayData, MAX_INLINE_VIEW_LEN};
use arrow_schema::ArrowError;

use super::rows::{Layout, Place, Rows};

/// Views have 31 bits for an offset, so a buffer of new text is closed at this size.
const FULL_BUFFER: usize = 1 << 30;

pub struct Strings<'a> {
    source: &'a Rows<'a>,
    entries: Entries,
    /// New text. The row that is being written is its end, from `start` on.
    text: Vec<u8>,
    start: usize,
    /// For views: the buffers of the source, and those that are full.
    buffers: Vec<Buffer>,
    nulls: NullBufferBuilder,
    is_too_long: bool,
}

enum Entries {
    Small(Vec<i32>),
    Large(Vec<i64>),
    View(Vec<u128>),
}

impl<'a> Strings<'a> {
    pub fn new(source: &'a Rows<'a>) -> Strings<'a> {
        fn from_zero<T: Default>(len: usize) -> Vec<T> {
            let mut offsets = Vec::with_capacity(len + 1);
            offsets.push(T::default());
            offsets
        }
        let (entries, buffers) = match source.layout {
            Layout::Small => (Entries::Small(from_zero(source.len())), Vec::new()),
            Layout::Large => (Entries::Large(from_zero(source.len())), Vec::new()),
            Layout::View => {
                (Entries::View(Vec::with_capacity(source.len())), source.buffers().to_vec())
            }
        };
        let nulls = NullBufferBuilder::new(source.len());
        Strings { source, entries, text: Vec::new(), start: 0, buffers, nulls, is_too_long: false }
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.nulls.len()
    }

    /// Adds to the row that is being written.
    #[inline(always)]
    pub fn write(&mut self, text: &[u8]) {
        match text {
            [] => {}
            &[byte] => self.text.push(byte),
            _ => self.text.extend_from_slice(text),
        }
    }

    /// Ends the row that is being written.
    #[inline(always)]
    pub fn end_row(&mut self) {
        let end = self.text.len();
        match &mut self.entries {
            Entries::Small(offsets) => offsets.push(end as i32),
            Entries::Large(offsets) => offsets.push(end as i64),
            Entries::View(views) => {
                let row = &self.text[self.start..];
                views.push(make_view(row, self.buffers.len() as u32, self.start as u32));
                self.is_too_long |= end > i32::MAX as usize;
                if row.len() <= MAX_INLINE_VIEW_LEN as usize {
                    self.text.truncate(self.start);
                } else if end >= FULL_BUFFER {
                    self.buffers.push(Buffer::from_vec(std::mem::take(&mut self.text)));
                }
                self.start = self.text.len();
            }
        }
        self.nulls.append_non_null();
    }

    /// Adds a row that is `part` of `text`, the source's `row`.
    #[inline(always)]
    pub fn push_part(&mut self, row: usize, text: &[u8], part: Range<usize>) {
        let Entries::View(views) = &mut self.entries else {
            self.write(&text[part]);
            return self.end_row();
        };
        let (buffer, offset) = match self.source.place(row) {
            Place::Stored(buffer, span) => (buffer, span.start + part.start),
            Place::Inline(_) => (0, 0),
        };
        views.push(make_view(&text[part], buffer as u32, offset as u32));
        self.nulls.append_non_null();
    }

    /// Adds nulls until there are `len` rows.
    #[inline(always)]
    pub fn pad(&mut self, len: usize) {
        if len > self.len() {
            match &mut self.entries {
                Entries::Small(offsets) => offsets.resize(len + 1, self.text.len() as i32),
                Entries::Large(offsets) => offsets.resize(len + 1, self.text.len() as i64),
                Entries::View(views) => views.resize(len, 0),
            }
            self.nulls.append_n_nulls(len - self.len());
        }
    }

    /// Adds the rows of the source as they are, until there are `len`.
    #[inline]
    pub fn copy(&mut self, len: usize) {
        for row in self.len()..len {
            if self.source.array.is_valid(row) {
                let text = self.source.get(row);
                self.push_part(row, text, 0..text.len());
            } else {
                self.pad(row + 1);
            }
        }
    }

    pub fn finish(mut self) -> Result<ArrayData, ArrowError> {
        let is_small = self.source.layout == Layout::Small;
        if self.is_too_long || is_small && self.text.len() > i32::MAX as usize {
            let message =
                "the result has over 2 GiB of text in one piece: cast the column to `large_string`";
            return Err(ArrowError::ComputeError(message.into()));
        }
        let builder = ArrayData::builder(self.source.array.data_type().clone()).len(self.len());
        let entries = match self.entries {
            Entries::Small(offsets) => Buffer::from_vec(offsets),
            Entries::Large(offsets) => Buffer::from_vec(offsets),
            Entries::View(views) => Buffer::from_vec(views),
        };
        self.buffers.push(Buffer::from_vec(self.text));
        let builder =
            builder.add_buffer(entries).add_buffers(self.buffers).nulls(self.nulls.finish());
        // SAFETY: each row was ended inside its buffer. Matches of a `str` pattern lie between characters,
        // so text that was UTF-8 still is.
        Ok(unsafe { builder.build_unchecked() })
    }
}
