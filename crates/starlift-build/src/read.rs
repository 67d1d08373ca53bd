//! Reads a pattern file. A byte-order mark names its encoding, and without one it must be UTF-8:
//! nothing is guessed. Every user's build compiles this, so it leaves out a library of code pages.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use starlift_codegen::MAX_FILE_LEN;

pub(crate) fn text(path: &Path) -> io::Result<String> {
    let mut bytes = Vec::new();
    File::open(path)?.take(MAX_FILE_LEN + 1).read_to_end(&mut bytes)?;
    if bytes.len() as u64 > MAX_FILE_LEN {
        return Err(io::Error::other(format!(
            "it is larger than the limit of {MAX_FILE_LEN} bytes"
        )));
    }
    // Malformed input becomes NUL, which is refused as well: it is the sign of UTF-16 without a
    // mark, and of UTF-32.
    let text = match bytes[..] {
        [0xff, 0xfe, ..] => utf16(&bytes, u16::from_le_bytes),
        [0xfe, 0xff, ..] => utf16(&bytes, u16::from_be_bytes),
        _ => (bytes.utf8_chunks())
            .flat_map(|chunk| [chunk.valid(), if chunk.invalid().is_empty() { "" } else { "\0" }])
            .collect(),
    };
    let Some((before, _)) = text.split_once('\0') else { return Ok(text) };
    let line = before.replace("\r\n", "\n").split(['\n', '\r']).count();
    Err(io::Error::other(format!(
        "line {line} is neither UTF-8 text nor UTF-16 with a byte-order mark; save the file as UTF-8"
    )))
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> String {
    let (pairs, odd) = bytes.as_chunks();
    let units = pairs.iter().copied().map(unit).chain(odd.iter().map(|_| 0));
    char::decode_utf16(units).map(|c| c.unwrap_or('\0')).collect()
}
