//! `lexer!`: reads each enum, has its patterns compiled, and declares it.

mod cursor;
mod declare;
mod read;

use proc_macro::{Ident, Span, TokenStream};
use starlift_codegen::lexer::{Fault, Parts, Role};
use starlift_codegen::{Error, Lexer, Rule};

use self::cursor::Cursor;
use self::read::{Body, Form, Head, Line, Options, Pattern};
use crate::request::{Attributes, Refusal, Request, contents};

/// An enum, with the lines of one name merged.
struct Tokens<'a> {
    request: Request,
    head: &'a Head,
    options: Options,
    variants: Vec<Variant<'a>>,
    /// The line and the pattern of each rule of the lexer.
    rules: Vec<(&'a Line, &'a Pattern)>,
}

struct Variant<'a> {
    name: &'a Ident,
    attributes: Attributes,
    payload: Option<&'a TokenStream>,
    is_skipped: bool,
}

/// The input is `[CRATE]`, and then all that the user wrote.
pub(crate) fn expand(input: TokenStream) -> TokenStream {
    let mut input = input.into_iter();
    let root = contents(input.next());
    let (mut input, mut output) = (Cursor::new(input.collect(), Span::call_site()), Vec::new());
    while !input.is_done() {
        match read::head(&mut input) {
            Ok(head) => output.push(one(&root, &head).unwrap_or_else(Refusal::into_tokens)),
            Err(refusal) => return output.into_iter().chain([refusal.into_tokens()]).collect(),
        }
    }
    output.into_iter().collect()
}

fn one(root: &TokenStream, head: &Head) -> Result<TokenStream, Refusal> {
    let (options, Body { parts, lines }) =
        (read::options(&head.attributes)?, read::body(&head.body)?);
    let mut rules: Vec<_> =
        lines.iter().flat_map(|line| line.patterns.iter().map(move |one| (line, one))).collect();
    // Of equally long matches, fixed text wins over a pattern.
    rules.sort_by_key(|rule| rule.1.form != Form::Fixed);
    let request = Request { root: root.clone(), text: head.text };
    let tokens = Tokens { request, head, options, variants: variants(&lines)?, rules };
    declare::enumeration(&tokens, &tokens.compile(&parts)?)
}

fn variants(lines: &[Line]) -> Result<Vec<Variant<'_>>, Refusal> {
    let mut variants = Vec::<Variant>::new();
    let mut places = std::collections::HashMap::new();
    for Line { attributes, name, payload, patterns, .. } in lines {
        let refuse = |cause: &str| Err(Refusal::new(name.span(), format!("`{name}` {cause}")));
        let (is_skipped, payload) = (attributes.groups("skip").next().is_some(), payload.as_ref());
        if is_skipped && (payload.is_some() || patterns.is_empty()) {
            return refuse("is skipped, so it needs a pattern and can have no payload");
        }
        let place = *places.entry(name.to_string()).or_insert(variants.len());
        let Some(first) = variants.get_mut(place) else {
            variants.push(Variant { name, attributes: attributes.clone(), payload, is_skipped });
            continue;
        };
        if first.is_skipped != is_skipped {
            return refuse("is skipped on only one of its lines: give them different names");
        }
        if payload.is_some()
            && payload.map(ToString::to_string) != first.payload.map(ToString::to_string)
        {
            return refuse("has another payload on its first line");
        }
        first.attributes.extend(attributes);
    }
    Ok(variants)
}

impl Tokens<'_> {
    fn variant(&self, line: &Line) -> &Variant<'_> {
        let name = line.name.to_string();
        self.variants
            .iter()
            .find(|variant| variant.name.to_string() == name)
            .expect("each line has one")
    }

    fn compile(&self, definitions: &[(Ident, Pattern)]) -> Result<Lexer, Refusal> {
        let mut parts = Parts::new(self.head.text);
        for (name, pattern) in definitions {
            let name = name.to_string();
            parts
                .define(&name, &pattern.regex)
                .map_err(|error| pattern.refuse(error.in_token(&name)))?;
        }
        let rule = |&(line, pattern): &(&Line, &Pattern)| {
            let (name, variant) = (line.name.to_string(), self.variant(line));
            let role = match line.callback.is_some() || variant.payload.is_some() {
                true => Role::Called,
                false if variant.is_skipped => Role::Skipped,
                false => Role::Token,
            };
            let pattern = parts
                .expand(&pattern.regex)
                .map_err(|error| pattern.refuse(error.in_token(&name)))?;
            Ok(Rule { name, pattern, role })
        };
        let rules = self.rules.iter().map(rule).collect::<Result<_, _>>()?;
        Lexer::with_shared_names(rules, self.head.text.into()).map_err(|fault| self.refuse(fault))
    }

    fn refuse(&self, Fault { rule, error }: Fault) -> Refusal {
        match rule {
            Some(rule) => self.rules[rule].1.refuse(error),
            None => Refusal::new(self.head.name.span(), error),
        }
    }
}

impl Pattern {
    fn refuse(&self, error: Error) -> Refusal {
        let is_signs = self.form == Form::String
            && self.regex.len() <= 3
            && self.regex.chars().all(|c| c.is_ascii_punctuation());
        match (is_signs && !self.regex.is_empty(), &self.regex) {
            (true, signs) => Refusal::new(
                self.span,
                format!("{error}\nhelp: for just this text, write text({signs:?})"),
            ),
            _ => Refusal::new(self.span, error),
        }
    }

    /// Whether it seems to be meant as a sign such as `..=`, though its dots match any character.
    fn has_doubtful_dot(&self) -> bool {
        let is_plain = |c: char| c.is_ascii_punctuation() && !r"\[(*+?|".contains(c);
        self.form == Form::String && self.regex.contains('.') && self.regex.chars().all(is_plain)
    }
}
