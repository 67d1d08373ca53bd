//! A stream that pulls its chunks from a reader.

use std::collections::VecDeque;
use std::io::{self, ErrorKind, Read};
use std::iter::FusedIterator;

use super::{Stream, StreamMatch};

/// Large enough that the work at each cut does not show, and small enough to stay in cache.
const CHUNK: usize = 64 << 10;

impl Stream {
    /// Feeds the stream from `reader` until that ends, and iterates over the matches.
    ///
    /// It reads only when it has no match left to give, so it suits sockets and pipes. There is no
    /// need to buffer the reader.
    ///
    /// ```
    /// let log: &[u8] = b"ok\nerror 17\nok\nerror 4";
    /// let mut lines = Vec::new();
    /// for m in starlift::Regex::new(r"error \d+")?.stream(1024).read_from(log) {
    ///     lines.push(String::from_utf8(m?.as_bytes().to_vec())?);
    /// }
    /// assert_eq!(lines, ["error 17", "error 4"]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn read_from<R: Read>(self, reader: R) -> ReadMatches<R> {
        ReadMatches { stream: Some(self), reader, chunk: vec![0; CHUNK], ready: VecDeque::new() }
    }
}

/// The matches in what a reader yields, from [`Stream::read_from`].
///
/// An error of the reader is passed on, and the next call reads again, so nothing is lost to a
/// timeout. A [`LimitError`](super::LimitError) comes inside an error of the kind
/// [`InvalidData`](ErrorKind::InvalidData), after the matches before it, and ends the iteration.
///
/// ```
/// let endless = std::io::repeat(b'a');
/// let mut matches = starlift::Regex::new("a+")?.stream(1024).read_from(endless);
/// assert_eq!(matches.next().unwrap().unwrap_err().kind(), std::io::ErrorKind::InvalidData);
/// assert!(matches.next().is_none());
/// # Ok::<(), starlift::Error>(())
/// ```
pub struct ReadMatches<R> {
    /// `None` once it has finished or failed.
    stream: Option<Stream>,
    reader: R,
    chunk: Vec<u8>,
    ready: VecDeque<io::Result<StreamMatch<'static>>>,
}

impl<R: Read> Iterator for ReadMatches<R> {
    type Item = io::Result<StreamMatch<'static>>;

    fn next(&mut self) -> Option<Self::Item> {
        while self.ready.is_empty() {
            let stream = self.stream.as_mut()?;
            let keep = |m: StreamMatch<'_>| self.ready.push_back(Ok(m.into_owned()));
            let result = match self.reader.read(&mut self.chunk) {
                Ok(0) => self.stream.take()?.finish(keep),
                Ok(len) => stream.feed(&self.chunk[..len], keep),
                Err(error) if error.kind() == ErrorKind::Interrupted => continue,
                Err(error) => return Some(Err(error)),
            };
            if let Err(error) = result {
                self.stream = None;
                self.ready.push_back(Err(io::Error::new(ErrorKind::InvalidData, error)));
            }
        }
        self.ready.pop_front()
    }
}

impl<R: Read> FusedIterator for ReadMatches<R> {}

impl<R> std::fmt::Debug for ReadMatches<R> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("ReadMatches").field("stream", &self.stream).finish_non_exhaustive()
    }
}
