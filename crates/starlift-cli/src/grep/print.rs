//! Runs the searcher over clean text, into the printer that the format calls for.

use std::io::{self, Read, Write};
use std::path::Path;

use grep_printer::{ColorSpecs, JSON, StandardBuilder};
use grep_searcher::{Searcher, Sink, SinkContext, SinkFinish, SinkMatch};
use termcolor::{Ansi, NoColor, WriteColor};

use super::stdout::FileOutput;
use super::{Format, Search};

impl Search {
    /// Searches and prints, and returns whether a line was selected.
    pub(super) fn print_selected(
        &self,
        searcher: &mut Searcher,
        text: impl Read,
        name: &Path,
        output: &FileOutput<'_>,
    ) -> io::Result<bool> {
        match self.options.format {
            Format::Counts | Format::Names | Format::Quiet => {
                self.print_count(self.count(searcher, text)?, name, output)
            }
            Format::Json => {
                let mut printer = JSON::new(output);
                let mut sink = printer.sink_with_path(&self.matcher, name);
                searcher.search_reader(&self.matcher, text, &mut sink)?;
                Ok(sink.has_match())
            }
            Format::Lines | Format::Matches if self.options.color => {
                self.print_lines(searcher, text, name, Ansi::new(output))
            }
            Format::Lines | Format::Matches => {
                self.print_lines(searcher, text, name, NoColor::new(output))
            }
        }
    }

    /// The number of selected lines. Unless the format prints it, the search stops at the first.
    pub(super) fn count(&self, searcher: &mut Searcher, text: impl Read) -> io::Result<u64> {
        let mut tally = Tally { count: 0, go_on: self.options.format == Format::Counts };
        searcher.search_reader(&self.matcher, text, &mut tally)?;
        Ok(tally.count)
    }

    /// Prints what the format makes of a file's count, and returns whether a line was selected.
    pub(super) fn print_count(
        &self,
        count: u64,
        name: &Path,
        mut output: &FileOutput<'_>,
    ) -> io::Result<bool> {
        match self.options.format {
            Format::Counts if self.options.file_names => {
                self.print_name(name, output)?;
                writeln!(output, ":{count}")?;
            }
            Format::Counts => writeln!(output, "{count}")?,
            Format::Names if count > 0 => {
                self.print_name(name, output)?;
                writeln!(output)?;
            }
            _ => {}
        }
        Ok(count > 0)
    }

    fn print_name(&self, name: &Path, mut output: impl Write) -> io::Result<()> {
        let name = name.as_os_str().as_encoded_bytes();
        if !self.options.color {
            return output.write_all(name);
        }
        let mut output = Ansi::new(output);
        output.set_color(ColorSpecs::default_with_color().path())?;
        output.write_all(name)?;
        output.reset()
    }

    fn print_lines(
        &self,
        searcher: &mut Searcher,
        text: impl Read,
        name: &Path,
        output: impl WriteColor,
    ) -> io::Result<bool> {
        let mut builder = StandardBuilder::new();
        builder.path(self.options.file_names).only_matching(self.options.format == Format::Matches);
        if self.options.color {
            builder.color_specs(ColorSpecs::default_with_color());
        }
        let mut printer = builder.build(output);
        let printer = printer.sink_with_path(&self.matcher, name);
        let mut sink = LikeGrep { printer, search: self, selected: false, binary: false };
        searcher.search_reader(&self.matcher, text, &mut sink)?;
        Ok(sink.selected)
    }
}

struct Tally {
    count: u64,
    go_on: bool,
}

impl Sink for Tally {
    type Error = io::Error;

    fn matched(&mut self, _: &Searcher, _: &SinkMatch<'_>) -> io::Result<bool> {
        self.count += 1;
        Ok(self.go_on)
    }
}

/// Keeps from the printer what it would handle unlike grep: with `-o`, a line with no text to show,
/// which it would print whole; and context in a binary file, at which it would stop short of a match.
struct LikeGrep<'s, P> {
    printer: P,
    search: &'s Search,
    selected: bool,
    binary: bool,
}

impl<P: Sink<Error = io::Error>> Sink for LikeGrep<'_, P> {
    type Error = io::Error;

    fn matched(&mut self, searcher: &Searcher, line: &SinkMatch<'_>) -> io::Result<bool> {
        self.selected = true;
        let Search { matcher, options, .. } = self.search;
        if options.format == Format::Matches && matcher.spans(line.bytes()).next().is_none() {
            return Ok(true);
        }
        self.printer.matched(searcher, line)
    }

    fn context(&mut self, searcher: &Searcher, line: &SinkContext<'_>) -> io::Result<bool> {
        Ok(self.binary || self.printer.context(searcher, line)?)
    }

    fn context_break(&mut self, searcher: &Searcher) -> io::Result<bool> {
        Ok(self.binary || self.printer.context_break(searcher)?)
    }

    fn binary_data(&mut self, searcher: &Searcher, offset: u64) -> io::Result<bool> {
        self.binary = true;
        self.printer.binary_data(searcher, offset)
    }

    fn begin(&mut self, searcher: &Searcher) -> io::Result<bool> {
        self.printer.begin(searcher)
    }

    fn finish(&mut self, searcher: &Searcher, finish: &SinkFinish) -> io::Result<()> {
        self.printer.finish(searcher, finish)
    }
}
