//! The replacement strings of `sub` and `expand`.

use std::ops::Range;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyInt;
use smallvec::SmallVec;

use super::Pattern;
use super::matched::Match;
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
    /// A template without pieces. It is parsed in place, since moving one takes as long as a short search.
    #[inline(always)]
    pub fn of(source: &'a Bound<'_, PyAny>) -> PyResult<Template<'a>> {
        Ok(Template { source: Text::new(source)?, pieces: SmallVec::new() })
    }

    /// Raises `re`'s own error if `source` is malformed.
    #[inline(always)]
    pub fn parse(&mut self, source: &Bound<'_, PyAny>, pattern: &Pattern) -> PyResult<()> {
        let plainly = |name: &str| match name.bytes().all(|byte| byte.is_ascii_digit()) {
            true => name.parse().ok(),
            false if self.source.kind() == Kind::Bytes && !name.is_ascii() => None,
            false => pattern.index_of(name),
        };
        match parse(self.source.units(), (pattern.groups, &plainly), &mut self.pieces) {
            Some(()) => Ok(()),
            None => self.parse_unusual(source, pattern),
        }
    }

    /// Only some releases of `re` take a name such as `\g<+1>`. So its parser is asked, which also words errors.
    #[cold]
    fn parse_unusual(&mut self, source: &Bound<'_, PyAny>, pattern: &Pattern) -> PyResult<()> {
        let py = source.py();
        let parser = super::standard_module(py)?.getattr("_parser")?;
        let copy = self.source.slice(source, 0..self.source.len())?;
        parser.call_method1("parse_template", (&copy, pattern.standard(py)?))?;
        let number = |name: &str| py.get_type::<PyInt>().call1((name,)).ok()?.extract().ok();
        let loosely = |name: &str| pattern.index_of(name).or_else(|| number(name));
        self.pieces.clear();
        parse(Text::new(&copy)?.units(), (pattern.groups, &loosely), &mut self.pieces)
            .ok_or_else(|| PyValueError::new_err("the template names a group in an unknown way"))
    }

    #[inline(always)]
    pub fn kind(&self) -> Kind {
        self.source.kind()
    }

    pub fn has_groups(&self) -> bool {
        self.pieces.iter().any(|piece| matches!(piece, Piece::Group(1..)))
    }

    /// Appends the replacement for the match of `text` that has these `slots`.
    #[inline(always)]
    pub fn expand(&self, text: &Text<'_>, slots: &[usize], output: &mut Output) {
        for piece in &self.pieces {
            output.push(match piece {
                Piece::Verbatim(range) => self.source.units().slice(range.clone()),
                Piece::Escaped(byte) => Units::One(std::slice::from_ref(byte)),
                Piece::Group(group) => {
                    text.units().slice(text.clamp(span(slots, *group).unwrap_or(0..0)))
                }
            });
        }
    }

    /// The replacement for a match, if the template is bytes and the text a `str`, or the reverse. `re`
    /// lets `join` refuse the parts, so a template passes if it has no text of its own. Since Python 3.12, it is
    /// the template that joins them, and one without a group is its own result.
    #[cold]
    pub fn expand_mixed<'py>(
        &self,
        source: &Bound<'py, PyAny>,
        found: &Match<'_, 'py>,
    ) -> PyResult<Bound<'py, PyAny>> {
        let (py, pattern) = (source.py(), found.pattern.get());
        let (own, empty) = (self.source.slice(source, 0..0)?, pattern.empty(py));
        let parts = self.pieces.iter().map(|piece| match piece {
            Piece::Group(group) => found.text_of(*group, Some(&empty)),
            Piece::Verbatim(range) => self.source.slice(source, range.clone()),
            Piece::Escaped(byte) => Output::One(vec![*byte]).finish(py, self.kind()),
        });
        let parts = parts.collect::<PyResult<Vec<_>>>()?;
        match &parts[..] {
            [] => Ok(own),
            [only] if cfg!(Py_3_12) => Ok(only.clone()),
            _ => (if cfg!(Py_3_12) { own } else { empty }).call_method1("join", (parts,)),
        }
    }

    /// The text of a piece as a column stores it. `None` for a group or a lone surrogate.
    pub fn encoded(&self, piece: &Piece) -> Option<Vec<u8>> {
        let units = match piece {
            Piece::Verbatim(range) => self.source.units().slice(range.clone()),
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

/// How many groups there are, and the number of the one with a name.
type Groups<'a> = (usize, &'a dyn Fn(&str) -> Option<usize>);

fn parse(units: Units<'_>, groups: Groups<'_>, pieces: &mut SmallVec<[Piece; 6]>) -> Option<()> {
    let (mut from, mut at) = (0, 0);
    while let Some(backslash) = units.find_backslash(at) {
        at = backslash;
        let (piece, len) = escape(units.slice(at + 1..units.len()), groups)?;
        if let Some(piece) = piece {
            if from < at {
                pieces.push(Piece::Verbatim(from..at));
            }
            pieces.push(piece);
            from = at + 1 + len;
        }
        at += 1 + len;
    }
    if from < units.len() {
        pieces.push(Piece::Verbatim(from..units.len()));
    }
    Some(())
}

/// What a backslash before `rest` stands for, if not for itself, and how much of `rest` that takes.
fn escape(rest: Units<'_>, (count, named): Groups<'_>) -> Option<(Option<Piece>, usize)> {
    let chars =
        || rest.codes().map(|code| char::from_u32(code).unwrap_or(char::REPLACEMENT_CHARACTER));
    let number = |radix, most| {
        let digits = chars().take(most).map_while(|c| c.to_digit(radix));
        digits.fold((0, 0), |(value, len), digit| (value * radix + digit, len + 1))
    };
    let group = |index| (index <= count).then_some(Piece::Group(index));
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
            (group(named(&name)?)?, end + 1)
        }
        (c, _) if let Some(index) = "abfnrtv\\".find(c) => {
            (Piece::Escaped(b"\x07\x08\x0C\n\r\t\x0B\\"[index]), 1)
        }
        (c, _) if c.is_ascii_alphabetic() => return None,
        _ => return Some((None, 1)),
    };
    Some((Some(piece), len))
}
