//! Reads the rows of one chunk of text, in any of Arrow's three layouts.

use std::ops::Range;

use arrow_buffer::{Buffer, NullBuffer};
use arrow_data::{ArrayData, ByteView, MAX_INLINE_VIEW_LEN};
use arrow_schema::DataType;
use starlift::internal::engine::RowFilter;

use crate::re::Kind;

/// The rows that the filter takes at once, which are still in the cache when they are searched.
const BLOCK: usize = 512;
/// A row that passes the filter is read twice, so the filter pays only if fewer than one in this many do.
const WORTHWHILE: usize = 4;
/// After a block on which it has not paid, the filter rests for twice as many as last time, up to this.
const LONGEST_REST: usize = 256;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Layout {
    /// 32-bit offsets into one buffer.
    Small,
    /// 64-bit offsets.
    Large,
    /// For each row, 16 bytes that hold it or point into one of many buffers.
    View,
}

impl Layout {
    pub fn of(data_type: &DataType) -> Option<(Layout, Kind)> {
        Some(match data_type {
            DataType::Utf8 => (Layout::Small, Kind::Str),
            DataType::LargeUtf8 => (Layout::Large, Kind::Str),
            DataType::Utf8View => (Layout::View, Kind::Str),
            DataType::Binary => (Layout::Small, Kind::Bytes),
            DataType::LargeBinary => (Layout::Large, Kind::Bytes),
            DataType::BinaryView => (Layout::View, Kind::Bytes),
            _ => return None,
        })
    }
}

pub struct Rows<'a> {
    pub array: &'a ArrayData,
    pub layout: Layout,
    places: Places<'a>,
}

enum Places<'a> {
    Small(&'a [i32]),
    Large(&'a [i64]),
    View(&'a [[u8; 16]]),
}

/// Where a row's bytes are.
pub enum Place<'a> {
    /// In one of [`Rows::buffers`].
    Stored(usize, Range<usize>),
    /// In its view.
    Inline(&'a [u8]),
}

impl<'a> Rows<'a> {
    pub fn new(array: &'a ArrayData, layout: Layout) -> Rows<'a> {
        let places = match layout {
            Layout::Small => Places::Small(array.buffer(0)),
            Layout::Large => Places::Large(array.buffer(0)),
            Layout::View => Places::View(&array.buffers()[0].as_chunks().0[array.offset()..]),
        };
        Rows { array, layout, places }
    }

    pub fn len(&self) -> usize {
        self.array.len()
    }

    pub fn nulls(&self) -> Option<NullBuffer> {
        self.array.nulls().cloned()
    }

    /// The buffers of text.
    #[inline]
    pub fn buffers(&self) -> &'a [Buffer] {
        &self.array.buffers()[1..]
    }

    /// The row must not be null: the view of a null may point anywhere.
    #[inline(always)]
    pub fn place(&self, row: usize) -> Place<'a> {
        match self.places {
            Places::Small(at) => Place::Stored(0, at[row] as usize..at[row + 1] as usize),
            Places::Large(at) => Place::Stored(0, at[row] as usize..at[row + 1] as usize),
            Places::View(views) => {
                let ByteView { length, buffer_index, offset, .. } =
                    u128::from_ne_bytes(views[row]).into();
                let (start, len) = (offset as usize, length as usize);
                match length <= MAX_INLINE_VIEW_LEN {
                    true => Place::Inline(&views[row][4..4 + len]),
                    false => Place::Stored(buffer_index as usize, start..start + len),
                }
            }
        }
    }

    #[inline(always)]
    pub fn get(&self, row: usize) -> &'a [u8] {
        match self.place(row) {
            Place::Stored(buffer, span) => &self.buffers()[buffer][span],
            Place::Inline(text) => text,
        }
    }

    /// Calls `each` in order with every row that is not null, but for some that `filter` rules out.
    #[inline(always)]
    pub fn candidates(&self, filter: Option<&RowFilter>, mut each: impl FnMut(usize, &'a [u8])) {
        let (mut run, mut passed) = (Run::default(), [true; BLOCK]);
        let (mut rest, mut next_rest) = (0, 1);
        for start in (0..self.len()).step_by(BLOCK) {
            let block = start..self.len().min(start + BLOCK);
            match filter {
                Some(filter) if rest == 0 => {
                    self.sift(filter, block.clone(), &mut run, &mut passed);
                    let count = passed[..block.len()].iter().filter(|&&passed| passed).count();
                    (rest, next_rest) = match count * WORTHWHILE < block.len() {
                        true => (0, 1),
                        false => (next_rest, (2 * next_rest).min(LONGEST_REST)),
                    };
                }
                _ => (passed, rest) = ([true; BLOCK], rest.saturating_sub(1)),
            }
            for (row, passed) in block.zip(passed) {
                if passed && self.array.is_valid(row) {
                    each(row, self.get(row));
                }
            }
        }
    }

    /// Sets `passed` for the rows of `block` that may match.
    fn sift(
        &self,
        filter: &RowFilter,
        block: Range<usize>,
        run: &mut Run,
        passed: &mut [bool; BLOCK],
    ) {
        passed.fill(false);
        for (index, row) in block.enumerate().filter(|pair| self.array.is_valid(pair.1)) {
            let Place::Stored(buffer, span) = self.place(row) else {
                passed[index] = true;
                continue;
            };
            if !run.is_followed_by(buffer, &span) {
                run.finish(filter, self.buffers(), passed);
                run.buffer = buffer;
            }
            run.spans.push(span);
            run.indices.push(index);
        }
        run.finish(filter, self.buffers(), passed);
    }
}

/// Rows of a block that follow each other in one buffer. Views that have been sorted or sampled do not.
#[derive(Default)]
struct Run {
    buffer: usize,
    spans: Vec<Range<usize>>,
    indices: Vec<usize>,
}

impl Run {
    /// Reading past this many bytes of other rows costs about as much as a search of one's own.
    const WIDEST_GAP: usize = 256;
    /// Fewer rows are sooner searched than filtered.
    const SHORTEST: usize = 8;

    #[inline]
    fn is_followed_by(&self, buffer: usize, span: &Range<usize>) -> bool {
        let is_near = |last: &Range<usize>| span.start.wrapping_sub(last.end) <= Run::WIDEST_GAP;
        buffer == self.buffer && self.spans.last().is_none_or(is_near)
    }

    fn finish(&mut self, filter: &RowFilter, buffers: &[Buffer], passed: &mut [bool; BLOCK]) {
        if self.spans.len() < Run::SHORTEST {
            self.indices.iter().for_each(|&index| passed[index] = true);
        } else {
            filter.candidates(&buffers[self.buffer], &self.spans, |row| {
                passed[self.indices[row]] = true
            });
        }
        self.spans.clear();
        self.indices.clear();
    }
}
