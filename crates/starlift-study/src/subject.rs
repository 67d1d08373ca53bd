//! What is studied, with its options, and the textbook automata that it gives.

use std::collections::BTreeSet;

use starlift_syntax::internal::{self as syntax, CharSet, Config, HirKind, Parsed};

use crate::machine::alphabet::Unit;
use crate::machine::expression::Notation;
use crate::machine::flat::Flat;
use crate::machine::passes::{Determinized, determinize};
use crate::machine::{Label, Machine, State, eliminate, textbook, words};
use crate::notation::Translation;
use crate::written::located::Located;
use crate::written::{self, Written};
use crate::{Cpu, Error};

/// More names than this would slow every label down, and shorten few.
const MAX_NAMES: usize = 8;

#[derive(Clone, Debug)]
pub struct Subject {
    source: Source,
    pub warnings: Vec<String>,
    pub cpu: Cpu,
    /// Whether the textbook DFAs get a dead state.
    pub completed: bool,
    /// Whether the states inside UTF-8 characters are shown, however many there are.
    pub unfolded: bool,
}

#[derive(Clone, Debug)]
pub enum Source {
    Pattern(Pattern),
    Automaton(Machine),
}

#[derive(Clone, Debug)]
pub struct Pattern {
    pub text: String,
    pub config: Config,
    pub parsed: Parsed,
    /// What the user wrote, if `text` is its translation.
    pub textbook: Option<Translation>,
}

impl Subject {
    pub fn new(source: Source, warnings: Vec<String>) -> Subject {
        Subject { source, warnings, cpu: Cpu::Host, completed: false, unfolded: false }
    }

    pub fn looks_around(&self) -> bool {
        self.pattern().is_ok_and(|pattern| pattern.parsed.hir.looks().has_around())
    }

    pub fn pattern(&self) -> Result<&Pattern, Error> {
        match &self.source {
            Source::Pattern(pattern) => Ok(pattern),
            Source::Automaton(_) => {
                Err(Error::new("a typed automaton has only the textbook stages nfa, dfa and min"))
            }
        }
    }

    /// The pattern, if it is one that people search with.
    pub fn searchable(&self) -> Option<&Pattern> {
        self.pattern().ok().filter(|pattern| pattern.textbook.is_none())
    }

    pub fn written(&self) -> Result<Written<'_>, Error> {
        let Pattern { text, config, textbook, .. } = self.pattern()?;
        let mut root = syntax::parts(&syntax::ast(text, config)?, config)?;
        textbook.iter().for_each(|book| book.carry_back(&mut root));
        Ok(Written { source: textbook.as_ref().map_or(text, |book| &book.source), root })
    }

    pub fn nfa(&self) -> Result<Machine, Error> {
        self.nfa_over(self.unit())
    }

    /// An NFA whose states know their parts of the pattern.
    pub fn located(&self) -> Result<Located, Error> {
        match &self.source {
            Source::Automaton(nfa) => Ok(Located::nowhere(nfa.clone())),
            Source::Pattern(Pattern { textbook: Some(_), .. }) => {
                written::thompson::nfa(&self.written()?.root)
            }
            Source::Pattern(pattern) => Located::new(&self.written()?, pattern, self.unit()),
        }
    }

    pub fn determinized(&self) -> Result<Determinized, Error> {
        self.determinize(&self.nfa()?)
    }

    pub fn determinize(&self, nfa: &Machine) -> Result<Determinized, Error> {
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
    pub fn eliminate(&self, notation: Notation) -> Result<String, Error> {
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

    /// The unit over which this subject and `other` can be compared.
    pub fn common_unit(&self, other: &Subject) -> Unit {
        if [self.unit(), other.unit()].contains(&Unit::Byte) { Unit::Byte } else { Unit::Char }
    }

    pub fn unit(&self) -> Unit {
        match &self.source {
            Source::Pattern(pattern) if pattern.config.utf8 => Unit::Char,
            Source::Pattern(_) => Unit::Byte,
            Source::Automaton(nfa) => nfa.alphabet.unit,
        }
    }

    pub fn nfa_over(&self, unit: Unit) -> Result<Machine, Error> {
        match &self.source {
            Source::Pattern(Pattern { textbook: Some(_), .. }) if unit == Unit::Char => {
                Ok(self.located()?.machine)
            }
            Source::Pattern(pattern) => textbook::nfa(&pattern.parsed.hir, unit, pattern.names()),
            Source::Automaton(nfa) if nfa.alphabet.unit == unit => Ok(nfa.clone()),
            Source::Automaton(nfa) if (nfa.alphabet.unit, unit) == (Unit::Word, Unit::Char) => {
                words::spelled_out(nfa)
            }
            Source::Automaton(_) => {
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
