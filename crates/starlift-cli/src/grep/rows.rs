//! Which rows a line becomes: one, or one for each of its matches.

use std::io;
use std::ops::Range;
use std::path::Path;

use memchr::memchr;

use super::prefix::{Place, Role};
use super::stdout::Output;
use super::{Format, Search};

/// Writes the rows of some lines that have one role.
pub struct Rows<'a> {
    pub search: &'a Search,
    pub output: &'a Output<'a>,
    pub name: &'a Path,
    pub role: Role,
}

impl Rows<'_> {
    /// `text` is whole lines, and `place` is where it begins.
    pub fn print_lines(
        &self,
        text: &[u8],
        mut spans: &[Range<usize>],
        place: Place,
    ) -> io::Result<()> {
        let (mut start, mut line) = (0, place.line);
        while start < text.len() {
            let end = memchr(b'\n', &text[start..]).map_or(text.len(), |length| start + length);
            spans = &spans[spans.partition_point(|span| span.start < start && span.end <= start)..];
            let here = &spans[..spans.partition_point(|span| span.start <= end)];
            self.print_line(text, start..end, here, Place { line, ..place })?;
            (start, line) = (end + 1, line + 1);
        }
        Ok(())
    }

    /// `spans` are those that touch `text[line]`, and `place.offset` is where `text` begins.
    #[inline]
    pub fn print_line(
        &self,
        text: &[u8],
        line: Range<usize>,
        spans: &[Range<usize>],
        place: Place,
    ) -> io::Result<()> {
        let options = &self.search.options;
        let row = |part: Range<usize>, spans: &[Range<usize>], offset: usize| {
            let column = spans.first().map(|span| span.start.saturating_sub(line.start) + 1);
            let place = Place { column, offset: place.offset + offset as u64, ..place };
            self.output.row(|out| {
                options.layout.prefix(self.name, place, self.role, out);
                options.layout.marked(text, part, spans, out);
            })
        };
        match options.format {
            Format::Matches => spans.chunks(1).try_for_each(|span| {
                let part = span[0].start.max(line.start)..span[0].end.min(line.end);
                // A match of several lines may have nothing in this one.
                let is_shown = !part.is_empty() || span[0].is_empty();
                if is_shown { row(part.clone(), span, part.start) } else { Ok(()) }
            }),
            Format::LinePerMatch if !spans.is_empty() => {
                let mut starting = spans.chunks(1).filter(|span| span[0].start >= line.start);
                starting.try_for_each(|span| row(line.clone(), span, span[0].start))
            }
            _ => row(line.clone(), spans, line.start),
        }
    }
}
