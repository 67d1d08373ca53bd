//! Chooses the filter. Each kind is planned, the real search loop is run with it over the sample,
//! and the one that the cost model finds cheapest is kept.

mod buckets;
mod confirm;
mod cost;
mod gate;
mod paths;
mod repeats;
mod sketch;
mod stream;
mod text;
mod window;

use starlift_automata::lazy::LazyDfa;
use starlift_automata::{Scope, Semantics};
use starlift_runtime::window::Window;
use starlift_runtime::{
    Attempt, Batch, ByteSet, Filter, Gate, Isa, Kernels, Scan, Segment, Starts, Step,
};
use starlift_syntax::internal::Parsed;

use self::cost::Nanos;
use self::paths::{Limits, paths};
use self::repeats::{leading_run, whole_runs};
use self::sketch::Sketch;
use self::stream::Size;
use self::window::Setting;
use crate::sample::Frequencies;
use crate::{Pipeline, Sample};

/// Each about twice the one before. The last leaves the general program its two extra classes.
const STREAM_SIZES: [Size; 4] = [
    Size { classes: 2, ops: 4 },
    Size { classes: 4, ops: 10 },
    Size { classes: 7, ops: 24 },
    Size { classes: 14, ops: 56 },
];
/// With more matches than this for each byte, setting up a stream or a gate outweighs the search.
const DENSE: f64 = 1.0 / 256.0;
/// A window that passes most positions of a match, as for `\w+`, has about this many hits for each.
const HITS_PER_MATCH: f64 = 6.0;
/// For the lazy DFA that stands in for the automaton during the trials.
const TRIAL_MEMORY: usize = 2 << 20;

/// A filter, and what is expected of it.
#[derive(Clone, Debug)]
pub struct FilterPlan {
    /// The filter.
    pub filter: Filter,
    /// For a search that wants one match, a window to try before the filter is set up.
    pub nearby: Option<Window>,
    /// Whether attempts fail so often, even with the best filter, that one unanchored pass of the
    /// automaton is faster.
    pub sweep: bool,
    /// The [`Scan::waste`] for each byte of the sample.
    pub waste_rate: f64,
}

/// A filter to try, with the costs that do not depend on its candidates.
#[derive(Clone)]
struct Proposal {
    starts: Starts,
    gate: Option<Gate>,
    per_byte: Nanos,
    per_search: Nanos,
}

/// A window that takes microseconds to plan, for use until there is a sample.
pub fn quick_filter(patterns: &[Parsed], kernels: Kernels) -> Filter {
    let paths = paths(Sketch::new(patterns).items(), Limits { len: 6, count: 4 });
    let (frequencies, isa) = (Frequencies::ordinary(), kernels.isa());
    let planned = window::plan(
        &paths,
        Setting { text: &[], frequencies, isa, short: false, miss: cost::FAILURE },
    );
    let starts = planned.map_or(Starts::Everywhere, |planned| Starts::Window(planned.window));
    Filter { starts, gate: None, leading_run: leading_run(patterns) }
}

/// How far before its end a match can start: see [`Segment::earliest_start`].
pub fn reach_from_end(patterns: &[Parsed]) -> Vec<Segment> {
    let sketch = Sketch::new(patterns);
    gate::reach(sketch.branches().iter().map(Sketch::items), Frequencies::ordinary())
}

impl FilterPlan {
    /// A plan with this filter.
    pub fn new(filter: Filter, sweep: bool, waste_rate: f64) -> FilterPlan {
        let nearby = match (&filter.starts, &filter.gate) {
            (Starts::Window(window), None) if window.confirm().is_none() => Some(window.clone()),
            _ => None,
        };
        FilterPlan { filter, nearby, sweep, waste_rate }
    }

    /// Plans for `isa`, and runs the trials on `kernels`.
    pub(crate) fn choose(
        pipeline: &Pipeline,
        semantics: Semantics,
        sample: &Sample,
        (isa, kernels): (Isa, Kernels),
    ) -> FilterPlan {
        let nfa = pipeline.nfa();
        let mut lazy = LazyDfa::new(nfa, semantics, Scope::Anchored, TRIAL_MEMORY);
        let leading_run = leading_run(pipeline.patterns());
        let bytes = sample.bytes().len() as f64;
        let sweep = bytes * cost::SWEEP_BYTE + sample.searches() * cost::SWEEP_SETUP;
        let mut proposals = proposals(pipeline.patterns(), sample, isa, kernels);
        let window = proposals.iter().find_map(|p| {
            if let Starts::Window(window) = &p.starts { Some(window.clone()) } else { None }
        });
        let fixed = |p: &Proposal| bytes * p.per_byte + sample.searches() * p.per_search;
        proposals.sort_by(|a, b| fixed(a).total_cmp(&fixed(b)));
        // Trying every position takes longest to judge, so it waits until there is a cost to beat.
        proposals.rotate_left(1);

        let mut best = FilterPlan::new(Filter::NONE, true, 0.0);
        let mut matches = 0;
        // A filter that loses to the sweep is still wanted, to find where the sweep may begin.
        let mut lowest = 6.0 * sweep;
        for proposal in proposals {
            let fixed = fixed(&proposal);
            let filter = Filter { starts: proposal.starts, gate: proposal.gate, leading_run };
            let attempt = |text: &[u8], at| lazy.attempt(nfa, text, at);
            if let Some(trial) = Trial::run(&filter, sample, kernels, lowest - fixed, attempt) {
                lowest = fixed + trial.cost;
                let sweep = lowest > sweep + trial.matches as f64 * cost::SWEEP_MATCH;
                best = FilterPlan::new(filter, sweep, trial.waste as f64 / bytes.max(1.0));
                matches = trial.matches;
            }
        }
        // Where matches are dense, the first position to pass a mere window is often the answer.
        let dense = matches as f64 / bytes.max(1.0);
        if best.nearby.is_none() && dense > DENSE {
            best.nearby =
                window.filter(|w| hit_rate(w, sample.bytes(), kernels) < HITS_PER_MATCH * dense);
        }
        best.sweep &= pipeline.sweep_surcharge() == 0;
        best
    }

    /// Whether this much waste over `len` bytes says that the text is unlike the sample.
    pub fn is_surprised_by(&self, waste: usize, len: usize) -> bool {
        // The floor is where waste begins to show beside the cost of scanning.
        waste as f64 > len as f64 * (3.0 * self.waste_rate + 0.01)
    }

    /// Every filter that could be chosen, so that tests can force each.
    pub fn candidates(patterns: &[Parsed], sample: &Sample, kernels: Kernels) -> Vec<Filter> {
        let leading_run = leading_run(patterns);
        let filter = |p: Proposal| Filter { starts: p.starts, gate: p.gate, leading_run };
        proposals(patterns, sample, kernels.isa(), kernels).into_iter().map(filter).collect()
    }
}

fn proposals(patterns: &[Parsed], sample: &Sample, isa: Isa, kernels: Kernels) -> Vec<Proposal> {
    let (sketch, frequencies) = (Sketch::new(patterns), Frequencies::of(sample));
    // Room for the case variants of each alternative; long lists get by with shorter paths.
    let count = (8 * sketch.width()).clamp(64, 1 << 18);
    let limits = Limits { len: if count <= 1 << 16 { 20 } else { 8 }, count };
    let (text, short) = (sample.bytes(), sample.short_len().is_some());
    let window = |paths: &[_], miss| {
        window::plan(paths, Setting { text, frequencies: &frequencies, isa, short, miss })
    };
    // A sample is too short to show rare failures, so the model adds its own estimate of them.
    let unseen = |planned: &window::Planned| planned.chance.min(cost::RARE) * cost::FAILURE;

    let start =
        |starts, per_byte, per_search| Proposal { starts, gate: None, per_byte, per_search };
    let mut all = vec![start(Starts::Everywhere, 0.0, 0.0)];
    if let Some(planned) = window(&paths(sketch.items(), limits), cost::FAILURE) {
        let per_byte = planned.per_byte + unseen(&planned);
        all.push(start(Starts::Window(planned.window), per_byte, cost::WINDOW_SETUP));
    }
    // The general program runs on any chunk with one other byte.
    let ascii = frequencies.mass(!ByteSet::ASCII) < 1e-3;
    let mut previous = 0;
    for stream in STREAM_SIZES.iter().filter_map(|&size| stream::plan(&sketch, size, &frequencies))
    {
        let size = stream.programs().iter().map(|(ops, classes)| ops.len() + classes).sum();
        if std::mem::replace(&mut previous, size) != size {
            let (per_byte, per_search) = cost::stream(&stream, ascii, isa);
            all.push(start(Starts::Stream(stream), per_byte, per_search));
        }
    }
    if let Some((paths, reach)) = gate::plan(&sketch, Limits { len: 12, ..limits }, &frequencies)
        && let Some(planned) = window(&paths, cost::GATE_HIT)
    {
        let hits =
            hit_rate(&planned.window, sample.bytes(), kernels) + planned.chance.min(cost::RARE);
        let gate = Gate { window: planned.window, reach: reach.into() };
        for inner in all.clone() {
            let (per_byte, per_search) = if let Some(len) = sample.short_len() {
                // Short searches keep no account of their waste, so nothing would notice if they
                // turned from hits to misses. Half of the estimate allows for that.
                let passing = 0.25 + (hits * len).min(1.0) / 2.0;
                let reach =
                    if matches!(inner.starts, Starts::Stream(_)) { 0.0 } else { cost::FAILURE };
                (planned.per_byte, cost::WINDOW_SETUP + passing * (inner.per_search + reach))
            } else {
                // A kernel is entered for each hit, and scans some words.
                let each_hit = cost::GATE_HIT + inner.per_search + 256.0 * inner.per_byte;
                (planned.per_byte + hits * each_hit, 2.0 * cost::WINDOW_SETUP)
            };
            all.push(Proposal {
                starts: inner.starts,
                gate: Some(gate.clone()),
                per_byte,
                per_search,
            });
        }
    }
    if let Some(stream) = whole_runs(patterns).filter(|_| !short) {
        let (per_byte, per_search) = cost::stream(&stream, ascii, isa);
        all.push(start(Starts::Stream(stream), per_byte, per_search));
    }
    all
}

fn hit_rate(window: &Window, text: &[u8], kernels: Kernels) -> f64 {
    let (mut batch, mut hits) = (Batch::new(), 0);
    while batch.end() < text.len() {
        let from = batch.end();
        window.fill(kernels, text, from, text.len(), usize::MAX, &mut batch);
        hits += std::iter::successors(batch.first(from), |&hit| batch.first(hit + 1)).count();
    }
    hits as f64 / text.len().max(1) as f64
}

/// What finding all matches in the sample took.
#[derive(Default)]
struct Trial {
    cost: Nanos,
    waste: usize,
    matches: usize,
}

impl Trial {
    /// Gives up once the cost reaches `limit`.
    fn run(
        filter: &Filter,
        sample: &Sample,
        kernels: Kernels,
        limit: Nanos,
        mut attempt: impl FnMut(&[u8], usize) -> Attempt,
    ) -> Option<Trial> {
        let pick = if matches!(filter.starts, Starts::Everywhere) { 0.0 } else { cost::CANDIDATE };
        let mut trial = Trial::default();
        for text in sample.pieces() {
            let (mut scan, mut at) = (Scan::new(), 0);
            while trial.cost < limit {
                let step = scan.find(filter, kernels, text, at, |start| {
                    let result = attempt(text, start);
                    trial.cost += match result.matched() {
                        true => {
                            pick + cost::SUCCESS
                                + (result.stopped - result.end) as f64 * cost::OVERSHOT_BYTE
                        }
                        false => {
                            cost::FAILURE + (result.stopped - start) as f64 * cost::WASTED_BYTE
                        }
                    };
                    result
                });
                trial.waste += std::mem::take(&mut scan.waste);
                at = match step {
                    Step::Found(start, result) => {
                        trial.matches += 1;
                        result.end.max(start + 1)
                    }
                    Step::Paused(next) => next,
                    Step::End => break,
                };
            }
        }
        (trial.cost < limit).then_some(trial)
    }
}
