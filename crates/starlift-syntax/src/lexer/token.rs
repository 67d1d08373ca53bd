//! Tokens, and the table that they print as.

use std::fmt;
use std::ops::Range;

use crate::config::{Flag, Flags};
use crate::look::Side;
use crate::outline::visible;
use crate::span::Span;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Perl {
    Digit,
    Space,
    Word,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Assertion {
    Caret,
    Dollar,
    TextStart,
    TextEnd,
    /// At the end, or before a last line end.
    LastLineEnd,
    /// `\K`, which holds everywhere and moves the start of the match.
    Keep,
    Word(crate::look::WordLook),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Literal {
    /// A character, or with `Config::surrogates` perhaps one of those.
    pub code: u32,
    /// Whether it means a byte when Unicode mode is off. In the default dialect only `\xHH` does.
    pub may_be_byte: bool,
}

/// A token that is also a leaf of the syntax tree.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Atom {
    /// Characters that stand for themselves. One that is repeated is always alone in its token.
    Text,
    Char(Literal),
    Dot,
    /// `\N`.
    NotNewline,
    /// `\R`.
    LineBreak,
    /// `\X`.
    Grapheme,
    /// `\h`, or PCRE's `\v`.
    Space {
        vertical: bool,
        negated: bool,
    },
    Assertion(Assertion),
    Perl {
        class: Perl,
        negated: bool,
    },
    Posix {
        ranges: &'static [(u8, u8)],
        negated: bool,
    },
    Property {
        query: Span,
        negated: bool,
    },
}

impl Atom {
    pub fn name(self) -> &'static str {
        match self {
            Atom::Text | Atom::Char(_) => "literal",
            Atom::Dot => "dot",
            Atom::Assertion(_) => "assertion",
            Atom::LineBreak => "line-break",
            Atom::Grapheme => "grapheme",
            Atom::Perl { .. } | Atom::NotNewline | Atom::Space { .. } => "perl-class",
            Atom::Posix { .. } => "posix-class",
            Atom::Property { .. } => "unicode-class",
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Counts {
    pub min: u32,
    pub max: Option<u32>,
    pub lazy: bool,
    pub possessive: bool,
}

impl Counts {
    pub fn is_greedy(self, flags: Flags) -> bool {
        self.possessive || self.lazy == flags.has(Flag::SwapGreed)
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum SetOp {
    Intersection,
    Difference,
    SymmetricDifference,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Group {
    Capturing { name: Option<Span> },
    Plain,
    Around { side: Side, negated: bool },
    Atomic,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Kind {
    Atom(Atom),
    Repeat(Counts),
    Bar,
    Open(Group),
    Close,
    SetFlags,
    ClassOpen { negated: bool },
    ClassClose,
    RangeDash,
    SetOp(SetOp),
}

/// One token of a pattern.
#[derive(Clone, Copy, Debug)]
pub struct Token {
    pub(crate) kind: Kind,
    pub(crate) span: Span,
    pub(crate) flags: Flags,
}

impl Token {
    /// The kind of token, as dumps name it.
    pub fn name(&self) -> &'static str {
        match self.kind {
            Kind::Atom(atom) => atom.name(),
            Kind::Repeat(_) => "repeat",
            Kind::Bar => "bar",
            Kind::Open(_) => "group-open",
            Kind::Close => "group-close",
            Kind::SetFlags => "flags",
            Kind::ClassOpen { .. } => "class-open",
            Kind::ClassClose => "class-close",
            Kind::RangeDash => "range",
            Kind::SetOp(_) => "set-operator",
        }
    }

    /// Whether it opens look-around.
    pub fn opens_around(&self) -> bool {
        matches!(self.kind, Kind::Open(Group::Around { .. }))
    }

    /// Whether it opens a group that captures.
    pub fn opens_capture(&self) -> bool {
        matches!(self.kind, Kind::Open(Group::Capturing { .. }))
    }

    /// Whether it opens a negated class or negative look-around.
    pub fn negates(&self) -> bool {
        matches!(
            self.kind,
            Kind::ClassOpen { negated: true } | Kind::Open(Group::Around { negated: true, .. })
        )
    }

    /// Its bytes in the pattern.
    pub fn span(&self) -> Range<usize> {
        self.span.range()
    }
}

/// All tokens of a pattern. They print one to a line.
#[derive(Clone, Debug)]
pub struct Tokens<'p> {
    pub(crate) pattern: &'p str,
    /// The tokens, in order.
    pub list: Vec<Token>,
}

impl Tokens<'_> {
    /// The characters that one of them stands for, if it is a literal.
    pub fn literal(&self, token: &Token) -> impl Iterator<Item = char> {
        let (text, escaped) = match token.kind {
            Kind::Atom(Atom::Text) => (token.span.of(self.pattern), None),
            Kind::Atom(Atom::Char(literal)) => ("", char::from_u32(literal.code)),
            _ => ("", None),
        };
        text.chars().chain(escaped)
    }
}

impl fmt::Display for Tokens<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let width = 2 * self.pattern.len().to_string().len() + 2;
        for token in &self.list {
            let (span, text) = (format!("{:?}", token.span()), token.span.of(self.pattern));
            writeln!(f, "{span:width$}  {:13}  '{}'", token.name(), visible(text))?;
        }
        Ok(())
    }
}
