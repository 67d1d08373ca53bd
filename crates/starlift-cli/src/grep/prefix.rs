//! The pieces of a row of output: names, numbers and marked text, in ripgrep's colours.

use std::ops::Range;
use std::path::Path;

use super::{FileNames, Format, Layout, Options};

const RESET: &[u8] = b"\x1b[0m";
const NAME: &[u8] = b"\x1b[0m\x1b[35m";
const LINE_NUMBER: &[u8] = b"\x1b[0m\x1b[32m";
const MATCH: &[u8] = b"\x1b[0m\x1b[1m\x1b[31m";

/// Why a line is printed. The value is the character that follows each field before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub enum Role {
    Selected = b':',
    Context = b'-',
}

/// Where a row's text is in its file. Lines and columns count from 1.
#[derive(Clone, Copy, Debug)]
pub struct Place {
    pub line: u64,
    pub column: Option<usize>,
    pub offset: u64,
}

impl Layout {
    pub(super) fn has_prefix(&self) -> bool {
        self.file_names != FileNames::Nowhere || self.line_numbers || self.byte_offsets
    }

    #[inline]
    pub(super) fn prefix(&self, name: &Path, place: Place, role: Role, out: &mut Vec<u8>) {
        if self.file_names == FileNames::OnEachLine {
            self.name(name, role as u8, out);
        }
        let mut number = |style, number: u64| {
            self.paint(style, itoa::Buffer::new().format(number).as_bytes(), out);
            out.push(role as u8);
        };
        if self.line_numbers {
            number(LINE_NUMBER, place.line);
        }
        if let Some(column) = place.column.filter(|_| self.columns) {
            number(RESET, column as u64);
        }
        if self.byte_offsets {
            number(RESET, place.offset);
        }
    }

    /// A file's name, and then `end` or a NUL.
    pub(super) fn name(&self, name: &Path, end: u8, out: &mut Vec<u8>) {
        self.paint(NAME, name.as_os_str().as_encoded_bytes(), out);
        out.push(if self.nul_after_name { 0 } else { end });
    }

    /// `text[part]` and a line end, with the `spans` of `text` in colour. Spans that touch get
    /// their colour together.
    #[inline]
    pub(super) fn marked(
        &self,
        text: &[u8],
        part: Range<usize>,
        spans: &[Range<usize>],
        out: &mut Vec<u8>,
    ) {
        let mut written = part.start;
        if self.color {
            for run in spans.chunk_by(|left, right| left.end == right.start) {
                let (start, end) =
                    (run[0].start.max(written), run[run.len() - 1].end.min(part.end));
                if start < end {
                    out.extend_from_slice(&text[written..start]);
                    self.paint(MATCH, &text[start..end], out);
                    written = end;
                }
            }
        }
        out.extend_from_slice(&text[written..part.end]);
        out.push(b'\n');
    }

    #[inline]
    fn paint(&self, style: &[u8], text: &[u8], out: &mut Vec<u8>) {
        if self.color {
            [style, text, RESET].iter().for_each(|piece| out.extend_from_slice(piece));
        } else {
            out.extend_from_slice(text);
        }
    }
}

impl Options {
    /// The row that stands for a whole file, in the formats that have one.
    pub(super) fn summarize(&self, name: &Path, selected: u64, out: &mut Vec<u8>) {
        match (self.format, selected) {
            (Format::Counts, _) => {
                if self.layout.file_names != FileNames::Nowhere {
                    self.layout.name(name, b':', out);
                }
                out.extend_from_slice(format!("{selected}\n").as_bytes());
            }
            (Format::Names, 1..) | (Format::OtherNames, 0) => {
                self.layout.name(name, b'\n', out);
            }
            _ => {}
        }
    }
}
