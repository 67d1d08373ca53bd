//! Line ends. LF and CRLF always end a line, and a lone CR does in a file that has no LF at all.
//! [`LfLineEnds`] turns them into LF as text is read, for what knows that line end only.

use std::io::{self, BufRead, Read};

use memchr::memchr;

/// A line without its LF or CRLF.
#[inline]
pub fn without_line_end(line: &[u8]) -> &[u8] {
    match line {
        [text @ .., b'\r', b'\n'] | [text @ .., b'\n'] => text,
        _ => line,
    }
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

pub struct LfLineEnds<R> {
    source: R,
    /// What a CR without an LF becomes.
    lone_cr: u8,
}

impl<R: BufRead> LfLineEnds<R> {
    pub fn new(source: R, cr_ends_lines: bool) -> LfLineEnds<R> {
        LfLineEnds { source, lone_cr: if cr_ends_lines { b'\n' } else { b'\r' } }
    }
}

impl<R: BufRead> Read for LfLineEnds<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let end = self.source.read(buffer)?;
        let Some(mut from) = memchr(b'\r', &buffer[..end]) else { return Ok(end) };
        let mut to = from;
        // `from` is at a CR, and all before `to` is done.
        while from < end {
            from += 1;
            let crlf = if from < end {
                let crlf = buffer[from] == b'\n';
                from += usize::from(crlf);
                crlf
            } else {
                let crlf = self.source.fill_buf()?.starts_with(b"\n");
                self.source.consume(usize::from(crlf));
                crlf
            };
            buffer[to] = if crlf { b'\n' } else { self.lone_cr };
            let run = memchr(b'\r', &buffer[from..end]).unwrap_or(end - from);
            buffer.copy_within(from..from + run, to + 1);
            from += run;
            to += 1 + run;
        }
        Ok(to)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_short_text_is_converted_at_every_read_size() {
        for code in 0..3_usize.pow(7) {
            let text: String =
                (0..7).map(|at| ['a', '\r', '\n'][code / 3_usize.pow(at) % 3]).collect();
            for (size, cr_ends_lines) in (1..=8).flat_map(|size| [(size, false), (size, true)]) {
                let mut reader = LfLineEnds::new(text.as_bytes(), cr_ends_lines);
                let (mut buffer, mut read) = (vec![0; size], Vec::new());
                while let length @ 1.. = reader.read(&mut buffer).unwrap() {
                    read.extend_from_slice(&buffer[..length]);
                }
                let lone_cr = if cr_ends_lines { "\n" } else { "\r" };
                let expected = text.replace("\r\n", "\n").replace('\r', lone_cr);
                assert_eq!(read, expected.as_bytes(), "{text:?} by {size}");
            }
        }
    }
}
