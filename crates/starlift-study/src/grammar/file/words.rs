//! The words of a grammar file, and the blanks and comments between them.

use super::{Gap, Spelled, Word, at};
use crate::Error;

/// Longest first, where one begins another.
const ARROWS: [&str; 7] = ["::=", ":=", ":", "-->", "->", "→", "⟶"];
const EMPTY: [&str; 4] = ["ε", "ϵ", "ɛ", "λ"];
/// With those that a word processor puts in their place.
const QUOTES: [(char, char); 4] = [('"', '"'), ('\'', '\''), ('“', '”'), ('‘', '’')];
/// Signs that never join their neighbours, as `<` and `=` do.
const LONERS: &str = "()[]{}|;,#";

/// A place in a file whose lines end in LF.
#[derive(Clone, Copy, Debug)]
pub(super) struct Cursor<'t> {
    pub rest: &'t str,
    pub line: usize,
    /// The bytes of its line before it.
    pub column: usize,
    pub is_yacc: bool,
    /// Whether rules read `name = symbols .`, as in the EBNF of Wirth and of ISO.
    pub is_wirth: bool,
}

impl<'t> Cursor<'t> {
    /// Moves on until just `rest` is left.
    pub fn leave(&mut self, rest: &'t str) {
        let passed = &self.rest[..self.rest.len() - rest.len()];
        self.line += passed.matches('\n').count();
        self.column =
            passed.rfind('\n').map_or(self.column + passed.len(), |end| passed.len() - end - 1);
        self.rest = rest;
    }

    /// Passes `text`, if that comes next.
    pub fn eat(&mut self, text: &str) -> bool {
        self.rest.strip_prefix(text).map(|rest| self.leave(rest)).is_some()
    }

    /// Passes the rest of the line, and returns it.
    pub fn take_line(&mut self) -> &'t str {
        let (line, rest) = self.rest.split_at(self.rest.find('\n').unwrap_or(self.rest.len()));
        self.leave(rest);
        line
    }

    /// Passes blanks and comments. `in_rule`, a `#` or `//` that has nothing after it is a sign.
    pub fn gap(&mut self, in_rule: bool) -> Result<Gap, Error> {
        let start = *self;
        loop {
            // Files that were joined have a byte-order mark on a later line too.
            self.leave(
                self.rest.trim_start_matches(|c: char| c.is_whitespace() || c == '\u{feff}'),
            );
            if let Some(comment) = self.rest.strip_prefix("/*") {
                let unclosed = || at(self.line, "the comment has no closing `*/`");
                self.leave(comment.split_once("*/").ok_or_else(unclosed)?.1);
            } else if let Some(comment) = self.rest.strip_prefix("(*").filter(|_| self.is_wirth) {
                let unclosed = || at(self.line, "the comment has no closing `*)`");
                self.leave(comment.split_once("*)").ok_or_else(unclosed)?.1);
            } else if self.is_wirth && self.eat(",") {
                continue;
            } else if self.rest.starts_with('#') || self.rest.starts_with("//") {
                let mut after = *self;
                let is_bare = ["#", "//"].contains(&after.take_line().trim_end());
                if is_bare && in_rule && !self.is_yacc && self.line == start.line {
                    break;
                }
                *self = after;
            } else {
                break;
            }
        }
        Ok(match self.line > start.line {
            true => Gap::LineEnd,
            false if self.rest.len() < start.rest.len() => Gap::Blank,
            false => Gap::None,
        })
    }

    pub fn arrow(&mut self) -> Option<&'static str> {
        ARROWS.into_iter().chain(self.is_wirth.then_some("=")).find(|arrow| self.eat(arrow))
    }

    /// A name such as `E'`, `noun-phrase` or `<if statement>`, without its brackets.
    pub fn name(&mut self) -> Option<&'t str> {
        let text = self.rest;
        if let Some(inside) = text.strip_prefix('<').filter(|inside| inside.starts_with(is_letter))
        {
            let rest = inside.trim_start_matches(|c| is_letter(c) || " -'".contains(c));
            self.leave(rest.strip_prefix('>')?);
            return Some(&inside[..inside.len() - rest.len()]);
        }
        let is_letter = |c| is_letter(c) || self.is_yacc && c == '.';
        let goes_on =
            |at: usize, c| is_letter(c) || c == '-' && text[at + 1..].starts_with(is_letter);
        let end =
            text.char_indices().find(|&(at, c)| !goes_on(at, c)).map_or(text.len(), |stop| stop.0);
        let mut rest = &text[end..];
        // In yacc, `e'+'e` is three symbols.
        let quotes = rest.starts_with("'\\") || rest.chars().nth(2) == Some('\'');
        if !(self.is_yacc && quotes) {
            rest = rest.trim_start_matches(['\'', '′', '’']);
        }
        let name =
            Some(&text[..text.len() - rest.len()]).filter(|name| name.starts_with(is_letter))?;
        self.leave(rest);
        Some(name)
    }

    /// The name after a `%`.
    pub fn directive(&mut self) -> Option<&'t str> {
        let name = self.rest.strip_prefix('%')?;
        let rest = name.trim_start_matches(|c: char| c.is_ascii_alphabetic() || "-_".contains(c));
        name.starts_with(|c: char| c.is_ascii_alphabetic()).then(|| {
            self.leave(rest);
            &name[..name.len() - rest.len()]
        })
    }

    /// The next word, of which there must be one.
    pub fn word(&mut self) -> Result<Word, Error> {
        let text = self.rest;
        if let Some(&(open, close)) = QUOTES.iter().find(|quotes| text.starts_with(quotes.0)) {
            let quoted = quoted(&text[open.len_utf8()..], close, self.is_yacc);
            let (value, rest) = quoted.map_err(|cause| at(self.line, cause))?;
            self.leave(rest);
            return Ok(if value.is_empty() { Word::Empty } else { Word::token(&value) });
        }
        Ok(match self.name() {
            Some(name) if EMPTY.contains(&name) => Word::Empty,
            Some(name) if text.starts_with('<') => Word::Symbol(Spelled::Bracketed(name.into())),
            Some(name) => Word::Symbol(Spelled::Name(name.into())),
            None if self.eat("%empty") => Word::Empty,
            None if self.eat("|") => Word::Bar,
            None if self.eat(";") || self.is_wirth && self.eat(".") => Word::Semicolon,
            None => Word::Sign(self.sign().into()),
        })
    }

    /// Punctuation up to the next word or comment, such as `<=`.
    fn sign(&mut self) -> &'t str {
        let text = self.rest;
        let stops = |&(at, c): &(usize, char)| {
            text.starts_with(|first| LONERS.contains(first))
                || c.is_whitespace()
                || self.is_wirth && c == '.'
                || LONERS.contains(c)
                || QUOTES.iter().any(|quotes| quotes.0 == c)
                || text[at..].starts_with("/*")
                || Cursor { rest: &text[at..], ..*self }.name().is_some()
        };
        let (sign, rest) = text
            .split_at(text.char_indices().skip(1).find(stops).map_or(text.len(), |stop| stop.0));
        self.leave(rest);
        sign
    }
}

/// With the accents that are characters of their own, as in files from macOS.
fn is_letter(c: char) -> bool {
    c.is_alphanumeric() || c == '_' || ('\u{300}'..='\u{36f}').contains(&c)
}

/// The text up to `close`, and the rest. Yacc has all the escapes of C.
fn quoted(text: &str, close: char, is_yacc: bool) -> Result<(String, &str), String> {
    let (mut value, mut chars) = (String::new(), text.chars());
    let in_line = |c: Option<char>| {
        c.filter(|&c| c != '\n').ok_or_else(|| format!("the closing {close} is missing"))
    };
    loop {
        value.push(match in_line(chars.next())? {
            c if c == close => return Ok((value, chars.as_str())),
            '\\' if is_yacc && let Some((c, rest)) = escape_of_c(chars.as_str()) => {
                chars = rest.chars();
                c
            }
            '\\' => match in_line(chars.next())? {
                'n' => '\n',
                'r' => '\r',
                't' => '\t',
                c if !c.is_alphanumeric() => c,
                c => {
                    return Err(format!(
                        "`\\{c}` is not an escape of quoted text; a pattern goes on a line \
                         `NAME = pattern`"
                    ));
                }
            },
            c => c,
        });
    }
}

/// The character of an escape such as `\f`, `\0` or `\x41`, given what follows the backslash.
fn escape_of_c(text: &str) -> Option<(char, &str)> {
    let (radix, most, digits) = match text.split_at_checked(1)? {
        ("a", rest) => return Some(('\x07', rest)),
        ("b", rest) => return Some(('\x08', rest)),
        ("f", rest) => return Some(('\x0C', rest)),
        ("v", rest) => return Some(('\x0B', rest)),
        ("x" | "U", rest) => (16, 8, rest),
        ("u", rest) => (16, 4, rest),
        _ => (8, 3, text),
    };
    let (digits, rest) =
        digits.split_at(digits.chars().take(most).take_while(|c| c.is_digit(radix)).count());
    Some((char::from_u32(u32::from_str_radix(digits, radix).ok()?)?, rest))
}
