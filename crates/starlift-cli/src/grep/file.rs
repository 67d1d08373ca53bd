//! The search of one input: open it, see from its start what kind of text it is, and hand the
//! searcher that text as UTF-8 with LF line ends.

use std::fs::File;
use std::io::{self, BufReader, Cursor, Read};
use std::path::Path;
use std::sync::atomic::Ordering::Relaxed;

use anyhow::{Result, anyhow, bail, ensure};
use encoding_rs_io::DecodeReaderBytesBuilder;
use grep_searcher::{BinaryDetection, Searcher};

use super::line_ends::LfLineEnds;
use super::sniff::{self, Content};
use super::stdout::FileOutput;
use super::{Format, Search, split};
use crate::{input, status};

/// How a file came to be searched.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    /// On the command line. The user wants this very file, and hears about any doubt.
    Named,
    /// Under a directory, while other threads search too.
    Found,
}

impl Search {
    /// Searches a file, or standard input for `-`, and records the outcome.
    pub(super) fn file(&self, searcher: &mut Searcher, path: &Path, origin: Origin) {
        let output = self.stdout.for_file();
        let result = self.try_file(searcher, path, origin, &output);
        match (output.finish(), result) {
            (Err(error), _) => drop(self.write_error.set(error)),
            (Ok(()), Ok(selected)) => drop(self.selected.fetch_or(selected, Relaxed)),
            (Ok(()), Err(error)) => {
                self.fail(
                    self.explain(error).context(format!("cannot search {}", input::name(path))),
                );
            }
        }
    }

    /// Whether a line was selected.
    fn try_file(
        &self,
        searcher: &mut Searcher,
        path: &Path,
        origin: Origin,
        output: &FileOutput<'_>,
    ) -> Result<bool> {
        let options = &self.options;
        let file = if input::is_stdin(path) { None } else { Some(File::open(path)?) };
        let metadata = file.as_ref().map(File::metadata).transpose()?;
        let size = metadata.filter(|metadata| metadata.is_file()).map(|metadata| metadata.len());
        if origin == Origin::Named && size.is_some() && options.format.prints_text() {
            ensure!(!is_stdout(path), "it is also the output");
        }
        let mut source: Box<dyn Read> = match &file {
            Some(file) => Box::new(file),
            None => Box::new(io::stdin().lock()),
        };
        let head = sniff::read_head(&mut source)?;
        let content = sniff::content(&head, options.encoding)?;
        if !options.binary_as_text && !self.admits(content, path, origin)? {
            return Ok(false);
        }
        // A stream's first bytes say too little: they may be a progress bar's.
        let cr_ends_lines =
            size.is_some() && content != Content::Binary && sniff::has_only_cr(&head);
        let mark = sniff::mark_len(&head) as u64;
        let name = if file.is_some() { path } else { Path::new("(standard input)") };

        if let Some(size) = size.filter(|&size| size >= split::LEAST_SIZE)
            && origin == Origin::Named
            && !options.format.prints_text()
            && !cr_ends_lines
            && matches!(content, Content::Utf8 | Content::NotUtf8)
        {
            let count = self.count_in_parts(path, mark..size)?;
            return Ok(self.print_count(count, name, output)?);
        }

        let mut head = Cursor::new(head);
        head.set_position(mark);
        if origin == Origin::Named {
            source = Box::new(FlushBeforeRead { source, output });
        }
        source = Box::new(head.chain(source));
        if let Content::Encoded(encoding) = content {
            let mut decoder = DecodeReaderBytesBuilder::new();
            source = Box::new(decoder.encoding(Some(encoding)).bom_sniffing(false).build(source));
        }
        // In binary data a NUL ends a line, which keeps its lines short.
        searcher.set_binary_detection(match content {
            Content::Binary if !options.binary_as_text => BinaryDetection::convert(0),
            _ => BinaryDetection::none(),
        });
        let text = LfLineEnds::new(BufReader::new(source), cr_ends_lines);
        Ok(self.print_selected(searcher, text, name, output)?)
    }

    /// Whether to search a file of this kind. Speaks up if its matches could silently be missed.
    fn admits(&self, content: Content, path: &Path, origin: Origin) -> Result<bool> {
        match (content, origin) {
            (Content::Binary | Content::UnmarkedUtf16(_), Origin::Found) => return Ok(false),
            (Content::UnmarkedUtf16(label), Origin::Named) => bail!(
                "it looks like UTF-16 without a byte-order mark; pass --encoding {label}, or -a to \
                 search its bytes"
            ),
            (Content::NotUtf8, Origin::Named) if self.options.format != Format::Quiet => {
                status::warn(format_args!(
                    "{} is not valid UTF-8; name its encoding, as in --encoding windows-1252, or \
                     pass -a to search its bytes without this warning",
                    input::name(path)
                ));
            }
            _ => {}
        }
        Ok(true)
    }

    /// The searcher's error for a full buffer has no kind of its own, and does not say what to do.
    fn explain(&self, error: anyhow::Error) -> anyhow::Error {
        if !error.to_string().starts_with("configured allocation limit") {
            return error;
        }
        let limit = self.options.line_limit;
        anyhow!("a line, with its context, is longer than {limit} bytes; raise --line-limit")
    }
}

/// Searching the file that the results are appended to would never end.
fn is_stdout(path: &Path) -> bool {
    let stdout = same_file::Handle::stdout().ok();
    stdout.is_some() && stdout == same_file::Handle::from_path(path).ok()
}

/// Prints what has been found before waiting for more input, as `tail -f` needs, at the cost of at
/// most one write for each read.
struct FlushBeforeRead<'a, 's, R> {
    source: R,
    output: &'a FileOutput<'s>,
}

impl<R: Read> Read for FlushBeforeRead<'_, '_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        io::Write::flush(&mut self.output)?;
        self.source.read(buffer)
    }
}
