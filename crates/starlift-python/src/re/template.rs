//! The replacement strings of `sub` and `expand`.

use std::ops::Range;

use pyo3::prelude::*;
use smallvec::SmallVec;

use super::Pattern;
use super::search::span;
use super::text::{Kind, Text};
use super::units::{Output, Units};

#[derive(Clone)]
pub enum Piece {
    /// These characters of the template.
    Verbatim(Range<usize>),
    /// The character that an escape stands for.
    Escaped(u8),
    Group(usize),
}

pub struct Template<'a> {
    source: Text<'a>,
    pub pieces: SmallVec<[Piece; 6]>,
}

impl<'a> Template<'a> {
    /// The reason to give where [`Template::parse`] returns `false`.
    pub const UNUSUAL: &'static str = "the template is unusual, or of another type";

    /// A template without pieces. It is parsed in place, since moving one takes as long as a short search.
    #[inline(always)]
    pub fn of(source: &'a Bound<'_, PyAny>) -> PyResult<Template<'a>> {
        Ok(Template { source: Text::new(source)?, pieces: SmallVec::new() })
    }

    /// Raises `re`'s own error if `source` is malformed. Returns `false` if it is of the wrong type, or spelled
    /// in a way that only some releases of `re` take, such as `\g<+1>`.
    #[inline(always)]
    pub fn parse(&mut self, source: &Bound<'_, PyAny>, pattern: &Pattern) -> PyResult<bool> {
        if self.source.kind() == pattern.kind
            && parse(self.source.units, pattern, &mut self.pieces).is_some()
        {
            return Ok(true);
        }
        let nothing = pattern.empty(source.py());
        pattern.standard(source.py())?.call_method1("sub", (source, nothing)).map(|_| false)
    }

    pub fn has_groups(&self) -> bool {
        self.pieces.iter().any(|piece| matches!(piece, Piece::Group(1..)))
    }

    /// Appends the replacement for the match of `text` that has these `slots`.
    #[inline(always)]
    pub fn expand(&self, text: &Text<'_>, slots: &[usize], output: &mut Output) {
        for piece in &self.pieces {
            output.push(match piece {
                Piece::Verbatim(range) => self.source.units.slice(range.clone()),
                Piece::Escaped(byte) => Units::One(std::slice::from_ref(byte)),
                Piece::Group(group) => {
                    text.units.slice(text.clamp(span(slots, *group).unwrap_or(0..0)))
                }
            });
        }
    }

    /// The text of a piece as a column stores it. `None` for a group or a lone surrogate.
    pub fn encoded(&self, piece: &Piece) -> Option<Vec<u8>> {
        let units = match piece {
            Piece::Verbatim(range) => self.source.units.slice(range.clone()),
            Piece::Escaped(byte) => Units::One(std::slice::from_ref(byte)),
            Piece::Group(_) => return None,
        };
        match self.source.kind() {
            Kind::Str => units
                .codes()
                .map(char::from_u32)
                .collect::<Option<String>>()
                .map(String::into_bytes),
            Kind::Bytes => Some(units.codes().map(|code| code as u8).collect()),
        }
    }
}

fn parse(units: Units<'_>, pattern: &Pattern, pieces: &mut SmallVec<[Piece; 6]>) -> Option<()> {
    let (mut from, mut at) = (0, 0);
    while let Some(code) = units.get(at) {
        if code != u32::from(b'\\') {
            at += 1;
            continue;
        }
        let (piece, len) = escape(units.slice(at + 1..units.len()), pattern)?;
        if let Some(piece) = piece {
            if from < at {
                pieces.push(Piece::Verbatim(from..at));
            }
            pieces.push(piece);
            from = at + 1 + len;
        }
        at += 1 + len;
    }
    if from < at {
        pieces.push(Piece::Verbatim(from..at));
    }
    Some(())
}

/// What a backslash before `rest` stands for, if not for itself, and how much of `rest` that takes.
fn escape(rest: Units<'_>, pattern: &Pattern) -> Option<(Option<Piece>, usize)> {
    let chars =
        || rest.codes().map(|code| char::from_u32(code).unwrap_or(char::REPLACEMENT_CHARACTER));
    let number = |radix, most| {
        let digits = chars().take(most).map_while(|c| c.to_digit(radix));
        digits.fold((0, 0), |(value, len), digit| (value * radix + digit, len + 1))
    };
    let group = |index| (index <= pattern.groups).then_some(Piece::Group(index));
    let (piece, len) = match (chars().next()?, number(8, 3)) {
        ('0', (code, len)) | (_, (code, len @ 3)) => {
            (Piece::Escaped(u8::try_from(code).ok()?), len)
        }
        ('1'..='9', _) => {
            let (index, len) = number(10, 2);
            (group(index as usize)?, len)
        }
        ('g', _) => {
            let end = chars().position(|c| c == '>').filter(|_| chars().nth(1) == Some('<'))?;
            let name: String = chars().take(end).skip(2).collect();
            let index = match name.bytes().all(|byte| byte.is_ascii_digit()) {
                true => name.parse().ok()?,
                false if pattern.kind == Kind::Bytes && !name.is_ascii() => return None,
                false => pattern.index_of(&name)?,
            };
            (group(index)?, end + 1)
        }
        (c, _) if let Some(index) = "abfnrtv\\".find(c) => {
            (Piece::Escaped(b"\x07\x08\x0C\n\r\t\x0B\\"[index]), 1)
        }
        (c, _) if c.is_ascii_alphabetic() => return None,
        _ => return Some((None, 1)),
    };
    Some((Some(piece), len))
}
