//! Text to tokens.

use logos::Logos;

use super::{Span, Token, mistakes};
use crate::error::Error;

/// The longest formula, in bytes.
const MAX_LENGTH: usize = 1 << 20;

/// Each token of `text`, with its place.
pub fn tokens(text: &str) -> Result<Vec<(Token, Span)>, Error> {
    if text.len() > MAX_LENGTH {
        let message = format!("the formula has {} bytes, and the limit is 1 MiB", text.len());
        return Err(Error::without_place(message, "split it into several formulas"));
    }
    Token::lexer(text)
        .spanned()
        .filter(|(token, _)| *token != Ok(Token::Space))
        .map(|(token, span)| match token {
            Ok(Token::Number(value)) if value.is_infinite() => Err(Error::new(
                text,
                span,
                "this number is too large",
                "the largest is about 1.8e308; infinity is `inf`",
            )),
            Ok(token) => Ok((token, span)),
            Err(()) => Err(mistakes::stray_character(text, span.start)),
        })
        .collect()
}
