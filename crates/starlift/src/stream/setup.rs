//! What the streams of one pattern share. A stream borrows its lazy DFAs from here and returns them
//! when it ends, so that a server's next connection finds them warm.

use std::sync::{Mutex, MutexGuard};

use starlift_automata::Semantics;
use starlift_automata::frontier::{Frontier, Prefixes};
use starlift_automata::nfa::Span;
use starlift_plan::{Landmark, Opening};
use starlift_runtime::Latest;

use crate::engine::{BuildError, Empties, Engine};

/// The most frontiers that are kept for later streams, so that a burst of streams does not hold its
/// memory for good.
const MOST_SPARES: usize = 8;

/// Assertions look back at most one character.
const CONTEXT: usize = 4;

pub(crate) struct StreamSetup {
    pub(super) engine: Engine,
    /// Whether the patterns outgrew a limit as they were built for a stream.
    is_too_large: bool,
    pub(super) landmarks: Vec<Landmark>,
    /// How many bytes before an attempt it may look at.
    pub(super) context: usize,
    /// These need the NFA, which a stream that lacks a landmark never builds.
    starts: Latest<(Prefixes, Opening)>,
    spares: Mutex<Vec<Frontier>>,
}

impl StreamSetup {
    /// What keeps the patterns from being searched as a stream, if anything does.
    pub(super) fn obstacle(&self) -> Option<&'static str> {
        let engine = &self.engine;
        if span(engine).is_none() {
            Some("look-around or an atomic group that may read ahead or back without bound")
        } else if engine.patterns().iter().any(|parsed| parsed.flavor.has_keep) {
            Some(r"`\K`")
        } else if self.is_too_large {
            Some("this much look-around within the limits on a pattern's size")
        } else if engine.empties() == Empties::Retried {
            Some("a pattern of this dialect that may prefer an empty match to a longer one")
        } else {
            None
        }
    }

    pub(crate) fn new(engine: &Engine, patterns: &[String]) -> StreamSetup {
        let own = for_unchecked_text(engine, patterns);
        let is_too_large = matches!(own, Some(Err(_)));
        let engine = own.as_ref().and_then(|own| own.as_ref().ok()).unwrap_or(engine);
        let behind = span(engine).map_or(0, |span| span.behind);
        let asserts = engine.patterns().iter().any(|parsed| !parsed.hir.looks().is_empty());
        StreamSetup {
            engine: engine.clone(),
            is_too_large,
            // An attempt may wait for an answer although its landmark is missing. What is decided
            // would then depend on where the text was cut.
            landmarks: if engine.asks() { Vec::new() } else { engine.landmarks() },
            context: if asserts { CONTEXT + behind } else { 0 },
            starts: Latest::default(),
            spares: Mutex::default(),
        }
    }

    /// The two ways to find where an unfinished match may start.
    #[inline]
    pub(super) fn starts(&self) -> &(Prefixes, Opening) {
        self.starts.get_or_init(|| {
            let (engine, opening) = (&self.engine, self.engine.opening());
            let (patterns, span) = (engine.patterns(), opening.span());
            (Prefixes::new(engine.nfa(), patterns, semantics(engine), span), opening)
        })
    }

    pub(super) fn take(&self) -> Frontier {
        let (spare, engine) = (self.spares().and_then(|mut spares| spares.pop()), &self.engine);
        let size_limit = engine.config().dfa_size_limit;
        spare.unwrap_or_else(|| {
            Frontier::new(engine.nfa(), &self.starts().0, semantics(engine), size_limit)
        })
    }

    pub(super) fn put(&self, mut frontier: Frontier) {
        frontier.reset();
        if let Some(mut spares) = self.spares().filter(|spares| spares.len() < MOST_SPARES) {
            spares.push(frontier);
        }
    }

    /// It never waits, since in a forked child the lock may be held by a thread that is gone.
    fn spares(&self) -> Option<MutexGuard<'_, Vec<Frontier>>> {
        self.spares.try_lock().ok()
    }
}

/// An engine of their own for `str` patterns with look-around. The usual one counts on valid UTF-8: it
/// settles `(?=.)` by a character's first byte, and takes `(?!\w)` for half a word boundary.
fn for_unchecked_text(engine: &Engine, patterns: &[String]) -> Option<Result<Engine, BuildError>> {
    let looks_around = engine.patterns().iter().any(|parsed| parsed.flavor.is_extended);
    (looks_around && engine.config().syntax.utf8).then(|| {
        let mut config = engine.config().clone();
        config.syntax.unchecked_text = true;
        Engine::new(patterns, &config)
    })
}

fn semantics(engine: &Engine) -> Semantics {
    if engine.config().longest { Semantics::Longest } else { Semantics::First }
}

/// How far the patterns look around. `None` if there is no bound.
fn span(engine: &Engine) -> Option<Span> {
    if engine.asks() { engine.nfa().span() } else { Some(Span::default()) }
}
