//! A set of many patterns, run as separate *rules*.
//!
//! One automaton for a thousand real patterns has more states than any cache holds. So one pass finds
//! the literals that their matches must hold, and only the rules whose literals were seen are run. Each
//! has an engine of its own, made when it is first needed, with its own tiers. Rules without such
//! literals are run on every text; where that is safe, several share one automaton.

mod sharing;

use std::ops::ControlFlow;

use starlift_automata::nfa::Options;
use starlift_plan::{Pipeline, RuleIndex, Sightings};
use starlift_runtime::{Latest, Pool};

use super::tuning::{BYTES_PER_RULE, FIRST_INDEXED};
use super::{Anchor, Engine, EngineInfo, Found};

/// The patterns of a set, each with an engine of its own.
#[derive(Debug)]
pub struct Rules {
    /// All patterns together, which here only lends its HIR and its settings.
    whole: Engine,
    index: RuleIndex,
    engines: Box<[Latest<Engine>]>,
    /// The rules that have no literals in the index, and so must run on every text, in order.
    uncovered: Vec<usize>,
    /// The same, as those that run alone and the groups that share an engine.
    alone: Vec<usize>,
    groups: Vec<(Vec<usize>, Latest<Engine>)>,
    pool: Pool<RuleScratch>,
}

#[derive(Debug, Default)]
struct RuleScratch {
    sightings: Sightings,
    candidates: Vec<usize>,
}

impl Rules {
    /// Whether `whole` has so many patterns that rules are the better way to tell which match.
    pub(crate) fn suit(whole: &Engine) -> bool {
        whole.patterns().len() >= whole.0.tuning.rules.to_test && !whole.0.is_trie
    }

    /// The rules of the patterns of `whole`.
    pub fn new(whole: &Engine) -> Rules {
        let patterns = whole.patterns();
        let index = RuleIndex::new(patterns, whole.0.kernels);
        let uncovered: Vec<usize> =
            (0..patterns.len()).filter(|&rule| !index.covers(rule)).collect();
        let (alone, groups) = sharing::divide(patterns, &uncovered);
        Rules {
            whole: whole.clone(),
            index,
            engines: patterns.iter().map(|_| Latest::default()).collect(),
            uncovered,
            alone,
            groups: groups.into_iter().map(|group| (group, Latest::default())).collect(),
            pool: Pool::default(),
        }
    }

    /// The engine of one rule.
    #[inline]
    pub(crate) fn engine(&self, rule: usize) -> &Engine {
        self.engines[rule].get_or_init(|| self.engine_for(&[rule]))
    }

    fn engine_for(&self, rules: &[usize]) -> Engine {
        let (core, all) = (&self.whole.0, self.whole.patterns());
        let utf8 = core.config.syntax.utf8;
        let options = Options { size_limit: usize::MAX, utf8, decodes: utf8 };
        super::tiers::with_stack(|| {
            let patterns = rules.iter().map(|&rule| all[rule].clone()).collect();
            let pipeline = Pipeline::from_hir(patterns, options).expect("the whole set fits");
            Engine::around(pipeline, core.pattern_bytes * rules.len() / all.len(), &core.config)
        })
    }

    /// The engine that has come furthest, if any rule has been run.
    pub(crate) fn info(&self) -> Option<EngineInfo> {
        let infos = self.engines.iter().filter_map(Latest::get).map(Engine::info);
        Some(infos.max_by_key(|info| info.kind() as u8)?.of_rule())
    }

    /// Sets `matched` for each rule that matches. It must be all false.
    pub(crate) fn which(&self, text: &[u8], at: usize, matched: &mut [bool]) {
        let _ = self.each_matching(text, at, |rule| {
            matched[rule] = true;
            ControlFlow::Continue(())
        });
    }

    pub(crate) fn is_match(&self, text: &[u8], at: usize) -> bool {
        let try_rule = |rule| match self.engine(rule).is_match(text, at) {
            true => ControlFlow::Break(()),
            false => ControlFlow::Continue(()),
        };
        let is_soon = |start| {
            self.index.candidates((start, at), &mut self.pool.get().sightings, try_rule).is_break()
        };
        text.get(..at + FIRST_INDEXED).is_some_and(is_soon)
            || self.each_matching(text, at, |_| ControlFlow::Break(())).is_break()
    }

    /// Calls `each` with the rules that match, in any order, until it breaks.
    #[inline]
    fn each_matching(
        &self,
        text: &[u8],
        at: usize,
        mut each: impl FnMut(usize) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        if at > text.len() {
            return ControlFlow::Continue(());
        }
        let mut try_rule = |rule| {
            if self.engine(rule).is_match(text, at) {
                each(rule)
            } else {
                ControlFlow::Continue(())
            }
        };
        if self.whole.0.prefilter.bounds().at_start
            && text.len() / BYTES_PER_RULE >= self.engines.len()
        {
            return (0..self.engines.len()).try_for_each(try_rule);
        }
        // The rules without literals go first, since they mostly match early if at all.
        self.alone.iter().copied().try_for_each(&mut try_rule)?;
        for (rules, engine) in &self.groups {
            let matched = &mut [false; sharing::MAX_GROUP][..rules.len()];
            engine.get_or_init(|| self.engine_for(rules)).which(text, at, matched);
            rules.iter().zip(matched).filter(|rule| *rule.1).try_for_each(|rule| each(*rule.0))?;
        }
        let try_rule = |rule| {
            if self.engine(rule).is_match(text, at) {
                each(rule)
            } else {
                ControlFlow::Continue(())
            }
        };
        self.index.candidates((text, at), &mut self.pool.get().sightings, try_rule)
    }

    /// Whether rules are the better way to find the leftmost match of `text`. That also takes
    /// [`Rules::are_selective`].
    pub(crate) fn suit_finding_in(whole: &Engine, text: &[u8]) -> bool {
        let limits = &whole.0.tuning.rules;
        // With `\K`, the start of a match does not tell where it was tried.
        whole.patterns().len() >= limits.to_find
            && text.len() <= limits.found_in
            && !whole.0.postprocessing.keeps
    }

    /// Whether nearly all rules have literals. A tokenizer's have few and match everywhere, and one
    /// automaton finds its leftmost match far sooner.
    pub(crate) fn are_selective(&self) -> bool {
        self.uncovered.len() <= self.engines.len() / self.whole.0.tuning.rules.uncovered_share
    }

    /// The leftmost match, and of those the one that the set prefers.
    pub(crate) fn find(&self, text: &[u8]) -> Option<Found> {
        let longest = self.whole.0.config.longest;
        self.in_order(text, |rules| {
            let mut best: Option<Found> = None;
            for &pattern in rules {
                let Some(found) = self.engine(pattern).find(text, 0, Anchor::None) else {
                    continue;
                };
                // Rules come in order of priority, so a later one must do strictly better. Without
                // `longest`, none can do better than a match at 0.
                let wins = |best: Found| {
                    found.start < best.start
                        || longest && found.start == best.start && found.end > best.end
                };
                if best.is_none_or(wins) {
                    best = Some(Found { pattern, ..found });
                }
                if found.start == 0 && !longest {
                    break;
                }
            }
            best
        })
    }

    /// The first rule in the list that matches anywhere.
    pub fn first_matching(&self, text: &[u8]) -> Option<usize> {
        let matches = |&rule: &usize| self.engine(rule).is_match(text, 0);
        self.in_order(text, |rules| rules.iter().copied().find(matches))
    }

    /// Gives `work` all rules that can match `text`, in the order of the list.
    #[inline]
    pub(crate) fn in_order<T>(&self, text: &[u8], work: impl FnOnce(&[usize]) -> T) -> T {
        let RuleScratch { sightings, candidates } = &mut *self.pool.get();
        candidates.clone_from(&self.uncovered);
        let _ = self.index.candidates((text, 0), sightings, |rule| {
            candidates.push(rule);
            ControlFlow::Continue(())
        });
        // The uncovered rules at the front are in order already, which the stable sort makes use
        // of.
        candidates.sort();
        work(candidates)
    }
}
