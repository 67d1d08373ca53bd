//! The patterns of flex, in our syntax.

use std::collections::HashMap;

use super::action::after_literal;

/// Definitions that use each other can double a pattern with each line.
const MAX_PATTERN_LEN: usize = 4096;

/// The pieces of a pattern: quoted texts, classes, braces, escapes and single characters.
fn pieces(mut rest: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let after = match rest.chars().next()? {
            '"' => after_literal(&rest[1..], false).unwrap_or_default(),
            '[' => after_class(rest),
            '{' if rest[1..].starts_with(|c: char| c.is_alphanumeric() || c == '_') => {
                rest.split_once('}').map_or("", |(_, after)| after)
            }
            _ => character(rest).1,
        };
        let piece = &rest[..rest.len() - after.len()];
        rest = after;
        Some(piece)
    })
}

fn after_class(class: &str) -> &str {
    let inside = class[1..].strip_prefix('^').unwrap_or(&class[1..]);
    let mut rest = inside.strip_prefix(']').unwrap_or(inside);
    while !rest.is_empty() && !rest.starts_with(']') {
        rest = after_posix_class(rest).unwrap_or_else(|| character(rest).1);
    }
    rest.strip_prefix(']').unwrap_or(rest)
}

fn after_posix_class(text: &str) -> Option<&str> {
    text.strip_prefix("[:")?
        .trim_start_matches(|c: char| c.is_ascii_lowercase() || c == '^')
        .strip_prefix(":]")
}

/// The pattern with which `line` begins, which a blank ends, and the rest.
pub(super) fn split_pattern(line: &str) -> (&str, &str) {
    line.split_at(pieces(line).take_while(|piece| !piece.trim().is_empty()).map(str::len).sum())
}

/// The first character of `text`, which may be escaped as in C, and the rest.
fn character(text: &str) -> (char, &str) {
    let mut chars = text.chars();
    let first = chars.next().unwrap_or_default();
    let (escape, Some(second)) = (chars.as_str(), chars.next().filter(|_| first == '\\')) else {
        return (first, &text[text.ceil_char_boundary(1)..]);
    };
    let (radix, most, digits) =
        if second == 'x' { (16, 2, chars.as_str()) } else { (8, 3, escape) };
    let (digits, rest) =
        digits.split_at(digits.chars().take(most).take_while(|c| c.is_digit(radix)).count());
    match (u8::from_str_radix(digits, radix), "abtnvfr".find(second)) {
        (Ok(code), _) => (code.into(), rest),
        (_, Some(place)) => ((b'\x07' + place as u8).into(), chars.as_str()),
        _ => (second, chars.as_str()),
    }
}

/// `c` so that it stands for itself, given the characters that would not.
fn literal(c: char, special: &str) -> String {
    match c {
        '\n' | '\r' | '\t' => c.escape_default().to_string(),
        _ if c.is_ascii_control() => format!(r"\x{:02X}", u32::from(c)),
        _ if special.contains(c) => format!(r"\{c}"),
        _ => c.into(),
    }
}

/// `[ \t]*` as `[ \t]+`, since flex allows a rule that can match nothing and a lexer here does not.
pub(super) fn not_empty(pattern: &str) -> String {
    match pieces(pattern).collect::<Vec<_>>()[..] {
        [repeated, "*"] => format!("{repeated}+"),
        _ => pattern.to_owned(),
    }
}

/// A pattern of flex in our syntax.
pub(super) fn translate(
    pattern: &str,
    definitions: &HashMap<&str, &str>,
    depth: usize,
) -> Option<String> {
    let plain = |c| if c == ' ' { "[ ]".into() } else { literal(c, r"\.+*?()|[]{}^$#") };
    // The difference and the union of two classes.
    if pattern.contains("]{-}[") || pattern.contains("]{+}[") || depth > 20 {
        return None;
    }
    let (mut out, mut close) = (String::new(), "");
    let mut pieces = pieces(pattern).peekable();
    while let Some(piece) = pieces.next() {
        let is_repeated = pieces.peek().is_some_and(|next| {
            next.starts_with(['*', '+', '?'])
                || next.starts_with('{') && next[1..].starts_with(|c: char| c.is_ascii_digit())
        });
        let inside = piece.get(1..piece.len() - 1).unwrap_or_default();
        match piece.chars().next()? {
            '"' => {
                let rests = std::iter::successors(Some(inside), |rest| Some(character(rest).1));
                let chars =
                    rests.take_while(|rest| !rest.is_empty()).map(|rest| plain(character(rest).0));
                out += &grouped(chars.collect(), is_repeated && !character(inside).1.is_empty());
            }
            '{' if !inside.starts_with(|c: char| c.is_ascii_digit()) => {
                let definition = definitions.get(inside)?;
                let parts = || self::pieces(definition);
                let is_one = parts().count() == 1 && !definition.starts_with(['"', '{']);
                let is_loose = is_repeated && !is_one || parts().any(|part| part == "|");
                out += &grouped(translate(definition, definitions, depth + 1)?, is_loose);
            }
            '[' => out += &class(inside),
            '^' if out.is_empty() => out += "(?m:^)",
            '$' if pieces.peek().is_none() => out += r"(?=\n)",
            '/' if close.is_empty() => {
                (out, close) = (grouped(out, pattern.contains('|')) + "(?=", ")")
            }
            '\\' | '^' | '$' | ']' | '}' | '#' => out += &plain(character(piece).0),
            _ => out += piece,
        }
        if out.len() > MAX_PATTERN_LEN {
            return None;
        }
    }
    Some(out + close).filter(|out| !out.is_empty())
}

fn grouped(pattern: String, is_needed: bool) -> String {
    if is_needed { format!("(?:{pattern})") } else { pattern }
}

/// Here `[`, `&&`, `~~` and `--` mean something in a class too.
fn class(mut inside: &str) -> String {
    let mut out = "[".to_owned();
    while !inside.is_empty() {
        let (c, rest) = character(inside);
        let is_operator =
            inside.starts_with('-') && !out.ends_with('-') || inside.starts_with('^') && out == "[";
        let rest = after_posix_class(inside).unwrap_or(rest);
        match is_operator || after_posix_class(inside).is_some() {
            true => out += &inside[..inside.len() - rest.len()],
            false => out += &literal(c, r"\[]^-&~"),
        }
        inside = rest;
    }
    out + "]"
}
