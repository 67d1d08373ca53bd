//! Lexers: a list of patterns as one minimal DFA, in which the longest match wins, and of equally
//! long ones the earlier pattern.

mod check;
mod dictionary;
mod keywords;
mod lazy;
mod lookups;
mod parts;
mod questions;

use starlift_automata::dfa::{Budget, Table};
use starlift_automata::{Mode, QuestionId, Scope, Semantics, Tags};
use starlift_plan::code::order_for_tokens;
use starlift_runtime::Attempt;
use starlift_syntax::internal::{Hir, Parsed};

pub use self::dictionary::Dictionary;
pub use self::keywords::{Keyword, Keywords};
pub use self::lookups::{ByteTokens, Lookups};
pub use self::parts::{Parts, fixed_text};
use crate::matcher::BUDGET;
use crate::source::{Determinized, Folding, Patterns};
use crate::{Automaton, Error, SymbolTable, Syntax, Text};

/// Each rule takes a state, unless a table finds it, and its number must fit 15 bits.
pub(crate) const MAX_RULES: usize = BUDGET.states;
/// For a DFA that becomes no code: that of a dictionary, and that of all the rules of a lexer that has one.
const TABLE_BUDGET: Budget = Budget { states: 40_000, bytes: 64 << 20, work: 40_000_000 };
const MODE: Mode = Mode { semantics: Semantics::Longest, scope: Scope::Anchored, tags: Tags::None };

/// One pattern of a lexer.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rule {
    /// What messages and generated code call its token.
    pub name: String,
    /// The pattern.
    pub pattern: String,
    /// What becomes of its matches.
    pub role: Role,
}

/// What becomes of the matches of a rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// Each is a token, which a number describes fully.
    Token,
    /// An iteration passes over them.
    Skipped,
    /// Code of the rule's own runs for each.
    Called,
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
    /// The automata of look-ahead without a bound, each after those that it asks in turn.
    pub questions: Vec<(QuestionId, Automaton)>,
    /// The tokens that the automaton does not tell apart.
    pub lookups: Lookups,
    /// The keywords that the automaton lacks. Of its match and theirs, the longer wins, and then the
    /// earlier rule.
    pub dictionary: Option<Dictionary>,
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
        check::names_differ(&rules)?;
        Lexer::with_shared_names(rules, syntax.into())
    }

    /// The same, where several rules may give one token.
    pub fn with_shared_names(rules: Vec<Rule>, syntax: Syntax) -> Result<Lexer, Fault> {
        let parsed = check::parse(&rules, syntax)?;
        let build = |count| Lexer::build(&rules[..count], &parsed[..count], syntax.text);
        let (lexer, whole) = check::blaming(&rules, &parsed, build)?;
        check::each_can_win(&rules, &parsed, &whole.0, &whole.1.minimal)?;
        Ok(lexer)
    }

    /// Whether some state asks if a character is a word character.
    pub fn tests_words(&self) -> bool {
        self.automaton.tests_words()
            || self.questions.iter().any(|question| question.1.tests_words())
    }

    /// The lexer, and beside it all its rules as one DFA.
    fn build(
        rules: &[Rule],
        parsed: &[Parsed],
        text: Text,
    ) -> Result<(Lexer, (Patterns, Determinized)), Error> {
        let members = Dictionary::members(rules, parsed);
        let only = |in_table: bool| -> Vec<_> {
            let keep = |(one, &is_member): (&Parsed, _)| {
                if in_table == is_member { one.clone() } else { one.with(Hir::fail()) }
            };
            parsed.iter().zip(&members).map(keep).collect()
        };
        let has_table = members.contains(&true);
        let all = Patterns::new(parsed, text, Folding::IfItPays)?;
        let whole = determinize(&all, if has_table { TABLE_BUDGET } else { BUDGET })?;

        let mut in_code = only(false);
        let rest =
            has_table.then(|| Patterns::new(&in_code, text, Folding::IfItPays)).transpose()?;
        let patterns = rest.as_ref().unwrap_or(&all);
        let lookups = Lookups::extract(rules, &mut in_code, patterns)?;
        let fewer =
            (has_table || !lookups.is_empty()).then(|| patterns.with(&in_code)).transpose()?;
        let smaller = fewer.as_ref().map(|fewer| determinize(fewer, BUDGET)).transpose()?;
        let dfa = smaller.as_ref().unwrap_or(&whole);
        let questions = questions::compile(fewer.as_ref().unwrap_or(&all).nfa(), &dfa.minimal)?;
        let signs = lookups.bytes.as_ref().map(|bytes| bytes.host);
        let tune = |plan: &mut _| order_for_tokens(plan, &dfa.minimal, signs);
        let automaton = dfa.plan(BUDGET, tune).map_err(Error::LexerTooLarge)?;
        let symbols = patterns.symbols().filter(|_| automaton.decodes());

        let dictionary = has_table.then(|| {
            let words =
                determinize(&Patterns::new(&only(true), text, Folding::Never)?, TABLE_BUDGET)?;
            let too_large = || Error::LexerTooLarge("its keywords are too many for a table".into());
            Dictionary::new(&words.minimal).ok_or_else(too_large)
        });
        let (rules, dictionary) = (rules.to_vec(), dictionary.transpose()?);
        Ok((
            Lexer { rules, automaton, questions, lookups, dictionary, symbols, text },
            (all, whole),
        ))
    }
}

fn determinize(patterns: &Patterns, budget: Budget) -> Result<Determinized, Error> {
    patterns.dfa(MODE, budget).map_err(Error::LexerTooLarge)
}

impl Scanner {
    /// Checks and compiles `rules`.
    pub fn new(rules: &[Rule], syntax: Syntax) -> Result<Scanner, Fault> {
        check::names_differ(rules)?;
        let parsed = check::parse(rules, syntax)?;
        let (dfa, patterns) = check::blaming(rules, &parsed, |count| {
            let patterns = Patterns::new(&parsed[..count], syntax.text, Folding::Never)?;
            patterns.check_bounded().map_err(|_| Error::Unbounded("ahead or back"))?;
            Ok((determinize(&patterns, Budget::default())?, patterns))
        })?;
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
