//! Selects the lines of a UTF-8 text. ripgrep's searcher does that where there is a stream to buffer,
//! context to keep, a match across lines or JSON to print. Other text in memory needs none of its
//! bookkeeping, and goes to the printer in blocks.

use std::io::{self, BufRead, BufReader, Read};

use grep_printer::JSON;
use grep_searcher::{Searcher, SearcherBuilder, Sink};
use memchr::{memchr, memchr_iter};

use super::finder::Finder;
use super::line_ends::LfLineEnds;
use super::matching_lines::MatchingLines;
use super::print::{Printer, Tally};
use super::{Format, Search};

/// Small enough to stay in the processor's cache for a second pass, which counts its lines.
const BLOCK_SIZE: usize = 128 << 10;

/// Text with LF or CRLF line ends.
pub enum Text<'a> {
    InMemory(&'a [u8]),
    Unread(&'a mut dyn Read),
}

impl Search {
    pub(super) fn searcher(&self) -> Searcher {
        let options = &self.options;
        let context = options.context.unwrap_or_default();
        let is_json = options.format == Format::Json;
        SearcherBuilder::new()
            .invert_match(options.invert)
            .line_number(is_json || options.layout.line_numbers)
            .before_context(context.before)
            .after_context(context.after)
            .multi_line(self.matcher.crosses_lines())
            // Otherwise the printer keeps the count, as grep does it.
            .max_matches(options.max_count.filter(|_| is_json || self.matcher.crosses_lines()))
            .heap_limit(Some(options.line_limit))
            .bom_sniffing(false)
            .build()
    }

    /// Searches and prints.
    pub(super) fn scan(
        &self,
        searcher: &mut Searcher,
        text: Text<'_>,
        mut printer: Printer<'_>,
    ) -> io::Result<Tally> {
        if self.options.enough() == 0 {
            return Ok(Tally::default());
        }
        if self.options.format == Format::Json {
            if !self.matcher.crosses_lines() {
                return self.json(searcher, Finder::Converted(&self.matcher), text, &printer);
            }
            let whole = self.whole(text)?;
            let finder = Finder::Whole(&self.matcher, &whole);
            return self.json(searcher, finder, Text::InMemory(&whole), &printer);
        }
        match self.print(searcher, text, &mut printer) {
            Err(error) if !printer.is_done() => Err(error),
            _ => Ok(printer.tally),
        }
    }

    fn print(
        &self,
        searcher: &mut Searcher,
        text: Text<'_>,
        printer: &mut Printer<'_>,
    ) -> io::Result<()> {
        let raw = Finder::Raw(&self.matcher);
        match text {
            _ if self.matcher.crosses_lines() => {
                let whole = self.whole(text)?;
                let finder = Finder::Whole(&self.matcher, &whole);
                self.run_searcher(searcher, finder, Text::InMemory(&whole), printer)?;
            }
            Text::InMemory(text) if self.only_counts() => printer.tally = self.count(text),
            Text::InMemory(text) if self.options.context.is_none() => {
                blocks(text).try_for_each(|block| printer.search(block))?;
            }
            _ => self.run_searcher(searcher, raw, text, printer)?,
        }
        Ok(())
    }

    fn json(
        &self,
        searcher: &mut Searcher,
        finder: Finder<'_>,
        text: Text<'_>,
        printer: &Printer<'_>,
    ) -> io::Result<Tally> {
        let mut json = JSON::new(printer.output);
        let mut sink = json.sink_with_path(finder, printer.name);
        self.run_searcher(searcher, finder, text, &mut sink)?;
        let stats = sink.stats();
        let (selected, matches) = (stats.matched_lines(), stats.matches());
        Ok(Tally { selected, matches, bytes: stats.bytes_searched(), stopped_at: None })
    }

    fn only_counts(&self) -> bool {
        let options = &self.options;
        !options.format.prints_text() && !options.stats && options.max_count.is_none()
    }

    /// Quicker than the printer, which also finds where each matching line begins.
    fn count(&self, text: &[u8]) -> Tally {
        let (enough, mut selected) = (self.options.enough(), 0);
        for block in blocks(text) {
            let matching = MatchingLines::new(&self.matcher, block);
            selected += match self.options.invert {
                false => matching.take(enough.try_into().unwrap_or(usize::MAX)).count() as u64,
                true => {
                    line_ends(block) + u64::from(!block.ends_with(b"\n")) - matching.count() as u64
                }
            };
            if selected >= enough {
                break;
            }
        }
        Tally { selected, ..Tally::default() }
    }

    fn run_searcher(
        &self,
        searcher: &mut Searcher,
        finder: Finder<'_>,
        text: Text<'_>,
        sink: impl Sink<Error = io::Error>,
    ) -> io::Result<()> {
        let result = match (finder, text) {
            (Finder::Converted(_), text) => searcher.search_reader(finder, converted(text), sink),
            (_, Text::InMemory(text)) => searcher.search_slice(finder, text, sink),
            (_, Text::Unread(text)) => searcher.search_reader(finder, text, sink),
        };
        // The searcher's error for a full buffer has no kind of its own, and does not say what to do.
        result.map_err(|error| match error.to_string().starts_with("configured allocation limit") {
            true => self.too_long(),
            false => error,
        })
    }

    /// All of the text, with LF line ends, so that `\n` in a pattern matches any of them.
    fn whole(&self, text: Text<'_>) -> io::Result<Vec<u8>> {
        let (mut whole, limit) = (Vec::new(), self.options.line_limit);
        converted(text).take((limit as u64).saturating_add(1)).read_to_end(&mut whole)?;
        if whole.len() > limit { Err(self.too_long()) } else { Ok(whole) }
    }
}

fn converted(text: Text<'_>) -> impl Read {
    let text: Box<dyn BufRead> = match text {
        Text::InMemory(text) => Box::new(text),
        Text::Unread(text) => Box::new(BufReader::new(text)),
    };
    LfLineEnds::new(text, false)
}

/// The text in pieces of whole lines.
fn blocks(mut rest: &[u8]) -> impl Iterator<Item = &[u8]> {
    std::iter::from_fn(move || {
        let line_end = rest.get(BLOCK_SIZE..).and_then(|tail| memchr(b'\n', tail));
        let length = line_end.map_or(rest.len(), |end| BLOCK_SIZE + end + 1);
        rest.split_off(..length).filter(|block| !block.is_empty())
    })
}

pub fn line_ends(text: &[u8]) -> u64 {
    memchr_iter(b'\n', text).count() as u64
}
