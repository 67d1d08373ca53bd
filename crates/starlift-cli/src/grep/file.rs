//! The search of one input: open it, see from its start what kind of text it is, and choose the
//! cheapest way to put that text before the searcher. A small file is read in one piece, a large one
//! is mapped into memory, and the rest are read in blocks and decoded on the way.

use std::fs::File;
use std::io::{self, BufReader, Read, Seek, SeekFrom};
use std::path::Path;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Instant;

use anyhow::{Result, bail, ensure};
use encoding_rs_io::DecodeReaderBytesBuilder;
use grep_searcher::{BinaryDetection, Searcher};
use memchr::memchr;
use same_file::Handle;

use super::decompress::{self, Decompressed};
use super::line_ends::{CrAsLf, has_only_cr};
use super::print::{Printer, Tally};
use super::scan::Text;
use super::sniff::{self, Content};
use super::stdout::{Company, Output};
use super::{Binary, Search, split};
use crate::input;

/// Enough for most source files, and little to waste on one that turns out to be binary or large.
const FIRST_READ: usize = 64 << 10;
/// Some processors copy several times slower to an address just past the source's place in a page.
const PAGE_SIZE: usize = 4096;

/// How a file came to be searched.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    /// On the command line. The user wants this very file, and hears about any doubt.
    Named,
    /// Under a directory, while other threads search too. It is a regular file.
    Found,
}

/// What one thread reuses from file to file.
#[derive(Debug)]
pub struct Worker<'s> {
    search: &'s Search,
    searcher: Searcher,
    buffer: Vec<u8>,
    output: Output<'s>,
}

enum Source<'a> {
    /// A regular file, and the offset at which its text begins.
    File(&'a File, u64),
    Stream(&'a mut dyn Read),
}

/// One input, with the names that results and messages give it.
#[derive(Clone, Copy)]
struct Input<'a> {
    path: &'a Path,
    name: &'a Path,
    origin: Origin,
}

impl<'s> Worker<'s> {
    pub fn new(search: &'s Search, company: Company) -> Worker<'s> {
        let (searcher, output) = (search.searcher(), search.stdout.for_thread(company));
        Worker { search, searcher, buffer: vec![0; split::LEAST_SIZE as usize + PAGE_SIZE], output }
    }

    /// Searches a file, or standard input for a named `-`, and records the outcome.
    pub fn file(&mut self, path: &Path, origin: Origin) {
        let search = self.search;
        let started = search.options.stats.then(Instant::now);
        let is_stdin = origin == Origin::Named && input::is_stdin(path);
        let name = if is_stdin { Path::new(&search.options.label) } else { path };
        let input = Input { path, name, origin };
        let result = match search.options.lists_files {
            true if is_stdin || origin == Origin::Found => Ok(Some(Tally::ONE_LINE)),
            true => path.metadata().map(|_| Some(Tally::ONE_LINE)).map_err(Into::into),
            false if is_stdin => self.stdin(input),
            false => self.open(input),
        };
        if let Ok(Some(tally)) = &result {
            if !search.options.format.prints_text() {
                search.options.summarize(name, tally.selected, &mut self.output.buffer());
            }
            if tally.selected > 0 && !search.selected.load(Relaxed) {
                search.selected.store(true, Relaxed);
            }
            started.inspect(|started| search.stats.add(tally, started.elapsed()));
        }
        self.output.end_file(origin == Origin::Named || result.is_err());
        // The searcher does not tell errors of writing from errors of reading.
        if let Err(error) = result
            && !search.stdout.has_failed()
        {
            search.fail(error.context(format!("cannot search {}", input::name(path))));
        }
    }

    fn open(&mut self, input: Input<'_>) -> Result<Option<Tally>> {
        let mut file = File::open(input.path)?;
        let is_regular = input.origin == Origin::Found || file.metadata()?.is_file();
        if is_regular && input.origin == Origin::Named {
            self.refuse_output(&file)?;
        }
        match self.search.options.decompress.then(|| decompress::program_for(input.path)).flatten()
        {
            Some(program) => {
                self.read(Source::Stream(&mut Decompressed::start(program, file)?), input)
            }
            None if is_regular => self.read(Source::File(&file, 0), input),
            None => self.read(Source::Stream(&mut file), input),
        }
    }

    fn stdin(&mut self, input: Input<'_>) -> Result<Option<Tally>> {
        let handle = Handle::stdin().ok().filter(is_regular);
        let Some(mut file) = handle.as_ref().map(Handle::as_file) else {
            return self.read(Source::Stream(&mut io::stdin().lock()), input);
        };
        self.refuse_output(file)?;
        let start = file.stream_position()?;
        let tally = self.read(Source::File(file, start), input)?;
        // As in grep, -m leaves the rest of the file for the next command to read.
        let rest = tally.and_then(|tally| tally.stopped_at);
        file.seek(rest.map_or(SeekFrom::End(0), |offset| SeekFrom::Start(start + offset)))?;
        Ok(tally)
    }

    /// Searching the file that the results are appended to would never end.
    fn refuse_output(&self, file: &File) -> Result<()> {
        if self.search.options.format.prints_text()
            && let Some(stdout) = Handle::stdout().ok().filter(is_regular)
        {
            ensure!(stdout != Handle::from_file(file.try_clone()?)?, "it is also the output");
        }
        Ok(())
    }

    /// `None` if the input is skipped.
    fn read(&mut self, mut source: Source<'_>, input: Input<'_>) -> Result<Option<Tally>> {
        let Worker { search, searcher, buffer, output } = self;
        let output = &*output;
        let options = &search.options;
        let aligned = buffer.as_ptr().addr().wrapping_neg() % PAGE_SIZE;
        let buffer = &mut buffer[aligned..][..split::LEAST_SIZE as usize];
        let mut filled = match &mut source {
            Source::File(file, _) => fill(file, &mut buffer[..FIRST_READ])?,
            Source::Stream(stream) => sniff::read_head(stream, &mut buffer[..FIRST_READ])?,
        };
        let head = &buffer[..filled];
        let content = search.admit(sniff::content(head, options.encoding)?, head, input)?;
        let is_binary = content == Content::Binary;
        match options.binary {
            Binary::NeverMatches if is_binary => return Ok(Some(Tally::default())),
            Binary::ReportedIfNamed if is_binary && input.origin == Origin::Found => {
                return Ok(None);
            }
            _ => {}
        }
        let mark = sniff::mark_len(head);
        let mut is_whole = false;
        if let Source::File(file, start) = source {
            is_whole = filled < FIRST_READ;
            if !is_whole && file.metadata()?.len() < start + split::LEAST_SIZE {
                filled += fill(file, &mut buffer[filled..])?;
                is_whole = filled < buffer.len();
            }
        }
        let head = &buffer[mark..filled];
        let encoding = if let Content::Encoded(encoding) = content { Some(encoding) } else { None };

        // A stream's first bytes say too little: they may be a progress bar's.
        let mut cr_ends_lines = false;
        if let Source::File(mut file, start) = source
            && !is_binary
            && !search.matcher.sees_cr()
            && (encoding.is_some() || memchr(b'\n', head).is_none())
        {
            let rest = file.take(if is_whole { 0 } else { u64::MAX });
            cr_ends_lines = has_only_cr(BufReader::new(decode(head.chain(rest), encoding)))?;
            if !is_whole {
                file.seek(SeekFrom::Start(start + filled as u64))?;
            }
        }

        let mut printer = Printer::new(search, output, input.name);
        printer.skip(if encoding.is_none() { mark as u64 } else { 0 }, 0);
        printer.first_nul = is_binary.then(|| mark + memchr(0, head).unwrap_or(0));
        // In binary data a NUL ends a line, which keeps its lines short.
        let detection =
            if is_binary { BinaryDetection::convert(0) } else { BinaryDetection::none() };
        searcher.set_binary_detection(detection);
        if encoding.is_none() && !is_binary && !cr_ends_lines {
            if is_whole && head.len() <= options.line_limit {
                return Ok(Some(search.scan(searcher, Text::InMemory(head), printer)?));
            }
            if let (Source::File(file, start), Origin::Named) = (&source, input.origin)
                && let range = (start + mark as u64..file.metadata()?.len())
                && range.end >= range.start + split::LEAST_SIZE
            {
                if search.can_split(&range) {
                    return Ok(Some(search.scan_in_parts(file, range, &printer)?));
                }
                if let Some(mapping) = search.map(file, &range) {
                    let unread = &mut split::Part(file, range);
                    return Ok(Some(search.scan_mapped(searcher, (&mapping, unread), printer)?));
                }
            }
        }

        let mut text = match source {
            Source::File(file, _) => {
                decode(head.chain(BeforeRead(file, || output.flush_if_stale())), encoding)
            }
            // What has been found is printed before a wait for more input, as `tail -f` needs.
            Source::Stream(stream) => {
                decode(head.chain(BeforeRead(stream, || output.flush_if_free())), encoding)
            }
        };
        if cr_ends_lines {
            text = Box::new(CrAsLf(text));
        }
        let tally = search.scan(searcher, Text::Unread(&mut text), printer)?;
        // An offset into decoded text is no place in the file.
        Ok(Some(Tally { stopped_at: tally.stopped_at.filter(|_| encoding.is_none()), ..tally }))
    }
}

impl Search {
    /// What to treat a file of this kind as. Speaks up if its matches could silently be missed.
    fn admit(&self, content: Content, head: &[u8], input: Input<'_>) -> Result<Content> {
        Ok(match (content, self.options.binary, input.origin) {
            (Content::Binary | Content::UnmarkedUtf16(_), Binary::Text, _) => Content::Unmarked,
            (Content::UnmarkedUtf16(_), Binary::NeverMatches, _)
            | (Content::UnmarkedUtf16(_), _, Origin::Found) => Content::Binary,
            (Content::UnmarkedUtf16(label), _, Origin::Named) => bail!(
                "it looks like UTF-16 without a byte-order mark; pass --encoding {label}, or -a to \
                 search its bytes"
            ),
            (Content::Unmarked, binary, Origin::Named)
                if binary != Binary::Text && sniff::is_not_utf8(head) =>
            {
                self.warn(format_args!(
                    "{} is not valid UTF-8; name its encoding, as in --encoding windows-1252, or \
                     pass -a to search its bytes without this warning",
                    input::name(input.path)
                ));
                content
            }
            _ => content,
        })
    }
}

fn is_regular(handle: &Handle) -> bool {
    handle.as_file().metadata().is_ok_and(|metadata| metadata.is_file())
}

/// Reads until the buffer is full or the file ends, and returns how many bytes that was.
fn fill(mut file: &File, buffer: &mut [u8]) -> io::Result<usize> {
    let mut filled = 0;
    while filled < buffer.len()
        && let read @ 1.. = file.read(&mut buffer[filled..])?
    {
        filled += read;
    }
    Ok(filled)
}

fn decode<'a>(
    bytes: impl Read + 'a,
    encoding: Option<&'static encoding_rs::Encoding>,
) -> Box<dyn Read + 'a> {
    if encoding.is_none() {
        return Box::new(bytes);
    }
    Box::new(DecodeReaderBytesBuilder::new().encoding(encoding).bom_sniffing(false).build(bytes))
}

/// A reader that calls a function before each read.
struct BeforeRead<R, F>(R, F);

impl<R: Read, F: Fn() -> io::Result<()>> Read for BeforeRead<R, F> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        (self.1)()?;
        self.0.read(buffer)
    }
}
