//! What each symbol of a file is: a rule's name, a token with a pattern, or a token of fixed text.

use std::collections::HashSet;

use starlift_codegen::{Role, Rule};
use starlift_syntax::escape;

use super::file::{Declared, File, Spelled, Warning, at};
use super::quote;
use crate::Error;

/// A shorter name is one slip away from too many others.
const MIN_MISSPELLED_LEN: usize = 4;

pub(super) struct Symbols<'f> {
    file: &'f File,
    names: HashSet<&'f str>,
    patterns: HashSet<&'f str>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Meaning<'f> {
    Name(&'f str),
    Pattern(&'f str),
    /// A text in quotes, or a word that has no definition and so matches itself.
    Text(&'f str),
    /// The token of `%token PLUS "+"`, which matches either.
    Aliased(&'f str, &'f str),
    /// Yacc's `error`, which no text has.
    Error,
    End,
}

impl<'f> Symbols<'f> {
    pub fn new(file: &'f File) -> Result<Symbols<'f>, Error> {
        let names = file.productions.iter().map(|written| &*written.name).collect();
        let patterns: HashSet<_> = file.patterns.iter().map(|(rule, _)| &*rule.name).collect();
        let is_token =
            |name: &str| patterns.contains(name) || file.declarations.tokens.contains_key(name);
        match file.productions.iter().find(|written| is_token(&written.name)) {
            Some(both) => {
                Err(at(both.line, format_args!("`{}` is both a rule and a token", both.name)))
            }
            None => Ok(Symbols { file, names, patterns }),
        }
    }

    pub fn meaning(&self, symbol: &'f Spelled) -> Meaning<'f> {
        let declarations = &self.file.declarations;
        let name = match symbol {
            Spelled::Name(name) | Spelled::Bracketed(name) => &**name,
            Spelled::Quoted(text) => match declarations.aliases.get(text) {
                Some(name) => name,
                None => return Meaning::Text(text),
            },
        };
        match declarations.tokens.get(name) {
            _ if self.names.contains(name) => Meaning::Name(name),
            _ if self.patterns.contains(name) => Meaning::Pattern(name),
            _ if self.file.is_yacc && matches!(name, "error" | "YYerror") => Meaning::Error,
            _ if self.file.is_yacc && name == "YYEOF" => Meaning::End,
            Some(Declared { is_end: true, .. }) => Meaning::End,
            Some(Declared { alias: Some(alias), .. }) => Meaning::Aliased(name, alias),
            _ => Meaning::Text(name),
        }
    }

    /// Each distinct token of fixed text that a rule uses, with its lexer's rule and its line.
    pub fn fixed_tokens(&self) -> Vec<(Meaning<'f>, Rule, usize)> {
        let mut seen = HashSet::new();
        let token = |(symbol, line)| {
            let meaning = Some(self.meaning(symbol)).filter(|&meaning| seen.insert(meaning))?;
            let (name, pattern) = match meaning {
                Meaning::Text(text) => (quote(text), escape(text)),
                Meaning::Aliased(name, alias) => {
                    (name.into(), format!("{}|{}", escape(name), escape(alias)))
                }
                _ => return None,
            };
            Some((meaning, Rule { name, pattern, role: Role::Token }, line))
        };
        self.uses().filter_map(token).collect()
    }

    /// Each symbol of each production, with its line.
    pub fn uses(&self) -> impl Iterator<Item = (&'f Spelled, usize)> + use<'f> {
        self.file
            .productions
            .iter()
            .flat_map(|written| written.symbols.iter().map(|symbol| (symbol, written.line)))
    }

    /// A word without a definition is a token, which would hide a misspelled name. So this fails where
    /// it cannot be one, and warns where it hardly is.
    pub fn check_undefined(&self) -> Result<Vec<Warning>, Error> {
        let (mut seen, mut warnings) = (HashSet::new(), Vec::new());
        for (symbol, line) in self.uses().filter(|(symbol, _)| seen.insert(*symbol)) {
            let Meaning::Text(name) = self.meaning(symbol) else { continue };
            let matches_itself = format!("`{name}` is not defined, so it matches its own name");
            match symbol {
                Spelled::Quoted(_) => {}
                _ if self.file.declarations.tokens.contains_key(name) => {}
                Spelled::Bracketed(_) => {
                    let cause = format!(
                        "`{name}` is not defined: add a line `<{name}> -> symbols` or `<{name}> = pattern`, \
                         or write \"{name}\" for that very text"
                    );
                    return Err(at(line, cause));
                }
                _ if let Some(meant) = self.resembling(name) => {
                    warnings.push((
                        line,
                        format!("{matches_itself}; put it in quotes, or write `{meant}`"),
                    ));
                }
                _ if self.file.is_yacc => {
                    warnings.push((line, format!("{matches_itself}; yacc needs `%token {name}`")))
                }
                _ => {}
            }
        }
        Ok(warnings)
    }

    /// What `word` may be a slip for.
    fn resembling(&self, word: &str) -> Option<String> {
        let is_defined = |name: &str| self.names.contains(name) || self.patterns.contains(name);
        if word.contains('-') && word.split('-').all(is_defined) {
            return Some(word.replace('-', " - "));
        }
        let is_close = |name: &&&str| {
            // A rule `if` and a token `IF` are both usual, but a pattern `ID` and a word `id` are not.
            let is_long = (MIN_MISSPELLED_LEN..40).contains(&name.len())
                && name.len().abs_diff(word.len()) < 2;
            self.patterns.contains(**name) && name.eq_ignore_ascii_case(word)
                || is_long
                    && word.len() >= MIN_MISSPELLED_LEN - 1
                    && strsim::osa_distance(name, word) == 1
                || name.trim_end_matches(['\'', '′', '’'])
                    == word.trim_end_matches(['\'', '′', '’'])
        };
        self.names
            .iter()
            .chain(&self.patterns)
            .filter(is_close)
            .min()
            .map(|name| (*name).to_owned())
    }
}
