//! From a file to a grammar: numbers the symbols, builds the lexer, and refuses what cannot work.
//! Fixed texts come first among the tokens, so that they win over a pattern.

use std::collections::{HashMap, HashSet};

use starlift_codegen::lexer::Fault;
use starlift_codegen::{Rule, doubt};
use starlift_syntax::Dialect;
use starlift_syntax::internal::{look_alikes, visible};

use super::file::{self, File, Spelled, Warning, Written, at};
use super::sets::{Derivations, TokenSet};
use super::symbols::{Meaning, Symbols};
use super::{
    Grammar, Lexer, MAX_LEN, NameId, Precedence, Production, ProductionId, Symbol, TokenId,
};
use crate::Error;

/// A token's rule, and its line.
type Placed = (Rule, usize);

impl Grammar {
    /// Reads the text of a grammar file.
    pub fn read(text: &str) -> Result<Grammar, Error> {
        Grammar::read_in(text, None)
    }

    /// The same, with patterns in `dialect`. If none is named, those that others read otherwise get a warning.
    pub fn read_in(text: &str, dialect: Option<Dialect>) -> Result<Grammar, Error> {
        if text.len() as u64 > MAX_LEN {
            return Err(Error::new(format_args!("it is larger than the limit of {MAX_LEN} bytes")));
        }
        let file = file::read(text)?;
        let ((start, start_line), symbols) = (start(&file)?, Symbols::new(&file)?);
        let (mut patterns, skipped): (Vec<_>, Vec<_>) =
            file.patterns.iter().partition(|(rule, _)| !rule.is_skipped());
        let mut tokens = symbols.fixed_tokens();
        let token_count = tokens.len() + patterns.len();
        patterns.extend(skipped);
        tokens.extend(
            patterns.iter().map(|(rule, line)| (Meaning::Pattern(&rule.name), rule.clone(), *line)),
        );
        let (mut meanings, rules, lines): (Vec<_>, Vec<_>, Vec<_>) = tokens.into_iter().collect();
        let mut tokens: Vec<_> =
            rules[..token_count].iter().map(|rule| rule.name.clone()).collect();
        meanings.truncate(token_count);
        let uses_error =
            symbols.uses().any(|(symbol, _)| symbols.meaning(symbol) == Meaning::Error);
        let error = uses_error.then_some(TokenId(token_count));
        meanings.extend(error.map(|_| Meaning::Error).into_iter().chain([Meaning::End]));
        tokens.extend(error.map(|_| "error").into_iter().chain(["$"]).map(String::from));
        if tokens.len() > TokenSet::CAPACITY {
            let line = lines[(TokenSet::CAPACITY - 1).min(token_count - 1)];
            return Err(at(
                line,
                format_args!("a grammar has at most {} tokens", TokenSet::CAPACITY - 1),
            ));
        }
        let lexer =
            Lexer::new(&rules, dialect.unwrap_or_default()).map_err(|Fault { rule, error }| {
                match rule {
                    Some(rule) => at(lines[rule], error),
                    None if rules.is_empty() => Error::new(
                        "there is no token; quote a text, or add a line `NAME = pattern`",
                    ),
                    None => Error::new(error),
                }
            })?;
        let mut warnings =
            [file.warnings.clone(), doubts(&file.patterns, dialect), symbols.check_undefined()?]
                .concat();

        let numbers =
            meanings.iter().copied().zip((0..).map(|id| Symbol::Token(TokenId(id)))).collect();
        let mut numbering =
            Numbering { file: &file, symbols, numbers, precedences: HashMap::new() };
        let names = numbering.names(start);
        numbering.declare_precedences()?;
        let start = numbering
            .name(start)
            .ok_or_else(|| at(start_line, format_args!("the start `{start}` has no rule")))?;
        let symbols = vec![Symbol::Name(start)];
        let mut productions =
            vec![Production { name: NameId(0), symbols, precedence: None, line: start_line }];
        let mut alternatives = vec![Vec::new(); names.len()];
        for written in &file.productions {
            productions.push(numbering.production(written, &mut warnings)?);
        }
        for (index, production) in productions.iter().enumerate() {
            alternatives[production.name.0].push(ProductionId(index));
        }
        let first_part = file.productions.iter().find(|written| written.is_part);
        let grammar = Grammar {
            tokens,
            precedences: meanings
                .iter()
                .map(|token| numbering.precedences.get(token).copied())
                .collect(),
            error,
            expected_conflicts: file.declarations.expected_conflicts,
            first_part: first_part
                .and_then(|part| numbering.name(&part.name))
                .unwrap_or(NameId(names.len())),
            names,
            productions,
            alternatives,
            lexer,
            warnings: Vec::new(),
        };
        grammar.check_productive()?;
        let has_pattern = |id: usize| matches!(meanings[id], Meaning::Pattern(_));
        warnings.extend(grammar.unused(
            start,
            (0..token_count).filter(|&id| has_pattern(id)).map(|id| (TokenId(id), lines[id])),
        ));
        warnings.sort();
        warnings.dedup();
        let warnings = warnings.iter().map(|(line, cause)| at(*line, cause).to_string()).collect();
        Ok(Grammar { warnings, ..grammar })
    }

    fn first_line(&self, name: NameId) -> usize {
        self.production(self.alternatives[name.0][0]).line
    }

    fn check_productive(&self) -> Result<(), Error> {
        let derivations = Derivations::of(self);
        // The last is likely to be the cause, since rules mostly use those below them.
        let mut names = (0..self.first_part.0).map(NameId);
        names.rfind(|&name| derivations.shortest(name).is_none()).map_or(Ok(()), |name| {
            let cause = "can match no text: each of its alternatives recurses without end";
            Err(at(self.first_line(name), format_args!("`{}` {cause}", self.names[name.0])))
        })
    }

    /// A warning for each name that `start` does not lead to, and each of `patterns`, which have their lines.
    fn unused(
        &self,
        start: NameId,
        patterns: impl Iterator<Item = (TokenId, usize)>,
    ) -> Vec<Warning> {
        let mut pending = vec![NameId(0)];
        let mut used = HashSet::from([Symbol::Name(NameId(0))]);
        while let Some(name) = pending.pop() {
            let productions = self.alternatives[name.0].iter().map(|&id| self.production(id));
            for &symbol in productions.flat_map(|production| &production.symbols) {
                if let (true, Symbol::Name(name)) = (used.insert(symbol), symbol) {
                    pending.push(name);
                }
            }
        }
        let names =
            (0..self.first_part.0).map(NameId).map(|id| (Symbol::Name(id), self.first_line(id)));
        let tokens = patterns.map(|(id, line)| (Symbol::Token(id), line));
        let unused = names.chain(tokens).filter(|(symbol, _)| !used.contains(symbol));
        let start = &self.names[start.0];
        let warning =
            |symbol| format!("the start `{start}` does not lead to `{}`", self.spell(symbol));
        unused.map(|(symbol, line)| (line, warning(symbol))).collect()
    }
}

/// The start's name and line.
fn start(file: &File) -> Result<(&str, usize), Error> {
    let Some(first) = file.productions.first() else {
        let aside = if file.patterns.is_empty() { "" } else { ", and `NAME = pattern` is a token" };
        return Err(Error::new(format_args!(
            "there is no rule; one reads `name -> symbols`{aside}"
        )));
    };
    Ok(file
        .declarations
        .start
        .as_ref()
        .map_or((&first.name, first.line), |(name, line)| (name, *line)))
}

/// What in `patterns` may not mean what its author thinks.
fn doubts(patterns: &[Placed], dialect: Option<Dialect>) -> Vec<Warning> {
    let mut warnings = borrowed_names(patterns);
    for (rule, line) in patterns {
        let look_alikes =
            if dialect.is_none() { look_alikes(&rule.pattern, false) } else { Vec::new() };
        warnings
            .extend(doubt(&rule.pattern).into_iter().chain(look_alikes).map(|text| (*line, text)));
    }
    warnings
}

/// A warning for each pattern that uses another token's name, as in `NUMBER = DIGIT+`.
fn borrowed_names(patterns: &[Placed]) -> Vec<Warning> {
    let names: HashSet<_> = patterns.iter().map(|(rule, _)| &*rule.name).collect();
    let doubt = |(rule, line): &Placed| {
        let words = rule.pattern.split(|c: char| !c.is_alphanumeric() && !"_\\{".contains(c));
        let name = words
            .filter(|word| word.len() > 1)
            .find(|&word| word != rule.name && names.contains(word))?;
        Some((
            *line,
            format!(
                "`{name}` matches those letters here, and not the token of that name; write its pattern out"
            ),
        ))
    };
    patterns.iter().filter_map(doubt).collect()
}

/// Numbers the symbols, and makes the productions of them.
struct Numbering<'f> {
    file: &'f File,
    symbols: Symbols<'f>,
    numbers: HashMap<Meaning<'f>, Symbol>,
    precedences: HashMap<Meaning<'f>, Precedence>,
}

impl<'f> Numbering<'f> {
    /// The names, after that of our own start.
    fn names(&mut self, start: &str) -> Vec<String> {
        let mut names = vec![format!("{start}'")];
        for written in &self.file.productions {
            self.numbers.entry(Meaning::Name(&written.name)).or_insert_with(|| {
                names.push(written.name.to_string());
                Symbol::Name(NameId(names.len() - 1))
            });
        }
        let is_taken = |name: &str| {
            self.numbers.keys().any(
                |known| matches!(known, Meaning::Name(own) | Meaning::Pattern(own) if *own == name),
            )
        };
        while is_taken(&names[0]) {
            names[0].push('\'');
        }
        names
    }

    fn declare_precedences(&mut self) -> Result<(), Error> {
        for (symbol, precedence, line) in &self.file.declarations.precedences {
            if self.precedences.insert(self.symbols.meaning(symbol), *precedence).is_some() {
                return Err(at(
                    *line,
                    format_args!("`{}` has a precedence already", visible(symbol.text())),
                ));
            }
        }
        Ok(())
    }

    fn name(&self, name: &'f str) -> Option<NameId> {
        if let Symbol::Name(id) = self.numbers.get(&Meaning::Name(name))? {
            Some(*id)
        } else {
            None
        }
    }

    fn production(
        &self,
        written: &'f Written,
        warnings: &mut Vec<Warning>,
    ) -> Result<Production, Error> {
        let line = written.line;
        let meanings = || written.symbols.iter().map(|symbol| self.symbols.meaning(symbol));
        let number = |(meaning, symbol): (Meaning, &Spelled)| {
            let skipped =
                || at(line, format_args!("`{}` is skipped, so no rule can use it", symbol.text()));
            self.numbers.get(&meaning).copied().ok_or_else(skipped)
        };
        let symbols = meanings().zip(&written.symbols).map(number).collect::<Result<_, _>>()?;
        let last_token = meanings().rfind(|meaning| !matches!(meaning, Meaning::Name(_)));
        let named = written.precedence.as_ref().map(|symbol| self.symbols.meaning(symbol));
        let token = named.or(last_token.filter(|_| !self.file.declarations.needs_prec));
        let precedence = token.and_then(|token| self.precedences.get(&token).copied());
        if let (Some(symbol), None) = (&written.precedence, precedence) {
            let cause = "has no precedence for `%prec` to give; declare one with `%left`, `%right` or `%nonassoc`";
            warnings.push((line, format!("`{}` {cause}", visible(symbol.text()))));
        }
        let name = self.name(&written.name).expect("each rule's name has a number");
        Ok(Production { name, symbols, precedence, line })
    }
}
