//! The reference for every query: regex-automata's NFA simulation, which has no shortcuts to get
//! wrong and shares no code with starlift.
//!
//! It needs two primitives. One is the leftmost-first match. The other is a pattern's longest match
//! from a given start, with the groups of the preferred path to that end, which the simulation
//! gives when it is told not to stop at a match. A whole match is a longest match that reaches the
//! end, and a leftmost-longest match starts where the leftmost-first one does.
//!
//! For syntax that `regex` lacks, a naive backtracker takes the simulation's place.

use std::cell::RefCell;
use std::cmp::Reverse;
use std::slice;

use regex_automata::nfa::thompson::{self, pikevm};
use regex_automata::util::look::LookMatcher;
use regex_automata::{Anchored, Input, MatchKind};
use regex_syntax::hir::Hir;
use starlift::Dialect;

use crate::backtracker::Backtracker;
use crate::{Anchor, Answer, Case, Hit, Query};

/// Says what the answers for a [`Case`] must be.
#[derive(Debug)]
pub struct Oracle {
    case: Case,
    engine: Engine,
}

#[derive(Debug)]
enum Engine {
    Simulations {
        /// All the patterns, leftmost-first.
        together: Box<Simulation>,
        /// Each pattern, for its longest match.
        apart: Vec<Simulation>,
    },
    Backtrackers(Vec<Backtracker>),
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
    /// `None` if neither `regex` nor the backtracker knows the syntax.
    pub fn new(case: &Case) -> Option<Oracle> {
        let engine = match case.parse() {
            Some(patterns) => {
                let alone = |hir| Simulation::new(case, slice::from_ref(hir), MatchKind::All);
                let together =
                    Box::new(Simulation::new(case, &patterns, MatchKind::LeftmostFirst)?);
                Engine::Simulations {
                    together,
                    apart: patterns.iter().map(alone).collect::<Option<_>>()?,
                }
            }
            None => Engine::Backtrackers(
                case.patterns
                    .iter()
                    .map(|pattern| Backtracker::new(case, pattern))
                    .collect::<Option<_>>()?,
            ),
        };
        Some(Oracle { case: case.clone(), engine })
    }

    /// As [`Oracle::answer`], but `None` where backtracking takes too long.
    pub fn try_answer(&self, text: &[u8], query: Query) -> Option<Answer> {
        let answer = self.work_out(text, query);
        let Engine::Backtrackers(all) = &self.engine else { return Some(answer) };
        (all.iter().filter(|backtracker| backtracker.refuel()).count() == 0).then_some(answer)
    }

    /// The right answer. For `Shortest`, the latest end that is allowed.
    ///
    /// # Panics
    ///
    /// For `Groups`, which is no search, and where backtracking takes too long.
    pub fn answer(&self, text: &[u8], query: Query) -> Answer {
        self.try_answer(text, query).expect("the text is short enough to backtrack")
    }

    fn work_out(&self, text: &[u8], query: Query) -> Answer {
        let bare = |hit: Hit| Hit::span(hit.pattern, hit.span);
        match query {
            Query::IsMatch(at) => Answer::Bool(self.search(text, Anchor::From(at)).is_some()),
            // `is_whole_match` cannot tell where `\K` was.
            Query::Find(Anchor::Whole) if !self.case.set => {
                Answer::hits(self.search(text, Anchor::Whole).map(|_| Hit::span(0, 0..text.len())))
            }
            Query::Find(anchor) => Answer::hits(self.search(text, anchor).map(bare)),
            Query::Captures(anchor) => Answer::hits(self.search(text, anchor)),
            Query::FindIter => Answer::hits(self.all(text).into_iter().map(bare)),
            Query::CapturesIter => Answer::Hits(self.all(text)),
            Query::Which(at) => {
                let hits = |&i: &usize| match &self.engine {
                    Engine::Simulations { apart, .. } => {
                        apart[i].search(text, at, Anchored::No).is_some()
                    }
                    Engine::Backtrackers(all) => {
                        self.backtrack(&all[i..=i], text, Anchor::From(at), |_| true).is_some()
                    }
                };
                Answer::Patterns((0..self.case.patterns.len()).filter(hits).collect())
            }
            Query::Shortest(at) => {
                Answer::End(self.search(text, Anchor::From(at)).map(|hit| hit.span.end))
            }
            Query::Groups => panic!("the oracle only searches"),
        }
    }

    fn search(&self, text: &[u8], anchor: Anchor) -> Option<Hit> {
        let (together, apart) = match &self.engine {
            Engine::Simulations { together, apart } => (together, apart),
            Engine::Backtrackers(all) => return self.backtrack(all, text, anchor, |_| true),
        };
        let longest = |at| {
            let hits = apart.iter().enumerate().filter_map(|(pattern, simulation)| {
                Some(Hit { pattern, ..simulation.search(text, at, Anchored::Yes)? })
            });
            hits.min_by_key(|hit| Reverse(hit.span.end))
        };
        let first = match anchor {
            Anchor::Whole => return longest(0).filter(|hit| hit.span.end == text.len()),
            Anchor::From(at) => together.search(text, at, Anchored::No)?,
            Anchor::At(at) => together.search(text, at, Anchored::Yes)?,
        };
        if self.case.longest { longest(first.span.start) } else { Some(first) }
    }

    /// The best of the matches that `allows` passes.
    fn backtrack(
        &self,
        all: &[Backtracker],
        text: &[u8],
        anchor: Anchor,
        allows: impl Fn(&Hit) -> bool,
    ) -> Option<Hit> {
        let starts = match anchor {
            Anchor::From(at) => at..=text.len(),
            Anchor::At(at) => at..=at.min(text.len()),
            Anchor::Whole => 0..=0,
        };
        let is_boundary =
            |&at: &usize| self.case.bytes || text.get(at).is_none_or(|byte| byte & 0xC0 != 0x80);
        starts.filter(is_boundary).find_map(|at| {
            let mut best: Option<Hit> = None;
            for (pattern, backtracker) in all.iter().enumerate() {
                backtracker.each(text, at, |groups| {
                    let hit = Hit::groups(pattern, groups);
                    let is_better = best
                        .as_ref()
                        .is_none_or(|best| self.case.longest && hit.span.end > best.span.end);
                    if is_better
                        && allows(&hit)
                        && (anchor != Anchor::Whole || hit.span.end == text.len())
                    {
                        best = Some(hit);
                    }
                    best.is_some() && !self.case.longest
                });
            }
            best
        })
    }

    fn all(&self, text: &[u8]) -> Vec<Hit> {
        if let Engine::Backtrackers(all) = &self.engine
            && self.case.dialect != Dialect::Default
        {
            // Any match may come next, but for a second empty one in the same place.
            let next = |last: &Hit| {
                self.backtrack(all, text, Anchor::From(last.span.end), |hit| {
                    !(last.span.is_empty() && hit.span == last.span)
                })
            };
            return std::iter::successors(self.search(text, Anchor::From(0)), next).collect();
        }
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
