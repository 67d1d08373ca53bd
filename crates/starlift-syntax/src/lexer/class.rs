//! Tokens between brackets, where `]`, `-` and `[` are operators in some places and members in others.

use logos::Logos;

use super::escape::char_atom;
use super::{Atom, Kind, Lexer, SetOp};
use crate::config::Flag;
use crate::error::Fault;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Place {
    /// Just after `[` or `[^`: `]` and `-` are members.
    First,
    /// After leading hyphens: another is a member too.
    Hyphens,
    Between,
    /// After a member that may start a range.
    AfterMember,
    /// After the hyphen of a range: only `\` is special.
    RangeEnd,
}

impl Place {
    pub(super) fn after_member(self) -> Place {
        if self == Place::RangeEnd { Place::Between } else { Place::AfterMember }
    }
}

#[derive(Logos)]
enum Head {
    #[regex(r"\[:\^?[a-z]+:\]")]
    Posix,
    #[token("[")]
    Open,
    #[token("]")]
    Close,
    #[token("&&", |_| SetOp::Intersection)]
    #[token("--", |_| SetOp::Difference)]
    #[token("~~", |_| SetOp::SymmetricDifference)]
    Operator(SetOp),
}

/// The members of `[:name:]`.
pub(crate) fn posix_ranges(name: &str) -> Option<&'static [(u8, u8)]> {
    Some(match name {
        "alnum" => &[(b'0', b'9'), (b'A', b'Z'), (b'a', b'z')],
        "alpha" => &[(b'A', b'Z'), (b'a', b'z')],
        "ascii" => &[(0, 0x7F)],
        "blank" => &[(b'\t', b'\t'), (b' ', b' ')],
        "cntrl" => &[(0, 0x1F), (0x7F, 0x7F)],
        "digit" => &[(b'0', b'9')],
        "graph" => &[(b'!', b'~')],
        "lower" => &[(b'a', b'z')],
        "print" => &[(b' ', b'~')],
        "punct" => &[(b'!', b'/'), (b':', b'@'), (b'[', b'`'), (b'{', b'~')],
        "space" => &[(b'\t', b'\r'), (b' ', b' ')],
        "upper" => &[(b'A', b'Z')],
        "word" => &[(b'0', b'9'), (b'A', b'Z'), (b'_', b'_'), (b'a', b'z')],
        "xdigit" => &[(b'0', b'9'), (b'A', b'F'), (b'a', b'f')],
        _ => return None,
    })
}

impl Lexer<'_> {
    /// The rest of `[` or `[^`.
    pub(super) fn class_opener(&mut self) -> Kind {
        self.class_depth += 1;
        self.class_place = Place::First;
        Kind::ClassOpen { negated: self.eat_past_ignored("^") }
    }

    pub(super) fn class_token(&mut self) -> Result<Kind, Fault> {
        match (std::mem::replace(&mut self.class_place, Place::Between), self.peek()) {
            (Place::First | Place::Hyphens, Some('-')) => return self.member(Place::Hyphens),
            (Place::First, Some(']')) | (Place::RangeEnd, _) => return self.member(Place::Between),
            (Place::AfterMember, Some('-')) if self.hyphen_makes_range() => {
                self.at += 1;
                self.class_place = Place::RangeEnd;
                return Ok(Kind::RangeDash);
            }
            _ => {}
        }
        let mut heads = Head::lexer(self.rest());
        let Some(Ok(head)) = heads.next() else { return self.member(Place::AfterMember) };
        let text = heads.slice();
        let kind = match head {
            Head::Close => {
                self.class_depth -= 1;
                Kind::ClassClose
            }
            Head::Operator(op) => Kind::SetOp(op),
            // With an unknown name, `[:nom:]` is a nested class of the characters `:nom`.
            Head::Posix | Head::Open => match posix_ranges(text.trim_matches(['[', ':', '^', ']']))
            {
                Some(ranges) => Kind::Atom(Atom::Posix { ranges, negated: text.contains('^') }),
                None => {
                    self.at += 1;
                    return Ok(self.class_opener());
                }
            },
        };
        self.at += text.len();
        Ok(kind)
    }

    pub(super) fn member(&mut self, then: Place) -> Result<Kind, Fault> {
        let start = self.at;
        self.class_place = then;
        Ok(Kind::Atom(match self.take().expect("the caller saw a character") {
            '\\' => self.escape(start)?,
            c => char_atom(c),
        }))
    }

    fn hyphen_makes_range(&self) -> bool {
        let mut after = &self.rest()[1..];
        if self.flags.has(Flag::Verbose) {
            // `regex` looks only past the `#` here, and not past the comment's text.
            after = after.trim_start();
            after = after.strip_prefix('#').map_or(after, str::trim_start);
        }
        !after.starts_with([']', '-'])
    }
}
