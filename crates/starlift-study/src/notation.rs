//! Regular expressions as textbooks write them.
//!
//! The notation is translated token by token into an ordinary pattern, which the ordinary parser
//! reads. Each token remembers where it stands in both texts, so spans can be carried back.

use std::ops::Range;

use starlift_syntax::internal::{self as syntax, Config, Diagnostic, Part};

use crate::Error;
use crate::signs::{EMPTY_SET, EPSILON, LIKE_EPSILON};

/// Operators of other notations, which are symbols in this one.
const FOREIGN: &str = "?.[]{}^$Σ∩";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Symbol,
    Epsilon,
    EmptySet,
    Union,
    /// A raised dot, which some books write between the parts of a concatenation.
    Dot,
    Star,
    Plus,
    Open,
    Close,
}

impl Kind {
    pub fn name(self) -> &'static str {
        match self {
            Kind::Symbol => "symbol",
            Kind::Epsilon => "empty-string",
            Kind::EmptySet => "empty-set",
            Kind::Union => "union",
            Kind::Dot => "concatenation",
            Kind::Star => "star",
            Kind::Plus => "plus",
            Kind::Open => "group-open",
            Kind::Close => "group-close",
        }
    }

    fn ends_operand(self) -> bool {
        !matches!(self, Kind::Union | Kind::Dot | Kind::Open)
    }

    fn follows_operand(self) -> bool {
        matches!(self, Kind::Union | Kind::Dot | Kind::Star | Kind::Plus | Kind::Close)
    }
}

#[derive(Clone, Debug)]
pub struct Token {
    pub kind: Kind,
    pub span: Range<usize>,
    /// Where its translation ends in the ordinary pattern.
    end: usize,
}

/// A textbook expression, and the ordinary pattern for it.
#[derive(Clone, Debug)]
pub struct Translation {
    pub source: String,
    pub pattern: String,
    pub tokens: Vec<Token>,
}

impl Translation {
    pub fn new(source: &str) -> Result<Translation, Error> {
        let (mut pattern, mut tokens) = (String::new(), Vec::new());
        let mut chars = source.char_indices().peekable();
        while let Some((start, mut c)) = chars.next() {
            let kind = match c {
                _ if c.is_whitespace() => continue,
                '+' | '|' | '∪' | '⋃' | '∣' => Kind::Union,
                '·' | '⋅' | '∘' | '◦' => Kind::Dot,
                '*' | '∗' | '⋆' => Kind::Star,
                '⁺' => Kind::Plus,
                '^' if chars.next_if(|next| next.1 == '*').is_some() => Kind::Star,
                '^' if chars.next_if(|next| next.1 == '+').is_some() => Kind::Plus,
                '(' => Kind::Open,
                ')' => Kind::Close,
                '\\' => {
                    c = chars.next().map_or(c, |next| next.1);
                    Kind::Symbol
                }
                _ if EPSILON.contains(c) || LIKE_EPSILON.contains(c) => Kind::Epsilon,
                _ if EMPTY_SET.contains(c) => Kind::EmptySet,
                _ => Kind::Symbol,
            };
            let symbol = starlift_syntax::escape(&c.to_string());
            pattern += match kind {
                Kind::Symbol => &symbol,
                Kind::Epsilon => "(?:)",
                Kind::EmptySet => "[a&&b]",
                Kind::Union => "|",
                Kind::Dot => "",
                Kind::Star => "*",
                Kind::Plus => "+",
                Kind::Open => "(?:",
                Kind::Close => ")",
            };
            let end = chars.peek().map_or(source.len(), |next| next.0);
            tokens.push(Token { kind, span: start..end, end: pattern.len() });
        }
        let translation = Translation { source: source.into(), pattern, tokens };
        translation.check_operands()?;
        Ok(translation)
    }

    /// An ordinary pattern may leave a branch empty. Here that is most often a `+` that was meant
    /// for "one or more".
    fn check_operands(&self) -> Result<(), Error> {
        let missing = |token: &Token, side| {
            let hint = match &self.source[token.span.clone()] {
                "+" => {
                    "here + is union; for one or more write aa* or a⁺, and for the empty string ε"
                }
                _ => "write ε for the empty string",
            };
            let message = format!("nothing comes {side} this operator");
            Err(Error::new(Diagnostic::new(
                &self.source,
                token.span.clone(),
                message,
                Some(hint.into()),
            )))
        };
        let mut waiting: Option<&Token> = None;
        for (index, token) in self.tokens.iter().enumerate() {
            match waiting {
                _ if !token.kind.follows_operand() => {}
                Some(before) if before.kind != Kind::Open => return missing(before, "after"),
                _ if token.kind == Kind::Close => {}
                _ if waiting.is_some() || index == 0 => return missing(token, "before"),
                _ => {}
            }
            waiting = (!token.kind.ends_operand()).then_some(token);
        }
        waiting.filter(|last| last.kind != Kind::Open).map_or(Ok(()), |last| missing(last, "after"))
    }

    /// A line for each operator of another notation that was read as a symbol.
    pub fn warnings(&self) -> Vec<String> {
        let has = |c: &char| {
            self.tokens
                .iter()
                .any(|t| t.kind == Kind::Symbol && self.source[t.span.clone()].starts_with(*c))
        };
        let doubt =
            |c| format!("in textbook notation '{c}' is a symbol; write \\{c} if that is meant");
        FOREIGN.chars().filter(has).map(doubt).collect()
    }

    /// An error in the ordinary pattern, as one in the source.
    pub fn blame(&self, error: &syntax::Error) -> Error {
        Error::new(Diagnostic::new(&self.source, self.span(&error.span()), error.message(), None))
    }

    /// Moves the spans of `part` from the ordinary pattern to the source.
    pub fn carry_back(&self, part: &mut Part) {
        part.span = self.span(&part.span);
        part.subs.iter_mut().for_each(|sub| self.carry_back(sub));
    }

    fn span(&self, span: &Range<usize>) -> Range<usize> {
        let token = |at| self.tokens.get(self.tokens.partition_point(|token| token.end <= at));
        let (first, last) = (token(span.start), token(span.end.saturating_sub(1).max(span.start)));
        first.zip(last).map_or(0..0, |(first, last)| first.span.start..last.span.end)
    }
}

/// The first sign in an ordinary pattern that would mean more in textbook notation. One that is in
/// brackets, or in a Greek word, is surely meant as a character.
pub fn textbook_sign(pattern: &str) -> Option<char> {
    let is_greek = |c: char| matches!(c, 'Ά'..='ώ' | 'ἀ'..='ῼ') && !EPSILON.contains(c);
    let (tokens, mut depth) = (syntax::tokens(pattern, &Config::default()).ok()?, 0);
    tokens.list.iter().find_map(|token| {
        depth += i32::from(token.name() == "class-open") - i32::from(token.name() == "class-close");
        let signs = pattern[token.span()].char_indices().filter(|_| depth == 0);
        let mut signs = signs.filter(|&(_, c)| EPSILON.contains(c) || "∅∪".contains(c));
        let stands_alone = |&(at, c): &(usize, char)| {
            let (before, rest) = pattern.split_at(token.span().start + at);
            let is_sign = |c| EPSILON.contains(c);
            !before.trim_end_matches(is_sign).ends_with(is_greek)
                && !rest[c.len_utf8()..].trim_start_matches(is_sign).starts_with(is_greek)
        };
        signs.find(stands_alone).map(|(_, c)| c)
    })
}

/// Whether `c` stands for itself without a backslash, and without a warning.
pub fn is_plain_symbol(c: char) -> bool {
    let is_symbol =
        |all: Translation| matches!(&all.tokens[..], [Token { kind: Kind::Symbol, .. }]);
    c != '\\' && !FOREIGN.contains(c) && Translation::new(&c.to_string()).is_ok_and(is_symbol)
}
