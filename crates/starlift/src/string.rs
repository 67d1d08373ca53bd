//! The `str` half of the API: the files of `api/`, compiled for text that is known to be UTF-8.

use std::fmt::Debug;

macro_rules! half {
    (module) => {
        "starlift"
    };
    (as_text) => {
        "as_str()"
    };
    (buffer_type) => {
        "String"
    };
    (non_ascii) => {
        r#""é""#
    };
    (buffer) => {
        "String"
    };
    ($text:literal) => {
        stringify!($text)
    };
}

#[path = "api/mod.rs"]
#[allow(clippy::duplicate_mod, reason = "compiled once for each type of text")]
pub(crate) mod api;

type Text = str;
type Buffer = String;

/// Patterns may match only valid UTF-8, and no match splits a character.
const UTF8: bool = true;
/// What a match's `Debug` output calls its text.
const TEXT_FIELD: &str = "string";

#[inline]
fn raw(text: &str) -> &[u8] {
    text.as_bytes()
}

#[inline]
fn append(buffer: &mut String, text: &str) {
    buffer.push_str(text);
}

fn quoted(text: &str) -> impl Debug {
    text
}

impl<'h> api::Match<'h> {
    /// The text that matched.
    #[doc = example!(re = r"\d+";
        "assert_eq!(re.find(" ["room 101"] ").unwrap().as_str(), " ["101"] ");",
    )]
    #[inline]
    pub fn as_str(&self) -> &'h str {
        (*self).into()
    }
}
