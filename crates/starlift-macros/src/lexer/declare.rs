//! The items of one enum of tokens.
//!
//! An enum is *plain* if it has nothing that a lexer's file could not say. It then gets what such a file
//! gets, and `Lex` on top of that. Any other gets only `Lex`, whose step finds a rule's number and runs its
//! callback. Callbacks stand outside the block with the automaton, whose imports would hide the user's items.

use proc_macro::{Delimiter, Group, Span, TokenStream, TokenTree};
use starlift_codegen::lexer::Role;
use starlift_codegen::rust::{self, Action, Enumeration, Home};
use starlift_codegen::{Lexer, Text};

use super::read::{Head, Line, Options, Pattern, arguments};
use super::{Tokens, Variant};
use crate::request::{Refusal, code, fill, placed};

pub(super) fn enumeration(tokens: &Tokens, lexer: &Lexer) -> Result<TokenStream, Refusal> {
    let Tokens { request, head, options, variants, .. } = tokens;
    let Head { attributes, name, .. } = head;
    let kept = || variants.iter().filter(|variant| !variant.is_skipped);
    let has_payloads = kept().any(|variant| variant.payload.is_some());
    let is_plain = !has_payloads
        && lexer.rules.iter().all(|rule| rule.role != Role::Called)
        && options.extras.is_none()
        && options.error.is_none();

    let (mut body, mut items): (TokenStream, _) = (kept().map(variant).collect(), Vec::new());
    let step = if is_plain {
        let names: Vec<_> = lexer.rules.iter().map(|rule| rule.name.clone()).collect();
        let Enumeration { error, implementation } =
            rust::enumerate(Home::Macro, &name.to_string(), &names, lexer)
                .map_err(|fault| tokens.refuse(fault))?;
        body.extend(
            kept().all(|variant| variant.name.to_string() != "Error").then(|| code(&error)),
        );
        items.push(request.constant(&implementation));
        plain_step(tokens)
    } else {
        step(tokens, lexer)
    };
    items.push(implementation(tokens, step));
    items.extend(
        tokens.rules.iter().filter(|rule| rule.1.has_doubtful_dot()).map(|rule| warning(rule.1)),
    );

    let derives = if has_payloads { TokenStream::new() } else { derives(head)? };
    let declaration = [
        attributes.without("lexer"),
        derives,
        head.visibility.clone(),
        fill("enum $type { $body }", &[("type", &type_name(head)), ("body", &body)]),
    ];
    let items = items.into_iter().flat_map(|item| [attributes.named("cfg"), item]);
    Ok(declaration.into_iter().chain(items).collect())
}

fn type_name(Head { name, lifetime, .. }: &Head) -> TokenStream {
    let generics = lifetime.iter().map(|lifetime| fill("<$t>", &[("t", lifetime)]));
    [TokenTree::from(name.clone()).into()].into_iter().chain(generics).collect()
}

fn variant(Variant { name, attributes, payload, .. }: &Variant) -> TokenStream {
    let payload = payload.map(|payload| fill("($payload)", &[("payload", payload)]));
    let name = TokenTree::from((*name).clone()).into();
    [attributes.all(), name, payload.unwrap_or_default(), code(",")].into_iter().collect()
}

/// Derives the usual traits that the user has not.
fn derives(head: &Head) -> Result<TokenStream, Refusal> {
    let mut named = Vec::new();
    for mut list in arguments(&head.attributes, "derive")? {
        named.extend(std::iter::from_fn(|| list.next()).map(|token| token.to_string()));
    }
    let is_missing = |path: &&str| !named.iter().any(|name| path.rsplit("::").next() == Some(name));
    let missing: Vec<_> = rust::TOKEN_TRAITS.into_iter().filter(is_missing).collect();
    Ok(code(&format!("#[derive({})]", missing.join(", "))))
}

fn implementation(
    Tokens { request, head, options, .. }: &Tokens,
    step: TokenStream,
) -> TokenStream {
    let Options { extras, error, on_error } = options;
    let or_unit = |given: &Option<TokenStream>| given.clone().unwrap_or_else(|| code("()"));
    let root = ("root", &request.root);
    let on_error = match (on_error, error) {
        (Some(callback), _) => fill(
            "$root::internal::lexer::call(__lexer, $callback)",
            &[root, ("callback", callback)],
        ),
        (None, Some(error)) => {
            fill("<$error as ::core::default::Default>::default()", &[("error", error)])
        }
        (None, None) => TokenStream::new(),
    };
    fill(
        "impl<$t> $root::pattern::Lex<$t> for $type {
            type Source = $source;
            type Extras = $extras;
            type Error = $error;

            #[inline]
            fn __step(__lexer: &mut $root::pattern::Lexer<$t, Self>) -> $root::internal::lexer::Step<Self, $error> {
                $step
            }

            #[inline]
            fn __error(__lexer: &mut $root::pattern::Lexer<$t, Self>) -> $error {
                $on_error
            }
        }",
        &[
            root,
            ("t", &head.lifetime.clone().unwrap_or_else(|| code("'t"))),
            ("type", &type_name(head)),
            ("source", &source(head.text)),
            ("extras", &or_unit(extras)),
            ("error", &or_unit(error)),
            ("step", &step),
            ("on_error", &on_error),
        ],
    )
}

fn source(text: Text) -> TokenStream {
    code(if text == Text::Str { "::core::primitive::str" } else { "[::core::primitive::u8]" })
}

fn plain_step(Tokens { request, head, .. }: &Tokens) -> TokenStream {
    fill(
        "use $root::internal::{lexer::{Step as __Step, advance as __advance}, v1::Lexer as __Lexer};
        match __advance(__lexer, <Self as __Lexer<$source>>::token) {
            ::core::option::Option::None => __Step::Skip,
            ::core::option::Option::Some(__token) if ::core::matches!(__token, $name::Error) => __Step::NoToken,
            ::core::option::Option::Some(__token) => __Step::Token(__token),
        }",
        &[("root", &request.root), ("source", &source(head.text)), ("name", &TokenTree::from(head.name.clone()).into())],
    )
}

/// The tokens without a callback share one arm. The `match` within it becomes a table, so which of them it
/// is takes no branch.
fn step(tokens: &Tokens, lexer: &Lexer) -> TokenStream {
    let (mut plain, mut arms) = (TokenStream::new(), TokenStream::new());
    for (index, (rule, &(line, _))) in lexer.rules.iter().zip(&tokens.rules).enumerate() {
        let name = fill(
            "$type::$name",
            &[
                ("type", &TokenTree::from(tokens.head.name.clone()).into()),
                ("name", &TokenTree::from(line.name.clone()).into()),
            ],
        );
        match rule.role {
            Role::Token => plain.extend([code(&format!("{index} =>")), name, code(",")]),
            Role::Skipped => {}
            Role::Called => {
                let number = Action::Call(index).number();
                arms.extend([code(&format!("{number} =>")), call(tokens, line, &name), code(",")]);
            }
        }
    }
    if !plain.is_empty() {
        let arm = format!(
            "{} => __Step::Token(match __rule {{ $plain _ => ::core::unreachable!() }}),",
            Action::Give.number()
        );
        arms.extend([fill(&arm, &[("plain", &plain)])]);
    }
    let scan = tokens.request.block(&rust::scan_for_callbacks(lexer));
    let step = format!(
        "use $root::internal::lexer::{{Step as __Step, advance as __advance}};
        let (__action, __rule) = __advance(__lexer, $scan);
        match __action {{ $arms {} => __Step::Skip, _ => __Step::NoToken }}",
        Action::Skip.number()
    );
    fill(&step, &[("root", &tokens.request.root), ("scan", &scan), ("arms", &arms)])
}

/// Runs the callback of `line`, whose variant is `name`. Without one, the payload is the text.
fn call(tokens: &Tokens, line: &Line, name: &TokenStream) -> TokenStream {
    let Variant { payload, is_skipped, .. } = *tokens.variant(line);
    let Some(callback) = &line.callback else {
        let text = placed(code("__lexer.slice()"), line.name.span());
        return fill("__Step::Token($name($text))", &[("name", name), ("text", &text)]);
    };
    let variant = match payload {
        _ if is_skipped => code("|()| __Step::Skip"),
        Some(_) => fill("|__payload| __Step::Token($name(__payload))", &[("name", name)]),
        None => fill("|()| __Step::Token($name)", &[("name", name)]),
    };
    // An error about what the callback returns is shown at the callback only if all of this call is there.
    let place =
        callback.clone().into_iter().next().map_or_else(Span::call_site, |first| first.span());
    let payload = Group::new(Delimiter::None, payload.cloned().unwrap_or_else(|| code("()")));
    let values = [
        ("payload", &TokenTree::from(payload).into()),
        ("outcome", &placed(code("__outcome"), place)),
        ("variant", &variant),
    ];
    let step =
        placed(fill("__Outcome::<$payload, Self>::step($outcome, $variant)", &values), place);
    fill(
        "{
            use $root::internal::lexer::Outcome as __Outcome;
            let __outcome = $root::internal::lexer::call(__lexer, $callback);
            $step
        }",
        &[("root", &tokens.request.root), ("callback", callback), ("step", &step)],
    )
}

/// A macro can only warn by the use of something deprecated.
fn warning(Pattern { regex, span, .. }: &Pattern) -> TokenStream {
    let note = format!(
        "in a pattern `.` matches any character; write text({regex:?}) for just this text, or r{regex:?} to keep the pattern"
    );
    let item =
        format!("const _: () = {{ #[deprecated(note = {note:?})] const DOT: () = (); $use }};");
    fill(&item, &[("use", &placed(code("DOT"), *span))])
}
