//! Turns the lines that are selected into rows of output, and keeps their count.
//!
//! ripgrep's own printers are not used: they differ from grep on `-m`, `-o` and `-C0`, search each
//! line again, and cost more for it than the search does.

use std::io;
use std::ops::{Add, Range};
use std::path::Path;

use grep_searcher::{Searcher, Sink, SinkContext, SinkFinish, SinkMatch};
use memchr::memchr;

use super::json::Messages;
use super::line_ends::{line_ends, lines_in, without_line_end};
use super::mapping::Mapping;
use super::marks::{Marked, Marks};
use super::matching_lines::MatchingLines;
use super::prefix::{Place, Role};
use super::rows::Rows;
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

/// What comes before the searcher's text.
#[derive(Clone, Copy, Debug, Default)]
pub struct Skipped {
    bytes: u64,
    lines: u64,
}

/// Where some lines begin in the searcher's text: the offset, and the number if lines are numbered.
type Position = (u64, Option<u64>);

/// Whether the printer's marks are those of the lines at hand.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Matches {
    Marked,
    Unknown,
}

/// Prints one file, or one part of it, which may come in several blocks. Once it is done, or its
/// mapping is cut, it stops the search with an error, since with `-v` the searcher would read on after
/// a `false`.
#[derive(Debug)]
pub struct Printer<'a> {
    search: &'a Search,
    output: &'a Output<'a>,
    pub name: &'a Path,
    /// In a binary file, whose lines are printed only as JSON.
    pub first_nul: Option<usize>,
    pub tally: Tally,
    pub marks: Marks,
    skipped: Skipped,
    /// The offset in the searcher's text of the last line that it numbered, and that number.
    numbered: (usize, u64),
    /// The offset in the file after the last line that was printed or counted.
    taken_to: Option<u64>,
    /// Once enough lines are selected, how many more are printed as their context.
    trailing: Option<usize>,
    enough: u64,
    needs_spans: bool,
    /// Whether selected lines are printed as they are, and only whether there are any is tallied.
    copies_lines: bool,
    messages: Option<Messages<'a>>,
    /// Where the text lies, if it can change. A line is then printed from a checked `copy`.
    mapping: Option<&'a Mapping>,
    copy: Vec<u8>,
}

impl<'a> Printer<'a> {
    pub fn new(search: &'a Search, output: &'a Output<'a>, name: &'a Path) -> Printer<'a> {
        let (options, matcher) = (&search.options, &search.matcher);
        let replaces = matcher.replaces() && options.format.prints_text();
        let needs_spans = options.needs_spans() || replaces;
        Printer {
            search,
            output,
            name,
            first_nul: None,
            tally: Tally::default(),
            marks: Marks::new(!matches!(options.format, Format::Matches | Format::Json)),
            skipped: Skipped::default(),
            numbered: (0, 1),
            taken_to: None,
            trailing: None,
            // Matches that cross lines are counted as they are found.
            enough: if matcher.crosses_lines() && !options.invert {
                u64::MAX
            } else {
                options.enough()
            },
            needs_spans,
            copies_lines: options.format == Format::Lines
                && options.max_count.is_none()
                && !needs_spans
                && !options.layout.has_prefix(),
            messages: (options.format == Format::Json).then(|| Messages::new(name)),
            mapping: None,
            copy: Vec::new(),
        }
    }

    /// How many bytes come before the searcher's text.
    pub fn offset(&self) -> u64 {
        self.skipped.bytes
    }

    /// Notes that the searcher's text begins this much further on.
    pub fn skip(&mut self, bytes: u64, lines: u64) {
        self.skipped.bytes += bytes;
        self.skipped.lines += lines;
        self.numbered = (0, 1);
    }

    /// Notes that the text is this mapping. Returns what [`Printer::start_again`] needs.
    pub fn watch(&mut self, mapping: &'a Mapping) -> Skipped {
        self.mapping = Some(mapping);
        self.skipped
    }

    /// Prepares to get the text once more, from elsewhere. What it has taken will be passed over.
    pub fn start_again(&mut self, origin: Skipped) {
        (self.mapping, self.skipped, self.tally.bytes) = (None, origin, 0);
    }

    pub fn is_done(&self) -> bool {
        self.trailing == Some(0)
    }

    /// Ends the file, whose search had this `result`.
    pub fn finish(self, result: io::Result<()>) -> io::Result<Tally> {
        if !self.is_done() {
            result?;
        }
        if let Some(messages) = self.messages.filter(Messages::has_lines) {
            self.output.row(|out| messages.end(self.tally, self.first_nul, out))?;
        }
        Ok(self.tally)
    }

    /// Counts the selected lines of the next block, without finding where each begins.
    pub fn count(&mut self, block: &[u8]) -> io::Result<()> {
        self.check()?;
        let matching = MatchingLines::new(&self.search.matcher, block);
        let selected = match self.search.options.invert {
            false => matching.take(self.enough.try_into().unwrap_or(usize::MAX)).count() as u64,
            true => line_ends(block) + u64::from(!block.ends_with(b"\n")) - matching.count() as u64,
        };
        self.check()?;
        self.tally.selected = self.enough.min(self.tally.selected + selected);
        self.skip(block.len() as u64, 0);
        self.taken_to = Some(self.skipped.bytes);
        self.trailing = (self.tally.selected == self.enough).then_some(0);
        self.go_on(0)
    }

    /// Searches and prints the next block of whole lines, without context.
    pub fn search(&mut self, block: &[u8]) -> io::Result<()> {
        self.check()?;
        let Search { matcher, options, .. } = self.search;
        let (mut lines, mut passed) = (MatchingLines::new(matcher, block), 0);
        while let Some(line) = lines.next() {
            let start = line.start(block);
            if options.invert {
                self.select_all(block, passed..start)?;
                passed = line.end;
                continue;
            }
            let is_marked = self.needs_spans && !matcher.replaces() && {
                self.marks.clear();
                lines.spans(&line, start, |span| self.marks.add(span))
            };
            let matches = if is_marked { Matches::Marked } else { Matches::Unknown };
            self.select(block, start..line.end, matches)?;
        }
        if options.invert {
            self.select_all(block, passed..block.len())?;
        }
        let lines = self.number(block, block.len()).map_or(0, |next| next - 1);
        self.skip(block.len() as u64, lines);
        self.tally.bytes += block.len() as u64;
        self.output.flush_if_stale()
    }

    /// Takes some lines of a whole text, whose matches the caller has put in [`Printer::marks`].
    pub fn take_marked(&mut self, text: &[u8], lines: Range<usize>, role: Role) -> io::Result<()> {
        let position = (lines.start as u64, self.number(text, lines.start));
        self.take(&text[lines], position, role, Matches::Marked)
    }

    #[inline]
    fn select(&mut self, block: &[u8], line: Range<usize>, matches: Matches) -> io::Result<()> {
        if !self.copies_lines {
            let position = (line.start as u64, self.number(block, line.start));
            return self.take(&block[line], position, Role::Selected, matches);
        }
        let mut checked = Ok(());
        self.output.row(|out| {
            let before = out.len();
            out.extend_from_slice(without_line_end(&block[line.clone()]));
            out.push(b'\n');
            checked = self.check().inspect_err(|_| out.truncate(before));
        })?;
        checked?;
        (self.tally.selected, self.taken_to) = (1, Some(self.skipped.bytes + line.end as u64));
        Ok(())
    }

    fn select_all(&mut self, block: &[u8], lines: Range<usize>) -> io::Result<()> {
        if self.copies_lines && !lines.is_empty() && memchr(b'\r', &block[lines.clone()]).is_none()
        {
            return self.select(block, lines, Matches::Unknown);
        }
        lines_in(block, lines).try_for_each(|line| self.select(block, line, Matches::Unknown))
    }

    /// The number within the block of the line that begins here, if lines are numbered.
    #[inline]
    fn number(&self, block: &[u8], start: usize) -> Option<u64> {
        let (offset, number) = self.numbered;
        self.search.options.layout.line_numbers.then(|| number + line_ends(&block[offset..start]))
    }

    /// Fails if what has been read may not be the file's.
    #[inline]
    fn check(&self) -> io::Result<()> {
        let is_intact = self.mapping.is_none_or(Mapping::is_intact);
        if is_intact { Ok(()) } else { Err(io::ErrorKind::UnexpectedEof.into()) }
    }

    /// Takes one line with its end, or the lines of a passage.
    #[inline]
    fn take(&mut self, lines: &[u8], at: Position, role: Role, matches: Matches) -> io::Result<()> {
        self.check()?;
        if self.mapping.is_none() {
            return self.show(lines, at, role, matches);
        }
        let mut copy = std::mem::take(&mut self.copy);
        lines.clone_into(&mut copy);
        let result = self.check().and_then(|()| self.show(&copy, at, role, matches));
        self.copy = copy;
        result
    }

    #[inline]
    fn show(
        &mut self,
        lines: &[u8],
        (offset, number): Position,
        mut role: Role,
        matches: Matches,
    ) -> io::Result<()> {
        let Search { options, matcher, .. } = self.search;
        self.numbered = (offset as usize, number.unwrap_or(1));
        let line = self.skipped.lines + self.numbered.1;
        let place = Place { line, column: None, offset: self.skipped.bytes + offset };
        if self.taken_to.is_some_and(|end| place.offset < end) {
            return Ok(());
        }
        let end = place.offset + lines.len() as u64;
        let last_end = self.taken_to.replace(end);
        let mut has_matches = (role == Role::Selected) != options.invert;
        if let Some(trailing) = &mut self.trailing {
            (*trailing, role) = (*trailing - 1, Role::Context);
            // The lines after -m pass through as they are.
            has_matches &= !options.passes_through();
        }
        let has_rows = options.format.prints_text() && self.messages.is_none();
        if let Some(nul) = self.first_nul.filter(|_| has_rows) {
            if role == Role::Selected {
                self.report_binary(nul);
            }
            return self.go_on(offset + lines.len() as u64);
        }
        if has_rows {
            self.separate(last_end, place.offset);
        }

        let crosses_lines = matcher.crosses_lines();
        let marked = match matches {
            Matches::Marked if has_matches => self.marks.finish(lines, lines.len()),
            Matches::Unknown if has_matches && self.needs_spans => {
                matcher.mark(lines, &mut self.marks)
            }
            _ => Marked { text: lines, spans: &[], is_replaced: false },
        };
        let format = match options.format {
            Format::Matches if !has_matches && options.passes_through() => Format::Lines,
            format => format,
        };
        let rows = Rows { search: self.search, output: self.output, name: self.name, role, format };
        match &mut self.messages {
            Some(json) => {
                self.output.row(|out| json.lines((lines, marked.spans), place, role, out))?;
            }
            None if !has_rows => {}
            None if crosses_lines => rows.print_lines(marked, place)?,
            None => rows.print_line(marked, place)?,
        }

        if role == Role::Selected {
            self.tally.matches += marked.spans.len() as u64;
            self.tally.selected += match crosses_lines && has_matches {
                true if options.format == Format::Counts => marked.spans.len() as u64,
                true => line_ends(without_line_end(lines)) + 1,
                false => 1,
            };
            if self.tally.selected >= self.enough {
                self.trailing = Some(options.context.map_or(0, |context| context.after));
                let is_limit = options.max_count == Some(self.enough) && !crosses_lines;
                self.tally.stopped_at = (is_limit && !options.passes_through()).then_some(end);
            }
        }
        self.go_on(offset + lines.len() as u64)
    }

    #[inline]
    fn go_on(&mut self, searched: u64) -> io::Result<()> {
        if !self.is_done() {
            return Ok(());
        }
        self.tally.bytes += searched;
        Err(io::ErrorKind::Other.into())
    }

    /// Prints what goes before the line at `start`: a heading, or the mark of a gap.
    #[inline]
    fn separate(&self, last_end: Option<u64>, start: u64) {
        let options = &self.search.options;
        match last_end {
            None if options.layout.file_names == FileNames::AsHeadings => {
                options.layout.name(self.name, b'\n', &mut self.output.buffer());
            }
            Some(end) if options.context.is_some() && end < start && !options.passes_through() => {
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
    fn matched(&mut self, _: &Searcher, line: &SinkMatch<'_>) -> io::Result<bool> {
        let Search { options, matcher, .. } = self.search;
        let is_selected = !options.passes_through()
            || matcher.find_line(line.bytes(), 0).is_some() != options.invert;
        let role = if is_selected { Role::Selected } else { Role::Context };
        let position = (line.absolute_byte_offset(), line.line_number());
        self.take(line.bytes(), position, role, Matches::Unknown).map(|()| true)
    }

    fn context(&mut self, _: &Searcher, line: &SinkContext<'_>) -> io::Result<bool> {
        let position = (line.absolute_byte_offset(), line.line_number());
        self.take(line.bytes(), position, Role::Context, Matches::Unknown).map(|()| true)
    }

    fn finish(&mut self, _: &Searcher, finish: &SinkFinish) -> io::Result<()> {
        self.tally.bytes += finish.byte_count();
        Ok(())
    }
}
