//! The automata that answer every question about a pattern without a run-time engine. Each is a DFA
//! if that fits the budget, and else a simulation of the NFA; the search around them is the same.

use starlift_automata::dfa::Budget;
use starlift_automata::{Mode, Scope, Semantics, Tags};

use starlift_runtime::aot::simulate::Goal;

use starlift_runtime::{ByteSet, Guard};

use crate::simulation::first_bytes;
use crate::{Automaton, Error, Simulation, Source, SymbolTable, Text};

/// Bounds the time that a compiler spends on the code, and that a macro, which runs unoptimized,
/// takes to give up on a DFA.
pub(crate) const BUDGET: Budget = Budget { states: 4000, bytes: 16 << 20, work: 5_000_000 };
/// Where the run-time engine can take over, a build should not wait long for a large automaton.
const MODEST_BUDGET: Budget = Budget { states: 500, bytes: 4 << 20, work: 500_000 };
/// Half of the smallest usual stack of a thread, which is musl's.
const MAX_STACK_BYTES: usize = 64 << 10;

/// A pattern and its automata.
#[derive(Debug)]
pub struct Matcher {
    /// The pattern.
    pub source: Source,
    /// The tables of the engines that are simulated, if any is.
    pub simulation: Option<Simulation>,
    engines: Vec<(Goal, Engine)>,
}

/// How a [`Goal`] is reached.
#[derive(Debug)]
pub enum Engine {
    /// By the code of a DFA.
    Planned(Box<Automaton>),
    /// By [`Matcher::simulation`].
    Simulated,
}

impl Matcher {
    /// The [`Guard`] in the form that C source and object code have, as they cannot call it.
    ///
    /// **Why their search is linear.** Failed attempts may waste this much for each byte of progress, which
    /// is about what the unanchored pass costs. When they waste more, [`Goal::Locate`] reads on once to the
    /// start of the match. A pattern has no such engine only if a failing attempt reads a bounded number of bytes.
    pub const TOLERATED: usize = Guard::TOLERATED;
    /// The waste that is allowed on top of that, so that a few long failures do not give up the
    /// probes.
    pub const GRACE: usize = 2048;

    /// Everything that a search needs.
    pub fn new(source: Source) -> Result<Matcher, Error> {
        Matcher::within(source, Some(BUDGET))
    }

    /// As if every DFA were too large. For tests.
    pub fn simulated(source: Source) -> Result<Matcher, Error> {
        Matcher::within(source, None)
    }

    fn within(source: Source, budget: Option<Budget>) -> Result<Matcher, Error> {
        let engine = |goal, budget: Option<Budget>| {
            let automaton = budget.and_then(|budget| source.automaton(mode(goal), budget).ok());
            automaton.map_or(Engine::Simulated, |automaton| Engine::Planned(automaton.into()))
        };
        let (span, bounds) = (engine(Goal::Span, budget), source.bounds());
        // The other DFAs are seldom smaller than this one, so if it is too large they are not
        // tried.
        let budget = budget.and(span.automaton().map(|_| BUDGET));
        let fails_late = span.automaton().is_none_or(|span| span.fails_late);
        let mut engines = vec![(Goal::Span, span)];
        // A goal gets an engine only where that of `Span` would not do, or would read much more.
        for (goal, needed) in [
            (Goal::Exists, stops_early(&source)),
            (Goal::Whole, !bounds.at_end),
            (Goal::Groups, source.group_names().len() > 1),
            (Goal::Locate, fails_late && !bounds.at_start),
        ] {
            engines.extend(needed.then(|| (goal, engine(goal, budget))));
        }
        // Without priorities more threads stay alive, so `Exists` alone may be too large. The DFA
        // of `Span` then answers for it, rather than a simulation.
        engines.retain(|(goal, engine)| {
            *goal != Goal::Exists || engine.automaton().is_some() || budget.is_none()
        });
        let simulated: Vec<_> = engines.iter().filter(|e| e.1.automaton().is_none()).collect();
        let simulation = (!simulated.is_empty())
            .then(|| Simulation::new(source.nfa(), source.text() == Text::Str))
            .transpose()?;
        // A pattern that DFAs can search for is not refused over its whole-string match.
        if let Some(bytes @ MAX_STACK_BYTES..) = simulation.as_ref().map(Simulation::stack_bytes)
            && simulated.iter().any(|engine| engine.0 != Goal::Whole)
        {
            return Err(Error::TooLarge(format!(
                "simulating its NFA takes {bytes} bytes of stack, and the limit is {MAX_STACK_BYTES}"
            )));
        }
        Ok(Matcher { source, simulation, engines })
    }

    /// The anchored DFAs that are small, for the run-time engine to start from.
    pub(crate) fn partial(source: Source) -> Option<Matcher> {
        let engine = |goal| {
            Some((goal, Engine::Planned(source.automaton(mode(goal), MODEST_BUDGET).ok()?.into())))
        };
        let mut engines = vec![engine(Goal::Span)?];
        engines.extend(stops_early(&source).then(|| engine(Goal::Exists)).flatten());
        engines.extend((source.group_names().len() > 1).then(|| engine(Goal::Groups)).flatten());
        Some(Matcher { source, simulation: None, engines })
    }

    /// The engines, [`Goal::Span`] first.
    pub fn engines(&self) -> impl Iterator<Item = (Goal, &Engine)> {
        self.engines.iter().map(|(goal, engine)| (*goal, engine))
    }

    /// Whether `goal` has an engine of its own. Without one for [`Goal::Locate`], a failing attempt
    /// reads a bounded number of bytes.
    pub fn has(&self, goal: Goal) -> bool {
        self.engines.iter().any(|engine| engine.0 == goal)
    }

    /// The engine that reaches an anchored `goal`: its own, or else that of [`Goal::Span`].
    pub fn serving(&self, goal: Goal) -> (Goal, &Engine) {
        self.engines().find(|engine| engine.0 == goal).unwrap_or((Goal::Span, &self.engines[0].1))
    }

    /// What the engines look characters up in, if any does.
    pub fn symbols(&self) -> Option<SymbolTable> {
        let decodes = self.simulation.is_some() || self.automata().any(Automaton::decodes);
        decodes.then(|| self.source.symbols()).flatten()
    }

    /// Whether some engine asks if a character is a word character.
    pub fn tests_words(&self) -> bool {
        self.simulation.as_ref().is_some_and(|simulation| simulation.tests_words)
            || self.automata().any(Automaton::tests_words)
    }

    /// The bytes at which an attempt can succeed.
    pub(crate) fn first(&self) -> ByteSet {
        self.engines[0].1.automaton().map_or_else(|| first_bytes(self.source.nfa()), |a| a.first)
    }

    fn automata(&self) -> impl Iterator<Item = &Automaton> {
        self.engines.iter().filter_map(|engine| engine.1.automaton())
    }
}

impl Engine {
    /// The DFA, if there is one.
    pub fn automaton(&self) -> Option<&Automaton> {
        match self {
            Engine::Planned(automaton) => Some(automaton),
            Engine::Simulated => None,
        }
    }
}

/// What generated code calls the function for `goal`.
pub(crate) fn function_name(goal: Goal) -> &'static str {
    match goal {
        Goal::Span => "span",
        Goal::Exists => "exists",
        Goal::Whole => "whole",
        Goal::Groups => "groups",
        Goal::Locate => "locate",
    }
}

fn mode(goal: Goal) -> Mode {
    let (semantics, scope, tags) = match goal {
        Goal::Span => (Semantics::First, Scope::Anchored, Tags::None),
        Goal::Exists => (Semantics::Earliest, Scope::Anchored, Tags::None),
        Goal::Whole => (Semantics::Whole, Scope::Anchored, Tags::None),
        Goal::Groups => (Semantics::First, Scope::Anchored, Tags::Groups),
        Goal::Locate => (Semantics::First, Scope::Search, Tags::Start),
    };
    Mode { semantics, scope, tags }
}

/// Whether stopping at the first end of a match can save much.
fn stops_early(source: &Source) -> bool {
    source.bounds().max_len == usize::MAX && !source.bounds().at_end
}
