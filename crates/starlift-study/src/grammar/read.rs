//! From the lines of a file to a grammar: numbers the symbols, builds the lexer, and refuses what
//! cannot work. Quoted texts come first among the tokens, so that they win over a pattern.

use std::collections::{HashMap, HashSet};
use std::fmt::Display;

use starlift_codegen::lexer::{Fault, Scanner};
use starlift_codegen::{Rule, Syntax, Text, doubt};
use starlift_syntax::Dialect;
use starlift_syntax::internal::{look_alikes, visible};

use super::lines::{Line, Word, line};
use super::sets::{Derivations, TokenSet};
use super::{Grammar, Lexer, MAX_LEN, NameId, Production, ProductionId, Symbol, TokenId};
use crate::Error;

/// Several times what a programming language needs.
const MAX_PRODUCTIONS: usize = 2_000;
const MAX_SYMBOLS: usize = 100;

/// A production whose symbols are not yet numbered.
struct Written<'t> {
    name: &'t str,
    words: Vec<Word<'t>>,
    line: usize,
}

/// A token's rule, and its line.
type Placed = (Rule, usize);

fn at(line: usize, cause: impl Display) -> Error {
    Error::new(format_args!("line {line}: {cause}"))
}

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
        let text = text.replace("\r\n", "\n");
        let (written, mut patterns) = entries(&text)?;
        let Some(start) = written.first().map(|first| first.name) else {
            return Err(Error::new("there is no rule; one reads `name -> symbols`"));
        };
        let doubts =
            patterns.iter().filter_map(|(rule, line)| Some((*line, doubt(&rule.pattern)?)));
        let mut warnings: Vec<_> = doubts.collect();
        warnings.extend(borrowed_names(&patterns));
        for (rule, line) in patterns.iter().filter(|_| dialect.is_none()) {
            warnings
                .extend(look_alikes(&rule.pattern, false).into_iter().map(|text| (*line, text)));
        }
        patterns.sort_by_key(|(rule, _)| rule.skipped);
        let (rules, lines): (Vec<_>, Vec<_>) = quoted(&written).into_iter().chain(patterns).unzip();
        let mut tokens: Vec<_> =
            rules.iter().filter(|r| !r.skipped).map(|r| r.name.clone()).collect();
        if let Some(&line) = lines[..tokens.len()].get(TokenSet::CAPACITY - 1) {
            return Err(at(
                line,
                format_args!("a grammar has at most {} tokens", TokenSet::CAPACITY - 1),
            ));
        }

        let (names, productions) = number(start, &written, &rules)?;
        let syntax = Syntax { text: Text::Str, dialect: dialect.unwrap_or_default() };
        let scanner = Scanner::new(&rules, syntax).map_err(|Fault { rule, error }| match rule {
            Some(rule) => at(lines[rule], error),
            None if rules.is_empty() => {
                Error::new("there is no token; quote a text, or add a line `NAME = pattern`")
            }
            None => Error::new(error),
        })?;
        let lexer = Lexer::new(scanner, &rules, syntax);
        tokens.push("$".to_owned());
        let mut alternatives = vec![Vec::new(); names.len()];
        for (index, production) in productions.iter().enumerate() {
            alternatives[production.name.0].push(ProductionId(index));
        }
        let grammar =
            Grammar { tokens, names, productions, alternatives, lexer, warnings: Vec::new() };
        grammar.check_productive()?;
        warnings.extend(grammar.unused(&lines));
        warnings.sort();
        let warnings = warnings.iter().map(|(line, cause)| at(*line, cause).to_string()).collect();
        Ok(Grammar { warnings, ..grammar })
    }

    fn first_line(&self, name: NameId) -> usize {
        self.production(self.alternatives[name.0][0]).line
    }

    fn check_productive(&self) -> Result<(), Error> {
        let derivations = Derivations::of(self);
        // The last is likely to be the cause, since rules mostly use those below them.
        let mut names = (0..self.names.len()).map(NameId);
        names.rfind(|&name| derivations.shortest(name).is_none()).map_or(Ok(()), |name| {
            let cause = "can match no text: each of its alternatives recurses without end";
            Err(at(self.first_line(name), format_args!("`{}` {cause}", self.names[name.0])))
        })
    }

    /// A warning for each symbol that the start does not lead to. `lines` are those of the tokens.
    fn unused(&self, lines: &[usize]) -> Vec<(usize, String)> {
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
            (0..self.names.len()).map(NameId).map(|id| (Symbol::Name(id), self.first_line(id)));
        let tokens = (0..self.end().0).map(|id| (Symbol::Token(TokenId(id)), lines[id]));
        let unused = names.chain(tokens).filter(|(symbol, _)| !used.contains(symbol));
        let start = &self.names[1];
        let warning =
            |symbol| format!("the start `{start}` does not lead to `{}`", self.spell(symbol));
        let named = unused.filter(|&(symbol, _)| !self.spell(symbol).starts_with('"'));
        named.map(|(symbol, line)| (line, warning(symbol))).collect()
    }
}

/// The productions and the patterns of a file.
fn entries(text: &str) -> Result<(Vec<Written<'_>>, Vec<Placed>), Error> {
    let (mut written, mut patterns) = (Vec::<Written<'_>>::new(), Vec::new());
    // The rule that a `|` continues, and whether nothing stood after its arrow.
    let mut open: Option<(&str, bool)> = None;
    for (number, text) in (1..).zip(text.split(['\n', '\r'])) {
        let (name, alternatives) = match (line(text).map_err(|cause| at(number, cause))?, open) {
            (Line::Blank, _) => continue,
            (Line::Token { name, pattern, skipped }, _) => {
                patterns
                    .push((Rule { name: name.into(), pattern: pattern.into(), skipped }, number));
                open = None;
                continue;
            }
            (Line::Rule { name: Some(name), alternatives }, _) => {
                open = Some((name, alternatives == [[]]));
                (name, alternatives)
            }
            (Line::Rule { alternatives, .. }, Some((name, false))) => (name, alternatives),
            (Line::Rule { .. }, Some((name, true))) => {
                let cause = format!(
                    "`{name}` has nothing before this `|`: write `ε` after its arrow if it may be \
                     empty, and else move its first alternative there"
                );
                return Err(at(number, cause));
            }
            (Line::Rule { .. }, None) => return Err(at(number, "`|` continues no rule")),
        };
        for mut words in alternatives {
            words.retain(|word| *word != Word::Empty);
            if written.len() == MAX_PRODUCTIONS || words.len() > MAX_SYMBOLS {
                let cause = format!(
                    "a grammar has at most {MAX_PRODUCTIONS} alternatives, each of at most \
                     {MAX_SYMBOLS} symbols"
                );
                return Err(at(number, cause));
            }
            written.push(Written { name, words, line: number });
        }
    }
    Ok((written, patterns))
}

/// A warning for each pattern that uses another token's name, as in `NUMBER = DIGIT+`.
fn borrowed_names(patterns: &[Placed]) -> Vec<(usize, String)> {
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

/// How a quoted text is shown.
pub(super) fn quote(text: &str) -> String {
    format!("\"{}\"", visible(&text.replace('\\', r"\\").replace('"', "\\\"")))
}

/// A rule for each distinct quoted text.
fn quoted(written: &[Written<'_>]) -> Vec<Placed> {
    let (mut seen, mut rules) = (HashSet::new(), Vec::new());
    for Written { words, line, .. } in written {
        for word in words {
            if let Word::Quoted(text) = word
                && seen.insert(text)
            {
                let pattern = starlift_syntax::escape(text);
                rules.push((Rule { name: quote(text), pattern, skipped: false }, *line));
            }
        }
    }
    rules
}

/// The names and the productions, each after those of our own start.
fn number(
    start: &str,
    written: &[Written<'_>],
    rules: &[Rule],
) -> Result<(Vec<String>, Vec<Production>), Error> {
    let tokens: HashMap<_, _> =
        rules.iter().enumerate().map(|(id, rule)| (&*rule.name, id)).collect();
    let (mut names, mut ids) = (vec![format!("{start}'")], HashMap::new());
    for &Written { name, line, .. } in written {
        if tokens.contains_key(name) {
            return Err(at(line, format_args!("`{name}` is both a rule and a token")));
        }
        ids.entry(name).or_insert_with(|| {
            names.push(name.to_owned());
            NameId(names.len() - 1)
        });
    }
    while ids.contains_key(&*names[0]) || tokens.contains_key(&*names[0]) {
        names[0].push('\'');
    }
    let symbol = |word: &Word<'_>| match *word {
        Word::Quoted(ref text) => Ok(Symbol::Token(TokenId(tokens[&*quote(text)]))),
        Word::Name(name) => match (ids.get(name), tokens.get(name)) {
            (Some(&id), _) => Ok(Symbol::Name(id)),
            (_, Some(&id)) if !rules[id].skipped => Ok(Symbol::Token(TokenId(id))),
            (_, Some(_)) => Err(format!("`{name}` is skipped, so no rule can use it")),
            _ => Err(format!(
                "`{name}` is not defined: add a line `{name} -> symbols` or `{name} = pattern`, or \
                 write \"{name}\" for that very text"
            )),
        },
        Word::Empty => unreachable!("`entries` has dropped these"),
    };
    let symbols = vec![Symbol::Name(NameId(1))];
    let mut productions = vec![Production { name: NameId(0), symbols, line: written[0].line }];
    for Written { name, words, line } in written {
        let symbols = words.iter().map(symbol).collect::<Result<_, _>>();
        let symbols = symbols.map_err(|cause| at(*line, cause))?;
        productions.push(Production { name: ids[name], symbols, line: *line });
    }
    Ok((names, productions))
}
