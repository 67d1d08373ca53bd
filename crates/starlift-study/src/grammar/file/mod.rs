//! A grammar's file, in the notations of textbooks, BNF, EBNF and yacc.
//!
//! `layout` cuts the file into rules, patterns and `declarations`, with the help of `words` and `code`.
//! What some of a rule's words mean depends on the whole file: `letters` parts symbols that were
//! written together, and `signs` tells punctuation that is a token from that which is notation. Last,
//! `ebnf` makes plain productions.

mod code;
mod declarations;
mod ebnf;
mod layout;
mod letters;
mod signs;
mod words;

use std::collections::HashSet;
use std::fmt::Display;
use std::rc::Rc;

pub(super) use self::declarations::{Declarations, Declared};
use crate::Error;

/// A cause for doubt, and its line.
pub(super) type Warning = (usize, String);

/// All that a file says.
#[derive(Debug, Default)]
pub(super) struct File {
    /// Those of the rules in their order, and then those that stand for repetitions.
    pub productions: Vec<Written>,
    /// Each with its line.
    pub patterns: Vec<(starlift_codegen::Rule, usize)>,
    pub declarations: Declarations,
    /// Whether it has a `%%`.
    pub is_yacc: bool,
    pub warnings: Vec<Warning>,
}

/// A production whose symbols are not yet numbered.
#[derive(Debug)]
pub(super) struct Written {
    pub name: Rc<str>,
    pub symbols: Vec<Spelled>,
    /// The symbol after `%prec`.
    pub precedence: Option<Spelled>,
    /// Whether it stands for a part of a rule, such as `item+`.
    pub is_part: bool,
    pub line: usize,
}

/// A symbol as the file has it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Spelled {
    Name(Rc<str>),
    /// A name in the angle brackets of BNF, which must be defined.
    Bracketed(Rc<str>),
    Quoted(Rc<str>),
}

/// `name -> body`, with all the lines that continue it.
#[derive(Debug)]
struct Rule {
    name: Rc<str>,
    arrow: &'static str,
    line: usize,
    body: Vec<Lexeme>,
}

#[derive(Clone, Debug)]
struct Lexeme {
    word: Word,
    line: usize,
    gap: Gap,
}

#[derive(Clone, Debug, PartialEq, Eq)]
enum Word {
    Symbol(Spelled),
    /// Punctuation without quotes.
    Sign(Rc<str>),
    /// `ε`.
    Empty,
    Bar,
    Semicolon,
    /// `%prec` and its symbol.
    Precedence(Spelled),
}

/// What stands between a word and the one before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Gap {
    None,
    Blank,
    LineEnd,
}

pub(super) fn at(line: usize, cause: impl Display) -> Error {
    Error::new(format_args!("line {line}: {cause}"))
}

pub(super) fn read(text: &str) -> Result<File, Error> {
    let (mut file, mut rules) = layout::read(&text.replace("\r\n", "\n").replace('\r', "\n"))?;
    let names = rules.iter().map(|rule| rule.name.clone());
    let tokens = file.patterns.iter().map(|(token, _)| token.name.as_str().into());
    let defined: HashSet<Rc<str>> =
        names.chain(tokens).chain(file.declarations.tokens.keys().cloned()).collect();
    for rule in &mut rules {
        signs::name_empties(&mut rule.body, &defined, &mut file.warnings);
    }
    let has_letters = !file.is_yacc && letters::separate(&mut rules, &defined);
    signs::settle(&mut rules, &defined, has_letters, &mut file)?;
    file.productions = ebnf::productions(&rules)?;
    Ok(file)
}

impl Lexeme {
    fn sign(&self) -> Option<&str> {
        if let Word::Sign(sign) = &self.word { Some(sign) } else { None }
    }

    /// Its name, if that is none of `defined`.
    fn undefined(&self, defined: &HashSet<Rc<str>>) -> Option<&Rc<str>> {
        match &self.word {
            Word::Symbol(Spelled::Name(name)) if !defined.contains(name) => Some(name),
            _ => None,
        }
    }
}

impl Word {
    /// The token that matches `text`.
    fn token(text: &str) -> Word {
        Word::Symbol(Spelled::Quoted(text.into()))
    }
}
