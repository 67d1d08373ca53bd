//! The words for syntax errors. Each hint guesses what was meant from the neighbouring tokens,
//! mostly a habit from another notation.

use super::{Infix, Span, Token};
use crate::error::{Error, excerpt, quoted};
use crate::functions::Function;

/// Where the parser stopped: the tokens that it has shifted, and the rest.
pub(super) struct Place<'a> {
    pub text: &'a str,
    pub before: &'a [(Token, Span)],
    pub after: &'a [(Token, Span)],
}

pub(super) fn stray_character(text: &str, start: usize) -> Error {
    let character = text[start..].chars().next().unwrap_or_default();
    let between_digits = text[..start].ends_with(|c: char| c.is_ascii_digit())
        && text[start + character.len_utf8()..].starts_with(|c: char| c.is_ascii_digit());
    let hint = match character {
        '\'' | '’' if between_digits => "thousands have no separator",
        '=' => "the comparisons are `==`, `!=`, `<`, `<=`, `>` and `>=`",
        '[' | ']' | '{' | '}' => "group with `(` and `)`",
        '.' => "a decimal point needs a digit, as in `0.5`",
        ';' => "separate arguments with `,`",
        '?' | ':' => "to choose, write `if(condition, a, b)`; to divide, `/`",
        '²' | '³' | '¹' | '⁰' | '⁴'..='⁹' | '⁻' => "write a power with `^`, as in `x^2`",
        '√' => "write `sqrt(x)`",
        '∞' => "write `inf`",
        '°' => "angles are in radians: multiply degrees by `pi/180`",
        '—' | '‐' | '‑' | '‒' => "for minus, write `-`",
        '~' | '¬' => "for NOT, write `!`",
        _ => "a formula has numbers, names, parentheses and `+ - * / % ^ < > == != & | !`",
    };
    let shown = if character.is_ascii_graphic() {
        format!("`{character}`")
    } else {
        format!("`{}` (U+{:04X})", character.escape_debug(), u32::from(character))
    };
    Error::new(
        text,
        start..start + character.len_utf8(),
        format!("unexpected character {shown}"),
        hint,
    )
}

pub(super) fn unclosed(text: &str, open: Span) -> Error {
    Error::new(text, open, "this `(` is never closed", "add a `)`")
}

pub(super) fn unopened(text: &str, close: Span) -> Error {
    Error::new(text, close, "this `)` has no `(`", "remove it, or add a `(` before it")
}

pub(super) fn stray_comma(text: &str, comma: Span) -> Error {
    let hint = decimal_comma(text, comma.start).unwrap_or_else(|| {
        match numbers_around(text, comma.start) {
            Some(_) => "the decimal point is `.`, and thousands have no separator".into(),
            None => "a comma only separates the arguments of a function".into(),
        }
    });
    Error::new(text, comma, "unexpected `,`", hint)
}

/// Whether `c` can be in a number or a name.
fn is_in_word(c: char) -> bool {
    c.is_alphanumeric() || c == '_' || c == '.'
}

/// The two numbers that a comma at `offset` touches.
fn numbers_around(text: &str, offset: usize) -> Option<[&str; 2]> {
    let before = text[..offset].rsplit(|c| !is_in_word(c)).next()?;
    let after = text[offset..].strip_prefix(',')?.split(|c| !is_in_word(c)).next()?;
    let is_number = |word: &&str| word.starts_with(|c: char| c.is_ascii_digit());
    Some([before, after]).filter(|words| words.iter().all(is_number))
}

/// A hint for a comma at `offset` that would make one number of two if it were a point.
pub(crate) fn decimal_comma(text: &str, offset: usize) -> Option<String> {
    let [whole, fraction] = numbers_around(text, offset)?;
    format!("{whole}.{fraction}").parse::<f64>().ok()?;
    let is_group = fraction.len() == 3 && fraction.bytes().all(|byte| byte.is_ascii_digit());
    let thousands = if is_group { ", and thousands have no separator" } else { "" };
    let number = quoted(&format!("{whole}.{fraction}"));
    Some(format!("the decimal point is `.`, as in {number}{thousands}"))
}

pub(super) fn missing_operand(Place { text, before, after }: Place) -> Error {
    use Token::{Close, Open, Operator};
    let (previous, next) = (before.last(), after.first());
    let hint = match (previous.map(|(token, _)| *token), next.map(|(token, _)| *token)) {
        (None, None) => "write one, such as `2*pi`",
        (Some(Operator(Infix::Mul)), Some(Operator(Infix::Mul))) => {
            "for a power, write `^` or `**`"
        }
        (Some(Operator(Infix::Div)), Some(Operator(Infix::Div))) => "write `floor(a/b)`",
        (Some(Operator(Infix::Less)), Some(Operator(Infix::Greater))) => {
            "for not equal, write `!=`"
        }
        (Some(Operator(Infix::Rem)), _) => "`%` is the remainder; for a percentage, divide by 100",
        (None | Some(Open), Some(Operator(Infix::Or))) => "for an absolute value, write `abs(x)`",
        (Some(Open), Some(Close)) => "put a value between the parentheses",
        _ => "a value is a number, a name, a call or a formula in parentheses",
    };
    let (span, message) = match (previous, next) {
        (_, Some((_, span))) => {
            (span.clone(), format!("expected a value, found {}", quoted(&text[span.clone()])))
        }
        (Some((_, span)), None) => {
            (span.clone(), format!("expected a value after {}", quoted(&text[span.clone()])))
        }
        (None, None) => (0..0, "the formula is empty".into()),
    };
    Error::new(text, span, message, hint)
}

/// For a token that follows a complete operand, and is not an operator.
pub(super) fn missing_operator(Place { text, before, after }: Place) -> Error {
    let ((previous, previous_span), (next, span)) = (&before[before.len() - 1], &after[0]);
    let (left, right) = (excerpt(&text[previous_span.clone()]), excerpt(&text[span.clone()]));
    let call_follows = *next == Token::Name && matches!(after.get(1), Some((Token::Open, _)));
    if matches!(previous, Token::Number(_))
        && previous_span.end == span.start
        && let Some(error) = foreign_number(text, previous_span.start)
    {
        return error;
    }
    let hint = match (previous, next) {
        _ if let Some(symbol) = spelled_operator(&right) => {
            format!("for `{right}`, write `{symbol}`")
        }
        _ if left.eq_ignore_ascii_case("not") => format!("for `{left}`, write `!`"),
        (_, Token::Not) => "`!` is NOT and goes before its operand; there is no factorial".into(),
        (Token::Name, _) if Function::named(&left).is_some() => {
            format!("to call a function, write `{left}({right})`")
        }
        (Token::Number(_), Token::Number(_)) if previous_span.end == span.start => {
            "a number has at most one decimal point, before any exponent".into()
        }
        (Token::Number(_), Token::Number(_)) => "a number has no spaces in it".into(),
        _ => {
            let left = if *previous == Token::Close { "(…)" } else { &left };
            let rest = if *next == Token::Open {
                "…)"
            } else if call_follows {
                "(…)"
            } else {
                ""
            };
            format!("to multiply, write `{left}*{right}{rest}`")
        }
    };
    Error::new(text, span.clone(), format!("expected an operator before `{right}`"), hint)
}

/// For a number at `start` in a notation of programming languages, such as `0x1F` or `1_000`.
fn foreign_number(text: &str, start: usize) -> Option<Error> {
    let written = text[start..].split(|c| !is_in_word(c)).next()?;
    let plain = written.replace('_', "");
    let error = |cause, instead: &str| {
        Error::new(text, start..start + written.len(), cause, format!("write {instead}"))
    };
    let radix = match plain.get(..2) {
        Some("0x" | "0X") => 16,
        Some("0o" | "0O") => 8,
        Some("0b" | "0B") => 2,
        _ => {
            let is_grouped = plain != written && plain.parse::<f64>().is_ok();
            return is_grouped.then(|| error("a number has no `_` in it", &quoted(&plain)));
        }
    };
    let digits = &plain[2..];
    (!digits.is_empty() && digits.chars().all(|c| c.is_digit(radix))).then(|| {
        let decimal = u128::from_str_radix(digits, radix).map(|value| format!("`{value}`"));
        error("numbers are written in decimal", decimal.as_deref().unwrap_or("it in base 10"))
    })
}

fn spelled_operator(word: &str) -> Option<&'static str> {
    let operators = [("and", "&"), ("or", "|"), ("xor", "!="), ("mod", "%")];
    operators.into_iter().find(|(name, _)| word.eq_ignore_ascii_case(name)).map(|(_, sign)| sign)
}
