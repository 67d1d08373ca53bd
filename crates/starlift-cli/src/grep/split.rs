//! Large files. They are mapped into memory, which is several times as fast as copying them out of
//! the system's cache, and searched on several threads.
//!
//! The file is cut just after line ends, so each line is in exactly one part, and a thread takes the
//! next part when it has finished one. Parts take turns, in the file's order, to learn the number of
//! their first line and to write their results.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::ops::Range;
use std::path::Path;
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::line_ends::line_ends;
use super::mapping::Mapping;
use super::print::{Printer, Tally};
use super::scan::Text;
use super::stdout::Company;
use super::turns::Turns;
use super::{FileNames, Format, Search};

/// A smaller file is read sooner than it is mapped.
pub const LEAST_SIZE: u64 = 1 << 20;
/// About a millisecond's search: long beside the cost of a cut, short beside the whole.
const PART_SIZE: u64 = 8 << 20;

/// Reads a range of a file that other threads read too.
pub struct Part<'f>(pub &'f File, pub Range<u64>);

impl Read for Part<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let Part(file, rest) = self;
        let length = (rest.end - rest.start).min(buffer.len() as u64) as usize;
        let read = cfg_select! {
            windows => { std::os::windows::fs::FileExt::seek_read(*file, &mut buffer[..length], rest.start)? }
            _ => { std::os::unix::fs::FileExt::read_at(*file, &mut buffer[..length], rest.start)? }
        };
        rest.start += read as u64;
        Ok(read)
    }
}

/// What the threads that search one file share.
struct Job<'a> {
    file: &'a File,
    name: &'a Path,
    /// The offset in the file from which the printed offsets count.
    origin: u64,
    /// What no thread has taken yet.
    rest: Mutex<Range<u64>>,
    numbering: Turns,
    /// How many lines the parts that have had their turn hold.
    lines: AtomicU64,
}

impl Search {
    /// Whether threads would pay, and no part's output depends on what was selected before it.
    pub(super) fn can_split(&self, range: &Range<u64>) -> bool {
        let options = &self.options;
        options.threads > 1
            && range.end - range.start > PART_SIZE
            && options.context.is_none()
            && options.max_count.is_none()
            && options.format != Format::Json
            && options.layout.file_names != FileNames::AsHeadings
            && options.layout.between_files.is_empty()
            && !self.matcher.crosses_lines()
    }

    /// [`Search::scan`] for this range of a file that needs no decoding.
    pub(super) fn scan_in_parts(
        &self,
        file: &File,
        range: Range<u64>,
        printer: &Printer<'_>,
    ) -> io::Result<Tally> {
        let threads =
            (range.end - range.start).div_ceil(PART_SIZE).min(self.options.threads as u64);
        let job = Job {
            file,
            name: printer.name,
            origin: range.start - printer.offset(),
            rest: Mutex::new(range),
            numbering: Turns::default(),
            lines: AtomicU64::new(0),
        };
        let work = || {
            let total = self.take_parts(&job);
            // There is an answer, an error, or nothing left.
            *job.rest.lock().expect("cutting does not panic") = 0..0;
            total
        };
        std::thread::scope(|scope| {
            // If the system refuses a thread, the others do its share.
            let spawn = |_| std::thread::Builder::new().spawn_scoped(scope, work).ok();
            let helpers: Vec<_> = (1..threads).map_while(spawn).collect();
            let joined =
                helpers.into_iter().map(|helper| helper.join().expect("a search panicked"));
            [work()].into_iter().chain(joined).try_fold(Tally::default(), |a, b| Ok(a + b?))
        })
    }

    fn take_parts(&self, job: &Job<'_>) -> io::Result<Tally> {
        let (mut searcher, output) =
            (self.searcher(), self.stdout.for_thread(Company::AmongOthers));
        let mut total = Tally::default();
        while total.selected < self.options.enough() && !self.stdout.has_failed() {
            let mut rest = job.rest.lock().expect("cutting does not panic");
            if rest.is_empty() {
                break;
            }
            let least_end = rest.end.min(rest.start + PART_SIZE);
            let line = BufReader::new(Part(job.file, least_end..rest.end)).skip_until(b'\n')?;
            let part = rest.start..least_end + line as u64;
            rest.start = part.end;
            if self.options.format.prints_text() {
                output.reserve_turn();
            }
            let ticket = self.options.layout.line_numbers.then(|| job.numbering.take());
            drop(rest);

            let mapped = self.map(job.file, &part);
            let mut printer = Printer::new(self, &output, job.name);
            printer.skip(part.start - job.origin, 0);
            if let Some(ticket) = ticket {
                let lines = (mapped.as_ref().and_then(|text| text.attempt(|| line_ends(text))))
                    .map_or_else(|| count_line_ends(Part(job.file, part.clone())), Ok);
                job.numbering.wait(&ticket);
                printer.skip(0, job.lines.fetch_add(*lines.as_ref().unwrap_or(&0), Relaxed));
                job.numbering.pass(ticket);
                lines?;
            }
            let mut unread = Part(job.file, part);
            let tally = match &mapped {
                Some(mapping) => self.scan_mapped(&mut searcher, (mapping, &mut unread), printer),
                None => self.scan(&mut searcher, Text::Unread(&mut unread), printer),
            };
            total = total + tally?;
            output.end_file(true);
        }
        Ok(total)
    }

    /// `None` if the user or the system refuses, or the file has shrunk.
    pub(super) fn map(&self, file: &File, range: &Range<u64>) -> Option<Mapping> {
        // For a whole text there is no use, since nothing could be printed before all of it is checked.
        let is_wanted = self.options.map_files && !self.matcher.crosses_lines();
        is_wanted.then(|| Mapping::new(file, range))?
    }
}

fn count_line_ends(mut text: impl Read) -> io::Result<u64> {
    let (mut buffer, mut count) = (vec![0; 64 << 10], 0);
    while let read @ 1.. = text.read(&mut buffer)? {
        count += line_ends(&buffer[..read]);
    }
    Ok(count)
}
