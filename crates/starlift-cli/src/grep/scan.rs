//! Selects the lines of a UTF-8 text. ripgrep's searcher does that where there is a stream to buffer
//! or context to keep. Other text in memory needs none of its bookkeeping, and goes to the printer in
//! blocks. A pattern that crosses lines is left to `across`.

use std::borrow::Cow;
use std::io::{self, Read};

use grep_searcher::{Searcher, SearcherBuilder};
use memchr::memchr;

use super::finder::Finder;
use super::mapping::Mapping;
use super::print::{Printer, Tally};
use super::{Search, across};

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
        // With --passthru it hands over every line, and the printer tells which are selected.
        let selects = !options.passes_through();
        let context = options.context.filter(|_| selects).unwrap_or_default();
        SearcherBuilder::new()
            .invert_match(options.invert && selects)
            .line_number(options.layout.line_numbers)
            .before_context(context.before)
            .after_context(context.after)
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
        let result = self.print(searcher, text, &mut printer);
        printer.finish(result)
    }

    /// The same in a mapping. If its file is cut, the search goes on in `unread`, which reads the same
    /// range from its start.
    pub(super) fn scan_mapped<'a>(
        &self,
        searcher: &mut Searcher,
        (mapping, unread): (&'a Mapping, &mut dyn Read),
        mut printer: Printer<'a>,
    ) -> io::Result<Tally> {
        let origin = printer.watch(mapping);
        match mapping.attempt(|| self.print(searcher, Text::InMemory(mapping), &mut printer)) {
            Some(result) => printer.finish(result),
            None if printer.is_done() => printer.finish(Ok(())),
            None => {
                printer.start_again(origin);
                self.scan(searcher, Text::Unread(unread), printer)
            }
        }
    }

    fn print(
        &self,
        searcher: &mut Searcher,
        text: Text<'_>,
        printer: &mut Printer<'_>,
    ) -> io::Result<()> {
        let options = &self.options;
        let finder =
            if options.passes_through() { Finder::Every } else { Finder::Matching(&self.matcher) };
        let result = match text {
            _ if options.enough() == 0 => Ok(()),
            _ if self.matcher.crosses_lines() => across::search(self, &self.whole(text)?, printer),
            Text::InMemory(text) if options.only_counts() => {
                blocks(text).try_for_each(|block| printer.count(block))
            }
            Text::InMemory(text) if options.context.is_none() => {
                blocks(text).try_for_each(|block| printer.search(block))
            }
            Text::InMemory(text) => searcher.search_slice(finder, text, printer),
            Text::Unread(text) => searcher.search_reader(finder, text, printer),
        };
        // The searcher's error for a full buffer has no kind of its own, and does not say what to do.
        result.map_err(|error| match error.to_string().starts_with("configured allocation limit") {
            true => self.too_long(),
            false => error,
        })
    }

    fn whole<'t>(&self, text: Text<'t>) -> io::Result<Cow<'t, [u8]>> {
        let limit = self.options.line_limit;
        let whole: Cow<'_, [u8]> = match text {
            Text::InMemory(text) => text.into(),
            Text::Unread(text) => {
                let mut whole = Vec::new();
                text.take((limit as u64).saturating_add(1)).read_to_end(&mut whole)?;
                whole.into()
            }
        };
        if whole.len() > limit { Err(self.too_long()) } else { Ok(whole) }
    }
}

/// The text in pieces of whole lines.
fn blocks(mut rest: &[u8]) -> impl Iterator<Item = &[u8]> {
    std::iter::from_fn(move || {
        let line_end = rest.get(BLOCK_SIZE..).and_then(|tail| memchr(b'\n', tail));
        let length = line_end.map_or(rest.len(), |end| BLOCK_SIZE + end + 1);
        rest.split_off(..length).filter(|block| !block.is_empty())
    })
}
