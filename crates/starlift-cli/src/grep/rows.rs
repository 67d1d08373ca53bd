//! Which rows a line becomes: one, or one for each of its matches.

use std::io;
use std::ops::Range;
use std::path::Path;

use super::line_ends::{lines_in, without_line_end};
use super::marks::Marked;
use super::prefix::{Place, Role};
use super::stdout::Output;
use super::{Format, Search};

/// Writes the rows of some lines that have one role.
pub struct Rows<'a> {
    pub search: &'a Search,
    pub output: &'a Output<'a>,
    pub name: &'a Path,
    pub role: Role,
    pub format: Format,
}

impl Rows<'_> {
    /// `marked` is whole lines, and `place` is where it begins.
    pub fn print_lines(&self, marked: Marked<'_>, place: Place) -> io::Result<()> {
        let Marked { text, mut spans, .. } = marked;
        for (line, number) in lines_in(text, 0..text.len()).zip(place.line..) {
            let (start, last) = (line.start, line.end - usize::from(text[line.end - 1] == b'\n'));
            spans = &spans[spans.partition_point(|span| span.start < start && span.end <= start)..];
            let here = &spans[..spans.partition_point(|span| span.start <= last)];
            let end = if marked.is_replaced { last } else { start + self.shown_len(&text[line]) };
            self.print(text, start..end, here, Place { line: number, ..place })?;
        }
        Ok(())
    }

    /// `marked` is one line, which has its end unless it is replaced.
    #[inline]
    pub fn print_line(&self, marked: Marked<'_>, place: Place) -> io::Result<()> {
        let Marked { text, spans, is_replaced } = marked;
        let end = if is_replaced { text.len() } else { self.shown_len(text) };
        self.print(text, 0..end, spans, place)
    }

    /// A line is shown without its end, but a match keeps a CR that its pattern could see.
    #[inline]
    fn shown_len(&self, line: &[u8]) -> usize {
        match self.format == Format::Matches && self.search.matcher.sees_cr() {
            true => line.strip_suffix(b"\n").unwrap_or(line).len(),
            false => without_line_end(line).len(),
        }
    }

    /// `spans` are those that touch `text[line]`, and `place.offset` is where `text` begins.
    #[inline]
    fn print(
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
        match self.format {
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
