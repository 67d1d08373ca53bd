//! Finds a long run of branches that are plain strings, so that the parser can take it in one step.

use super::{Lexer, Span};
use crate::config::{Flag, Flags};

/// With fewer strings, the passes that look at each branch are quick and find better filters.
const FEWEST_STRINGS: usize = 64;

impl Lexer<'_> {
    /// At the start of a branch: takes the plain branches from here on, if there are many, up to the
    /// bar or parenthesis after the last. Single characters alone are left to become a class.
    pub fn list(&mut self) -> Option<(Span, Flags)> {
        let (bytes, start) = (self.pattern.as_bytes(), self.at);
        // Each string takes a byte and a bar at least. And a scan that has failed is not repeated
        // from each of its later branches, which could only fail again.
        let is_hopeless = bytes.len() - start < 2 * FEWEST_STRINGS || start < self.no_list_before;
        // A list is folded later, by a host's tables if there are any.
        let folds_otherwise =
            self.flags.has(Flag::OwnTables) && self.flags.has(Flag::CaseInsensitive);
        if is_hopeless || folds_otherwise || self.flags.has(Flag::Verbose) || self.quoting {
            return None;
        }
        // `end` is the end of the last branch that was plain throughout, and `chars` counts the
        // characters of the current one. In `ab|cd|e+`, the scan stops at `+` with `end` after
        // `cd`.
        let (mut at, mut end, mut count, mut chars, mut has_long) = (start, start, 0, 0, false);
        loop {
            match bytes.get(at) {
                next @ (None | Some(b'|' | b')')) if chars > 0 => {
                    (end, count, has_long, chars) = (at, count + 1, has_long || chars > 1, 0);
                    if next != Some(&b'|') {
                        break;
                    }
                }
                Some(b'\\') if bytes.get(at + 1).copied().is_some_and(escapes_to_itself) => {
                    (at, chars) = (at + 1, chars + 1);
                }
                None | Some(b'\\' | b'.' | b'+' | b'*' | b'?' | b'(' | b')' | b'|') => break,
                Some(b'[' | b'{' | b'^' | b'$') => break,
                // A continuation byte of UTF-8 begins no character.
                Some(byte) => chars += usize::from(byte & 0xc0 != 0x80),
            }
            at += 1;
        }
        if count < FEWEST_STRINGS || !has_long {
            self.no_list_before = at;
            return None;
        }
        self.at = end;
        Some((self.since(start), self.flags))
    }
}

fn escapes_to_itself(byte: u8) -> bool {
    byte == b' ' || byte.is_ascii_punctuation() && !matches!(byte, b'<' | b'>')
}
