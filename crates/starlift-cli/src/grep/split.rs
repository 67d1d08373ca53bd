//! Counts the lines of a large file on several threads. The file is cut just after line ends, so
//! each line is in exactly one part, and a thread takes the next part when it has finished one.
//!
//! A part is mapped into memory, which is several times as fast as copying it out of the system's
//! cache. It is searched in place, but for blocks whose CRLF line ends would hide a match.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom};
use std::ops::Range;
use std::path::Path;
use std::sync::Mutex;

use grep_searcher::Searcher;
use memchr::{memchr, memchr_iter};
use memmap2::{Mmap, MmapOptions};

use super::line_ends::LfLineEnds;
use super::{Format, Search};

/// About a millisecond's search: long beside the cost of a cut, short beside the whole.
const PART_SIZE: u64 = 8 << 20;
/// A smaller file is done before threads would pay.
pub const LEAST_SIZE: u64 = PART_SIZE;
/// Small enough to stay in the processor's cache for a second pass.
const BLOCK_SIZE: usize = 128 << 10;
/// A mapping that begins and ends at multiples of this can use huge pages throughout.
const HUGE_PAGE: u64 = 2 << 20;

struct Parts {
    file: BufReader<File>,
    rest: Range<u64>,
}

impl Parts {
    fn next(&mut self) -> io::Result<Option<Range<u64>>> {
        if self.rest.is_empty() {
            return Ok(None);
        }
        let least_end = self.file.seek(SeekFrom::Start(self.rest.start + PART_SIZE))?;
        let end = self.rest.end.min(least_end + self.file.skip_until(b'\n')? as u64);
        Ok(Some(std::mem::replace(&mut self.rest.start, end)..end))
    }
}

impl Search {
    /// [`Search::count`] for this range of a file that needs no decoding.
    pub(super) fn count_in_parts(&self, path: &Path, range: Range<u64>) -> io::Result<u64> {
        let threads = range.end.div_ceil(PART_SIZE).min(self.options.threads as u64);
        let parts = Mutex::new(Parts { file: BufReader::new(File::open(path)?), rest: range });
        let parts = || parts.lock().expect("cutting does not panic");
        let work = || -> io::Result<u64> {
            let (file, mut searcher, mut total) = (File::open(path)?, self.searcher(), 0);
            loop {
                let Some(part) = parts().next()? else { return Ok(total) };
                total += self.count_part(&mut searcher, &file, part)?;
                if self.is_answered(total) {
                    parts().rest = 0..0;
                }
            }
        };
        std::thread::scope(|scope| {
            // If the system refuses a thread, the others do its share.
            let spawn = |_| std::thread::Builder::new().spawn_scoped(scope, work).ok();
            let helpers: Vec<_> = (1..threads).map_while(spawn).collect();
            let joined =
                helpers.into_iter().map(|helper| helper.join().expect("a search panicked"));
            [work()].into_iter().chain(joined).sum()
        })
    }

    fn is_answered(&self, count: u64) -> bool {
        count > 0 && self.options.format != Format::Counts
    }

    fn count_part(
        &self,
        searcher: &mut Searcher,
        mut file: &File,
        part: Range<u64>,
    ) -> io::Result<u64> {
        let mapped = if self.options.map_files { map(file, &part) } else { None };
        let Some((mapping, range)) = mapped else {
            file.seek(SeekFrom::Start(part.start))?;
            let text = BufReader::new(file.take(part.end - part.start));
            return self.count(searcher, LfLineEnds::new(text, false));
        };
        let (mut rest, mut total) = (&mapping[range], 0);
        while !rest.is_empty() && !self.is_answered(total) {
            let line_end = rest.get(BLOCK_SIZE..).and_then(|tail| memchr(b'\n', tail));
            let block;
            (block, rest) = rest.split_at(line_end.map_or(rest.len(), |end| BLOCK_SIZE + end + 1));
            total += match self.matcher.count_lines(block) {
                Some(count) if self.options.invert => line_count(block) - count,
                Some(count) => count,
                None => self.count(searcher, LfLineEnds::new(block, false))?,
            };
        }
        Ok(total)
    }
}

/// A mapping that holds the part, and where in it the part is. `None` if the system refuses, the
/// file has shrunk, or a long line has made the part so large that reading bounds memory better.
fn map(file: &File, part: &Range<u64>) -> Option<(Mmap, Range<usize>)> {
    let start = part.start - part.start % HUGE_PAGE;
    let end = part.end.next_multiple_of(HUGE_PAGE).min(file.metadata().ok()?.len());
    if end < part.end || end - start > 2 * PART_SIZE {
        return None;
    }
    #[expect(unsafe_code)]
    // SAFETY: this needs no other process to change the part while it is searched, which no program
    // can ensure. As in ripgrep, that is accepted and documented: appending is harmless, a rewrite
    // can make the count wrong, and a truncation at that moment ends the process with SIGBUS.
    let mapping = unsafe { MmapOptions::new().offset(start).len((end - start) as usize).map(file) };
    Some((mapping.ok()?, (part.start - start) as usize..(part.end - start) as usize))
}

fn line_count(block: &[u8]) -> u64 {
    memchr_iter(b'\n', block).count() as u64 + u64::from(!block.ends_with(b"\n"))
}
