//! A lexer as the methods of an enum of tokens.

use std::collections::HashSet;

use super::automaton::{function, token_function};
use super::constants;
use super::declare::{check_type_name, spelling};
use super::literal::byte_string;
use crate::code::{Code, Home, line};
use crate::lexer::{Fault, Lookups};
use crate::{Error, Lexer, Role, Text};

/// The variant for text that no pattern matches.
const ERROR: &str = "Error";

/// What an enum of tokens without payloads derives.
pub const TOKEN_TRAITS: [&str; 8] = [
    "::core::clone::Clone",
    "::core::marker::Copy",
    "::core::fmt::Debug",
    "::core::hash::Hash",
    "::core::cmp::PartialEq",
    "::core::cmp::Eq",
    "::core::cmp::PartialOrd",
    "::core::cmp::Ord",
];

/// What a lexer with callbacks does next.
#[derive(Clone, Copy, Debug)]
pub enum Action {
    /// Gives the token of a rule that has no callback.
    Give,
    /// Passes over the match.
    Skip,
    /// Gives an error, as no pattern matches.
    Fail,
    /// Runs the callback of this rule.
    Call(usize),
}

impl Action {
    /// What stands for it in generated code.
    pub fn number(self) -> usize {
        match self {
            Action::Give => 0,
            Action::Skip => 1,
            Action::Fail => 2,
            Action::Call(rule) => 3 + rule,
        }
    }
}

/// The source code of an enum of tokens, but for the variants of its rules.
#[derive(Debug)]
pub struct Enumeration {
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
            _ if rule.is_skipped() => None,
            ERROR => Some(Error::ErrorToken),
            "Self" => Some(Error::Name(rule.name.clone())),
            _ => (!taken.insert(variant)).then(|| Error::Duplicate(variant.clone())),
        };
        error.map_or(Ok(()), |error| Err(Fault { rule: Some(index), error }))?;
        tokens.push(if rule.is_skipped() {
            "None".into()
        } else {
            format!("Some({name}::{variant})")
        });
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
    let found = Found {
        of_type: format!("Option<{name}>"),
        for_rule: "TOKENS[rule]",
        for_keyword: "TOKENS[rule]".into(),
        for_byte: "TOKENS[rule]".into(),
        failure: format!("Some({name}::{ERROR})"),
    };
    scan(code, lexer, &found);
    let unit = if lexer.text == Text::Str { "character" } else { "byte" };
    Ok(Enumeration {
        error: format!("/// A {unit} at which no token begins.\n{ERROR},"),
        implementation: written.finish(),
    })
}

/// The body of a block with the [`IMPORT`](super::IMPORT), whose value is a function from a text and an
/// offset to `((action, rule), end)`. The action is an [`Action::number`].
///
/// It is a constant on each way out of the automaton, even where a table gives the rule. So a `match` on
/// it folds into those ways.
pub fn scan_for_callbacks(lexer: &Lexer) -> String {
    let action = |rule: usize| match lexer.rules[rule].role {
        Role::Token => Action::Give.number(),
        Role::Skipped => Action::Skip.number(),
        Role::Called => Action::Call(rule).number(),
    };
    let (mut code, give) = (Code::new(Home::Macro), Action::Give.number());
    line!(
        code,
        "const ACTIONS: &[usize] = &{:?};",
        Vec::from_iter((0..lexer.rules.len()).map(action))
    );
    let host = lexer.lookups.keywords.as_ref().map_or(0, |keywords| keywords.host);
    let found = Found {
        of_type: "(usize, usize)".into(),
        for_rule: "(ACTIONS[rule], rule)",
        for_keyword: format!("(if rule == {host} {{ {} }} else {{ {give} }}, rule)", action(host)),
        for_byte: format!("({give}, rule)"),
        failure: format!("({}, 0)", Action::Fail.number()),
    };
    scan(&mut code, lexer, &found);
    code.finish() + "scan"
}

/// What `scan` gives beside the end of a match, as expressions of `rule`.
struct Found {
    of_type: String,
    for_rule: &'static str,
    /// For a rule that is the result of a lookup.
    for_keyword: String,
    for_byte: String,
    failure: String,
}

fn scan(code: &mut Code, lexer: &Lexer, found: &Found) {
    let Some(dictionary) = &lexer.dictionary else { return automaton(code, "scan", lexer, found) };
    let rule = Found {
        of_type: "usize".into(),
        for_rule: "rule",
        for_keyword: "rule".into(),
        for_byte: "rule".into(),
        failure: "usize::MAX".into(),
    };
    automaton(code, "scan_rule", lexer, &rule);
    let cells: Vec<_> =
        dictionary.cells.as_flattened().iter().flat_map(|part| part.to_le_bytes()).collect();
    let Found { of_type, for_rule, failure, .. } = found;
    line!(
        code,
        "
        static DICTIONARY: rt::Dictionary = rt::Dictionary {{
            classes: {},
            start: {},
            cells: {},
        }};

        #[inline]
        fn scan(text: &[u8], at: usize) -> ({of_type}, usize) {{
            let (rule, end) = DICTIONARY.improve(text, at, scan_rule(text, at));
            (if rule == usize::MAX {{ {failure} }} else {{ {for_rule} }}, end)
        }}",
        byte_string(&dictionary.classes),
        dictionary.start,
        byte_string(&cells),
    );
}

fn automaton(code: &mut Code, name: &str, lexer: &Lexer, found: &Found) {
    accept(code, &lexer.lookups, found);
    constants::characters(code, lexer.symbols.as_ref(), lexer.tests_words());
    lexer.questions.iter().for_each(|(id, automaton)| function(code, &id.to_string(), automaton));
    let end = if lexer.text == Text::Str { "rt::character_end(text, start)" } else { "start + 1" };
    let (result, failure) =
        (format!("({}, usize)", found.of_type), format!("({}, {end})", found.failure));
    token_function(code, name, &lexer.automaton, &result, &failure);
}

/// Writes `accept`, which gives the token when the automaton has accepted a rule. Where the rule is
/// a constant, it folds to just that rule's case.
fn accept(code: &mut Code, lookups: &Lookups, found: &Found) {
    let Found { of_type, for_rule, for_keyword, for_byte, .. } = found;
    code.push("");
    code.allow("unused_variables");
    line!(
        code,
        "#[cfg_attr(not(debug_assertions), inline(always))]
        fn accept(rule: usize, text: &[u8], start: usize, end: usize) -> ({of_type}, usize) {{"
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
        line!(
            code,
            "let rule = KEYWORDS.find(text, start, end, rule);\nreturn ({for_keyword}, end);\n}}"
        );
    }
    if let Some(bytes) = &lookups.bytes {
        line!(code, "const BYTES: &[u16] = &{:?};\nif rule == {} {{", bytes.tokens, bytes.host);
        line!(
            code,
            "let rule = BYTES[text[start] as usize] as usize;\nreturn ({for_byte}, end);\n}}"
        );
    }
    line!(code, "({for_rule}, end)\n}}\n");
}
