//! A user's own grammar, and the shift-reduce parser that it gives.
//!
//! `file`, `symbols` and `read` make a [`Grammar`] of a file, and `sets` finds what each name can derive.
//! `lalr` builds the automaton and its table, in which `precedence` settles conflicts, and `parse` runs
//! that on the tokens of a `text`. `conflict` explains a cell with two actions, and `show` writes the
//! table and the automaton.

mod conflict;
mod file;
mod lalr;
mod parse;
mod precedence;
mod read;
mod sets;
mod show;
mod symbols;
mod text;

use starlift_syntax::internal::visible;

pub use self::lalr::Parser;
pub use self::parse::{Outcome, Parse};
use self::precedence::Precedence;
use self::text::Lexer;
pub use self::text::Text;

/// The largest grammar file, and the longest text to parse, in bytes.
pub const MAX_LEN: u64 = 1 << 20;

/// Rules over tokens.
#[derive(Debug)]
pub struct Grammar {
    /// As they are shown. The last is the end of the text.
    tokens: Vec<String>,
    /// For each token.
    precedences: Vec<Option<Precedence>>,
    /// Yacc's `error`, if a rule has it.
    error: Option<TokenId>,
    /// The shift/reduce conflicts that its author knows of.
    expected_conflicts: Option<usize>,
    /// The first is a start of our own, whose one production is the user's start.
    names: Vec<String>,
    /// The names from here on stand for parts of rules, such as `item+`.
    first_part: NameId,
    productions: Vec<Production>,
    /// For each name, its productions.
    alternatives: Vec<Vec<ProductionId>>,
    lexer: Lexer,
    warnings: Vec<String>,
}

/// One alternative of a rule.
#[derive(Debug)]
struct Production {
    name: NameId,
    symbols: Vec<Symbol>,
    precedence: Option<Precedence>,
    line: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Symbol {
    Token(TokenId),
    Name(NameId),
}

/// A terminal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct TokenId(usize);

/// A nonterminal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct NameId(usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct ProductionId(usize);

impl ProductionId {
    /// Reducing by this one accepts the text.
    const START: ProductionId = ProductionId(0);
}

impl Grammar {
    /// What is valid but probably a mistake, each with its line.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    fn end(&self) -> TokenId {
        TokenId(self.tokens.len() - 1)
    }

    fn production(&self, id: ProductionId) -> &Production {
        &self.productions[id.0]
    }

    fn spell(&self, symbol: Symbol) -> &str {
        match symbol {
            Symbol::Token(id) => &self.tokens[id.0],
            Symbol::Name(id) => &self.names[id.0],
        }
    }

    /// `a -> b c`, with a `•` before the symbol at `dot`.
    fn spell_production(&self, id: ProductionId, dot: Option<usize>) -> String {
        let Production { name, symbols, .. } = self.production(id);
        let mut words: Vec<_> = symbols.iter().map(|&symbol| self.spell(symbol)).collect();
        match dot {
            Some(dot) => words.insert(dot, "•"),
            None if words.is_empty() => words.push("ε"),
            None => {}
        }
        format!("{} -> {}", self.names[name.0], words.join(" "))
    }
}

/// How a quoted text is shown.
fn quote(text: &str) -> String {
    format!("\"{}\"", visible(&text.replace('\\', r"\\").replace('"', "\\\"")))
}
