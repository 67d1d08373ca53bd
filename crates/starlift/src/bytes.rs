//! The same API for `&[u8]`: text that need not be UTF-8.
//!
//! Patterns are still strings, and Unicode mode is still on: `.` is one encoded character, and
//! does not match a stray byte. Under `(?-u)`, `.` and negated classes match single bytes and
//! `\xFF` is the byte 255. An empty match may fall inside a character.
//!
//! ```
//! use starlift::bytes::Regex;
//!
//! let record = Regex::new(r"(?s-u)\xCA\xFE(?<body>.{2})")?;
//! let caps = record.captures(b"\x00\xCA\xFE\xFF\n").unwrap();
//! assert_eq!(&caps["body"], b"\xFF\n");
//! # Ok::<(), starlift::Error>(())
//! ```

use std::borrow::Cow;
use std::fmt::{self, Debug};

macro_rules! half {
    (module) => {
        "starlift::bytes"
    };
    (as_text) => {
        "as_bytes()"
    };
    (buffer_type) => {
        "Vec<u8>"
    };
    (non_ascii) => {
        r#""é".as_bytes()"#
    };
    (buffer) => {
        "Vec"
    };
    ($text:literal) => {
        concat!("b", stringify!($text))
    };
}

#[path = "api/mod.rs"]
#[allow(clippy::duplicate_mod, reason = "compiled once for each type of text")]
mod api;

#[doc(inline)]
pub use crate::__bytes_regex as regex;
pub use api::*;

type Text = [u8];
type Buffer = Vec<u8>;

/// Patterns may match any bytes.
const UTF8: bool = false;
/// What a match's `Debug` output calls its text.
const TEXT_FIELD: &str = "bytes";

#[inline]
fn raw(text: &[u8]) -> &[u8] {
    text
}

#[inline]
fn append(buffer: &mut Vec<u8>, text: &[u8]) {
    buffer.extend_from_slice(text);
}

/// Shows bytes as a string literal, with the escapes that `regex` chooses.
fn quoted(text: &[u8]) -> impl Debug {
    fmt::from_fn(move |f| {
        f.write_str("\"")?;
        for chunk in text.utf8_chunks() {
            for c in chunk.valid().chars() {
                let control = matches!(c, '\x01'..='\x19' | '\x7f') && !"\t\n\r".contains(c);
                if control {
                    write!(f, "\\x{:02x}", u32::from(c))?;
                } else {
                    write!(f, "{}", c.escape_debug())?;
                }
            }
            chunk.invalid().iter().try_for_each(|byte| write!(f, "\\x{byte:02x}"))?;
        }
        f.write_str("\"")
    })
}

impl<'h> Match<'h> {
    /// The bytes that matched.
    #[doc = example!(re = r"\d+";
        "assert_eq!(re.find(" ["room 101"] ").unwrap().as_bytes(), " ["101"] ");",
    )]
    #[inline]
    pub fn as_bytes(&self) -> &'h [u8] {
        (*self).into()
    }
}

api::template_replacer!([const N: usize] [u8; N], [const N: usize] &[u8; N]);
