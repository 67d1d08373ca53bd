//! The reference for every query: regex-automata's NFA simulation, which has no shortcuts to get
//! wrong and shares no code with starlift.
//!
//! It needs two primitives. One is the leftmost-first match. The other is a pattern's longest match
//! from a given start, with the groups of the preferred path to that end, which the simulation
//! gives when it is told not to stop at a match. A whole match is a longest match that reaches the
//! end, and a leftmost-longest match starts where the leftmost-first one does.

use std::cell::RefCell;
use std::cmp::Reverse;
use std::slice;

use regex_automata::nfa::thompson::{self, pikevm};
use regex_automata::util::look::LookMatcher;
use regex_automata::{Anchored, Input, MatchKind};
use regex_syntax::hir::Hir;

use crate::{Anchor, Answer, Case, Hit, Query};

/// Says what the answers for a [`Case`] must be.
#[derive(Debug)]
pub struct Oracle {
    longest: bool,
    /// All the patterns, leftmost-first.
    together: Simulation,
    /// Each pattern, for its longest match.
    apart: Vec<Simulation>,
}

#[derive(Debug)]
struct Simulation(pikevm::PikeVM, RefCell<pikevm::Cache>);

impl Simulation {
    fn new(case: &Case, patterns: &[Hir], kind: MatchKind) -> Option<Simulation> {
        let mut looks = LookMatcher::new();
        looks.set_line_terminator(case.line_terminator);
        let config = thompson::Config::new().utf8(!case.bytes).look_matcher(looks);
        let nfa = thompson::Compiler::new().configure(config).build_many_from_hir(patterns).ok()?;
        let config = pikevm::Config::new().match_kind(kind);
        let vm = pikevm::Builder::new().configure(config).build_from_nfa(nfa).ok()?;
        let cache = RefCell::new(vm.create_cache());
        Some(Simulation(vm, cache))
    }

    fn search(&self, text: &[u8], at: usize, anchored: Anchored) -> Option<Hit> {
        let mut caps = self.0.create_captures();
        let input = Input::new(text).span(at..text.len()).anchored(anchored);
        self.0.search(&mut self.1.borrow_mut(), &input, &mut caps);
        let pattern = caps.pattern()?.as_usize();
        Some(Hit::groups(pattern, caps.iter().map(|group| group.map(|span| span.range()))))
    }
}

impl Oracle {
    /// `None` if `regex` refuses the syntax.
    pub fn new(case: &Case) -> Option<Oracle> {
        let patterns = case.parse()?;
        let alone = |hir| Simulation::new(case, slice::from_ref(hir), MatchKind::All);
        Some(Oracle {
            longest: case.longest,
            together: Simulation::new(case, &patterns, MatchKind::LeftmostFirst)?,
            apart: patterns.iter().map(alone).collect::<Option<_>>()?,
        })
    }

    /// The right answer. For `Shortest`, the latest end that is allowed.
    ///
    /// # Panics
    ///
    /// For `Groups`, which is no search.
    pub fn answer(&self, text: &[u8], query: Query) -> Answer {
        let bare = |hit: Hit| Hit::span(hit.pattern, hit.span);
        match query {
            Query::IsMatch(at) => Answer::Bool(self.search(text, Anchor::From(at)).is_some()),
            Query::Find(anchor) => Answer::hits(self.search(text, anchor).map(bare)),
            Query::Captures(anchor) => Answer::hits(self.search(text, anchor)),
            Query::FindIter => Answer::hits(self.all(text).into_iter().map(bare)),
            Query::CapturesIter => Answer::Hits(self.all(text)),
            Query::Which(at) => {
                let hits = |&i: &usize| self.apart[i].search(text, at, Anchored::No).is_some();
                Answer::Patterns((0..self.apart.len()).filter(hits).collect())
            }
            Query::Shortest(at) => {
                Answer::End(self.search(text, Anchor::From(at)).map(|hit| hit.span.end))
            }
            Query::Groups => panic!("the oracle only searches"),
        }
    }

    fn search(&self, text: &[u8], anchor: Anchor) -> Option<Hit> {
        let first = match anchor {
            Anchor::Whole => return self.longest(text, 0).filter(|hit| hit.span.end == text.len()),
            Anchor::From(at) => self.together.search(text, at, Anchored::No)?,
            Anchor::At(at) => self.together.search(text, at, Anchored::Yes)?,
        };
        if self.longest { self.longest(text, first.span.start) } else { Some(first) }
    }

    fn longest(&self, text: &[u8], at: usize) -> Option<Hit> {
        let hits = self.apart.iter().enumerate().filter_map(|(pattern, simulation)| {
            Some(Hit { pattern, ..simulation.search(text, at, Anchored::Yes)? })
        });
        hits.min_by_key(|hit| Reverse(hit.span.end))
    }

    fn all(&self, text: &[u8]) -> Vec<Hit> {
        let mut hits: Vec<Hit> = Vec::new();
        let mut at = 0;
        while let Some(hit) = self.search(text, Anchor::From(at)) {
            if hits.last().is_some_and(|last| last.span.end == hit.span.end) {
                at += 1;
            } else {
                at = hit.span.end;
                hits.push(hit);
            }
        }
        hits
    }
}
