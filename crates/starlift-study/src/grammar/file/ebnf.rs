//! Makes plain productions of rules, which may have EBNF's operators.
//!
//! A choice or an optional part is multiplied out: `a b? c` becomes `a b c | a c`. A name of its own
//! for `b?` would have to be reduced before the parser can know that it should, which gives conflicts
//! that the language does not have. Only a repetition gets a name: `b+` is `b | b+ b`, and `b*` is `b+?`.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use super::{Lexeme, Rule, Spelled, Word, Written, at};
use crate::Error;
use crate::grammar::quote;

/// Several times what a programming language needs.
const MAX_PRODUCTIONS: usize = 2_000;
const MAX_SYMBOLS: usize = 100;
const MAX_DEPTH: usize = 50;
/// Where multiplying out would give more alternatives than this, a part gets a name after all.
const MAX_PRODUCT: usize = 64;
/// A longer name of a part is cut short and numbered.
const MAX_NAME_LEN: usize = 60;

type Alternatives = Vec<Vec<Spelled>>;

#[derive(Default)]
struct Expander<'r> {
    /// What is left of the rule at hand.
    rest: &'r [Lexeme],
    /// Those of the alternative at hand.
    line: usize,
    precedence: Option<Spelled>,
    /// The name of each part, by its alternatives and whether it repeats.
    names: HashMap<(Alternatives, bool), Rc<str>>,
    of_rules: Vec<Written>,
    of_parts: Vec<Written>,
}

/// The brackets of `rules` must be balanced.
pub(super) fn productions(rules: &[Rule]) -> Result<Vec<Written>, Error> {
    let mut this = Expander::default();
    for rule in rules {
        (this.rest, this.line) = (&rule.body, rule.line);
        loop {
            let first = this.rest.first().filter(|first| first.word != Word::Bar);
            this.line = first.map_or(this.line, |first| first.line);
            let alternatives = this.sequence(0)?;
            let precedence = this.precedence.take();
            for symbols in alternatives {
                let (name, precedence) = (rule.name.clone(), precedence.clone());
                this.add(Written { name, symbols, precedence, is_part: false, line: this.line })?;
            }
            let Some(bar) = this.rest.split_off_first() else { break };
            this.line = bar.line;
        }
    }
    this.of_rules.append(&mut this.of_parts);
    Ok(this.of_rules)
}

impl Expander<'_> {
    fn add(&mut self, written: Written) -> Result<(), Error> {
        self.check(self.of_rules.len() + self.of_parts.len() + 1, &written.symbols)?;
        if written.is_part { &mut self.of_parts } else { &mut self.of_rules }.push(written);
        Ok(())
    }

    fn check(&self, count: usize, symbols: &[Spelled]) -> Result<(), Error> {
        if count <= MAX_PRODUCTIONS && symbols.len() <= MAX_SYMBOLS {
            return Ok(());
        }
        let cause = format!(
            "a grammar has at most {MAX_PRODUCTIONS} alternatives, each of at most {MAX_SYMBOLS} symbols"
        );
        Err(at(self.line, cause))
    }

    /// Reads up to a `|`, a closing bracket or the end.
    fn sequence(&mut self, depth: usize) -> Result<Alternatives, Error> {
        let mut product = vec![Vec::new()];
        let goes_on = |next: &&Lexeme| {
            next.word != Word::Bar && !matches!(next.sign(), Some(")" | "]" | "}"))
        };
        while let Some(next) = self.rest.first().filter(goes_on) {
            self.rest = &self.rest[1..];
            let mut part = match (&next.word, next.sign()) {
                (Word::Symbol(symbol), _) => vec![vec![symbol.clone()]],
                (Word::Precedence(symbol), _) => {
                    self.precedence = Some(symbol.clone());
                    continue;
                }
                (_, Some(bracket)) => {
                    let inside = self.choice(depth + 1)?;
                    self.repeat(inside, bracket)?
                }
                _ => continue,
            };
            if let Some(sign @ ("*" | "+" | "?")) = self.rest.first().and_then(Lexeme::sign) {
                self.rest = &self.rest[1..];
                part = self.repeat(part, sign)?;
            }
            if part.len() > 1 && product.len() * part.len() > MAX_PRODUCT {
                part = vec![vec![self.name(part, false)?]];
            }
            let joined = product
                .iter()
                .flat_map(|start| part.iter().map(move |end| [&start[..], end].concat()));
            product = distinct(joined);
            product.iter().try_for_each(|symbols| self.check(0, symbols))?;
        }
        Ok(product)
    }

    /// Reads up to a closing bracket, and passes that.
    fn choice(&mut self, depth: usize) -> Result<Alternatives, Error> {
        if depth > MAX_DEPTH {
            return Err(at(
                self.line,
                format_args!("a grammar has at most {MAX_DEPTH} brackets inside each other"),
            ));
        }
        let mut all = self.sequence(depth)?;
        while self.rest.split_off_first().is_some_and(|next| next.word == Word::Bar) {
            all.extend(self.sequence(depth)?);
            self.check(all.len(), &[])?;
        }
        Ok(distinct(all))
    }

    /// `part` under the operator or the opening bracket `sign`.
    fn repeat(&mut self, mut part: Alternatives, sign: &str) -> Result<Alternatives, Error> {
        let may_be_empty = "[{*?".contains(sign) || part.contains(&Vec::new());
        part.retain(|symbols| !symbols.is_empty());
        if "{*+".contains(sign) && !part.is_empty() {
            part = vec![vec![self.name(part, true)?]];
        }
        part.extend(may_be_empty.then(Vec::new));
        Ok(part)
    }

    /// A name for `part`, or for one or more of it. Equal parts share one, and so do not conflict.
    fn name(&mut self, part: Alternatives, repeats: bool) -> Result<Spelled, Error> {
        let key = (part, repeats);
        if let Some(name) = self.names.get(&key) {
            return Ok(Spelled::Name(name.clone()));
        }
        let name: Rc<str> =
            (spell(&key.0, self.names.len()) + if repeats { "+" } else { "" }).into();
        let again = key
            .0
            .iter()
            .filter(|_| repeats)
            .map(|symbols| [&[Spelled::Name(name.clone())], &symbols[..]].concat());
        for symbols in key.0.iter().cloned().chain(again) {
            self.add(Written {
                name: name.clone(),
                symbols,
                precedence: None,
                is_part: true,
                line: self.line,
            })?;
        }
        self.names.insert(key, name.clone());
        Ok(Spelled::Name(name))
    }
}

fn distinct(all: impl IntoIterator<Item = Vec<Spelled>>) -> Alternatives {
    let mut seen = HashSet::new();
    all.into_iter().filter(|symbols| seen.insert(symbols.clone())).collect()
}

/// `item` or `("," item | ε)`. One that is cut short ends in `number`, so that it names one part.
fn spell(part: &Alternatives, number: usize) -> String {
    let word = |symbol: &Spelled| match symbol {
        Spelled::Name(name) => name.to_string(),
        Spelled::Bracketed(name) => format!("<{name}>"),
        Spelled::Quoted(text) => quote(text),
    };
    let mut text = String::new();
    for (nth, symbols) in part.iter().enumerate() {
        let words = symbols.iter().map(word).chain(symbols.is_empty().then(|| "ε".into()));
        for word in (nth > 0).then(|| "|".into()).into_iter().chain(words) {
            if text.len() + word.len() > MAX_NAME_LEN {
                return format!("({text}…{number})");
            }
            text += &(word + " ");
        }
    }
    match &part[..] {
        [only] if only.len() == 1 => text.trim_end().to_owned(),
        _ => format!("({})", text.trim_end()),
    }
}
