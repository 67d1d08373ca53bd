//! Internal to starlift, with no stable API: the procedural half of `regex!`, `pattern!` and
//! `lexer!`.
//!
//! The declarative halves of the first two have checked the shape of the input. It begins
//! `[CRATE] [UNIT]`, where the unit is `u8` for a search of bytes and else empty.

#![forbid(unsafe_code)]

mod lexer;
mod request;

use proc_macro::TokenStream;
use proc_macro::token_stream::IntoIter;
use starlift_codegen::rust::{self, Declaration, Home};
use starlift_codegen::{Error, Matcher, Source};

use self::request::{Attributes, Refusal, Request, code, contents, pattern};

/// Expands to an `Option<&'static Precompiled>`. The input goes on `LITERAL`.
#[proc_macro]
pub fn precompile(input: TokenStream) -> TokenStream {
    precompiled(&mut input.into_iter()).unwrap_or_else(Refusal::into_tokens)
}

/// Expands to a matcher type. The input goes on `LITERAL [[ATTRIBUTE]...] [VISIBILITY] NAME`.
#[proc_macro]
pub fn declare(input: TokenStream) -> TokenStream {
    declaration(&mut input.into_iter()).unwrap_or_else(Refusal::into_tokens)
}

/// Expands to enums of tokens and their lexers.
#[proc_macro]
pub fn enumerate(input: TokenStream) -> TokenStream {
    lexer::expand(input)
}

fn precompiled(input: &mut IntoIter) -> Result<TokenStream, Refusal> {
    let (request, (pattern, span)) = (Request::read(input)?, pattern(input)?);
    let body = rust::precompiled(&pattern, request.text);
    Ok(request.block(&body.map_err(|error| Refusal::new(span, error))?))
}

fn declaration(input: &mut IntoIter) -> Result<TokenStream, Refusal> {
    let (request, (pattern, span)) = (Request::read(input)?, pattern(input)?);
    let (attributes, visibility) =
        (Attributes::new(input.next()), contents(input.next()).to_string());
    let name = input.next().map(|name| name.to_string()).unwrap_or_default();
    let Declaration { matcher, captures, implementation } = Source::named(&pattern, request.text)
        .and_then(Matcher::new)
        .and_then(|matcher| rust::declare(Home::Macro, &visibility, &name, &matcher))
        .map_err(|error| match error {
            Error::TooLarge(_) => {
                Refusal::new(span, format!("{error}\nhelp: `starlift::regex!` has no such limit"))
            }
            _ => Refusal::new(span, error),
        })?;

    // The attributes are for the matcher, but a condition must remove its other items too.
    let (mut items, conditions) = (attributes.all(), attributes.named("cfg"));
    items.extend([code(&matcher)]);
    items.extend(captures.iter().flat_map(|captures| [conditions.clone(), code(captures)]));
    items.extend([conditions, request.constant(&implementation)]);
    Ok(items)
}
