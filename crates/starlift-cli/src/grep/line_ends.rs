//! Line ends. LF and CRLF always end a line, and a lone CR does in a file that has no LF at all.

use std::io::{self, BufRead, Read};
use std::ops::Range;

use memchr::{memchr, memchr_iter};

/// A line without its LF or CRLF.
#[inline]
pub fn without_line_end(line: &[u8]) -> &[u8] {
    match line {
        [text @ .., b'\r', b'\n'] | [text @ .., b'\n'] => text,
        _ => line,
    }
}

pub fn line_ends(text: &[u8]) -> u64 {
    memchr_iter(b'\n', text).count() as u64
}

/// Each line of `text[lines]`, with its end.
pub fn lines_in(text: &[u8], mut lines: Range<usize>) -> impl Iterator<Item = Range<usize>> {
    std::iter::from_fn(move || {
        let rest = text.get(lines.clone()).filter(|rest| !rest.is_empty())?;
        let end = lines.start + memchr(b'\n', rest).map_or(rest.len(), |to| to + 1);
        Some(std::mem::replace(&mut lines.start, end)..end)
    })
}

/// Whether lines end in CR alone, as in some spreadsheets' exports. Reads up to the first LF.
pub fn has_only_cr(mut text: impl BufRead) -> io::Result<bool> {
    let mut has_cr = false;
    loop {
        let block = text.fill_buf()?;
        if block.is_empty() || memchr(b'\n', block).is_some() {
            return Ok(has_cr && block.is_empty());
        }
        has_cr |= memchr(b'\r', block).is_some();
        let length = block.len();
        text.consume(length);
    }
}

/// Reads a text whose lines end in CR alone as one with LF.
pub struct CrAsLf<R>(pub R);

impl<R: Read> Read for CrAsLf<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let read = self.0.read(buffer)?;
        for byte in &mut buffer[..read] {
            *byte = if *byte == b'\r' { b'\n' } else { *byte };
        }
        Ok(read)
    }
}
