//! The entry point: what is studied, and the questions that can be asked about it.

use std::collections::BTreeSet;

use starlift_syntax::internal::{self as syntax, CharSet, Config, HirKind, Parsed};

use crate::machine::alphabet::Unit;
use crate::machine::expression::Notation;
use crate::machine::flat::Flat;
use crate::machine::passes::{Determinized, determinize};
use crate::machine::{Label, Machine, State, eliminate, steps, textbook, words};
use crate::written::located::Located;
use crate::written::notation::Translation;
use crate::written::{self, Written};
use crate::{
    Comparison, Cpu, Dialect, Error, Format, Stage, Trace, compiled, page, read, searching, stage,
    trace,
};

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
    completed: bool,
    pub(crate) unfolded: bool,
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
    /// What the user wrote, if `text` is its translation.
    pub textbook: Option<Translation>,
}

impl Study {
    /// Studies a pattern. Set flags in the pattern itself, as in `(?i)`. One that can match invalid
    /// UTF-8 is read as `bytes::Regex` reads it, and its automata are over bytes.
    pub fn of_pattern(pattern: &str) -> Result<Study, Error> {
        Study::of_pattern_in(pattern, Dialect::Default)
    }

    /// Studies a pattern that was written for another engine.
    pub fn of_pattern_in(pattern: &str, dialect: Dialect) -> Result<Study, Error> {
        let under = |utf8| {
            let config = Config { utf8, dialect, ..Config::default() };
            let parsed = syntax::parse(pattern, &config)?;
            Ok(Study::of(Subject::Pattern(Pattern {
                text: pattern.to_owned(),
                config,
                parsed,
                textbook: None,
            })))
        };
        under(true).or_else(|_: Error| under(false))
    }

    /// Studies an expression in a textbook's notation: `+`, `|` or `∪` for union, `*` for the star,
    /// `ε` or `λ` for the empty string and `∅` for the empty set. White space is skipped, and any
    /// other character is a symbol. Its NFA is Thompson's as books draw it.
    ///
    /// ```
    /// let study = starlift_study::Study::of_textbook("(a + b)* a (b + ε)")?;
    /// assert!(study.accepts("bba")?);
    /// # Ok::<(), starlift_study::Error>(())
    /// ```
    pub fn of_textbook(expression: &str) -> Result<Study, Error> {
        let (book, config) = (Translation::new(expression)?, Config::default());
        let parsed = syntax::parse(&book.pattern, &config).map_err(|error| book.blame(&error))?;
        let (text, warnings) = (book.pattern.clone(), book.warnings());
        let pattern = Pattern { text, config, parsed, textbook: Some(book) };
        Ok(Study { warnings, ..Study::of(Subject::Pattern(pattern)) })
    }

    /// Studies an automaton, deterministic or not: a table with a row for each state or for each
    /// transition, JSON, or a JFLAP file. An error names the line.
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
        Study { subject, warnings: Vec::new(), cpu: Cpu::Host, completed: false, unfolded: false }
    }

    /// What may not mean what its author thinks, and how it was read: a line for each doubt.
    pub fn warnings(&self) -> impl Iterator<Item = &str> {
        self.warnings.iter().map(String::as_str)
    }

    /// Whether the pattern has look-around or an atomic group. No textbook automaton has those, so
    /// [`dump`](Self::dump) shows the search automata in their place, and what needs one is an error.
    pub fn looks_around(&self) -> bool {
        self.pattern().is_ok_and(|pattern| pattern.parsed.hir.looks().has_around())
    }

    /// Shows the plan and the code for `cpu`.
    #[must_use]
    pub fn for_cpu(self, cpu: Cpu) -> Study {
        Study { cpu, ..self }
    }

    /// Gives the textbook DFAs a dead state, so that each state has an edge for each symbol that
    /// the subject uses.
    #[must_use]
    pub fn completed(self) -> Study {
        Study { completed: true, ..self }
    }

    /// Shows every state of the search automata, the plan and the code. Otherwise the states inside
    /// UTF-8 characters are left out, if there are many.
    #[must_use]
    pub fn unfolded(self) -> Study {
        Study { unfolded: true, ..self }
    }

    /// Writes one stage.
    ///
    /// Trees and automata have every format, but only automata have a table. Tokens have text and
    /// JSON, and the last three stages only text. A typed automaton has only the textbook stages.
    pub fn dump(&self, stage: Stage, format: Format) -> Result<String, Error> {
        stage::drawing(self, stage)?.render(format)
    }

    /// The pattern's railroad diagram, as SVG.
    pub fn railroad(&self) -> Result<String, Error> {
        written::railroad::svg(&self.written()?, written::railroad::PAGE)
    }

    /// The pattern in plain English, as an indented list.
    pub fn in_words(&self) -> Result<String, Error> {
        Ok(written::words::text(&self.written()?))
    }

    /// The rounds of the subset construction, and then the DFA's table.
    pub fn subset_steps(&self) -> Result<String, Error> {
        let nfa = self.nfa()?;
        steps::subsets(&nfa, &self.determinize(&nfa)?.dfa.0)
    }

    /// The rounds of partition refinement, and then the minimal DFA's table.
    pub fn refinement_steps(&self) -> Result<String, Error> {
        let Determinized { dfa, min, .. } = self.determinized()?;
        steps::refinement(&dfa.0, &min.0)
    }

    /// A pattern for the same language, found by state elimination.
    pub fn to_pattern(&self) -> Result<String, Error> {
        self.eliminate(Notation::Ordinary)
    }

    /// The same, in the notation of [`of_textbook`](Self::of_textbook).
    pub fn to_textbook(&self) -> Result<String, Error> {
        self.eliminate(Notation::Textbook)
    }

    /// Follows `text` through the textbook automata.
    pub fn trace(&self, text: &str) -> Result<Trace, Error> {
        Trace::new(&self.nfa()?, text)
    }

    /// Whether `text` is in the language. Each call determinizes, minimizes and compiles afresh.
    pub fn accepts(&self, text: &str) -> Result<bool, Error> {
        let Determinized { min: (min, _), compiled, .. } = self.determinized()?;
        let symbols: Vec<u8> = min.alphabet.read(text).into_iter().map(|read| read.0).collect();
        Ok(compiled::accepts(&compiled, &symbols))
    }

    /// Where and why `text` is rejected, as in `at character 3, "x": expected [ab]`. `None` if it is
    /// accepted.
    pub fn rejection(&self, text: &str) -> Result<Option<String>, Error> {
        let nfa = self.nfa()?;
        trace::follow(&nfa, &Flat::new(&nfa), text, |_, _| Ok(()))
    }

    /// A line that says what a search of `text` finds, if that is a part of it and not the whole.
    pub fn search_note(&self, text: &str) -> Option<String> {
        searching::of_text(self, text)
    }

    /// A line that says so if searches would tell another story than `comparison`, which is this
    /// study's with `other`: if equal languages find different matches, or unequal ones the same.
    pub fn comparison_note(&self, other: &Study, comparison: &Comparison) -> Option<String> {
        searching::of_comparison([self, other], comparison)
    }

    /// Compares this language with another. A text of words has one space between them.
    pub fn compare(&self, other: &Study) -> Result<Comparison, Error> {
        let unit = self.common_unit(other);
        let minimal = |study: &Study| {
            let nfa = study.nfa_over(unit)?;
            determinize(&nfa, &Flat::new(&nfa)).map(|passes| passes.min.0)
        };
        Comparison::new(&minimal(self)?, &minimal(other)?)
    }

    /// A self-contained HTML page with the pattern's diagram and reading, its matches in `text`, a
    /// stepper, and every stage. A stage that is too large is replaced by a line that says so.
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

    /// The pattern, if it is one that people search with.
    pub(crate) fn searchable(&self) -> Option<&Pattern> {
        self.pattern().ok().filter(|pattern| pattern.textbook.is_none())
    }

    pub(crate) fn written(&self) -> Result<Written<'_>, Error> {
        let Pattern { text, config, textbook, .. } = self.pattern()?;
        let mut root = syntax::parts(&syntax::ast(text, config)?, config)?;
        textbook.iter().for_each(|book| book.carry_back(&mut root));
        Ok(Written { source: textbook.as_ref().map_or(text, |book| &book.source), root })
    }

    pub(crate) fn nfa(&self) -> Result<Machine, Error> {
        self.nfa_over(self.unit())
    }

    /// An NFA whose states know their parts of the pattern.
    pub(crate) fn located(&self) -> Result<Located, Error> {
        match &self.subject {
            Subject::Automaton(nfa) => Ok(Located::nowhere(nfa.clone())),
            Subject::Pattern(Pattern { textbook: Some(_), .. }) => {
                written::thompson::nfa(&self.written()?.root)
            }
            Subject::Pattern(pattern) => {
                Located::new(&self.written()?.root, self.unit(), pattern.names())
            }
        }
    }

    pub(crate) fn determinized(&self) -> Result<Determinized, Error> {
        self.determinize(&self.nfa()?)
    }

    pub(crate) fn determinize(&self, nfa: &Machine) -> Result<Determinized, Error> {
        let mut passes = determinize(nfa, &Flat::new(nfa))?;
        if self.completed {
            let symbols =
                nfa.states.iter().map(State::symbols).chain([nfa.alphabet.declared]).collect();
            // The minimal DFA of the empty language is nothing but a dead state.
            let is_empty = !passes.min.0.useful()[0];
            passes.dfa.0.complete(symbols, None);
            passes.min.0.complete(symbols, is_empty.then_some(0));
        }
        Ok(passes)
    }

    /// The NFA may give a shorter pattern than its minimal DFA does, or a longer one.
    fn eliminate(&self, notation: Notation) -> Result<String, Error> {
        let nfa = self.nfa()?;
        let minimal =
            self.determinize(&nfa).and_then(|all| eliminate::pattern(&all.min.0, notation));
        let mut edges = nfa.states.iter().flat_map(|state| &state.edges);
        if nfa.alphabet.unit == Unit::Word
            || edges.any(|edge| matches!(edge.label, Label::Assertion(_)))
        {
            return minimal;
        }
        match (eliminate::pattern(&nfa, notation), minimal) {
            (Ok(direct), Ok(minimal)) if minimal.len() < direct.len() => Ok(minimal),
            (direct, minimal) => direct.or_else(|error| minimal.or(Err(error))),
        }
    }

    /// The unit over which this study and `other` can be compared.
    pub(crate) fn common_unit(&self, other: &Study) -> Unit {
        if [self.unit(), other.unit()].contains(&Unit::Byte) { Unit::Byte } else { Unit::Char }
    }

    fn unit(&self) -> Unit {
        match &self.subject {
            Subject::Pattern(pattern) if pattern.config.utf8 => Unit::Char,
            Subject::Pattern(_) => Unit::Byte,
            Subject::Automaton(nfa) => nfa.alphabet.unit,
        }
    }

    pub(crate) fn nfa_over(&self, unit: Unit) -> Result<Machine, Error> {
        match &self.subject {
            Subject::Pattern(Pattern { textbook: Some(_), .. }) if unit == Unit::Char => {
                Ok(self.located()?.machine)
            }
            Subject::Pattern(pattern) => textbook::nfa(&pattern.parsed.hir, unit, pattern.names()),
            Subject::Automaton(nfa) if nfa.alphabet.unit == unit => Ok(nfa.clone()),
            Subject::Automaton(nfa) if (nfa.alphabet.unit, unit) == (Unit::Word, Unit::Char) => {
                words::spelled_out(nfa)
            }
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
