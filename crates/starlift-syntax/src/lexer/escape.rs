//! What follows a backslash. In the default dialect, escapes read the same inside and outside brackets.

use super::{Assertion, Atom, Lexer, Literal, Perl, Span};
use crate::error::{Cause, Fault};
use crate::look::WordLook;

pub(super) fn char_atom(c: char) -> Atom {
    Atom::Char(Literal { code: c.into(), may_be_byte: false })
}

impl Lexer<'_> {
    /// `start` is the offset of the backslash.
    pub(super) fn escape(&mut self, start: usize) -> Result<Atom, Fault> {
        let c = self.take().ok_or(Cause::EscapeCutShort.at(self.since(start)))?;
        if let Some(atom) = self.foreign_escape(c, start)? {
            return Ok(atom);
        }
        let word = |look| Atom::Assertion(Assertion::Word(look));
        let negated = c.is_ascii_uppercase();
        self.is_beyond_regex |= matches!(c, 'e' | 'h' | 'H' | 'K' | 'R' | 'Z');
        Ok(match c {
            'a' => char_atom('\x07'),
            'e' => char_atom('\x1B'),
            'f' => char_atom('\x0C'),
            'n' => char_atom('\n'),
            'r' => char_atom('\r'),
            't' => char_atom('\t'),
            'v' => char_atom('\x0B'),
            'x' => self.hex(start, 2)?,
            'u' => self.hex(start, 4)?,
            'U' => self.hex(start, 8)?,
            '0'..='7' if self.octal => self.octal_code(c),
            'd' | 'D' => Atom::Perl { class: Perl::Digit, negated },
            's' | 'S' => Atom::Perl { class: Perl::Space, negated },
            'w' | 'W' => Atom::Perl { class: Perl::Word, negated },
            'h' | 'H' => Atom::Space { vertical: false, negated },
            'R' if self.class_depth > 0 => return Err(Cause::ClassEscape.at(self.since(start))),
            'R' => Atom::LineBreak,
            'p' | 'P' => Atom::Property { query: self.property_query(start)?, negated },
            'Z' => Atom::Assertion(Assertion::LastLineEnd),
            'K' => Atom::Assertion(Assertion::Keep),
            'A' => Atom::Assertion(Assertion::TextStart),
            'z' => Atom::Assertion(Assertion::TextEnd),
            'b' => word(self.word_boundary(start)?),
            'B' => word(WordLook::NotBoundary),
            '<' => word(WordLook::Start),
            '>' => word(WordLook::End),
            _ if c.is_ascii() && !c.is_ascii_alphanumeric() => char_atom(c),
            _ => return Err(self.unsupported(c).at(self.since(start))),
        })
    }

    /// What other engines mean by a backslash and `c`. It reads the rest of that escape.
    fn unsupported(&mut self, c: char) -> Cause {
        // As in Perl: a group has no number 0, seldom one of three digits, and no place in a class.
        let digits = self.rest().bytes().take(2).take_while(|b| matches!(b, b'0'..=b'7')).count();
        match c {
            '0'..='7' if c == '0' || digits == 2 || self.class_depth > 0 => {
                self.at += digits;
                Cause::EscapeOctal
            }
            'g' if self.rest().starts_with(['<', '\'']) => Cause::Recursion,
            '1'..='9' | 'k' | 'g' => Cause::BackReference,

            'c' if self.peek().is_some_and(|c| matches!(c, '?'..='_' | 'a'..='z')) => {
                self.at += 1;
                Cause::EscapeOfPerl
            }
            'o' if self.peek() == Some('{') => Cause::EscapeOfPerl,
            'C' | 'G' | 'N' | 'V' | 'X' => Cause::EscapeOfPerl,
            _ => Cause::EscapeUnknown,
        }
    }

    fn octal_code(&mut self, first: char) -> Atom {
        let mut code = first as u32 - '0' as u32;
        for _ in 0..2 {
            let Some(digit) = self.peek().and_then(|c| c.to_digit(8)) else { break };
            code = code * 8 + digit;
            self.at += 1;
        }
        char_atom(char::from_u32(code).expect("three octal digits are below the surrogates"))
    }

    /// Exactly `width` digits, or any number of them in braces.
    fn hex(&mut self, start: usize, width: usize) -> Result<Atom, Fault> {
        let braced = self.eat_past_ignored("{");
        let (mut code, mut digits) = (0u32, 0);
        while if braced { digits == 0 || !self.eat_past_ignored("}") } else { digits < width } {
            let c = self.look_past_ignored().ok_or(Cause::EscapeCutShort.at(self.since(start)))?;
            let digit = c.to_digit(16).ok_or(Cause::HexDigit.at(self.next_char()))?;
            code = code.saturating_mul(16).saturating_add(digit);
            digits += 1;
            self.at += 1;
        }
        if char::from_u32(code).is_none() && !(self.surrogates && code <= char::MAX.into()) {
            return Err(Cause::HexNotScalar.at(self.since(start)));
        }
        Ok(Atom::Char(Literal { code, may_be_byte: !braced && width == 2 }))
    }

    /// The letter of `\pL`, or the inside of the braces of `\p{Greek}`.
    pub(super) fn property_query(&mut self, start: usize) -> Result<Span, Fault> {
        let braced = self.eat_past_ignored("{");
        self.skip_ignored();
        let from = self.at;
        loop {
            self.skip_ignored();
            let inside = self.since(from);
            match self.take() {
                None => return Err(Cause::EscapeCutShort.at(self.since(start))),
                Some(_) if !braced => return Ok(self.since(from)),
                Some('}') => return Ok(inside),
                Some(_) => {}
            }
        }
    }

    /// `\b` or `\b{start}`. The braces of `\b{2}` are a count, and are left unread.
    fn word_boundary(&mut self, start: usize) -> Result<WordLook, Fault> {
        let before = self.at;
        let mut name = String::new();
        if self.eat("{") {
            while let Some(c @ ('a'..='z' | 'A'..='Z' | '-')) = self.look_past_ignored() {
                name.push(c);
                self.at += 1;
            }
        }
        if name.is_empty() {
            self.at = before;
            return Ok(WordLook::Boundary);
        }
        if !self.eat("}") {
            return Err(Cause::BoundaryUnclosed.at(self.since(start)));
        }
        match name.as_str() {
            "start" => Ok(WordLook::Start),
            "end" => Ok(WordLook::End),
            "start-half" => Ok(WordLook::StartHalf),
            "end-half" => Ok(WordLook::EndHalf),
            _ => Err(Cause::BoundaryUnknown.at(self.since(start))),
        }
    }
}
