//! A text to parse, and its tokens.
//!
//! A file must parse alike whichever line ends it was saved with, so the lexer reads a copy with LF.
//! Only a token that names a CR reads the file as it is. Offsets are the file's either way.

use std::borrow::Cow;
use std::ops::Range;

use starlift_codegen::lexer::{Fault, Scanner};
use starlift_codegen::{Rule, Syntax};
use starlift_syntax::internal::{Config, Dialect, Hir, HirKind, parse};

use super::TokenId;
use crate::Error;

/// A pattern that reads far and then fails makes lexing quadratic.
const MAX_BYTES_READ: usize = 100 << 20;

/// A text to parse.
#[derive(Debug)]
pub struct Text<'t> {
    pub(super) given: &'t str,
    /// The same with LF line ends, if it is a file.
    pub(super) plain: Cow<'t, str>,
    has_lost_returns: bool,
    /// For each CRLF, its offset in `given` and in `plain`.
    pairs: Vec<(usize, usize)>,
    /// The length of a byte-order mark before `given`.
    pub(super) mark: usize,
}

impl<'t> From<&'t str> for Text<'t> {
    /// A text that means just what it holds.
    fn from(given: &'t str) -> Text<'t> {
        Text { given, plain: given.into(), has_lost_returns: false, pairs: Vec::new(), mark: 0 }
    }
}

impl<'t> Text<'t> {
    /// A file's contents, with any line ends, and perhaps a byte-order mark.
    pub fn of_file(contents: &'t str) -> Text<'t> {
        let given = contents.strip_prefix('\u{feff}').unwrap_or(contents);
        let line_end = if given.contains('\n') { "\r\n" } else { "\r" };
        let pairs = given.match_indices("\r\n").zip(0..).map(|((at, _), nth)| (at, at - nth));
        let (plain, mark) = (given.replace(line_end, "\n").into(), contents.len() - given.len());
        Text {
            given,
            plain,
            has_lost_returns: given.contains(line_end),
            pairs: pairs.collect(),
            mark,
        }
    }

    pub(super) fn plain_offset(&self, at: usize) -> usize {
        at - self.pairs.partition_point(|pair| pair.0 < at)
    }

    fn given_offset(&self, at: usize) -> usize {
        at + self.pairs.partition_point(|pair| pair.1 < at)
    }
}

/// The lexer of a grammar. Its rules are the tokens in their order, and then those that are skipped.
#[derive(Debug)]
pub(super) struct Lexer {
    scanner: Scanner,
    rules: Vec<Traits>,
    /// Whether any of them does.
    names_return: bool,
}

#[derive(Debug)]
struct Traits {
    is_skipped: bool,
    names_return: bool,
    /// Whether every match begins with white space.
    begins_blank: bool,
}

/// What comes next in a text.
#[derive(Clone, Copy, Debug)]
pub(super) enum Next {
    Token(TokenId),
    /// A character at which no token begins.
    Stray,
    End,
}

impl Lexer {
    pub(super) fn new(rules: &[Rule], dialect: Dialect) -> Result<Lexer, Fault> {
        let scanner = Scanner::new(rules, Syntax { text: starlift_codegen::Text::Str, dialect })?;
        let config = Config { dialect, ..Config::default() };
        let traits = |rule: &Rule| {
            let hir = parse(&rule.pattern, &config).expect("the scanner has read it").hir;
            let (names_return, begins_blank) = (names_return(&hir), begins_blank(&hir));
            Traits { is_skipped: rule.is_skipped(), names_return, begins_blank }
        };
        let rules: Vec<_> = rules.iter().map(traits).collect();
        Ok(Lexer { scanner, names_return: rules.iter().any(|rule| rule.names_return), rules })
    }

    /// What `token` has read at `span`.
    pub(super) fn read<'t>(
        &self,
        text: &'t Text,
        token: Option<TokenId>,
        span: Range<usize>,
    ) -> &'t str {
        match token.and_then(|token| self.rules.get(token.0)) {
            Some(rule) if rule.names_return => &text.given[span],
            _ => &text.plain[text.plain_offset(span.start)..text.plain_offset(span.end)],
        }
    }

    /// The next token from `at` that is not skipped. `spent` counts the bytes that have been read.
    ///
    /// White space is skipped, unless a token is nothing but white space, as one for a line end is.
    /// A token such as `" and "` could then never match, so it does where it `is_expected`.
    pub(super) fn next(
        &self,
        text: &Text,
        mut at: usize,
        spent: &mut usize,
        is_expected: impl Fn(TokenId) -> bool,
    ) -> Result<(Next, Range<usize>), Error> {
        let sees_returns = self.names_return && text.has_lost_returns;
        while let Some(first) = text.given[at..].chars().next() {
            let mut scan = |text: &str, at: usize| {
                let found = self.scanner.token(text.as_bytes(), at);
                *spent += found.stopped - at;
                found.matched().then_some((found.pattern, found.end))
            };
            let plain = scan(&text.plain, text.plain_offset(at));
            let plain = plain.map(|(rule, end)| (rule, text.given_offset(end)));
            let given = sees_returns.then(|| scan(text.given, at)).flatten();
            let given = given.filter(|&(rule, end)| {
                self.rules[rule].names_return
                    && text.given[at..end].contains('\r')
                    && (!self.rules[rule].is_skipped || plain.is_none_or(|plain| plain.1 < end))
            });
            if *spent > MAX_BYTES_READ {
                return Err(Error::new(format_args!(
                    "finding the tokens reads over {MAX_BYTES_READ} bytes, since a pattern keeps \
                     reading far ahead in vain"
                )));
            }
            let counts = |&(rule, end): &(usize, usize)| {
                let Traits { is_skipped, begins_blank, .. } = self.rules[rule];
                !first.is_whitespace()
                    || text.given[at..end].trim().is_empty()
                    || begins_blank && !is_skipped && is_expected(TokenId(rule))
            };
            match given.into_iter().chain(plain).find(counts) {
                Some((rule, end)) if self.rules[rule].is_skipped => at = end,
                Some((rule, end)) => return Ok((Next::Token(TokenId(rule)), at..end)),
                None if first.is_whitespace() => at += first.len_utf8(),
                None => return Ok((Next::Stray, at..at + first.len_utf8())),
            }
        }
        Ok((Next::End, at..at))
    }
}

/// Whether a CR is asked for by name, and not as one of all blanks or of all but a few characters.
fn names_return(hir: &Hir) -> bool {
    match hir.kind() {
        HirKind::Literal(bytes) => bytes.contains(&b'\r'),
        HirKind::Class(class) => class
            .to_chars()
            .is_some_and(|set| set.contains('\r') && !set.contains('\n') && !set.contains('a')),
        _ => hir.children().iter().any(names_return),
    }
}

fn begins_blank(hir: &Hir) -> bool {
    match hir.kind() {
        HirKind::Literal(bytes) => String::from_utf8_lossy(bytes).starts_with(char::is_whitespace),
        HirKind::Class(class) => {
            class.to_chars().is_some_and(|set| set.chars().all(char::is_whitespace))
        }
        HirKind::Repeat(repeat) if repeat.min == 0 => false,
        HirKind::Alternation(branches) => branches.iter().all(begins_blank),
        _ => hir.subs().first().is_some_and(begins_blank),
    }
}
