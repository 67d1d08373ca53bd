//! Where PCRE and Python cut a pattern differently from the default dialect. They agree with each
//! other on most of it: a `{` that begins no count is a character, `+` after a repetition makes it
//! possessive, and between brackets only `\`, `]`, `-` and a leading `^` are special.

use super::class::Place;
use super::escape::char_atom;
use super::{Assertion, Atom, Counts, Kind, Lexer, Literal, Span};
use crate::config::{Dialect, Flag};
use crate::error::{Cause, Fault};
use crate::look::WordLook;

/// What PCRE lets stand inside braces.
const BLANKS: [char; 2] = [' ', '\t'];

impl Lexer<'_> {
    /// Passes what `(?x)` ignores between tokens.
    pub(super) fn skip_foreign_blanks(&mut self) {
        let is_pcre = self.dialect == Dialect::Pcre;
        let is_blank = |c| match c {
            '\t'..='\r' | ' ' => true,
            '\u{85}' | '\u{200E}' | '\u{200F}' | '\u{2028}' | '\u{2029}' => is_pcre,
            _ => false,
        };
        let mut rest = self.rest();
        match self.class_depth {
            _ if self.dialect == Dialect::Default => {}
            0 => {
                rest = rest.trim_start_matches(is_blank);
                while let Some(comment) = rest.strip_prefix('#') {
                    let len = self.comment_len(comment.as_bytes(), b'\n');
                    let next_line = len.map_or("", |len| &comment[len + 1..]);
                    rest = next_line.trim_start_matches(is_blank);
                }
            }
            _ if self.flags.has(Flag::VerboseClasses) => {
                rest = rest.trim_start_matches([' ', '\t'])
            }
            _ => {}
        }
        self.at = self.pattern.len() - rest.len();
    }

    /// The bytes before the `end` of a comment. In Python, one after a backslash does not count.
    pub(super) fn comment_len(&self, rest: &[u8], end: u8) -> Option<usize> {
        let mut is_escaped = false;
        rest.iter().position(|&byte| {
            let ends = byte == end && !is_escaped;
            is_escaped = byte == b'\\' && !is_escaped && self.dialect == Dialect::Python;
            ends
        })
    }

    /// Takes `text` if it is the next token, and otherwise stays put.
    fn eat_token(&mut self, text: &str) -> Result<bool, Fault> {
        let before = (self.at, self.quoting);
        if self.dialect == Dialect::Pcre {
            self.skip_to_token()?;
        }
        let found = !self.quoting && self.eat(text);
        if !found {
            (self.at, self.quoting) = before;
        }
        Ok(found)
    }

    /// Reads the `?` or `+` that may end a repetition.
    pub(super) fn foreign_suffix(&mut self, mut counts: Counts) -> Result<Counts, Fault> {
        counts.lazy = counts.lazy || self.eat_token("?")?;
        counts.possessive = !counts.lazy && self.eat_token("+")?;
        Ok(counts)
    }

    /// The rest of a count, or else the character `{`.
    pub(super) fn foreign_brace(&mut self, start: usize) -> Result<Kind, Fault> {
        let is_pcre = self.dialect == Dialect::Pcre;
        let blanks: &[char] = if is_pcre { &BLANKS } else { &[] };
        let rest = self.rest();
        let after = rest.trim_start_matches(|c| matches!(c, '0'..='9' | ',' | ' ' | '\t'));
        let inside = &rest[..rest.len() - after.len()];
        let (min, max) = inside.split_once(',').unwrap_or((inside, inside));
        let [min, max] = [min, max].map(|count| count.trim_matches(blanks));
        let is_count = after.starts_with('}')
            && min.bytes().chain(max.bytes()).all(|byte| byte.is_ascii_digit())
            && (min.len() + max.len() > 0 || !is_pcre && inside == ",");
        if !is_count {
            if self.python_extras
                && let Some(len) = edit_limits(rest)
            {
                return Err(Cause::Fuzzy.at(Span::new(start, self.at + len)));
            }
            return Ok(Kind::Atom(char_atom('{')));
        }
        self.at += inside.len() + 1;
        let number = |digits: &str| (!digits.is_empty()).then(|| digits.parse::<u32>()).transpose();
        let (Ok(min), Ok(max)) = (number(min), number(max)) else {
            return Err(Cause::CountTooLarge.at(self.since(start)));
        };
        if min.zip(max).is_some_and(|(min, max)| max < min) {
            return Err(Cause::CountReversed.at(self.since(start)));
        }
        let counts = Counts { min: min.unwrap_or(0), max, lazy: false, possessive: false };
        self.foreign_suffix(counts).map(Kind::Repeat)
    }

    /// The rest of `[` or `[^`, or of the two word boundaries that PCRE spells like classes.
    pub(super) fn foreign_class_opener(&mut self, start: usize) -> Result<Kind, Fault> {
        for (text, look) in [("[:<:]]", WordLook::Start), ("[:>:]]", WordLook::End)] {
            if self.dialect == Dialect::Pcre && self.eat(text) {
                return Ok(Kind::Atom(Atom::Assertion(Assertion::Word(look))));
            }
        }
        if self.dialect == Dialect::Pcre
            && let Some((_, span)) = self.posix_item(start)?
        {
            return Err(Cause::PosixOutside.at(span));
        }
        (self.class_depth, self.class_place) = (1, Place::First);
        Ok(Kind::ClassOpen { negated: self.eat_token("^")? })
    }

    pub(super) fn foreign_class_token(&mut self) -> Result<Kind, Fault> {
        let (place, start) = (self.class_place, self.at);
        if place != Place::First && self.eat("]") {
            self.class_depth = 0;
            return Ok(Kind::ClassClose);
        }
        if place == Place::AfterMember && self.eat("-") {
            if !self.eat_token("]")? {
                self.class_place = Place::RangeEnd;
                return Ok(Kind::RangeDash);
            }
            self.at = start;
        }
        if self.dialect == Dialect::Pcre
            && let Some(posix) = self.pcre_posix_class()?
        {
            self.class_place = place.after_member();
            return Ok(Kind::Atom(posix));
        }
        if self.python_extras
            && let Some(name) = self.rest().strip_prefix("[:")
            && let after =
                name.trim_start_matches(|c: char| c.is_ascii_alphabetic() || "^_=".contains(c))
            && after.starts_with(":]")
        {
            return Err(
                Cause::PosixInPython.at(Span::new(start, self.pattern.len() - after.len() + 2))
            );
        }
        self.member(place.after_member())
    }

    /// What a backslash and `c` mean, if that is not what they do in the default dialect.
    pub(super) fn foreign_escape(&mut self, c: char, start: usize) -> Result<Option<Atom>, Fault> {
        use Dialect::{Pcre, Python};
        let (in_class, negated) = (self.class_depth > 0, c.is_ascii_uppercase());
        let refuse = |lexer: &Self, cause: Cause| Err(cause.at(lexer.since(start)));
        Ok(Some(match (c, self.dialect) {
            (_, Dialect::Default) => return Ok(None),
            ('0'..='9', _) => self.octal_or_reference(c, start)?,
            ('b', _) if in_class => char_atom('\x08'),
            // `\b{start}` is not theirs.
            ('b', _) => Atom::Assertion(Assertion::Word(WordLook::Boundary)),
            _ if !c.is_ascii_alphanumeric() => char_atom(c),

            ('x' | 'u' | 'U', Python) if self.peek() == Some('{') => {
                return Err(Cause::HexDigit.at(self.next_char()));
            }
            ('Z', Python) => Atom::Assertion(Assertion::TextEnd),
            ('p' | 'P', Python) if self.python_extras => return Ok(None),
            ('X', Python) if self.python_extras && !in_class => Atom::Grapheme,
            ('N', Python) => return refuse(self, Cause::EscapeOfPerl),
            (_, Python) if "afnrtvxuUdDsSwWAzB".contains(c) => return Ok(None),
            (_, Python) | ('u' | 'U', Pcre) => return refuse(self, Cause::EscapeUnknown),

            ('x', Pcre) if self.eat_brace("") => self.braced_code(16, start)?,
            ('o', Pcre) if self.eat_brace("") => self.braced_code(8, start)?,
            ('N', Pcre) if self.eat_brace("U+") => match self.flags.has(Flag::Unicode) {
                true => self.braced_code(16, start)?,
                false => return refuse(self, Cause::NeedsUnicode),
            },
            ('x', Pcre) => match self.digits(16, 2) {
                Some(code) => self.coded(code, self.since(start))?,
                None if self.peek().is_none() => return refuse(self, Cause::EscapeCutShort),
                None => return Err(Cause::HexDigit.at(self.next_char())),
            },
            ('c', Pcre) => match self.take() {
                Some(c @ ' '..='~') => char_atom((c.to_ascii_uppercase() as u8 ^ 0x40).into()),
                _ => return refuse(self, Cause::EscapeCutShort),
            },
            ('v' | 'V', Pcre) => Atom::Space { vertical: true, negated },
            ('N', Pcre) if in_class => return refuse(self, Cause::ClassEscape),
            ('N', Pcre) if self.has_braced_name()? => return refuse(self, Cause::EscapeOfPerl),
            ('N', Pcre) => Atom::NotNewline,
            ('g' | 'k', Pcre) if in_class => char_atom(c),
            (_, Pcre) => return Ok(None),
        }))
    }

    /// Takes a `{`, any blanks and `prefix`, or else stays put.
    fn eat_brace(&mut self, prefix: &str) -> bool {
        let inside = self.rest().strip_prefix('{').map(|rest| rest.trim_start_matches(BLANKS));
        let digits = inside.and_then(|inside| inside.strip_prefix(prefix));
        digits.inspect(|digits| self.at = self.pattern.len() - digits.len()).is_some()
    }

    /// Whether a `{` comes next that begins no count, as in Perl's `\N{DIGIT ONE}`.
    fn has_braced_name(&mut self) -> Result<bool, Fault> {
        let start = self.at;
        let is_name = self.eat("{") && matches!(self.foreign_brace(start)?, Kind::Atom(_));
        self.at = start;
        Ok(is_name)
    }

    /// Reads up to `most` digits.
    fn digits(&mut self, radix: u32, most: usize) -> Option<u32> {
        let mut value = None::<u32>;
        for digit in self.rest().chars().take(most).map_while(|c| c.to_digit(radix)) {
            value = Some(value.unwrap_or(0).saturating_mul(radix).saturating_add(digit));
            self.at += 1;
        }
        value
    }

    fn braced_code(&mut self, radix: u32, start: usize) -> Result<Atom, Fault> {
        let code = self.digits(radix, usize::MAX);
        self.at = self.pattern.len() - self.rest().trim_start_matches(BLANKS).len();
        match code.filter(|_| self.eat("}")) {
            Some(code) => self.coded(code, self.since(start)),
            None if radix == 8 => Err(Cause::OctalCode.at(self.since(start))),
            None => Err(Cause::HexDigit.at(self.next_char())),
        }
    }

    /// A backslash and digits are a back-reference, unless they cannot be one.
    ///
    /// The digits are read twice, as a decimal number and as an octal code. Inside a class, or with
    /// a leading zero, they are never a reference. Otherwise Python takes only three octal digits
    /// for a code, as in `\101`. PCRE takes any octal number from `\10` on for one, unless that
    /// many groups have been opened.
    fn octal_or_reference(&mut self, first: char, start: usize) -> Result<Atom, Fault> {
        self.at = start + 1;
        let number = self.digits(10, usize::MAX).unwrap_or(0);
        let whole = self.since(start);
        self.at = start + 1;
        let code = self.digits(8, 3);
        let is_reference = first != '0'
            && self.class_depth == 0
            && match self.dialect {
                Dialect::Python => self.at - start < 4,
                _ => number < 10 || code.is_none() || number <= self.captures,
            };
        match (code, self.dialect) {
            _ if is_reference => Err(Cause::BackReference.at(whole)),
            (None | Some(0x100..), Dialect::Python) => Err(Cause::OctalCode.at(whole)),
            (Some(code), _) => self.coded(code, whole),
            (None, _) => Ok(char_atom(self.take().expect("it is `8` or `9`"))),
        }
    }

    fn coded(&self, code: u32, span: Span) -> Result<Atom, Fault> {
        if code > 0xFF && !self.flags.has(Flag::Unicode) {
            return Err(Cause::NeedsUnicode.at(span));
        }
        let c = char::from_u32(code).ok_or(Cause::HexNotScalar.at(span))?;
        Ok(Atom::Char(Literal { code: c.into(), may_be_byte: code <= 0xFF }))
    }
}

/// The length of what the module `regex` takes for the limits of a fuzzy match, as `e<=1}`, after a `{`.
fn edit_limits(rest: &str) -> Option<usize> {
    let is_kind = |byte: &u8| b"deis".contains(byte);
    let len =
        rest.bytes().position(|byte| !is_kind(&byte) && !b"0123456789<=+,".contains(&byte))?;
    let limits = &rest.as_bytes()[..len];
    let is_word = limits.windows(2).any(|pair| pair.iter().all(is_kind));
    (rest[len..].starts_with(['}', ':']) && limits.iter().any(is_kind) && !is_word)
        .then_some(len + 1)
}
