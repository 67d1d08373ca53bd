//! The engine behind every public type.
//!
//! A search is a series of anchored *attempts* at the positions that a filter proposes. Attempts
//! start out on a lazy DFA (`warm`), which keeps a sample of the text and counts its work. When the
//! work would have paid for it, a better filter is planned, and then native code (`tiers`). From
//! there on a search (`search`) reads only immutable data. Where attempts waste too much, one
//! unanchored pass takes over (`sweep`), which keeps every search linear.

mod config;
mod cursor;
mod forced;
mod info;
mod parts;
mod precompiled;
mod scratch;
mod search;
mod sets;
mod strategy;
mod sweep;
#[cfg(test)]
mod tests;
mod tiers;
mod warm;

use std::sync::{Arc, OnceLock};

pub(crate) use starlift_automata::Found;
use starlift_automata::nfa::Nfa;
pub(crate) use starlift_plan::BuildError;
use starlift_plan::{Bounds, Pipeline};
pub use starlift_runtime::Isa;
pub(crate) use starlift_runtime::UNSET;
use starlift_runtime::{Filter, Kernels, Segment};

pub(crate) use self::config::Config;
pub use self::config::Native;
pub(crate) use self::cursor::Cursor;
pub use self::forced::Forced;
pub use self::info::{EngineInfo, EngineKind};
pub use self::precompiled::Precompiled;
use self::precompiled::Source;
use self::scratch::Pool;
use self::strategy::Goal;
use self::tiers::Tier;

/// Where a match must lie.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Anchor {
    /// Anywhere from the given position on.
    None,
    /// It begins at the position.
    Start,
    /// It spans from the position to the end of the text, by any path.
    Both,
}

/// Compiled patterns. Clones share everything, and so warm up together.
#[derive(Clone, Debug)]
pub(crate) struct Engine(Arc<Core>);

#[derive(Debug)]
struct Core {
    bounds: Bounds,
    kernels: Kernels,
    tiers: [Tier; Goal::ALL.len()],
    slot_count: usize,
    /// One for each pattern.
    groups: Vec<Groups>,
    source: Source,
    config: Config,
    /// Used until a tier has planned its own.
    quick_filter: OnceLock<Filter>,
    /// For patterns that end with the text.
    reach_from_end: OnceLock<Vec<Segment>>,
    reversed: OnceLock<Nfa>,
    pool: Pool,
}

#[derive(Debug)]
struct Groups {
    names: Box<[Option<Box<str>>]>,
    static_count: Option<usize>,
}

/// One question to the engine.
#[derive(Clone, Copy)]
struct Request<'t> {
    goal: Goal,
    text: &'t [u8],
}

/// Notes that an automaton has read from `_start` to `_stopped`, for the tests of linearity.
#[inline(always)]
fn tally(_start: usize, _stopped: usize) {
    #[cfg(test)]
    tests::READ.set(tests::READ.get() + 1 + _stopped - _start);
}

impl Engine {
    /// Compiles any number of patterns. Earlier ones have priority.
    pub(crate) fn new(patterns: &[&str], config: &Config) -> Result<Engine, BuildError> {
        let pipeline = Pipeline::new(patterns, &config.syntax, config.size_limit)?;
        let groups = pipeline.patterns().iter().map(|parsed| Groups {
            names: parsed.group_names.as_slice().into(),
            static_count: parsed.hir.static_group_count().map(|count| count + 1),
        });
        let core = Core::new(pipeline.bounds(), groups.collect(), config, Source::Ready(pipeline));
        if config.native == Native::Always {
            core.begin(Goal::Span);
        }
        Ok(Engine(core))
    }

    pub(crate) fn pattern_count(&self) -> usize {
        self.0.groups.len()
    }

    /// The name of each group, the whole match first.
    pub(crate) fn group_names(&self, pattern: usize) -> &[Option<Box<str>>] {
        &self.0.groups[pattern].names
    }

    /// How many groups take part in every match, the whole match included, if that is fixed.
    pub(crate) fn static_group_count(&self, pattern: usize) -> Option<usize> {
        self.0.groups[pattern].static_count
    }

    /// Twice the number of groups in the pattern that has most.
    #[inline]
    pub(crate) fn slot_count(&self) -> usize {
        self.0.slot_count
    }

    pub(crate) fn info(&self) -> EngineInfo {
        self.0.info()
    }

    pub(crate) fn is_match(&self, text: &[u8], at: usize) -> bool {
        self.0.search(Request { goal: Goal::Exists, text }, at, &mut []).is_some()
    }

    /// The first position at which any match ends.
    pub(crate) fn shortest_match(&self, text: &[u8], at: usize) -> Option<usize> {
        let request = Request { goal: Goal::Exists, text };
        let leftmost = self.0.search(request, at, &mut [])?;
        Some(self.0.earliest_end(text, leftmost))
    }

    #[inline]
    pub(crate) fn find(&self, text: &[u8], at: usize, anchor: Anchor) -> Option<Found> {
        match anchor {
            Anchor::None => self.leftmost(text, at),
            Anchor::Start => self.anchored(Request { goal: Goal::Span, text }, at, &mut []),
            Anchor::Both => self.anchored(Request { goal: Goal::Whole, text }, at, &mut []),
        }
    }

    /// As `find`, and fills `slots`, of which there are `slot_count`.
    pub(crate) fn captures(
        &self,
        text: &[u8],
        at: usize,
        anchor: Anchor,
        slots: &mut [usize],
    ) -> Option<Found> {
        let found = match anchor {
            _ if slots.len() == 2 => self.find(text, at, anchor),
            Anchor::None => self.0.search(Request { goal: Goal::Groups, text }, at, slots),
            Anchor::Start => self.anchored(Request { goal: Goal::Groups, text }, at, slots),
            Anchor::Both => self.anchored(Request { goal: Goal::WholeGroups, text }, at, slots),
        }?;
        (slots[0], slots[1]) = (found.start, found.end);
        Some(found)
    }

    fn leftmost(&self, text: &[u8], at: usize) -> Option<Found> {
        self.0.search(Request { goal: Goal::Span, text }, at, &mut [])
    }

    fn anchored(&self, request: Request<'_>, at: usize, slots: &mut [usize]) -> Option<Found> {
        self.0.attempt(request, at, slots)
    }

    /// Sets `matched` for each pattern that matches, and says whether any does.
    pub(crate) fn which(&self, text: &[u8], at: usize, matched: &mut [bool]) -> bool {
        self.0.which(text, at, matched)
    }

    /// The next match. A cursor belongs to one engine and one text.
    #[inline]
    pub(crate) fn next(&self, text: &[u8], cursor: &mut Cursor) -> Option<Found> {
        if let Some(found) = cursor.known_match() {
            return Some(found);
        }
        self.search_on(text, cursor)
    }

    fn search_on(&self, text: &[u8], cursor: &mut Cursor) -> Option<Found> {
        self.0.next(Request { goal: Goal::Span, text }, cursor, &mut [])
    }

    /// As `next`, and fills `slots`.
    pub(crate) fn next_captures(
        &self,
        text: &[u8],
        cursor: &mut Cursor,
        slots: &mut [usize],
    ) -> Option<Found> {
        let goal = if slots.len() == 2 { Goal::Span } else { Goal::Groups };
        let found =
            cursor.known_match().or_else(|| self.0.next(Request { goal, text }, cursor, slots))?;
        (slots[0], slots[1]) = (found.start, found.end);
        Some(found)
    }
}

impl Core {
    fn new(bounds: Bounds, groups: Vec<Groups>, config: &Config, source: Source) -> Arc<Core> {
        Arc::new(Core {
            bounds,
            kernels: config.forced.isa.map_or_else(Kernels::best, Kernels::at_most),
            tiers: Default::default(),
            slot_count: 2 * groups.iter().map(|groups| groups.names.len()).max().unwrap_or(1),
            groups,
            source,
            config: config.clone(),
            quick_filter: OnceLock::new(),
            reach_from_end: OnceLock::new(),
            reversed: OnceLock::new(),
            pool: Pool::default(),
        })
    }

    #[inline]
    fn tier(&self, goal: Goal) -> &Tier {
        &self.tiers[goal as usize]
    }

    #[inline]
    fn nfa(&self) -> &Nfa {
        self.pipeline().nfa()
    }
}
