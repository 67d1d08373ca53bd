//! A lexer as the methods of an enum of tokens.

use std::collections::HashSet;

use super::automaton::token_function;
use super::constants;
use super::declare::{DERIVE, check_type_name, spelling};
use super::literal::byte_string;
use crate::code::{Code, Home, line};
use crate::lexer::{Fault, Lookups};
use crate::{Error, Lexer, Text};

/// The variant for text that no pattern matches.
const ERROR: &str = "Error";

/// The source code of an enum of tokens, but for the variants of its rules.
#[derive(Debug)]
pub struct Enumeration {
    /// The attributes that go before it.
    pub derives: String,
    /// Its last variant.
    pub error: String,
    /// Items for an anonymous constant with the [`IMPORT`](super::IMPORT).
    pub implementation: String,
}

/// Declares the enum `name`. `variants` names the token of each rule.
pub fn enumerate(
    home: Home,
    name: &str,
    variants: &[String],
    lexer: &Lexer,
) -> Result<Enumeration, Fault> {
    check_type_name(name)?;
    let (mut taken, mut tokens) = (HashSet::new(), Vec::new());
    for (index, (variant, rule)) in variants.iter().zip(&lexer.rules).enumerate() {
        let error = match variant.as_str() {
            _ if rule.skipped => None,
            ERROR => Some(Error::ErrorToken),
            "Self" => Some(Error::Name(rule.name.clone())),
            _ => (!taken.insert(variant)).then(|| Error::Duplicate(variant.clone())),
        };
        error.map_or(Ok(()), |error| Err(Fault { rule: Some(index), error }))?;
        tokens.push(if rule.skipped { "None".into() } else { format!("Some({name}::{variant})") });
    }

    let (mut written, (text, _)) = (Code::new(home), spelling(lexer.text));
    let code = &mut written;
    code.allow("dead_code");
    line!(
        code,
        "impl {name} {{
            /// The tokens of `text`, each with its place.
            pub fn lex(text: &{text}) -> rt::Tokens<'_, Self, {text}> {{
                Self::lex_at(text, 0)
            }}

            /// The tokens from the offset `from` on. Assertions see all of `text`.
            pub fn lex_at(text: &{text}, from: usize) -> rt::Tokens<'_, Self, {text}> {{
                rt::{}(text, from)
            }}
        }}

        #[doc(hidden)]
        impl rt::Lexer<{text}> for {name} {{
            #[inline]
            fn token(text: &[u8], at: usize) -> (Option<Self>, usize) {{
                scan(text, at)
            }}
        }}
        ",
        if lexer.text == Text::Str { "tokens" } else { "byte_tokens" },
    );
    line!(code, "const TOKENS: &[Option<{name}>] = &[\n{},\n];", tokens.join(",\n"));
    accept(code, name, &lexer.lookups);
    constants::characters(code, lexer.symbols.as_ref(), lexer.automaton.tests_words());
    let end = if lexer.text == Text::Str { "rt::character_end(text, start)" } else { "start + 1" };
    let (result, failure) =
        (format!("(Option<{name}>, usize)"), format!("(Some({name}::{ERROR}), {end})"));
    token_function(code, &lexer.automaton, &result, &failure);
    let unit = if lexer.text == Text::Str { "character" } else { "byte" };
    Ok(Enumeration {
        derives: format!("{DERIVE}, ::core::cmp::PartialOrd, ::core::cmp::Ord)]"),
        error: format!("/// A {unit} at which no token begins.\n{ERROR},"),
        implementation: written.finish(),
    })
}

/// Writes `accept`, which gives the token when the automaton has accepted a rule. Where the rule is
/// a constant, it folds to just that rule's case.
fn accept(code: &mut Code, name: &str, lookups: &Lookups) {
    code.push("");
    code.allow("unused_variables");
    line!(
        code,
        "#[cfg_attr(not(debug_assertions), inline(always))]
        fn accept(rule: usize, text: &[u8], start: usize, end: usize) -> (Option<{name}>, usize) {{"
    );
    if let Some(keywords) = &lookups.keywords {
        line!(code, "const KEYWORDS: rt::Keywords = rt::Keywords {{");
        line!(code, "multiplier: {:#x},", keywords.multiplier);
        line!(code, "index: {},\nentries: &[", byte_string(&keywords.index));
        keywords
            .entries
            .iter()
            .for_each(|e| line!(code, "({:#x}, {}, {}),", e.word, e.len, e.token));
        line!(code, "],\n}};\nif rule == {} {{", keywords.host);
        line!(code, "return (TOKENS[KEYWORDS.find(text, start, end, rule)], end);\n}}");
    }
    if let Some(bytes) = &lookups.bytes {
        line!(code, "const BYTES: &[u16] = &{:?};\nif rule == {} {{", bytes.tokens, bytes.host);
        line!(code, "return (TOKENS[BYTES[text[start] as usize] as usize], end);\n}}");
    }
    line!(code, "(TOKENS[rule], end)\n}}\n");
}
