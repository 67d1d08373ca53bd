//! Turns the lines that are selected into rows of output, and keeps their count.
//!
//! ripgrep's own printer is not used: it differs from grep on `-m`, `-o` and `-C0`, keeps the CR of
//! a line end, and costs more for each line than the search does.

use std::io;
use std::ops::{Add, Range};
use std::path::Path;

use grep_searcher::{Searcher, Sink, SinkContext, SinkFinish, SinkMatch};
use memchr::memchr;

use super::line_ends::without_line_end;
use super::matcher::Marks;
use super::matching_lines::MatchingLines;
use super::prefix::{Place, Role};
use super::rows::Rows;
use super::scan::line_ends;
use super::stdout::Output;
use super::{FileNames, Format, Search};

/// What the search of a file has found.
#[derive(Clone, Copy, Debug, Default)]
pub struct Tally {
    /// Lines; but for `-c`, a pattern that crosses lines has its matches counted.
    pub selected: u64,
    /// Counted only if their spans are needed.
    pub matches: u64,
    pub bytes: u64,
    /// If `-m` ended the search, the offset after the last selected line.
    pub stopped_at: Option<u64>,
}

impl Tally {
    pub const ONE_LINE: Tally = Tally { selected: 1, matches: 0, bytes: 0, stopped_at: None };
}

impl Add for Tally {
    type Output = Tally;

    fn add(self, other: Tally) -> Tally {
        Tally {
            selected: self.selected + other.selected,
            matches: self.matches + other.matches,
            bytes: self.bytes + other.bytes,
            stopped_at: None,
        }
    }
}

/// Prints one file, or one part of it, which may come in several blocks.
#[derive(Debug)]
pub struct Printer<'a> {
    search: &'a Search,
    pub output: &'a Output<'a>,
    pub name: &'a Path,
    /// In a binary file, whose lines are not printed.
    pub first_nul: Option<usize>,
    pub tally: Tally,
    /// The bytes and the lines that come before the searcher's text.
    skipped: (u64, u64),
    /// The offset in the searcher's text of the last line that it numbered, and that number.
    numbered: (usize, u64),
    /// The offset after the last line that was printed.
    printed_to: Option<u64>,
    /// Once enough lines are selected, how many more are printed as their context.
    trailing: Option<usize>,
    enough: u64,
    needs_spans: bool,
    /// Whether selected lines are printed as they are, and only whether there are any is tallied.
    copies_lines: bool,
    marks: Marks,
}

impl<'a> Printer<'a> {
    pub fn new(search: &'a Search, output: &'a Output<'a>, name: &'a Path) -> Printer<'a> {
        let (options, matcher) = (&search.options, &search.matcher);
        let counts_matches = matcher.crosses_lines() && options.format == Format::Counts;
        let replaces = matcher.replaces() && options.format.prints_text();
        let needs_spans = options.needs_spans() || replaces || counts_matches;
        Printer {
            search,
            output,
            name,
            first_nul: None,
            tally: Tally::default(),
            skipped: (0, 0),
            numbered: (0, 1),
            printed_to: None,
            trailing: None,
            // The searcher itself counts matches that cross lines, for -m.
            enough: match options.enough() {
                2.. if matcher.crosses_lines() => u64::MAX,
                _ if matcher.crosses_lines() && options.format.prints_text() => u64::MAX,
                enough => enough,
            },
            needs_spans,
            copies_lines: options.format == Format::Lines
                && options.max_count.is_none()
                && !needs_spans
                && !options.layout.has_prefix(),
            marks: Marks::new(options.format != Format::Matches),
        }
    }

    /// How many bytes come before the searcher's text.
    pub fn offset(&self) -> u64 {
        self.skipped.0
    }

    /// Notes that the searcher's text begins this much further on.
    pub fn skip(&mut self, bytes: u64, lines: u64) {
        self.skipped = (self.skipped.0 + bytes, self.skipped.1 + lines);
    }

    /// Searches and prints the next block of whole lines, without context.
    pub fn search(&mut self, block: &[u8]) -> io::Result<()> {
        let Search { matcher, options, .. } = self.search;
        let (mut lines, mut passed) = (MatchingLines::new(matcher, block), 0);
        while let Some(line) = lines.next() {
            let start = line.start(block);
            if options.invert {
                self.select_all(block, passed..start)?;
                passed = line.end;
                continue;
            }
            if self.needs_spans && !matcher.replaces() {
                self.marks.take_from(&mut lines, &line, start);
            }
            self.select(block, start..line.end)?;
        }
        if options.invert {
            self.select_all(block, passed..block.len())?;
        }
        let lines = self.number(block, block.len()).map_or(0, |next| next - 1);
        self.skip(block.len() as u64, lines);
        self.numbered = (0, 1);
        self.tally.bytes += block.len() as u64;
        self.output.flush_if_stale()
    }

    #[inline]
    fn select(&mut self, block: &[u8], line: Range<usize>) -> io::Result<()> {
        if self.copies_lines {
            self.tally.selected = 1;
            return self.output.row(|out| {
                out.extend_from_slice(without_line_end(&block[line]));
                out.push(b'\n');
            });
        }
        let position = (line.start as u64, self.number(block, line.start));
        self.take(block, line, position, Role::Selected).map(drop)
    }

    fn select_all(&mut self, block: &[u8], lines: Range<usize>) -> io::Result<()> {
        let mut start = lines.start;
        while start < lines.end {
            let rest = &block[start..lines.end];
            let is_one_piece =
                self.copies_lines && start == lines.start && memchr(b'\r', rest).is_none();
            let length = if is_one_piece { None } else { memchr(b'\n', rest).map(|to| to + 1) };
            let end = length.map_or(lines.end, |length| start + length);
            self.select(block, start..end)?;
            start = end;
        }
        Ok(())
    }

    /// The number within the block of the line that begins here, if lines are numbered.
    #[inline]
    fn number(&self, block: &[u8], start: usize) -> Option<u64> {
        let (offset, number) = self.numbered;
        self.search.options.layout.line_numbers.then(|| number + line_ends(&block[offset..start]))
    }

    pub fn is_done(&self) -> bool {
        self.trailing == Some(0)
    }

    /// Takes `text[lines]`. Once done, it stops the searcher with an error, since with `-v` that
    /// would read on after a `false`.
    #[inline]
    fn take(
        &mut self,
        text: &[u8],
        lines: Range<usize>,
        (offset, number): (u64, Option<u64>),
        mut role: Role,
    ) -> io::Result<bool> {
        let Search { options, matcher, .. } = self.search;
        let has_matches = (role == Role::Selected) != options.invert;
        self.numbered = (offset as usize, number.unwrap_or(1));
        let line = self.skipped.1 + self.numbered.1;
        let place = Place { line, column: None, offset: self.skipped.0 + offset };
        let end = place.offset + lines.len() as u64;
        if let Some(trailing) = &mut self.trailing {
            (*trailing, role) = (*trailing - 1, Role::Context);
        }
        if let Some(nul) = self.first_nul.filter(|_| options.format.prints_text()) {
            if role == Role::Selected {
                self.report_binary(nul);
            }
            return self.go_on(offset + lines.len() as u64);
        }
        if options.format.prints_text() {
            self.separate(place.offset..end);
        }

        let whole = &text[lines.clone()];
        let crosses_lines = matcher.crosses_lines();
        let mut body = if crosses_lines { whole } else { without_line_end(whole) };
        let mut spans: &[Range<usize>] = &[];
        if self.needs_spans && has_matches {
            let lines = lines.start..lines.start + body.len();
            (body, spans) = matcher.mark(text, lines, &mut self.marks);
        }
        let rows = Rows { search: self.search, output: self.output, name: self.name, role };
        match (options.format.prints_text(), crosses_lines) {
            (true, true) => rows.print_lines(body, spans, place)?,
            (true, false) => rows.print_line(body, 0..body.len(), spans, place)?,
            (false, _) => {}
        }

        if role == Role::Selected {
            self.tally.matches += spans.len() as u64;
            self.tally.selected += match crosses_lines && has_matches {
                true if options.format == Format::Counts => spans.len().max(1) as u64,
                true => line_ends(without_line_end(whole)) + 1,
                false => 1,
            };
            if self.tally.selected >= self.enough {
                self.trailing = Some(options.context.map_or(0, |context| context.after));
                let is_limit = options.max_count == Some(self.enough) && !crosses_lines;
                self.tally.stopped_at = is_limit.then_some(end);
            }
        }
        self.go_on(offset + lines.len() as u64)
    }

    #[inline]
    fn go_on(&mut self, searched: u64) -> io::Result<bool> {
        if !self.is_done() {
            return Ok(true);
        }
        self.tally.bytes += searched;
        Err(io::ErrorKind::Other.into())
    }

    /// Prints what goes before these bytes of the file: a heading, or the mark of a gap.
    #[inline]
    fn separate(&mut self, bytes: Range<u64>) {
        let options = &self.search.options;
        match self.printed_to.replace(bytes.end) {
            None if options.layout.file_names == FileNames::AsHeadings => {
                options.layout.name(self.name, b'\n', &mut self.output.buffer());
            }
            Some(end) if options.context.is_some() && end < bytes.start => {
                self.output.buffer().extend_from_slice(b"--\n");
            }
            _ => {}
        }
    }

    /// One message is all that a binary file gets.
    fn report_binary(&mut self, nul: usize) {
        (self.tally.selected, self.trailing) = (1, Some(0));
        let options = &self.search.options;
        if options.format == Format::Matches && options.invert {
            return;
        }
        let (layout, mut out) = (&options.layout, self.output.buffer());
        if layout.file_names != FileNames::Nowhere {
            layout.name(self.name, b':', &mut out);
            out.push(b' ');
        }
        let message = format!("binary file matches (found \"\\0\" byte around offset {nul})\n");
        out.extend_from_slice(message.as_bytes());
    }
}

impl Sink for Printer<'_> {
    type Error = io::Error;

    #[inline]
    fn matched(&mut self, _: &Searcher, found: &SinkMatch<'_>) -> io::Result<bool> {
        let position = (found.absolute_byte_offset(), found.line_number());
        self.take(found.buffer(), found.bytes_range_in_buffer(), position, Role::Selected)
    }

    fn context(&mut self, _: &Searcher, line: &SinkContext<'_>) -> io::Result<bool> {
        let position = (line.absolute_byte_offset(), line.line_number());
        self.take(line.bytes(), 0..line.bytes().len(), position, Role::Context)
    }

    fn finish(&mut self, _: &Searcher, finish: &SinkFinish) -> io::Result<()> {
        self.tally.bytes += finish.byte_count();
        Ok(())
    }
}
