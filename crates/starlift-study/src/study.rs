//! The entry point: what is studied, and the questions that can be asked about it.

use std::collections::BTreeSet;

use starlift_syntax::internal::{self as syntax, CharSet, Config, HirKind, Parsed};

use crate::machine::alphabet::Unit;
use crate::machine::flat::Flat;
use crate::machine::passes::{Determinized, determinize};
use crate::machine::{Machine, textbook};
use crate::{Comparison, Cpu, Error, Format, Stage, Trace, compiled, page, read, stage};

/// More names than this would slow every label down, and shorten few.
const MAX_NAMES: usize = 8;

/// A pattern, or a typed automaton, to look into.
///
/// Its language is the set of texts that it matches *as a whole*.
#[derive(Clone, Debug)]
pub struct Study {
    subject: Subject,
    warnings: Vec<String>,
    pub(crate) cpu: Cpu,
}

#[derive(Clone, Debug)]
enum Subject {
    Pattern(Pattern),
    Automaton(Machine),
}

#[derive(Clone, Debug)]
pub(crate) struct Pattern {
    pub text: String,
    pub config: Config,
    pub parsed: Parsed,
}

impl Study {
    /// Studies a pattern. Set flags in the pattern itself, as in `(?i)`. One that can match invalid
    /// UTF-8 is read as `bytes::Regex` reads it, and its automata are over bytes.
    pub fn of_pattern(pattern: &str) -> Result<Study, Error> {
        let under = |utf8| {
            let config = Config { utf8, ..Config::default() };
            let parsed = syntax::parse(pattern, &config)?;
            Ok(Study::of(Subject::Pattern(Pattern { text: pattern.to_owned(), config, parsed })))
        };
        under(true).or_else(|_: Error| under(false))
    }

    /// Studies an automaton, deterministic or not, given as a transition table or as JSON. An error
    /// names the line.
    ///
    /// ```
    /// let odd_ones = starlift_study::Study::of_automaton("
    ///     state    0     1
    ///     -> even  even  odd
    ///      * odd   odd   even
    /// ")?;
    /// assert!(odd_ones.accepts("1101")?);
    /// # Ok::<(), starlift_study::Error>(())
    /// ```
    pub fn of_automaton(text: &str) -> Result<Study, Error> {
        let read::Reading { nfa, warnings } = read::read(text)?;
        Ok(Study { warnings, ..Study::of(Subject::Automaton(nfa)) })
    }

    fn of(subject: Subject) -> Study {
        Study { subject, warnings: Vec::new(), cpu: Cpu::Host }
    }

    /// What may not mean what its author thinks, and how it was read: a line for each doubt.
    pub fn warnings(&self) -> impl Iterator<Item = &str> {
        self.warnings.iter().map(String::as_str)
    }

    /// Shows the plan and the code for `cpu`.
    #[must_use]
    pub fn for_cpu(self, cpu: Cpu) -> Study {
        Study { cpu, ..self }
    }

    /// Writes one stage.
    ///
    /// Trees and automata have every format, but only automata have a table. Tokens have text and
    /// JSON, and the last three stages only text. A typed automaton has only the textbook stages.
    pub fn dump(&self, stage: Stage, format: Format) -> Result<String, Error> {
        stage::drawing(self, stage)?.render(format)
    }

    /// Follows `text` through the textbook automata.
    pub fn trace(&self, text: &str) -> Result<Trace, Error> {
        Trace::new(&self.nfa()?, text)
    }

    /// Whether `text` is in the language. Each call determinizes, minimizes and compiles afresh.
    pub fn accepts(&self, text: &str) -> Result<bool, Error> {
        let Determinized { min: (min, _), compiled, .. } = self.determinized()?;
        let units = min.alphabet.unit.split(text).into_iter();
        let symbols: Vec<u8> = units.map(|unit| min.alphabet.symbol_of(unit)).collect();
        Ok(compiled::accepts(&compiled, &symbols))
    }

    /// Compares this language with another.
    pub fn compare(&self, other: &Study) -> Result<Comparison, Error> {
        let unit = if self.unit() == other.unit() { self.unit() } else { Unit::Byte };
        let minimal = |study: &Study| {
            let nfa = study.nfa_over(unit)?;
            determinize(&nfa, &Flat::new(&nfa)).map(|passes| passes.min.0)
        };
        Comparison::new(&minimal(self)?, &minimal(other)?)
    }

    /// A self-contained HTML page that shows and explains every stage, with a stepper that starts
    /// on `text`. A stage that is too large is replaced by a line that says so.
    pub fn explain(&self, text: &str) -> String {
        page::page(self, text)
    }

    pub(crate) fn pattern(&self) -> Result<&Pattern, Error> {
        match &self.subject {
            Subject::Pattern(pattern) => Ok(pattern),
            Subject::Automaton(_) => {
                Err(Error::new("a typed automaton has only the textbook stages nfa, dfa and min"))
            }
        }
    }

    pub(crate) fn nfa(&self) -> Result<Machine, Error> {
        self.nfa_over(self.unit())
    }

    pub(crate) fn determinized(&self) -> Result<Determinized, Error> {
        let nfa = self.nfa()?;
        determinize(&nfa, &Flat::new(&nfa))
    }

    fn unit(&self) -> Unit {
        match &self.subject {
            Subject::Pattern(pattern) if pattern.config.utf8 => Unit::Char,
            Subject::Pattern(_) => Unit::Byte,
            Subject::Automaton(nfa) => nfa.alphabet.unit,
        }
    }

    fn nfa_over(&self, unit: Unit) -> Result<Machine, Error> {
        match &self.subject {
            Subject::Pattern(pattern) => textbook::nfa(&pattern.parsed.hir, unit, pattern.names()),
            Subject::Automaton(nfa) if nfa.alphabet.unit == unit => Ok(nfa.clone()),
            Subject::Automaton(_) => {
                Err(Error::new("cannot compare an automaton over characters with raw bytes"))
            }
        }
    }
}

impl Pattern {
    /// The Unicode classes that the pattern names, and their complements.
    pub fn names(&self) -> Vec<(String, CharSet)> {
        let tokens = syntax::tokens(&self.text, &self.config).into_iter().flat_map(|all| all.list);
        let named = tokens.filter(|token| token.name() == "unicode-class");
        let queries: BTreeSet<_> = named.map(|token| &self.text[token.span()][2..]).collect();
        let plain =
            queries.into_iter().filter(|q| q.bytes().all(|b| b.is_ascii_graphic() && b != b'#'));
        let texts = plain.take(MAX_NAMES).flat_map(|q| [format!(r"\p{q}"), format!(r"\P{q}")]);
        let class = |text: String| match syntax::parse(&text, &self.config).ok()?.hir.kind() {
            HirKind::Class(class) => Some((text, class.to_chars()?)),
            _ => None,
        };
        texts.filter_map(class).collect()
    }
}
