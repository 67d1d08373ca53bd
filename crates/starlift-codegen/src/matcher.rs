//! The automata that answer every question about a pattern without a run-time engine.

use starlift_automata::dfa::Budget;
use starlift_automata::{Mode, Scope, Semantics, Tags};

use crate::{Automaton, Error, Source};

/// Bounds the time that rustc spends on the code, and that a macro, which runs unoptimized, takes
/// to refuse a pattern.
const BUDGET: Budget = Budget { states: 4000, bytes: 16 << 20, work: 5_000_000 };
/// Where the run-time engine can take over, a build should not wait long for a large automaton.
const MODEST_BUDGET: Budget = Budget { states: 500, bytes: 4 << 20, work: 500_000 };

/// A pattern and its whole automata.
#[derive(Debug)]
pub struct Matcher {
    /// The pattern.
    pub source: Source,
    /// Finds the end of the match that begins at a position.
    pub span: Automaton,
    /// Stops at the first end of a match, where that can save much.
    pub exists: Option<Automaton>,
    /// Finds the groups too, if there are any.
    pub groups: Option<Automaton>,
    /// Finds the start of the next match, where attempts alone could take quadratic time.
    pub locate: Option<Automaton>,
}

impl Matcher {
    /// Everything that a search needs.
    pub fn new(source: Source) -> Result<Matcher, Error> {
        let mut matcher = Matcher::anchored(source, BUDGET)?;
        if matcher.source.group_names().len() > 1 {
            matcher.groups = Some(matcher.source.automaton(anchored(Tags::Groups), BUDGET)?);
        }
        if matcher.span.fails_late && !matcher.source.bounds().at_start {
            let mode = Mode { scope: Scope::Search, ..anchored(Tags::Start) };
            matcher.locate = Some(matcher.source.automaton(mode, BUDGET)?);
        }
        Ok(matcher)
    }

    /// The anchored automata that are small, for the run-time engine to start from.
    pub(crate) fn partial(source: Source) -> Option<Matcher> {
        let mut matcher = Matcher::anchored(source, MODEST_BUDGET).ok()?;
        if matcher.source.group_names().len() > 1 {
            matcher.groups = matcher.source.automaton(anchored(Tags::Groups), MODEST_BUDGET).ok();
        }
        Some(matcher)
    }

    fn anchored(source: Source, budget: Budget) -> Result<Matcher, Error> {
        let span = source.automaton(anchored(Tags::None), budget)?;
        let (bounds, semantics) = (source.bounds(), Semantics::Earliest);
        let exists = (bounds.max_len == usize::MAX && !bounds.at_end)
            .then(|| source.automaton(Mode { semantics, ..anchored(Tags::None) }, budget).ok())
            // Without priorities more threads stay alive, so this one alone may be too large.
            .flatten();
        Ok(Matcher { source, span, exists, groups: None, locate: None })
    }

    /// Each of the automata.
    pub fn automata(&self) -> impl Iterator<Item = &Automaton> {
        [&self.span].into_iter().chain(&self.exists).chain(&self.groups).chain(&self.locate)
    }
}

fn anchored(tags: Tags) -> Mode {
    Mode { semantics: Semantics::First, scope: Scope::Anchored, tags }
}
