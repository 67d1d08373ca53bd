//! Planned filters: which are worth trying for some patterns (`proposals`), and which of those is
//! the cheapest on the texts (`trial`).

mod buckets;
mod confirm;
mod cost;
mod gate;
mod list;
mod mask_filter;
mod paths;
mod print;
mod proposals;
mod repeats;
mod sketch;
mod trial;
mod window;

use starlift_runtime::window::Window;
use starlift_runtime::{Filter, Kernels, Review, Segment, Starts};
use starlift_syntax::internal::Parsed;

pub(crate) use self::list::{LONG_LIST, has_long_list, long_list};
use self::paths::{Limits, paths};
pub use self::proposals::{Effort, Texts};
use self::proposals::{Proposal, proposals};
pub(crate) use self::repeats::leading_run;
use self::sketch::Sketch;
pub use self::trial::{Trial, Wanted};
use self::window::Setting;
use crate::Sample;
use crate::prefilter::items;
use crate::sample::Frequencies;

/// The paths of `quick_filter`: an offset for each probe that a window can have, and few enough
/// paths to be planned in microseconds.
const QUICK_LIMITS: Limits = Limits { len: 6, count: 4 };
/// Texts vary, so a filter may waste this many times what its trial promised before that is a
/// surprise.
const SURPRISE_FACTOR: f64 = 3.0;
/// And this much more for each byte, which is where waste begins to show beside the cost of
/// scanning.
const NOTICEABLE_WASTE: f64 = 0.01;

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
    /// The guard's waste for each byte of the sample.
    pub waste_rate: f64,
}

/// A window on the first few bytes of a match, which takes microseconds to plan.
pub(crate) fn quick_filter(patterns: &[Parsed], kernels: Kernels) -> Filter {
    let paths = paths(Sketch::new(patterns).items(), QUICK_LIMITS);
    let (frequencies, isa) = (Frequencies::ordinary(), kernels.isa());
    let planned = window::plan(
        &paths,
        Setting {
            sample: Sample::default(),
            frequencies,
            isa,
            short: false,
            miss: cost::FAILURE,
            list: None,
        },
    );
    let starts = planned.map_or(Starts::Everywhere, |planned| Starts::Window(planned.window));
    Filter { starts, gate: None, leading_run: leading_run(patterns) }
}

/// How far before its end a match can start: see [`Segment::earliest_start`].
pub(crate) fn reach_from_end(patterns: &[Parsed]) -> Vec<Segment> {
    let sketch = Sketch::from_depth(patterns, Sketch::SHALLOW);
    gate::reach(sketch.branches().iter().map(Sketch::items), Frequencies::ordinary())
}

/// How far before a byte a match can start, if the byte is at most `within` bytes into the top-level
/// item of this index. Several patterns are one item.
pub(crate) fn reach_to(patterns: &[Parsed], item: usize, within: u32) -> Vec<Segment> {
    let mut sketches = Vec::new();
    match patterns {
        [parsed] => items(&parsed.hir, &mut |hir| {
            let needed = sketches.len() < item || sketches.len() == item && within > 0;
            sketches.extend(needed.then(|| Sketch::of(hir, Sketch::SHALLOW)));
        }),
        _ => sketches.push(Sketch::from_depth(patterns, Sketch::SHALLOW)),
    }
    // Only a beginning of the item itself lies before the byte: up to `within` of its alphabet.
    if let Some(own) = sketches.get_mut(item) {
        let max = Some(within.min(own.max_characters())).filter(|&max| max != u32::MAX);
        *own = Sketch::Repeat { min: 0, max, sub: Box::new(Sketch::Byte(own.alphabet())) };
    }
    gate::reach([&sketches[..]].into_iter(), Frequencies::ordinary())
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

    /// Whether a review says that the text is unlike the one that the filter was planned on.
    pub fn is_surprised_by(&self, Review { waste, progress }: Review) -> bool {
        waste as f64 > progress as f64 * (SURPRISE_FACTOR * self.waste_rate + NOTICEABLE_WASTE)
    }

    /// The filter by the literals near the start of each alternative, if all have some.
    pub fn by_literals(patterns: &[Parsed]) -> Option<Filter> {
        let starts = Starts::Literals(crate::atoms::literal_starts(patterns)?.into());
        Some(Filter { starts, gate: None, leading_run: leading_run(patterns) })
    }

    /// Every other filter that could be chosen, so that tests can force each.
    pub fn candidates(patterns: &[Parsed], sample: &Sample<'_>, kernels: Kernels) -> Vec<Filter> {
        let leading_run = leading_run(patterns);
        let filter = |p: Proposal| Filter { starts: p.starts, gate: p.gate, leading_run };
        proposals(patterns, (Texts::Long(*sample), Effort::Thorough), kernels.isa())
            .into_iter()
            .map(filter)
            .collect()
    }
}
