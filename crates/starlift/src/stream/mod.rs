//! Searching text that arrives in pieces.
//!
//! A [`Stream`] takes chunks, cut anywhere, and reports the matches that `find_iter` would find in
//! their concatenation. Each match is reported as soon as no further text can change it.
//!
//! Look-around and atomic groups must have a bound on how far they look. [`LimitError`] says so if not.
//!
//! ```
//! let re = starlift::Regex::new(r"\b\d+\b")?;
//! let mut spans = Vec::new();
//!
//! let mut stream = re.stream(1024);
//! stream.feed(b"12 3", |m| spans.push(m.range()))?;
//! assert_eq!(spans, [0..2]); // The 3 may yet go on.
//! stream.feed(b"45 6", |m| spans.push(m.range()))?;
//! stream.finish(|m| spans.push(m.range()))?;
//! assert_eq!(spans, [0..2, 3..6, 7..8]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod kept;
mod lookout;
mod matched;
mod read;
mod scanner;
mod setup;
#[cfg(test)]
mod tests;

use std::fmt;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use self::kept::Kept;
use self::lookout::Lookout;
pub use self::matched::StreamMatch;
pub use self::read::ReadMatches;
use self::scanner::{RecentText, Scanner};
pub(crate) use self::setup::StreamSetup;

/// A join copies as many bytes of a chunk as are kept already, and this many more. The first join
/// mostly settles the matches that cross into the chunk.
const FIRST_JOIN: usize = 64;
/// Copying this much takes less time than starting another search, so such a rest is joined too.
const SHORT_REST: usize = 2048;
/// While the search is put off, the buffer may hold this many times the text that is needed. Its
/// contents then have to be moved only once in several chunks.
const PILED_UP: usize = 8;

/// A search in progress over a text that comes in chunks, from
/// [`Regex::stream`](crate::Regex::stream) or [`RegexSet::stream`](crate::RegexSet::stream).
///
/// Between chunks it keeps the text in which a match may still start, never more than its limit, and
/// before that what assertions and look-behind need. Cloning it forks the search.
///
/// ```
/// // The two halves of a gap buffer, with the gap inside a character.
/// let (before, after) = "un café noir".as_bytes().split_at(7);
/// let mut words = Vec::new();
/// let mut keep = |m: starlift::stream::StreamMatch| words.push(m.as_bytes().to_vec());
///
/// let mut stream = starlift::Regex::new(r"\w+")?.stream(1024);
/// stream.feed(before, &mut keep)?;
/// stream.feed(after, &mut keep)?;
/// stream.finish(&mut keep)?;
/// assert_eq!(words[1], "café".as_bytes());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Stream {
    scanner: Scanner,
    lookout: Lookout,
    /// Whether the scanner has yet to see the end of the text, which lacks a landmark.
    is_put_off: bool,
    is_asked: Asked,
    kept: Kept,
    /// The length of the text so far.
    len: u64,
    limit: usize,
    failure: Option<LimitError>,
}

/// Whether [`Stream::decided`] has been called. From then on no search is put off, since each answer
/// would read the kept text again.
#[derive(Default)]
struct Asked(AtomicBool);

impl Clone for Asked {
    fn clone(&self) -> Asked {
        Asked(self.0.load(Relaxed).into())
    }
}

impl Stream {
    pub(crate) fn new(setup: &std::sync::Arc<StreamSetup>, limit: usize) -> Stream {
        let obstacle = setup.obstacle();
        Stream {
            scanner: Scanner::new(setup),
            lookout: Lookout::default(),
            is_put_off: false,
            is_asked: Asked::default(),
            kept: Kept::default(),
            len: 0,
            limit,
            failure: obstacle.map(|_| LimitError { start: 0, limit, obstacle }),
        }
    }

    /// Appends `chunk` to the text, and calls `found` with each match that this decides, in order.
    ///
    /// # Errors
    ///
    /// If more than the stream's limit would have to be kept for the next call. The matches before
    /// that text have all been reported. The stream then stays failed. For a pattern that no stream can
    /// search for, the first call fails.
    ///
    /// ```
    /// let mut stream = starlift::Regex::new(r"OK\r\n")?.stream(16);
    /// let mut replies = 0;
    /// stream.feed(b"OK\r", |_| replies += 1)?;
    /// stream.feed(b"\n", |_| replies += 1)?;
    /// assert_eq!(replies, 1);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn feed(
        &mut self,
        chunk: &[u8],
        mut found: impl FnMut(StreamMatch<'_>),
    ) -> Result<(), LimitError> {
        self.failure.clone().map_or(Ok(()), Err)?;
        if chunk.is_empty() || self.puts_off(chunk) {
            return Ok(());
        }
        let whole = RecentText { text: chunk, offset: self.len };
        let mut joined = 0;
        // A search needs its text in one piece, but copying every chunk would be slow. So the chunk
        // is joined to the kept text only until the open attempt, with its context, lies within the
        // chunk. The rest is then searched in place, and just its undecided end is copied. With
        // `\d+`, a kept `12` and a long chunk `34 and…`, one short join settles `1234`. Each join
        // doubles the kept text, so a long match takes few of them.
        while joined < chunk.len() {
            if self.scanner.open() >= whole.offset + self.scanner.context() as u64 {
                self.scanner.advance(whole, &mut found);
                self.len = whole.offset + chunk.len() as u64;
                let needed = self.needed()?;
                self.kept.slide(chunk, needed, needed);
                self.kept.wipe();
                return Ok(());
            }
            let (rest, wanted) = (&chunk[joined..], self.kept.text().len() + FIRST_JOIN);
            let more = if rest.len() <= wanted + SHORT_REST { rest } else { &rest[..wanted] };
            self.kept.append(more);
            self.len += more.len() as u64;
            joined += more.len();
            self.scanner.advance(RecentText::ending_at(self.kept.text(), self.len), &mut found);
        }
        let needed = self.needed()?;
        self.kept.keep_last(needed);
        self.kept.wipe();
        Ok(())
    }

    /// Skips the text that the landmarks rule out. If one is missing, there is no match to report, and
    /// finding out just which attempts are open can wait. Then it takes `chunk` in, and returns true.
    #[inline]
    fn puts_off(&mut self, chunk: &[u8]) -> bool {
        let (scanner, len) = (&mut self.scanner, self.len + chunk.len() as u64);
        let text = (self.kept.text(), self.len, chunk);
        let clearance = self.lookout.scan(scanner.landmarks(), scanner.open(), text);
        scanner.skip(clearance.earliest);
        let (undecided, context) = (len - scanner.open(), scanner.context());
        self.is_put_off =
            clearance.is_empty && undecided <= self.limit as u64 && !*self.is_asked.0.get_mut();
        if self.is_put_off {
            let room = (undecided as usize).saturating_mul(PILED_UP).min(self.limit);
            self.kept.slide(chunk, undecided as usize + context, room.saturating_add(context));
            self.len = len;
        }
        self.is_put_off
    }

    /// Ends the text, and calls `found` with the matches that were waiting to see what follows.
    ///
    /// # Errors
    ///
    /// If an earlier [`feed`](Self::feed) failed.
    ///
    /// ```
    /// let mut stream = starlift::Regex::new(r"end$")?.stream(16);
    /// let mut start = None;
    /// stream.feed(b"the end", |m| start = Some(m.start()))?;
    /// assert_eq!(start, None);
    /// stream.finish(|m| start = Some(m.start()))?;
    /// assert_eq!(start, Some(4));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn finish(self, mut found: impl FnMut(StreamMatch<'_>)) -> Result<(), LimitError> {
        self.failure.map_or(Ok(()), Err)?;
        if !self.is_put_off {
            self.scanner.finish(RecentText::ending_at(self.kept.text(), self.len), &mut found);
        }
        Ok(())
    }

    /// The offset before which everything is decided: no match still to come starts earlier.
    ///
    /// A filter that rewrites matches can pass on the text before this offset.
    ///
    /// ```
    /// let mut stream = starlift::Regex::new("secret")?.stream(16);
    /// stream.feed(b"my sec", |_| {})?;
    /// assert_eq!(stream.decided(), 3);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn decided(&self) -> u64 {
        self.is_asked.0.store(true, Relaxed);
        self.first_open()
    }

    fn first_open(&self) -> u64 {
        match self.is_put_off {
            true => self.scanner.first_open(RecentText::ending_at(self.kept.text(), self.len)),
            false => self.scanner.open(),
        }
    }

    /// How many of the last bytes must be kept. Past the limit, this fails the stream.
    #[inline]
    fn needed(&mut self) -> Result<usize, LimitError> {
        let start = self.scanner.open();
        let undecided = usize::try_from(self.len - start).ok().filter(|&len| len <= self.limit);
        let context = self.scanner.context();
        undecided.map(|len| len + context).ok_or_else(|| {
            self.kept.keep_last(0);
            self.kept.wipe();
            self.kept = Kept::default();
            self.failure.insert(LimitError { start, limit: self.limit, obstacle: None }).clone()
        })
    }
}

impl fmt::Debug for Stream {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Stream")
            .field("len", &self.len)
            .field("decided", &self.first_open())
            .field("limit", &self.limit)
            .finish_non_exhaustive()
    }
}

/// A match stayed undecided for more text than the stream may keep, or the pattern cannot be searched
/// within any limit.
///
/// ```
/// let mut stream = starlift::Regex::new("<[^>]*>")?.stream(8);
/// let error = stream.feed(b"a <tag that never ends", |_| {}).unwrap_err();
/// assert_eq!((error.start(), error.limit()), (2, 8));
/// # Ok::<(), starlift::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LimitError {
    start: u64,
    limit: usize,
    obstacle: Option<&'static str>,
}

impl LimitError {
    /// The offset at which the undecided match would start.
    pub fn start(&self) -> u64 {
        self.start
    }

    /// The stream's limit, in bytes.
    pub fn limit(&self) -> usize {
        self.limit
    }
}

impl fmt::Display for LimitError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(obstacle) = self.obstacle {
            return write!(
                f,
                "a stream cannot search for {obstacle}; rewrite the pattern, or search the whole text"
            );
        }
        write!(
            f,
            "a possible match at offset {} is still undecided after the stream's limit of {} bytes; \
             raise the limit, or bound the pattern's repeats",
            self.start, self.limit
        )
    }
}

impl std::error::Error for LimitError {}
