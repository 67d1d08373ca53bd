//! Reads the rows of one chunk of text, in any of Arrow's three layouts.

use arrow_buffer::{Buffer, NullBuffer};
use arrow_data::{ArrayData, ByteView, MAX_INLINE_VIEW_LEN};
use arrow_schema::DataType;

use crate::re::Kind;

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
    pub entries: Entries<'a>,
    /// The buffers of text.
    pub buffers: &'a [Buffer],
}

#[derive(Clone, Copy)]
pub enum Entries<'a> {
    Small(&'a [i32]),
    Large(&'a [i64]),
    View(&'a [u128]),
}

impl Entries<'_> {
    /// The bytes of each.
    #[inline(always)]
    pub fn width(self) -> usize {
        match self {
            Entries::Small(_) => 4,
            Entries::Large(_) => 8,
            Entries::View(_) => 16,
        }
    }
}

/// One row that is not null.
#[derive(Clone, Copy)]
pub struct Row<'a> {
    pub index: usize,
    /// It lies in this from `start` to `end`. What follows it lets a short part be copied by one wide load.
    pub padded: &'a [u8],
    pub start: usize,
    pub end: usize,
    /// The buffer in which `padded` begins, and the offset there, unless the row lies in its view.
    pub place: Option<(usize, usize)>,
}

impl<'a> Row<'a> {
    #[inline(always)]
    pub fn text(&self) -> &'a [u8] {
        &self.padded[self.start..self.end]
    }
}

impl<'a> Rows<'a> {
    pub fn new(array: &'a ArrayData, layout: Layout) -> Rows<'a> {
        let entries = match layout {
            Layout::Small => Entries::Small(array.buffer(0)),
            Layout::Large => Entries::Large(array.buffer(0)),
            Layout::View => Entries::View(array.buffer(0)),
        };
        Rows { array, layout, entries, buffers: &array.buffers()[1..] }
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.array.len()
    }

    pub fn nulls(&self) -> Option<NullBuffer> {
        self.array.nulls().cloned()
    }

    /// The bytes of text in all rows, or for views a guess.
    pub fn text_len(&self) -> usize {
        const LONG_ROW: usize = 256;
        match self.entries {
            Entries::Small(at) => (at[self.len()] - at[0]) as usize,
            Entries::Large(at) => (at[self.len()] - at[0]) as usize,
            Entries::View(_) => {
                self.buffers.iter().map(Buffer::len).sum::<usize>().min(LONG_ROW * self.len())
            }
        }
    }

    /// A row's length, and its buffer and offset unless it lies in its view.
    #[inline(always)]
    pub fn locate(entries: Entries<'_>, index: usize) -> (usize, Option<(usize, usize)>) {
        let between = |start: usize, end: usize| (end - start, Some((0, start)));
        match entries {
            Entries::Small(at) => between(at[index] as usize, at[index + 1] as usize),
            Entries::Large(at) => between(at[index] as usize, at[index + 1] as usize),
            Entries::View(views) => {
                let ByteView { length, buffer_index, offset, .. } = views[index].into();
                let place = (buffer_index as usize, offset as usize);
                (length as usize, (length > MAX_INLINE_VIEW_LEN).then_some(place))
            }
        }
    }

    /// The row must not be null: the view of a null may point anywhere.
    #[inline(always)]
    pub fn get(&self, index: usize) -> Row<'a> {
        let (len, place) = Rows::locate(self.entries, index);
        let padded = match place {
            Some((buffer, offset)) => &self.buffers[buffer][offset..],
            None => &self.array.buffers()[0][16 * (self.array.offset() + index) + 4..],
        };
        Row { index, padded, start: 0, end: len, place }
    }
}
