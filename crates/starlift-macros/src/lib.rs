//! Internal to starlift, with no stable API: the procedural half of `regex!` and `pattern!`.
//!
//! Their declarative halves have checked the shape of the input. It begins `[CRATE] [UNIT] LITERAL`,
//! where the unit is `u8` for a search of bytes and else empty.

#![forbid(unsafe_code)]

use proc_macro::token_stream::IntoIter;
use proc_macro::{Delimiter, Group, Literal, Span, TokenStream, TokenTree};
use starlift_codegen::rust::{self, Declaration, Home};
use starlift_codegen::{Source, Text};

/// Expands to an `Option<&'static Precompiled>`.
#[proc_macro]
pub fn precompile(input: TokenStream) -> TokenStream {
    let expand = |request: Request| {
        let body = rust::precompiled(&request.pattern, request.text);
        Ok(request.block(&body.map_err(|error| Refusal::new(request.span, error))?))
    };
    Request::read(&mut input.into_iter()).and_then(expand).unwrap_or_else(Refusal::into_tokens)
}

/// Expands to a matcher type. The input goes on `[[ATTRIBUTE]...] [VISIBILITY] NAME`.
#[proc_macro]
pub fn declare(input: TokenStream) -> TokenStream {
    declaration(&mut input.into_iter()).unwrap_or_else(Refusal::into_tokens)
}

fn declaration(input: &mut IntoIter) -> Result<TokenStream, Refusal> {
    let request = Request::read(input)?;
    let (attributes, visibility) = (contents(input.next()), contents(input.next()).to_string());
    let name = input.next().map(|name| name.to_string()).unwrap_or_default();
    let Declaration { matcher, captures, implementation } =
        Source::named(&request.pattern, request.text)
            .and_then(|source| rust::declare(Home::Macro, &visibility, &name, source))
            .map_err(|error| Refusal::new(request.span, error))?;

    // The attributes are for the matcher, but a condition must remove its other items too.
    let attach = |attribute: TokenTree| code("#").into_iter().chain([attribute]);
    let is_condition = |attribute: &TokenTree| {
        let word = unwrapped(Some(attribute.clone()));
        word.is_some_and(|word| word.to_string() == "cfg")
    };
    let conditions: TokenStream =
        attributes.clone().into_iter().filter(is_condition).flat_map(attach).collect();
    let mut items: TokenStream = attributes.into_iter().flat_map(attach).collect();
    items.extend([code(&matcher)]);
    items.extend(captures.iter().flat_map(|captures| [conditions.clone(), code(captures)]));
    items.extend([conditions, code("const _: () ="), request.block(&implementation), code(";")]);
    Ok(items)
}

/// The first token inside any groups: each macro that passes a fragment on may wrap it in one.
fn unwrapped(mut token: Option<TokenTree>) -> Option<TokenTree> {
    while let Some(TokenTree::Group(wrapper)) = &token {
        token = wrapper.stream().into_iter().next();
    }
    token
}

struct Request {
    /// The path of starlift, which the user may have renamed.
    root: TokenStream,
    text: Text,
    pattern: String,
    span: Span,
}

impl Request {
    fn read(input: &mut IntoIter) -> Result<Request, Refusal> {
        let root = contents(input.next());
        let text = match contents(input.next()).into_iter().next() {
            None => Text::Str,
            Some(unit) if unit.to_string() == "u8" => Text::Bytes,
            Some(unit) => return Err(Refusal::new(unit.span(), "expected `[u8]`")),
        };
        let token = unwrapped(input.next());
        let span = token.as_ref().map_or_else(Span::call_site, TokenTree::span);
        match token.map(litrs::StringLit::try_from) {
            Some(Ok(literal)) => Ok(Request { root, text, pattern: literal.into_value(), span }),
            _ => Err(Refusal::new(span, "a pattern is a string literal, such as r\"\\d+\"")),
        }
    }

    /// `body` in a block that imports what it needs.
    fn block(&self, body: &str) -> TokenStream {
        let import = [code("use"), self.root.clone()];
        let rest = code(&format!("{} {body}", rust::IMPORT));
        let contents = import.into_iter().chain([rest]).collect();
        TokenTree::from(Group::new(Delimiter::Brace, contents)).into()
    }
}

struct Refusal {
    span: Span,
    message: String,
}

impl Refusal {
    fn new(span: Span, message: impl ToString) -> Refusal {
        Refusal { span, message: message.to_string() }
    }

    fn into_tokens(self) -> TokenStream {
        let message = TokenTree::from(Literal::string(&self.message));
        let call = [Group::new(Delimiter::Brace, message.into()).into()];
        let place = |mut token: TokenTree| {
            token.set_span(Span::call_site().located_at(self.span));
            token
        };
        code("::core::compile_error!").into_iter().chain(call).map(place).collect()
    }
}

fn contents(group: Option<TokenTree>) -> TokenStream {
    match group {
        Some(TokenTree::Group(group)) => group.stream(),
        _ => TokenStream::new(),
    }
}

fn code(source: &str) -> TokenStream {
    source.parse().expect("generated code is made of tokens")
}
