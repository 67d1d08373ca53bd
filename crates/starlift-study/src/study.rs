//! The entry point: what is studied, and the questions that can be asked about it.

use starlift_syntax::internal::{self as syntax, Config};

use crate::draw::Drawing;
use crate::machine::expression::Notation;
use crate::machine::flat::Flat;
use crate::machine::passes::{Determinized, determinize};
use crate::machine::steps;
use crate::notation::Translation;
use crate::page::{Contents, Findings, Origin};
use crate::subject::{Pattern, Source, Subject};
use crate::{
    Comparison, Cpu, Dialect, Error, Format, Stage, Trace, compiled, page, read, searching, stage,
    trace, written,
};

/// A pattern, or a typed automaton, to look into.
///
/// Its language is the set of texts that it matches *as a whole*.
#[derive(Clone, Debug)]
pub struct Study {
    subject: Subject,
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
            let pattern = Pattern { text: pattern.to_owned(), config, parsed, textbook: None };
            Ok(Study { subject: Subject::new(Source::Pattern(pattern), Vec::new()) })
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
        Ok(Study { subject: Subject::new(Source::Pattern(pattern), warnings) })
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
        Ok(Study { subject: Subject::new(Source::Automaton(nfa), warnings) })
    }

    /// What may not mean what its author thinks, and how it was read: a line for each doubt.
    pub fn warnings(&self) -> impl Iterator<Item = &str> {
        self.subject.warnings.iter().map(String::as_str)
    }

    /// Whether the pattern has look-around or an atomic group. No textbook automaton has those, so
    /// [`dump`](Self::dump) shows the search automata in their place, and what needs one is an error.
    pub fn looks_around(&self) -> bool {
        self.subject.looks_around()
    }

    /// Shows the plan and the code for `cpu`.
    #[must_use]
    pub fn for_cpu(self, cpu: Cpu) -> Study {
        let mut subject = self.subject;
        subject.cpu = cpu;
        Study { subject }
    }

    /// Gives the textbook DFAs a dead state, so that each state has an edge for each symbol that
    /// the subject uses.
    #[must_use]
    pub fn completed(self) -> Study {
        let mut subject = self.subject;
        subject.completed = true;
        Study { subject }
    }

    /// Shows every state of the search automata, the plan and the code. Otherwise the states inside
    /// UTF-8 characters are left out, if there are many.
    #[must_use]
    pub fn unfolded(self) -> Study {
        let mut subject = self.subject;
        subject.unfolded = true;
        Study { subject }
    }

    /// Writes one stage.
    ///
    /// Trees and automata have every format, but only automata have a table. Tokens have text and
    /// JSON, and the last three stages only text. A typed automaton has only the textbook stages.
    pub fn dump(&self, stage: Stage, format: Format) -> Result<String, Error> {
        drawing(self, stage)?.render(format)
    }

    /// The pattern's railroad diagram, as SVG.
    pub fn railroad(&self) -> Result<String, Error> {
        written::railroad::svg(&self.subject.written()?, written::railroad::PAGE)
    }

    /// The pattern in plain English, as an indented list.
    pub fn in_words(&self) -> Result<String, Error> {
        Ok(written::words::text(&self.subject.written()?))
    }

    /// The rounds of the subset construction, and then the DFA's table.
    pub fn subset_steps(&self) -> Result<String, Error> {
        let nfa = self.subject.nfa()?;
        steps::subsets(&nfa, &self.subject.determinize(&nfa)?.dfa.0)
    }

    /// The rounds of partition refinement, and then the minimal DFA's table.
    pub fn refinement_steps(&self) -> Result<String, Error> {
        let Determinized { dfa, min, .. } = self.subject.determinized()?;
        steps::refinement(&dfa.0, &min.0)
    }

    /// A pattern for the same language, found by state elimination.
    pub fn to_pattern(&self) -> Result<String, Error> {
        self.subject.eliminate(Notation::Ordinary)
    }

    /// The same, in the notation of [`of_textbook`](Self::of_textbook).
    pub fn to_textbook(&self) -> Result<String, Error> {
        self.subject.eliminate(Notation::Textbook)
    }

    /// Follows `text` through the textbook automata.
    pub fn trace(&self, text: &str) -> Result<Trace, Error> {
        Trace::new(&self.subject.nfa()?, text)
    }

    /// Whether `text` is in the language. Each call determinizes, minimizes and compiles afresh.
    pub fn accepts(&self, text: &str) -> Result<bool, Error> {
        let Determinized { min: (min, _), compiled, .. } = self.subject.determinized()?;
        let symbols: Vec<u8> = min.alphabet.read(text).into_iter().map(|read| read.0).collect();
        Ok(compiled::accepts(&compiled, &symbols))
    }

    /// Where and why `text` is rejected, as in `at character 3, "x": expected [ab]`. `None` if it is
    /// accepted.
    pub fn rejection(&self, text: &str) -> Result<Option<String>, Error> {
        let nfa = self.subject.nfa()?;
        trace::follow(&nfa, &Flat::new(&nfa), text, |_, _| Ok(()))
    }

    /// Compares this language with another. A text of words has one space between them.
    pub fn compare(&self, other: &Study) -> Result<Comparison, Error> {
        let unit = self.subject.common_unit(&other.subject);
        let minimal = |study: &Study| {
            let nfa = study.subject.nfa_over(unit)?;
            determinize(&nfa, &Flat::new(&nfa)).map(|passes| passes.min.0)
        };
        Comparison::new(&minimal(self)?, &minimal(other)?)
    }

    /// A self-contained HTML page with the pattern's diagram and reading, its matches in `text`, a
    /// stepper, and every stage. A stage that is too large is replaced by a line that says so.
    pub fn explain(&self, text: &str) -> String {
        saved(self, text, &Origin::of(&self.subject))
    }
}

/// One stage of `study`, ready to be written in any of its formats.
pub fn drawing(study: &Study, stage: Stage) -> Result<Box<dyn Drawing>, Error> {
    stage::drawing(&study.subject, stage)
}

/// The page of [`Study::explain`], made by this command.
pub fn saved(study: &Study, text: &str, origin: &Origin) -> String {
    page::saved(&study.subject, text, origin)
}

/// What a live page shows of `study`, with `notes` among its warnings.
pub fn contents(study: &Study, notes: &[String]) -> Contents {
    Contents::new(&study.subject, notes)
}

/// What a live page shows of `text`, if `study` is of a pattern that people search with.
pub fn findings(study: &Study, text: &str) -> Option<Findings> {
    page::findings(&study.subject, text)
}

/// A line that says what a search of `text` finds, if that is a part of it and not the whole.
pub fn search_note(study: &Study, text: &str) -> Option<String> {
    searching::of_text(&study.subject, text)
}

/// A line that says so if searches would tell another story than the `comparison` of two studies: if
/// equal languages find different matches, or unequal ones the same.
pub fn comparison_note(studies: [&Study; 2], comparison: &Comparison) -> Option<String> {
    searching::of_comparison(studies.map(|study| &study.subject), comparison)
}
