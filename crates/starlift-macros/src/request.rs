//! What the macros read in the same way, and how they refuse it.

use proc_macro::token_stream::IntoIter;
use proc_macro::{Delimiter, Group, Literal, Span, TokenStream, TokenTree};
use starlift_codegen::{Text, rust};

/// How every input begins.
pub(crate) struct Request {
    /// The path of starlift, which the user may have renamed.
    pub(crate) root: TokenStream,
    pub(crate) text: Text,
}

impl Request {
    pub(crate) fn read(input: &mut IntoIter) -> Result<Request, Refusal> {
        let root = contents(input.next());
        let text = match contents(input.next()).into_iter().next() {
            None => Text::Str,
            Some(unit) if unit.to_string() == "u8" => Text::Bytes,
            Some(unit) => return Err(Refusal::new(unit.span(), "expected `[u8]`")),
        };
        Ok(Request { root, text })
    }

    /// `body` in a block that imports what it needs.
    pub(crate) fn block(&self, body: &str) -> TokenStream {
        let contents = [code("use"), self.root.clone(), code(&format!("{} {body}", rust::IMPORT))];
        TokenTree::from(Group::new(Delimiter::Brace, contents.into_iter().collect())).into()
    }

    /// `items` in an anonymous constant.
    pub(crate) fn constant(&self, items: &str) -> TokenStream {
        [code("const _: () ="), self.block(items), code(";")].into_iter().collect()
    }
}

/// The value of the next token, which must be a string, and where it stands.
pub(crate) fn pattern(input: &mut IntoIter) -> Result<(String, Span), Refusal> {
    let token = unwrapped(input.next());
    let span = token.as_ref().map_or_else(Span::call_site, TokenTree::span);
    match token.map(litrs::StringLit::try_from) {
        Some(Ok(literal)) => Ok((literal.into_value(), span)),
        _ => Err(Refusal::new(span, "a pattern is a string literal, such as r\"\\d+\"")),
    }
}

/// Attributes, each without its `#`.
#[derive(Clone)]
pub(crate) struct Attributes(Vec<Group>);

impl Attributes {
    pub(crate) fn new(group: Option<TokenTree>) -> Attributes {
        let brackets = |token| if let TokenTree::Group(group) = token { Some(group) } else { None };
        contents(group).into_iter().filter_map(brackets).collect()
    }

    pub(crate) fn extend(&mut self, more: &Attributes) {
        self.0.extend_from_slice(&more.0);
    }

    pub(crate) fn all(&self) -> TokenStream {
        self.0.iter().flat_map(|one| code("#").into_iter().chain([one.clone().into()])).collect()
    }

    /// Those that begin with `name`.
    pub(crate) fn groups(&self, name: &str) -> impl Iterator<Item = Group> {
        self.0.iter().filter(move |one| begins_with(one, name)).cloned()
    }

    pub(crate) fn named(&self, name: &str) -> TokenStream {
        self.groups(name).collect::<Attributes>().all()
    }

    pub(crate) fn without(&self, name: &str) -> TokenStream {
        self.0.iter().filter(|one| !begins_with(one, name)).cloned().collect::<Attributes>().all()
    }
}

impl FromIterator<Group> for Attributes {
    fn from_iter<I: IntoIterator<Item = Group>>(groups: I) -> Attributes {
        Attributes(groups.into_iter().collect())
    }
}

fn begins_with(attribute: &Group, name: &str) -> bool {
    unwrapped(Some(attribute.clone().into())).is_some_and(|word| word.to_string() == name)
}

/// The first token inside any groups: each macro that passes a fragment on may wrap it in one.
fn unwrapped(mut token: Option<TokenTree>) -> Option<TokenTree> {
    while let Some(TokenTree::Group(wrapper)) = &token {
        token = wrapper.stream().into_iter().next();
    }
    token
}

#[derive(Clone)]
pub(crate) struct Refusal {
    span: Span,
    message: String,
}

impl Refusal {
    pub(crate) fn new(span: Span, message: impl ToString) -> Refusal {
        Refusal { span, message: message.to_string() }
    }

    pub(crate) fn into_tokens(self) -> TokenStream {
        let message = TokenTree::from(Literal::string(&self.message));
        let call = [Group::new(Delimiter::Brace, message.into()).into()];
        placed(code("::core::compile_error!").into_iter().chain(call).collect(), self.span)
    }
}

/// `tokens`, such that a message about them points at `span`.
pub(crate) fn placed(tokens: TokenStream, span: Span) -> TokenStream {
    let place = |mut token: TokenTree| {
        token.set_span(Span::call_site().located_at(span));
        token
    };
    tokens.into_iter().map(place).collect()
}

pub(crate) fn contents(group: Option<TokenTree>) -> TokenStream {
    match group {
        Some(TokenTree::Group(group)) => group.stream(),
        _ => TokenStream::new(),
    }
}

pub(crate) fn code(source: &str) -> TokenStream {
    source.parse().expect("generated code is made of tokens")
}

/// The code of `template`, with each `$name` replaced by its value.
pub(crate) fn fill(template: &str, values: &[(&str, &TokenStream)]) -> TokenStream {
    fn replace(template: TokenStream, values: &[(&str, &TokenStream)]) -> TokenStream {
        let (mut tokens, mut filled) = (template.into_iter(), TokenStream::new());
        while let Some(token) = tokens.next() {
            filled.extend([match token {
                TokenTree::Punct(sign) if sign == '$' => {
                    let name = tokens.next().map(|name| name.to_string()).unwrap_or_default();
                    values.iter().find(|value| value.0 == name).expect("each has a value").1.clone()
                }
                TokenTree::Group(group) => {
                    TokenTree::from(Group::new(group.delimiter(), replace(group.stream(), values)))
                        .into()
                }
                other => other.into(),
            }]);
        }
        filled
    }
    replace(code(template), values)
}
