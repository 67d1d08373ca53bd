//! Pattern text to tokens.
//!
//! Two logos automata find the head of each token, one outside brackets and one inside. The rest
//! of an escape, a count or a group opener is read by hand, because under `(?x)` it may hold spaces
//! and comments, and so that an error can point at the very character. Since `(?x)` changes how text
//! is cut, the lexer follows the scopes of flags, and stamps each token with those in force.

mod class;
mod escape;
mod foreign;
mod group;
mod list;
mod pcre;
mod token;

use logos::Logos;

pub(crate) use crate::span::Span;
pub(crate) use class::posix_ranges;
pub(crate) use token::{Assertion, Atom, Counts, Group, Kind, Literal, Perl, SetOp};
pub use token::{Token, Tokens};

use crate::config::{Config, Dialect, Flag, Flags};
use crate::error::{Cause, Error, Fault};

/// Cuts `pattern` into tokens.
pub fn tokens<'p>(pattern: &'p str, config: &Config) -> Result<Tokens<'p>, Error> {
    let list = Lexer::new(pattern, config)
        .and_then(|mut lexer| std::iter::from_fn(|| lexer.next_token().transpose()).collect());
    Ok(Tokens { pattern, list: list.map_err(|fault| fault.in_pattern(pattern))? })
}

/// Over bytes, since in a debug build a loop over characters would recurse for each one. Every
/// token ends at an ASCII byte or at the end, so none splits a character.
#[derive(Logos)]
#[logos(utf8 = false)]
enum Head {
    #[regex(br"[^\\.+*?()|\[{^$]+")]
    Text,
    #[token("\\")]
    Escape,
    #[token(".")]
    Dot,
    #[token("^")]
    Caret,
    #[token("$")]
    Dollar,
    #[regex(r"[?*+]\??")]
    Repeat,
    #[token("{")]
    Brace,
    #[token("|")]
    Bar,
    #[token("(")]
    Open,
    #[token(")")]
    Close,
    #[token("[")]
    Bracket,
}

pub(crate) struct Lexer<'p> {
    pattern: &'p str,
    at: usize,
    dialect: Dialect,
    octal: bool,
    surrogates: bool,
    python_extras: bool,
    lf_ends_lines: bool,
    /// Whether there has been syntax that `regex` refuses, such as look-around.
    is_beyond_regex: bool,
    /// Whether this is between `\Q` and `\E`.
    quoting: bool,
    /// The groups that capture, so far.
    captures: u32,
    flags: Flags,
    /// The flags to go back to as each open group closes.
    outer_flags: Vec<Flags>,
    class_depth: usize,
    class_place: class::Place,
    /// A search for a list has come this far in vain.
    no_list_before: usize,
}

impl<'p> Lexer<'p> {
    pub fn new(pattern: &'p str, config: &Config) -> Result<Lexer<'p>, Fault> {
        if u32::try_from(pattern.len()).is_err() {
            return Err(Cause::PatternTooLong.at(Span::new(0, 1)));
        }
        Ok(Lexer {
            pattern,
            at: 0,
            dialect: config.dialect,
            octal: config.octal,
            surrogates: config.surrogates,
            python_extras: config.python_extras,
            lf_ends_lines: config.line_terminator == b'\n' && !config.crlf,
            is_beyond_regex: false,
            quoting: false,
            captures: 0,
            flags: Flags::of(config),
            outer_flags: Vec::new(),
            class_depth: 0,
            class_place: class::Place::Between,
            no_list_before: 0,
        })
    }

    pub fn next_token(&mut self) -> Result<Option<Token>, Fault> {
        let may_skip = matches!(
            self.pattern.as_bytes()[self.at..],
            [b'\\', b'Q' | b'E', ..] | [b'(', b'?', b'#', ..]
        );
        if may_skip || self.flags.has(Flag::Verbose) {
            self.skip_to_token()?;
        }
        let (start, flags) = (self.at, self.flags);
        if start == self.pattern.len() {
            return Ok(None);
        }
        let kind = match (self.class_depth, self.dialect) {
            _ if self.quoting => self.quoted(),
            (0, _) => self.outer_token()?,
            (_, Dialect::Default) => self.class_token()?,
            _ => self.foreign_class_token()?,
        };
        Ok(Some(Token { kind, span: self.since(start), flags }))
    }

    /// Whether the pattern so far has syntax that `regex` refuses, and so came from another engine.
    pub fn is_beyond_regex(&self) -> bool {
        self.is_beyond_regex
    }

    /// Passes what stands for nothing: what `(?x)` ignores, `(?#...)`, `\Q` and `\E`.
    #[cold]
    fn skip_to_token(&mut self) -> Result<(), Fault> {
        loop {
            if !self.quoting && self.flags.has(Flag::Verbose) {
                self.skip_ignored();
                self.skip_foreign_blanks();
            }
            let start = self.at;
            match self.rest().as_bytes() {
                [b'\\', mark @ (b'Q' | b'E'), ..]
                    if self.dialect != Dialect::Python && !(self.quoting && *mark == b'Q') =>
                {
                    (self.at, self.quoting) = (start + 2, *mark == b'Q');
                }
                [b'(', b'?', b'#', rest @ ..] if !self.quoting && self.class_depth == 0 => {
                    let unclosed = Cause::GroupUnclosed.at(Span::new(start, start + 3));
                    self.at += 4 + self.comment_len(rest, b')').ok_or(unclosed)?;
                }
                _ => return Ok(()),
            }
            self.is_beyond_regex = true;
        }
    }

    fn quoted(&mut self) -> Kind {
        self.class_place = self.class_place.after_member();
        Kind::Atom(escape::char_atom(self.take().expect("the caller saw a character")))
    }

    fn outer_token(&mut self) -> Result<Kind, Fault> {
        let start = self.at;
        // A run of text could hide spaces and comments, so `(?x)` goes a character at a time.
        let verbose = self.flags.has(Flag::Verbose);
        let rest = self.rest();
        let rest = match self.peek() {
            Some(c) if verbose && !"?*+".contains(c) => &rest[..c.len_utf8()],
            _ => rest,
        };
        let mut heads = Head::lexer(rest.as_bytes());
        let head = heads.next().and_then(Result::ok).expect("every character starts a token");
        let text = &rest[heads.span()];
        self.at += text.len();
        let is_default = self.dialect == Dialect::Default;
        Ok(match head {
            Head::Text => {
                let last = text.floor_char_boundary(text.len() - 1);
                // A repetition takes one character, even from the other side of a comment.
                let may_repeat = matches!(
                    self.rest().as_bytes(),
                    [b'?' | b'*' | b'+' | b'{', ..]
                        | [b'(', b'?', b'#', ..]
                        | [b'\\', b'Q' | b'E', ..]
                );
                if last > 0 && may_repeat {
                    self.at = start + last;
                }
                Kind::Atom(Atom::Text)
            }
            Head::Escape => Kind::Atom(self.escape(start)?),
            Head::Dot => Kind::Atom(Atom::Dot),
            Head::Caret => Kind::Atom(Atom::Assertion(Assertion::Caret)),
            Head::Dollar => Kind::Atom(Atom::Assertion(Assertion::Dollar)),
            Head::Repeat => {
                let (min, max) = (text.starts_with('+').into(), text.starts_with('?').then_some(1));
                let counts = Counts { min, max, lazy: text.len() == 2, possessive: false };
                Kind::Repeat(if is_default { counts } else { self.foreign_suffix(counts)? })
            }
            Head::Brace if is_default => Kind::Repeat(self.counts(start)?),
            Head::Brace => self.foreign_brace(start)?,
            Head::Bar => Kind::Bar,
            Head::Open => self.group_opener(start)?,
            Head::Close => {
                self.flags = self.outer_flags.pop().unwrap_or(self.flags);
                Kind::Close
            }
            Head::Bracket if is_default => self.class_opener(),
            Head::Bracket => self.foreign_class_opener(start)?,
        })
    }

    /// The rest of `{m}`, `{m,}` or `{m,n}`.
    fn counts(&mut self, start: usize) -> Result<Counts, Fault> {
        let min = self.count(start)?;
        let max = if !self.eat(",") {
            Some(min)
        } else if self.look_past_ignored() == Some('}') {
            None
        } else {
            Some(self.count(start)?)
        };
        if !self.eat("}") {
            return Err(Cause::CountUnclosed.at(self.since(start)));
        }
        if max.is_some_and(|max| max < min) {
            return Err(Cause::CountReversed.at(self.since(start)));
        }
        Ok(Counts { min, max, lazy: self.eat_past_ignored("?"), possessive: false })
    }

    /// A number, which may have white space around it even without `(?x)`.
    fn count(&mut self, brace: usize) -> Result<u32, Fault> {
        self.skip_ignored();
        self.skip_white_space();
        let (start, mut value) = (self.at, Some(0u32));
        while let Some(digit) = self.look_past_ignored().and_then(|c| c.to_digit(10)) {
            value = value.and_then(|value| value.checked_mul(10)?.checked_add(digit));
            self.at += 1;
        }
        let digits = self.since(start);
        if self.at == start {
            return Err(match self.peek() {
                Some(_) => Cause::CountMissing.at(self.next_char()),
                None => Cause::CountUnclosed.at(self.since(brace)),
            });
        }
        self.skip_white_space();
        value.ok_or(Cause::CountTooLarge.at(digits))
    }

    fn rest(&self) -> &'p str {
        &self.pattern[self.at..]
    }

    fn peek(&self) -> Option<char> {
        self.rest().chars().next()
    }

    fn take(&mut self) -> Option<char> {
        self.peek().inspect(|c| self.at += c.len_utf8())
    }

    fn eat(&mut self, text: &str) -> bool {
        let found = self.rest().starts_with(text);
        self.at += if found { text.len() } else { 0 };
        found
    }

    /// Takes `text` if it is next but for what `(?x)` ignores, and otherwise stays put.
    fn eat_past_ignored(&mut self, text: &str) -> bool {
        let before = self.at;
        self.skip_ignored();
        let found = self.eat(text);
        self.at = if found { self.at } else { before };
        found
    }

    fn look_past_ignored(&mut self) -> Option<char> {
        self.skip_ignored();
        self.peek()
    }

    fn skip_white_space(&mut self) {
        self.at = self.pattern.len() - self.rest().trim_start().len();
    }

    /// Only the default dialect ignores anything inside a token.
    fn skip_ignored(&mut self) {
        if self.flags.has(Flag::Verbose) && self.dialect == Dialect::Default {
            self.at = self.pattern.len() - past_ignored(self.rest()).len();
        }
    }

    fn since(&self, start: usize) -> Span {
        Span::new(start, self.at)
    }

    fn next_char(&self) -> Span {
        Span::new(self.at, self.at + self.peek().map_or(0, char::len_utf8))
    }
}

/// `text` after its leading white space and `#` comments.
pub(crate) fn past_ignored(mut text: &str) -> &str {
    while let Some(comment) = text.trim_start().strip_prefix('#') {
        text = comment.split_once('\n').map_or("", |(_, next_line)| next_line);
    }
    text.trim_start()
}
