//! Lexers: a list of patterns as one minimal DFA, in which the longest match wins, and of equally
//! long ones the earlier pattern.

mod check;
mod keywords;
mod lookups;

use starlift_automata::dfa::{Budget, Table};
use starlift_automata::{Mode, Scope, Semantics, Tags};
use starlift_plan::code::order_for_tokens;
use starlift_runtime::Attempt;

pub use self::keywords::{Keyword, Keywords};
pub use self::lookups::{ByteTokens, Lookups};
use crate::matcher::BUDGET;
use crate::source::{Folding, Patterns};
use crate::{Automaton, Error, SymbolTable, Syntax, Text};

/// Each rule takes a state, unless a table finds it, and its number must fit 15 bits.
const MAX_RULES: usize = BUDGET.states;
const MODE: Mode = Mode { semantics: Semantics::Longest, scope: Scope::Anchored, tags: Tags::None };

/// One pattern of a lexer.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rule {
    /// What messages and generated code call its token.
    pub name: String,
    /// The pattern.
    pub pattern: String,
    /// Whether an iteration passes over its tokens.
    pub skipped: bool,
}

/// Why rules were refused.
#[derive(Clone, Debug)]
pub struct Fault {
    /// The index of the rule at fault, unless it is all of them together.
    pub rule: Option<usize>,
    /// The cause.
    pub error: Error,
}

/// A lexer to generate code for.
#[derive(Debug)]
pub struct Lexer {
    /// Tokens are numbered in this order.
    pub rules: Vec<Rule>,
    /// Finds the end of a token, and its number unless `lookups` change that.
    pub automaton: Automaton,
    /// The tokens that the automaton does not tell apart.
    pub lookups: Lookups,
    /// What the automaton looks characters up in, if it does.
    pub symbols: Option<SymbolTable>,
    pub(crate) text: Text,
}

/// A lexer to run in this process.
#[derive(Clone, Debug)]
pub struct Scanner(Table);

impl Lexer {
    /// Checks and compiles `rules`.
    pub fn new(rules: Vec<Rule>, syntax: impl Into<Syntax>) -> Result<Lexer, Fault> {
        let syntax @ Syntax { text, .. } = syntax.into();
        let mut parsed = check::parse(&rules, syntax)?;
        let patterns = Patterns::new(&parsed, text, Folding::IfItPays)?;
        let dfa = patterns.dfa(MODE, BUDGET).map_err(Error::LexerTooLarge)?;
        check::each_can_win(&rules, &parsed, &patterns, &dfa.minimal)?;

        let lookups = Lookups::extract(&rules, &mut parsed, &patterns)?;
        let (patterns, dfa) = if lookups.is_empty() {
            (patterns, dfa)
        } else {
            let patterns = patterns.with(&parsed)?;
            let dfa = patterns.dfa(MODE, BUDGET).map_err(Error::LexerTooLarge)?;
            (patterns, dfa)
        };
        let signs = lookups.bytes.as_ref().map(|bytes| bytes.host);
        let tune = |plan: &mut _| order_for_tokens(plan, &dfa.minimal, signs);
        let automaton = patterns.plan(&dfa, BUDGET, tune).map_err(Error::LexerTooLarge)?;
        let symbols = patterns.symbols().filter(|_| automaton.decodes());
        Ok(Lexer { rules, automaton, lookups, symbols, text })
    }
}

impl Scanner {
    /// Checks and compiles `rules`.
    pub fn new(rules: &[Rule], syntax: Syntax) -> Result<Scanner, Fault> {
        let parsed = check::parse(rules, syntax)?;
        let patterns = Patterns::new(&parsed, syntax.text, Folding::Never)?;
        let dfa = patterns.dfa(MODE, Budget::default()).map_err(Error::LexerTooLarge)?;
        check::each_can_win(rules, &parsed, &patterns, &dfa.minimal)?;
        Ok(Scanner(Table::new(&dfa.minimal)))
    }

    /// The token that begins at `at`, if one does.
    pub fn token(&self, text: &[u8], at: usize) -> Attempt {
        self.0.attempt(text, at, &mut [])
    }
}

impl From<Error> for Fault {
    fn from(error: Error) -> Fault {
        Fault { rule: None, error }
    }
}
