//! Chooses the filter by a race. Each proposal runs the real search loop over pieces of text as they
//! come, and is charged by the cost model for what it did. Those that fall far behind drop out, and
//! the cheapest at the end wins. The prefilter runs too, so a planned filter is used only if it does
//! better than no plan. Nothing of the text is kept but these counts.

use starlift_runtime::window::Window;
use starlift_runtime::{Attempt, Batch, Filter, Guard, Isa, Kernels, Scan, Starts, Step};
use starlift_syntax::internal::Parsed;

use super::cost::{self, Nanos};
use super::proposals::{Effort, Proposal, Texts, proposals};
use super::{FilterPlan, has_long_list, leading_run};
use crate::{Hits, Pipeline, Prefilter, Sample};

/// With more matches than this for each byte, setting up a mask filter or a gate outweighs the search.
const DENSE: f64 = 1.0 / 256.0;
/// A window that passes most positions of a match, as for `\w+`, has about this many hits for each.
const HITS_PER_MATCH: f64 = 6.0;
/// An entrant drops out once it has cost this many times as much as the leader, plus the slack. The
/// slack is a hundred failed attempts, so that one odd piece decides nothing.
const FAR_BEHIND: f64 = 1.5;
const SLACK: Nanos = 100.0 * cost::FAILURE;
/// On one piece, an entrant is stopped at this many times the cost of an unanchored pass, so that
/// quadratic attempts cannot make the race slow.
const HOPELESS: f64 = 6.0;

/// A quick trial has fewer entrants and less time, and ends on this many times less evidence.
const QUICK_DIVISOR: usize = 4;
/// An attempt is as much evidence as this many bytes.
const BYTES_PER_ATTEMPT: usize = 3;

/// Which matches of a text its caller wants.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wanted {
    /// The first.
    First,
    /// All.
    All,
}

/// A race between filters.
#[derive(Debug)]
pub struct Trial {
    entrants: Vec<Entrant>,
    /// The plain window, and how many positions it has passed.
    window: Option<(Window, usize)>,
    kernels: Kernels,
    effort: Effort,
    are_short: bool,
    bytes: usize,
    searches: usize,
    attempts: usize,
}

#[derive(Debug)]
struct Entrant {
    /// `None` stands for the prefilter.
    filter: Option<Filter>,
    per_byte: Nanos,
    per_search: Nanos,
    cost: Nanos,
    waste: usize,
    matches: usize,
}

impl Trial {
    /// Proposes filters for `isa`, to be run on `kernels`, and enters `prefilter` beside them.
    pub fn new(
        patterns: &[Parsed],
        prefilter: Option<&Prefilter>,
        (texts, effort): (Texts<'_>, Effort),
        (isa, kernels): (Isa, Kernels),
    ) -> Trial {
        let are_short = texts.short_len().is_some();
        let entrant = |filter, per_byte, per_search| Entrant {
            filter,
            per_byte,
            per_search,
            cost: 0.0,
            waste: 0,
            matches: 0,
        };
        let proposals = proposals(patterns, (texts, effort), isa);
        let window = proposals.iter().find_map(|proposal| match &proposal.starts {
            Starts::Window(window) if !are_short => Some((window.clone(), 0)),
            _ => None,
        });
        let leading_run = leading_run(patterns);
        let planned =
            proposals.into_iter().map(|Proposal { starts, gate, per_byte, per_search }| {
                entrant(Some(Filter { starts, gate, leading_run }), per_byte, per_search)
            });
        // A short text has been screened for the fingerprint in any case.
        let floor = prefilter.map(|prefilter| match prefilter.fingerprint() {
            Some(fingerprint) if !are_short => {
                entrant(None, cost::fingerprint(fingerprint, isa), 0.0)
            }
            _ => entrant(None, 0.0, 0.0),
        });
        // With few enough alternatives for a fingerprint, a window is quicker than a pass for literals.
        let is_broad = prefilter.is_some_and(|prefilter| prefilter.fingerprint().is_none());
        // That pass is planned string by string.
        let literals = (is_broad && !has_long_list(patterns))
            .then(|| FilterPlan::by_literals(patterns))
            .flatten();
        let literals = literals.map(|filter| {
            let per_byte = cost::literals(&filter.starts);
            entrant(Some(filter), per_byte, cost::WINDOW_SETUP)
        });
        let entrants = floor.into_iter().chain(planned).chain(literals).collect();
        Trial { entrants, window, kernels, effort, are_short, bytes: 0, searches: 0, attempts: 0 }
    }

    /// Whether there is enough evidence, if a thorough trial takes this many `bytes` at most. Dense
    /// candidates tell the entrants apart sooner, and a quick trial makes do with a quarter.
    pub fn has_seen(&self, bytes: usize) -> bool {
        let share = if self.effort == Effort::Quick { QUICK_DIVISOR } else { 1 };
        // An empty text counts too, so that any run of texts ends the trial.
        share * (self.bytes + self.searches).max(BYTES_PER_ATTEMPT * self.attempts) >= bytes
    }

    /// Runs the entrants on the first piece of `text`. `attempt` runs an anchored automaton.
    pub fn race(
        &mut self,
        (patterns, prefilter): (&[Parsed], Option<&Prefilter>),
        text: &[u8],
        wanted: Wanted,
        attempt: &mut dyn FnMut(&[u8], usize) -> Attempt,
    ) {
        let text = &text[..text.len().min(Sample::PIECE)];
        (self.bytes, self.searches) = (self.bytes + text.len(), self.searches + 1);
        if let Some((window, hits)) = &mut self.window {
            *hits += hit_count(window, text, self.kernels);
        }
        // The entrants mostly try the same positions, so the automaton runs once for each and its
        // result is kept. `places[at]` is one more than that result's index in `known`, or 0.
        let (mut places, mut known) = ([0u16; Sample::PIECE + 1], Vec::new());
        let (kernels, attempts) = (self.kernels, &mut self.attempts);
        let mut attempt = |at: usize| {
            *attempts += 1;
            if places[at] == 0 {
                known.push(attempt(text, at));
                places[at] = known.len() as u16;
            }
            known[usize::from(places[at]) - 1]
        };
        // In a long text, a caller that wants one match is taken to come back for the next. Without a window
        // for the nearest candidate, each call then sets the filter up again.
        let restarts = wanted == Wanted::First && !self.are_short && self.window.is_none();
        for entrant in &mut self.entrants {
            let (mut scan, mut hits, mut at) = (Scan::new(0), Hits::default(), 0);
            entrant.cost += entrant.per_byte * text.len() as f64;
            entrant.cost += if self.are_short { entrant.per_search } else { 0.0 };
            let limit = entrant.cost + HOPELESS * cost::sweep(text.len(), 1);
            // What it costs to find the candidate that matches. For one that fails, that is part of
            // the cost of failing.
            let pick = match &entrant.filter {
                Some(Filter { starts: Starts::Everywhere, .. }) => 0.0,
                Some(_) => cost::CANDIDATE,
                None => cost::FINGERPRINT_HIT,
            };
            while entrant.cost < limit && at <= text.len() {
                let (mut spent, mut failures) = (0.0, 0);
                let charged = |start| {
                    let result = attempt(start);
                    failures +=
                        if result.matched() { 0 } else { Guard::FAILURE + result.stopped - start };
                    spent +=
                        cost::attempt(start, result) + if result.matched() { pick } else { 0.0 };
                    result
                };
                let step = match (&entrant.filter, prefilter) {
                    (Some(filter), _) => scan.find(filter, kernels, text, at, charged),
                    (None, Some(prefilter)) => {
                        prefilter.find(|| patterns, (&mut hits, &mut scan.guard), text, at, charged)
                    }
                    (None, None) => Step::End,
                };
                let waste = scan.guard.review(at).waste;
                // Beyond its attempts, the prefilter wastes time on hits and on testing first bytes.
                let searching =
                    if entrant.filter.is_none() { waste.saturating_sub(failures) } else { 0 };
                entrant.cost += spent + searching as f64 * cost::WASTED_BYTE;
                entrant.waste += waste;
                at = match step {
                    Step::Found(start, result) => {
                        entrant.matches += 1;
                        entrant.cost +=
                            if restarts && entrant.filter.is_some() { cost::RESTART } else { 0.0 };
                        if wanted == Wanted::First && self.are_short {
                            usize::MAX
                        } else {
                            result.end.max(start + 1)
                        }
                    }
                    Step::Paused(next) => next,
                    Step::End => usize::MAX,
                };
            }
        }
        let lowest = self.entrants.iter().map(|entrant| entrant.cost).fold(f64::INFINITY, f64::min);
        self.entrants.retain(|entrant| entrant.cost <= FAR_BEHIND * lowest + SLACK);
    }

    /// The winner, or `None` if that is the prefilter.
    pub fn finish(self, pipeline: &Pipeline) -> Option<FilterPlan> {
        let best = self.entrants.into_iter().min_by(|a, b| a.cost.total_cmp(&b.cost))?;
        // The winner has one more rival: a single unanchored pass, whose cost is only estimated.
        // The estimate does not hold for a pattern so broad that the pass would outgrow its cache.
        let searches = if self.are_short { self.searches } else { 0 };
        let sweep = cost::sweep(self.bytes, searches) + best.matches as f64 * cost::SWEEP_MATCH;
        let sweep = best.cost > sweep && pipeline.extra_sweep_cost() == 0;
        // A filter that loses to the unanchored pass is still wanted, to find where that may begin.
        let filter = best.filter.or(sweep.then_some(Filter::NONE))?;
        let per_byte = |count: usize| count as f64 / self.bytes.max(1) as f64;
        let mut plan = FilterPlan::new(filter, sweep, per_byte(best.waste));
        // Where matches are dense, the first position to pass a mere window is often the answer.
        let dense = per_byte(best.matches);
        if plan.nearby.is_none() && dense > DENSE {
            let window = self.window.filter(|&(_, hits)| per_byte(hits) < HITS_PER_MATCH * dense);
            plan.nearby = window.map(|(window, _)| window);
        }
        Some(plan)
    }
}

/// The number of positions of `text` that pass.
fn hit_count(window: &Window, text: &[u8], kernels: Kernels) -> usize {
    let (mut batch, mut hits) = (Batch::new(), 0);
    while batch.end() < text.len() {
        let from = batch.end();
        window.fill(kernels, text, from, text.len(), usize::MAX, &mut batch);
        hits += std::iter::successors(batch.first(from), |&hit| batch.first(hit + 1)).count();
    }
    hits
}
