//! A checked pattern, and the passes from it to a Plan: those of the run-time engine, after
//! folding its alphabet.

use std::collections::BTreeSet;
use std::sync::Arc;

use starlift_automata::dfa::{Budget, Dfa, Edge, Target};
use starlift_automata::nfa::{self, Nfa};
use starlift_automata::{Alphabet, Mode, Node, Oracle, Scope, Semantics, StateId};
use starlift_plan::code::VectorLoop;
use starlift_plan::{
    Bounds, Coverage, FilterPlan, Pipeline, Plan, Shapes, build_time, minimal_dfa,
};
use starlift_runtime::ByteSet;
use starlift_syntax::internal::{Config, Dialect, Parsed};

use crate::fold::{decodes, fold, table};
use crate::{Automaton, Error, SymbolTable, groups};

/// For each state in the budget. An edge may copy hundreds of registers, so states alone do not
/// bound the code.
const STATEMENTS_PER_STATE: usize = 12;

/// What a pattern searches.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Text {
    /// UTF-8, as `Regex` does.
    #[default]
    Str,
    /// Any bytes, as `bytes::Regex` does.
    Bytes,
}

/// How a pattern is read.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Syntax {
    /// What it searches.
    pub text: Text,
    /// Its dialect.
    pub dialect: Dialect,
}

impl From<Text> for Syntax {
    fn from(text: Text) -> Syntax {
        Syntax { text, dialect: Dialect::Default }
    }
}

impl Syntax {
    pub(crate) fn config(self) -> Config {
        Config { utf8: self.text == Text::Str, dialect: self.dialect, ..Config::default() }
    }
}

/// A pattern that `Regex::new` accepts.
#[derive(Debug)]
pub struct Source {
    pattern: String,
    pipeline: Pipeline,
    /// With the groups that are tracked.
    parsed: Parsed,
    /// Of `parsed`.
    patterns: Patterns,
}

/// Patterns as one NFA, which is folded if there is an alphabet.
#[derive(Debug)]
pub(crate) struct Patterns {
    pipeline: Pipeline,
    alphabet: Option<Arc<Alphabet>>,
    text: Text,
}

/// Whether characters beyond ASCII become symbols, which only generated code can read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Folding {
    IfItPays,
    Never,
}

/// A whole DFA, with what only its unpruned form shows.
pub(crate) struct Determinized {
    pub(crate) minimal: Dfa,
    is_folded: bool,
    first: ByteSet,
    fails_late: bool,
}

impl Source {
    /// Tracks every group.
    pub fn new(pattern: &str, syntax: impl Into<Syntax>) -> Result<Source, Error> {
        Source::with_groups(pattern, syntax.into(), Parsed::clone)
    }

    /// Tracks only the named groups.
    pub fn named(pattern: &str, syntax: impl Into<Syntax>) -> Result<Source, Error> {
        Source::with_groups(pattern, syntax.into(), groups::keep_named)
    }

    fn with_groups(
        pattern: &str,
        syntax: Syntax,
        keep: fn(&Parsed) -> Parsed,
    ) -> Result<Source, Error> {
        let size_limit = nfa::Options::default().size_limit;
        let pipeline =
            Pipeline::new(&[pattern], &syntax.config(), size_limit).map_err(Error::Pattern)?;
        let parsed = keep(&pipeline.patterns()[0]);
        let patterns =
            Patterns::new(std::slice::from_ref(&parsed), syntax.text, Folding::IfItPays)?;
        patterns.check_bounded()?;
        if patterns.nfa().has_inner_groups() {
            return Err(Error::NeedsRunTime("a group inside look-around"));
        }
        Ok(Source { pattern: pattern.to_owned(), pipeline, parsed, patterns })
    }

    /// The pattern as it was written.
    pub fn pattern(&self) -> &str {
        &self.pattern
    }

    pub(crate) fn text(&self) -> Text {
        self.patterns.text
    }

    pub(crate) fn nfa(&self) -> &Nfa {
        self.patterns.nfa()
    }

    pub(crate) fn parsed(&self) -> &Parsed {
        &self.parsed
    }

    /// The name of each tracked group, the whole match first.
    pub fn group_names(&self) -> &[Option<Box<str>>] {
        &self.parsed.group_names
    }

    /// Where a match can lie, and how long it can be.
    pub fn bounds(&self) -> Bounds {
        self.pipeline.bounds()
    }

    /// What the decoders of the automata look characters up in.
    pub(crate) fn symbols(&self) -> Option<SymbolTable> {
        self.patterns.symbols()
    }

    /// The filter for generated Rust.
    pub(crate) fn filter(&self) -> FilterPlan {
        build_time::for_rust(&self.pipeline, self.pattern.len())
    }

    /// The filter for C source and object code.
    pub fn probes(&self) -> Vec<(usize, VectorLoop)> {
        build_time::for_c(&self.pipeline)
    }

    /// The error says which part of the budget ran out.
    pub(crate) fn automaton(&self, mode: Mode, budget: Budget) -> Result<Automaton, String> {
        self.patterns.dfa(mode, budget)?.plan(budget, |_| ())
    }
}

impl Patterns {
    pub(crate) fn new(parsed: &[Parsed], text: Text, folding: Folding) -> Result<Patterns, Error> {
        let alphabet = match folding {
            Folding::IfItPays => {
                Alphabet::smallest(parsed.iter().map(|parsed| &parsed.hir)).map(Arc::new)
            }
            Folding::Never => None,
        };
        Patterns::over(alphabet, parsed, text)
    }

    /// Other patterns, which tell no more characters apart than these do.
    pub(crate) fn with(&self, parsed: &[Parsed]) -> Result<Patterns, Error> {
        Patterns::over(self.alphabet.clone(), parsed, self.text)
    }

    fn over(
        alphabet: Option<Arc<Alphabet>>,
        parsed: &[Parsed],
        text: Text,
    ) -> Result<Patterns, Error> {
        if parsed.iter().any(|parsed| parsed.flavor.has_keep) {
            return Err(Error::NeedsRunTime(r"`\K`"));
        }
        let fold = |parsed: &Parsed| match &alphabet {
            Some(alphabet) => parsed.with(fold(alphabet, &parsed.hir)),
            None => parsed.clone(),
        };
        let options = nfa::Options { utf8: text == Text::Str, ..nfa::Options::default() };
        let pipeline = Pipeline::from_hir(parsed.iter().map(fold).collect(), options)
            .map_err(Error::Pattern)?;
        Ok(Patterns { pipeline, alphabet, text })
    }

    pub(crate) fn nfa(&self) -> &Nfa {
        self.pipeline.nfa()
    }

    /// Fails if a question cannot be unfolded into states.
    pub(crate) fn check_bounded(&self) -> Result<(), Error> {
        let what = "look-around or an atomic group that may read ahead or back without bound";
        self.nfa().span().map(drop).ok_or(Error::NeedsRunTime(what))
    }

    pub(crate) fn symbols(&self) -> Option<SymbolTable> {
        self.alphabet.as_deref().map(table)
    }

    /// Gives the first pattern that matches all of a text, which is ASCII or is folded already.
    pub(crate) fn winners(&self) -> impl FnMut(&[u8]) -> Option<usize> {
        let (mut simulation, how) =
            (nfa::Simulation::new(self.nfa()), (Semantics::Whole, Scope::Anchored));
        move |text| {
            Some(
                simulation
                    .find(self.nfa(), text, 0..text.len(), how, &mut [], &mut Oracle::default())?
                    .pattern,
            )
        }
    }

    pub(crate) fn dfa(&self, mode: Mode, budget: Budget) -> Result<Determinized, String> {
        let dfa = Determinized::new(self.nfa(), mode, budget)?;
        Ok(Determinized { is_folded: self.alphabet.is_some(), ..dfa })
    }
}

impl Determinized {
    /// Only the questions without a bound are left for its states to ask.
    pub(crate) fn new(nfa: &Nfa, mode: Mode, budget: Budget) -> Result<Determinized, String> {
        let inspect = |dfa: &Dfa| {
            let is_whole = |id| match dfa.node(id) {
                Node::Ask(question) if nfa.question(question).span().is_some() => false,
                _ => dfa.edges(id).all(|edge| edge.target != Target::Exit),
            };
            dfa.ids().all(is_whole).then(|| (first_bytes(dfa), fails_late(dfa)))
        };
        let (minimal, seen) = minimal_dfa(nfa, mode, Coverage::Whole, budget, inspect)
            .map_err(|cause| cause.to_string())?;
        let (first, fails_late) = seen.ok_or("the DFA of its look-around is too large")?;
        Ok(Determinized { minimal, is_folded: false, first, fails_late })
    }

    /// `tune` may change the Plan before it is measured against the budget.
    pub(crate) fn plan(
        &self,
        budget: Budget,
        tune: impl FnOnce(&mut Plan),
    ) -> Result<Automaton, String> {
        let &Determinized { ref minimal, is_folded, first, fails_late } = self;
        let decoders: Vec<bool> =
            minimal.ids().map(|id| is_folded && decodes(minimal, id)).collect();
        let is_opaque =
            |id: StateId| decoders[id.index()] || matches!(minimal.node(id), Node::Ask(_));
        let opaque: Vec<bool> = minimal.ids().map(is_opaque).collect();
        let mut plan = Plan::with_opaque(minimal, Shapes::Best, &opaque);
        tune(&mut plan);
        let jumps = plan.states().iter().flat_map(|state| state.dispatch.jumps());
        let actions = jumps.map(|jump| &plan.actions()[jump.action.index()]);
        let limit = STATEMENTS_PER_STATE * budget.states;
        if actions.map(|action| 1 + action.writes.len() + action.moves.len()).sum::<usize>() > limit
        {
            return Err(format!("its code has more than {limit} statements"));
        }
        Ok(Automaton::new(&plan, decoders, first, fails_late))
    }
}

/// The bytes on which an attempt may accept or read on, once it is past the states that only look around.
fn first_bytes(dfa: &Dfa) -> ByteSet {
    let (mut bytes, mut pending, mut seen) = (ByteSet::EMPTY, vec![Dfa::START], BTreeSet::new());
    while let Some(id) = pending.pop() {
        if dfa.node(id) == Node::Read {
            let live = dfa.byte_edges(id).into_iter().filter(|edge| edge.1 != Edge::STOP);
            bytes |= live.map(|edge| edge.0).collect();
            continue;
        }
        for edge in dfa.edges(id) {
            let Target::State(next) = edge.target else { continue };
            pending.extend(seen.insert(next).then_some(next));
        }
    }
    bytes
}

/// Whether a cycle can be reached, and gone round, without accepting. An attempt can then read
/// without bound and still fail, as `[a-z]+;` does on a long word, and the search needs an
/// unanchored automaton to stay linear.
fn fails_late(dfa: &Dfa) -> bool {
    let successors = |id| {
        dfa.edges(id).filter_map(|edge| match edge.target {
            Target::State(next) if dfa.action(edge).accept.is_none() => Some(next),
            _ => None,
        })
    };
    // Counts the edges into each state, among those that are reached without accepting.
    let (mut entries, mut pending) = (vec![0usize; dfa.state_count()], vec![Dfa::START]);
    while let Some(id) = pending.pop() {
        for next in successors(id) {
            entries[next.index()] += 1;
            pending.extend((entries[next.index()] == 1 && next != Dfa::START).then_some(next));
        }
    }
    // As in a topological sort, a state with no edge left into it is removed with its own edges. No
    // state on a cycle ever gets there, so some count stays above zero.
    pending.extend((entries[0] == 0).then_some(Dfa::START));
    while let Some(id) = pending.pop() {
        for next in successors(id) {
            entries[next.index()] -= 1;
            pending.extend((entries[next.index()] == 0).then_some(next));
        }
    }
    entries.iter().any(|&count| count > 0)
}
