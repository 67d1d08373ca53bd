//! The syntax of `lexer!`.
//!
//! ```text
//! enum    = ATTRIBUTE* VISIBILITY "enum" NAME ("<" LIFETIME ">")? (":" "[u8]")? "{" (part | variant ",")* "}"
//! part    = "let" NAME "=" pattern ";"
//! variant = ATTRIBUTE* NAME ("(" TYPE ")")? ("=" pattern ("|" pattern)* ("=>" EXPRESSION)?)?
//! pattern = STRING | CHARACTER | ("text" | "caseless") "(" STRING ")"
//! ```

use litrs::Literal as Value;
use proc_macro::{Delimiter, Group, Ident, Span, TokenStream, TokenTree};
use starlift_codegen::Text;
use starlift_codegen::lexer::fixed_text;

use super::cursor::{Cursor, Fragment};
use crate::request::{Attributes, Refusal, code};

const PATTERN: &str =
    "a pattern, such as r\"[0-9]+\", or a fixed text, such as '+' or text(\"->\")";

/// All of an enum but its variants.
pub(super) struct Head {
    /// Those for the enum itself.
    pub(super) attributes: Attributes,
    pub(super) visibility: TokenStream,
    pub(super) name: Ident,
    pub(super) lifetime: Option<TokenStream>,
    pub(super) text: Text,
    pub(super) body: Group,
}

/// What `#[lexer(...)]` says.
#[derive(Default)]
pub(super) struct Options {
    pub(super) extras: Option<TokenStream>,
    pub(super) error: Option<TokenStream>,
    /// Makes the error where there is no token.
    pub(super) on_error: Option<TokenStream>,
}

#[derive(Default)]
pub(super) struct Body {
    pub(super) parts: Vec<(Ident, Pattern)>,
    pub(super) lines: Vec<Line>,
}

/// A variant as it is written. Several lines may have one name.
pub(super) struct Line {
    pub(super) attributes: Attributes,
    pub(super) name: Ident,
    pub(super) payload: Option<TokenStream>,
    pub(super) patterns: Vec<Pattern>,
    pub(super) callback: Option<TokenStream>,
}

pub(super) struct Pattern {
    pub(super) regex: String,
    pub(super) span: Span,
    pub(super) form: Form,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Form {
    Fixed,
    String,
    RawString,
}

pub(super) fn head(input: &mut Cursor) -> Result<Head, Refusal> {
    let attributes = attributes(input)?;
    let mut visibility = TokenStream::new();
    if let Some(word) = input.word("pub") {
        visibility.extend([TokenTree::from(word)]);
        visibility.extend(input.group(Delimiter::Parenthesis).map(TokenTree::from));
    }
    input
        .word("enum")
        .ok_or_else(|| input.expected("`enum`: `lexer!` declares enums of tokens"))?;
    let name = input.name().ok_or_else(|| input.expected("the name of the enum"))?;
    let lifetime = input.signs("<").then(|| lifetime(input)).transpose()?;
    let text = if input.signs(":") { bytes(input)? } else { Text::Str };
    let body = input.group(Delimiter::Brace).ok_or_else(|| input.expected("`{` and the tokens"))?;
    Ok(Head { attributes, visibility, name, lifetime, text, body })
}

fn lifetime(input: &mut Cursor) -> Result<TokenStream, Refusal> {
    let refusal = input.expected("one lifetime, that of the text, as in `enum Token<'t>`");
    let name = input.signs("'").then(|| input.name()).flatten().filter(|_| input.signs(">"));
    name.map(|name| code(&format!("'{name}"))).ok_or(refusal)
}

fn bytes(input: &mut Cursor) -> Result<Text, Refusal> {
    let refusal = input.expected("`[u8]`");
    let unit = input.group(Delimiter::Bracket).map(|group| group.stream().to_string());
    unit.filter(|unit| unit == "u8").map(|_| Text::Bytes).ok_or(refusal)
}

fn attributes(input: &mut Cursor) -> Result<Attributes, Refusal> {
    let mut all = Vec::new();
    while input.signs("#") {
        all.push(input.group(Delimiter::Bracket).ok_or_else(|| input.expected("`[` after `#`"))?);
    }
    Ok(all.into_iter().collect())
}

/// Refuses an attribute of logos, and says what to write.
fn refuse_foreign(attributes: &Attributes) -> Result<(), Refusal> {
    let forms = [
        ("token", "`Name = text(\"...\")`, and then `=> callback` if it has one"),
        ("regex", "`Name = r\"...\"`, and then `=> callback` if it has one"),
        (
            "logos",
            "`#[lexer(extras = Type, error = Type)]`, `#[skip] Name = r\"...\"` or `let name = r\"...\";`",
        ),
    ];
    for (name, form) in forms {
        if let Some(attribute) = attributes.groups(name).next() {
            let cause = format!("`#[{name}]` is an attribute of logos\nhelp: write {form}");
            return Err(Refusal::new(attribute.span(), cause));
        }
    }
    Ok(())
}

/// What stands in the parentheses of each attribute `name`.
pub(super) fn arguments(attributes: &Attributes, name: &str) -> Result<Vec<Cursor>, Refusal> {
    let inside = |attribute: Group| {
        let mut input = Cursor::inside(&attribute);
        input.next();
        let list = input.group(Delimiter::Parenthesis);
        list.map(|list| Cursor::inside(&list)).ok_or_else(|| input.expected("`(`"))
    };
    attributes.groups(name).map(inside).collect()
}

pub(super) fn options(attributes: &Attributes) -> Result<Options, Refusal> {
    refuse_foreign(attributes)?;
    let mut options = Options::default();
    for mut input in arguments(attributes, "lexer")? {
        while !input.is_done() {
            let refusal = input.expected("`extras = Type` or `error = Type`, each at most once");
            let key = input.name().filter(|_| input.signs("=")).map(|key| key.to_string());
            match key.as_deref() {
                Some("extras") if options.extras.is_none() => {
                    options.extras = Some(input.fragment(Fragment::Type, "a type")?);
                }
                Some("error") if options.error.is_none() => {
                    options.error = Some(input.fragment(Fragment::Type, "a type")?);
                    options.on_error = callback(&mut input)?;
                }
                _ => return Err(refusal),
            }
            separator(&mut input, "`,`")?;
        }
    }
    Ok(options)
}

fn separator(input: &mut Cursor, what: &str) -> Result<(), Refusal> {
    if input.signs(",") || input.is_done() { Ok(()) } else { Err(input.expected(what)) }
}

fn callback(input: &mut Cursor) -> Result<Option<TokenStream>, Refusal> {
    let what = "a callback: a function, or a closure such as `|lexer| lexer.slice().len()`";
    input.signs("=>").then(|| input.fragment(Fragment::Expression, what)).transpose()
}

pub(super) fn body(group: &Group) -> Result<Body, Refusal> {
    let (input, mut body) = (&mut Cursor::inside(group), Body::default());
    while !input.is_done() {
        let attributes = attributes(input)?;
        if input.word("let").is_none() {
            body.lines.push(line(attributes, input)?);
            continue;
        }
        let refusal = input.expected("a name and its pattern, as in `let digit = \"[0-9]\";`");
        let name = input.name().filter(|_| input.signs("=")).ok_or(refusal)?;
        body.parts.push((name, pattern(input)?));
        if !input.signs(";") {
            return Err(input.expected("`;` after the pattern of a `let`"));
        }
    }
    Ok(body)
}

fn line(attributes: Attributes, input: &mut Cursor) -> Result<Line, Refusal> {
    refuse_foreign(&attributes)?;
    let name =
        input.name().ok_or_else(|| input.expected("a token, such as `Number = \"[0-9]+\"`"))?;
    let refuse = |cause: &str| Err(Refusal::new(name.span(), cause));
    if attributes.groups("cfg").next().is_some() {
        return refuse("`cfg` cannot remove one pattern of a lexer: put it on the whole enum");
    }
    if input.group(Delimiter::Brace).is_some() {
        return refuse(&format!("a token has no fields, but may have a payload: `{name}(Type)`"));
    }
    let payload = input.group(Delimiter::Parenthesis).map(|group| payload(&group)).transpose()?;
    if input.signs("=>") {
        return refuse(&format!("`=` comes before a pattern: `{name} = \"...\" => callback`"));
    }
    let mut patterns = Vec::new();
    while input.signs(if patterns.is_empty() { "=" } else { "|" }) {
        patterns.push(pattern(input)?);
    }
    let callback = callback(input)?;
    let next = match patterns.is_empty() {
        true => format!("`=` and the pattern of `{name}`, or `,`"),
        false => {
            format!("`,` after the pattern of `{name}`, or `|` and another, or `=>` and a callback")
        }
    };
    let swallowed = format!("`,` after the callback of `{name}`, before this");
    separator(input, if callback.is_some() { &swallowed } else { &next })?;
    Ok(Line { attributes, name, payload, patterns, callback })
}

fn payload(group: &Group) -> Result<TokenStream, Refusal> {
    let mut input = Cursor::inside(group);
    let payload = input.fragment(Fragment::Type, "the type of the payload")?;
    input.signs(",");
    match input.is_done() {
        true => Ok(payload),
        false => Err(Refusal::new(
            group.span(),
            "a token has one payload; for more, use a tuple: `((A, B))`",
        )),
    }
}

fn pattern(input: &mut Cursor) -> Result<Pattern, Refusal> {
    let is_caseless = input.word("caseless").is_some();
    if is_caseless || input.word("text").is_some() {
        let what = "a text in parentheses, such as (\"->\")";
        let group = input.group(Delimiter::Parenthesis).ok_or_else(|| input.expected(what))?;
        let mut inside = Cursor::inside(&group);
        let refusal = inside.expected("one string");
        let (value, span) =
            literal(&mut inside).filter(|_| inside.is_done()).ok_or(refusal.clone())?;
        return fixed(&value, is_caseless, span).ok_or(refusal);
    }
    let refusal = input.expected(PATTERN);
    match literal(input).ok_or(refusal.clone())? {
        (Value::String(string), span) => {
            let form = if string.is_raw_string() { Form::RawString } else { Form::String };
            Ok(Pattern { regex: string.into_value(), span, form })
        }
        (Value::ByteString(_), span) => Err(Refusal::new(
            span,
            "a pattern is a string, also for bytes: write r\"(?-u)[\\x80-\\xff]\", or text(b\"\\xff\")",
        )),
        (value, span) => fixed(&value, false, span).ok_or(refusal),
    }
}

fn literal(input: &mut Cursor) -> Option<(Value<String>, Span)> {
    let token = input.next()?;
    Some((Value::try_from(&token).ok()?, token.span()))
}

fn fixed(value: &Value<String>, is_caseless: bool, span: Span) -> Option<Pattern> {
    let bytes: Vec<u8> = match value {
        Value::String(string) => string.value().into(),
        Value::ByteString(string) => string.value().into(),
        Value::Char(character) => character.value().to_string().into(),
        Value::Byte(byte) => vec![byte.value()],
        _ => return None,
    };
    Some(Pattern { regex: fixed_text(&bytes, is_caseless), span, form: Form::Fixed })
}
