//! The tokens. The signs and spaces of typeset text are read as their ASCII equivalents, so a formula
//! can be pasted from a document.

use logos::{Lexer, Logos};
use starlift_syntax::internal::unicode::word_chars;

use super::Infix;

/// A word or sign of the language.
#[derive(Clone, Copy, Debug, PartialEq, Logos)]
#[allow(missing_docs)]
pub enum Token {
    #[regex(r"([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+−–]?[0-9]+)?", number)]
    Number(f64),
    #[token("true", |_| true)]
    #[token("false", |_| false)]
    Boolean(bool),
    #[regex(r"[_\p{L}]", rest_of_name)]
    Name,
    #[token("+", |_| Infix::Add)]
    #[regex("[-−–]", |_| Infix::Sub)]
    #[regex("[*×·⋅]", |_| Infix::Mul)]
    #[regex("[/÷]", |_| Infix::Div)]
    #[token("%", |_| Infix::Rem)]
    #[regex(r"\^|\*\*", |_| Infix::Pow)]
    #[token("<", |_| Infix::Less)]
    #[regex("<=|≤", |_| Infix::LessOrEqual)]
    #[token(">", |_| Infix::Greater)]
    #[regex(">=|≥", |_| Infix::GreaterOrEqual)]
    #[token("==", |_| Infix::Equal)]
    #[regex("!=|≠", |_| Infix::NotEqual)]
    #[regex("&&?", |_| Infix::And)]
    #[regex(r"\|\|?", |_| Infix::Or)]
    Operator(Infix),
    #[token("!")]
    Not,
    #[token("(")]
    Open,
    #[token(")")]
    Close,
    #[token(",")]
    Comma,
    /// One space of any width, or a byte-order mark. [`tokens`](super::tokens) leaves these out.
    #[regex(r"[\s\u{200B}\u{2060}\u{FEFF}]")]
    Space,
}

impl Token {
    /// What kind of token this is, for dumps.
    pub fn kind(self) -> &'static str {
        match self {
            Token::Number(_) => "number",
            Token::Boolean(_) => "boolean",
            Token::Name => "name",
            Token::Operator(_) | Token::Not => "operator",
            Token::Open => "open",
            Token::Close => "close",
            Token::Comma => "comma",
            Token::Space => "space",
        }
    }
}

fn number(lexer: &mut Lexer<Token>) -> Option<f64> {
    let text = lexer.slice();
    text.parse().or_else(|_| text.replace(['−', '–'], "-").parse()).ok()
}

/// A loop over multi-byte characters in logos's own code would recurse in a debug build.
fn rest_of_name(lexer: &mut Lexer<Token>) {
    let continues = |c: char| {
        if c.is_ascii() { c.is_ascii_alphanumeric() || c == '_' } else { word_chars().contains(c) }
    };
    let rest = lexer.remainder();
    lexer.bump(rest.find(|c| !continues(c)).unwrap_or(rest.len()));
}
