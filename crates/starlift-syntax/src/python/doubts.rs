//! What the Python dialect takes, but `re` may refuse or warn of. These tests err on the side of doubt,
//! which only costs the time that `re` takes to compile the pattern.

use crate::ast::NodeKind;
use crate::lexer::{Atom, Counts};

/// The letters of the groups such as `(?im)` that open `pattern`, and the rest of it.
pub fn leading_flags(mut pattern: &str) -> (String, &str) {
    let mut flags = String::new();
    while let Some((letters, rest)) = pattern.strip_prefix("(?").map(split_flags)
        && let Some(rest) = rest.strip_prefix(')').filter(|_| !letters.is_empty())
    {
        flags += letters;
        pattern = rest;
    }
    (flags, pattern)
}

fn split_flags(text: &str) -> (&str, &str) {
    text.split_at(text.find(|c| !"aimsux".contains(c)).unwrap_or(text.len()))
}

/// Flags out of place or at odds, `(?<name>`, and escapes that not every pattern or release has.
pub(super) fn in_text(pattern: &str, is_str: bool) -> bool {
    let (flags, rest) = leading_flags(pattern);
    let is_usual_opener = |after: &str| {
        let (letters, rest) = split_flags(after);
        match rest.as_bytes() {
            [b':', ..] => !letters.contains(['a', 'u']),
            [b'=' | b'!' | b'>' | b'#' | b'P', ..] | [b'<', b'=' | b'!', ..] => letters.is_empty(),
            _ => false,
        }
    };
    let is_odd = |at: usize, byte: u8| match (byte, rest.as_bytes().get(at + 1)) {
        (b'(', Some(b'?')) => !is_usual_opener(&rest[at + 2..]),
        (b'\\', None | Some(b'z')) => true,
        (b'\\', Some(b'u' | b'U')) => !is_str,
        _ => false,
    };
    flags.contains('u') && (flags.contains('a') || !is_str)
        || rest.bytes().enumerate().any(|(at, byte)| is_odd(at, byte))
}

/// A name must be an identifier.
pub(super) fn in_name(name: &str) -> bool {
    !name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
}

/// `re` warns of what may one day be nested classes and set operators.
pub(super) fn in_class(text: &str) -> bool {
    let is_operator = |pair: &[u8]| pair[0] == pair[1] && b"-&~|".contains(&pair[0]);
    text.starts_with("[[") || text.as_bytes().windows(2).any(is_operator)
}

/// An assertion cannot be repeated, and counts have a limit.
pub(super) fn in_repeat(counts: Counts, repeated: NodeKind) -> bool {
    matches!(repeated, NodeKind::Atom(Atom::Assertion(_)))
        || counts.max.unwrap_or(counts.min) > u32::from(u16::MAX)
}
