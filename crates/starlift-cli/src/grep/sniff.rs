//! Tells from an input's first bytes what kind of text it is. Only a byte-order mark or
//! `--encoding` changes how it is decoded; a guess leads to no more than a message.

use std::io::{self, Read};

use encoding_rs::UTF_8;

use crate::input::{self, Encoding};

/// How much of an input decides its kind.
const HEAD_SIZE: usize = 8192;
const LONGEST_MARK: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Content {
    Utf8,
    /// Text that has to be decoded.
    Encoded(&'static encoding_rs::Encoding),
    /// Text that is taken to be UTF-8.
    Unmarked,
    /// Probably UTF-16, with this label.
    UnmarkedUtf16(&'static str),
    /// It has a NUL byte.
    Binary,
}

/// Reads the start of a stream, and waits only until a byte-order mark would be whole. Returns
/// its length.
pub fn read_head(source: &mut dyn Read, buffer: &mut [u8]) -> io::Result<usize> {
    let mut filled = 0;
    while filled < LONGEST_MARK && !buffer[..filled].contains(&b'\n') {
        match source.read(&mut buffer[filled..])? {
            0 => break,
            read => filled += read,
        }
    }
    Ok(filled)
}

/// The length of the byte-order mark, or 0.
pub fn mark_len(head: &[u8]) -> usize {
    encoding_rs::Encoding::for_bom(head).map_or(0, |(_, length)| length)
}

pub fn content(head: &[u8], flag: Encoding) -> io::Result<Content> {
    let head = &head[..head.len().min(HEAD_SIZE)];
    input::refuse_utf32(head)?;
    let marked = encoding_rs::Encoding::for_bom(head).map(|(encoding, _)| encoding);
    let has_nul = memchr::memchr(0, head).is_some();
    Ok(match marked.or(flag.named()) {
        Some(encoding) if has_nul && encoding.is_ascii_compatible() => Content::Binary,
        Some(encoding) if encoding == UTF_8 => Content::Utf8,
        Some(encoding) => Content::Encoded(encoding),
        None if has_nul && is_utf16(head, u16::from_le_bytes) => Content::UnmarkedUtf16("utf-16le"),
        None if has_nul && is_utf16(head, u16::from_be_bytes) => Content::UnmarkedUtf16("utf-16be"),
        None if has_nul => Content::Binary,
        None => Content::Unmarked,
    })
}

/// Whether an unmarked text is probably in a legacy code page.
pub fn is_not_utf8(head: &[u8]) -> bool {
    // The head may end inside a character.
    str::from_utf8(&head[..head.len().min(HEAD_SIZE)]).is_err_and(|e| e.error_len().is_some())
}

/// Text in most scripts has some ASCII, if only spaces, and no control characters but white space.
fn is_utf16(head: &[u8], unit: fn([u8; 2]) -> u16) -> bool {
    let units = head.as_chunks().0.iter().map(|&pair| unit(pair));
    units.clone().all(|unit| matches!(unit, 9..=13 | 0x20..))
        && units.clone().filter(|&unit| unit < 0x80).count() >= (units.len() / 10).max(3)
}
