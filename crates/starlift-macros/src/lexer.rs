//! The procedural half of `lexer!`.

use proc_macro::token_stream::IntoIter;
use proc_macro::{Delimiter, Group, Span, TokenStream, TokenTree};
use starlift_codegen::lexer::Fault;
use starlift_codegen::rust::{Enumeration, Home, enumerate};
use starlift_codegen::{Lexer, Rule};

use crate::request::{Attributes, Refusal, Request, code, contents, pattern};

/// The input goes on `[[ATTRIBUTE]...] [VISIBILITY] NAME`, and then for each rule
/// `[[ATTRIBUTE]...] NAME LITERAL`.
pub(crate) fn expand(input: &mut IntoIter) -> Result<TokenStream, Refusal> {
    let request = Request::read(input)?;
    let (attributes, visibility) = (Attributes::new(input.next()), contents(input.next()));
    let name = input.next().expect("the declarative half has checked the shape");
    let (mut rules, mut spans, mut variants) = (Vec::new(), Vec::<Span>::new(), TokenStream::new());
    while let (Some(attributes), Some(variant)) = (input.next(), input.next()) {
        let (attributes, (pattern, span)) = (Attributes::new(Some(attributes)), pattern(input)?);
        if !attributes.named("cfg").is_empty() {
            let cause = "`cfg` cannot remove one pattern of a lexer: put it on the whole enum";
            return Err(Refusal::new(variant.span(), cause));
        }
        let skipped = !attributes.named("skip").is_empty();
        rules.push(Rule { name: variant.to_string(), pattern, skipped });
        spans.push(span);
        if !skipped {
            variants.extend([attributes.all(), variant.into(), code(",")]);
        }
    }
    let names: Vec<_> = rules.iter().map(|rule| rule.name.clone()).collect();
    let Enumeration { derives, error, implementation } = Lexer::new(rules, request.text)
        .and_then(|lexer| enumerate(Home::Macro, &name.to_string(), &names, &lexer))
        .map_err(|Fault { rule, error }| {
            Refusal::new(rule.map_or(name.span(), |rule| spans[rule]), error)
        })?;

    variants.extend([code(&error)]);
    let body = TokenTree::from(Group::new(Delimiter::Brace, variants));
    let declaration =
        [attributes.all(), code(&derives), visibility, code("enum"), name.into(), body.into()];
    let implementation = [attributes.named("cfg"), request.constant(&implementation)];
    Ok(declaration.into_iter().chain(implementation).collect())
}
