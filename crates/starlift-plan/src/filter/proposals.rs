//! The filters worth trying for some patterns: none, a window, mask filters of several sizes, each of those
//! behind a gate, and whole runs.

use starlift_runtime::{ByteSet, Filter, Gate, Isa, Starts};
use starlift_syntax::internal::Parsed;

use super::cost::{self, Nanos};
use super::gate;
use super::list::leading_list;
use super::mask_filter::{self, Size};
use super::paths::{BROAD, Limits, few_paths};
use super::repeats::whole_runs;
use super::sketch::Sketch;
use super::window::{self, Setting};
use crate::sample::Frequencies;
use crate::{ByteCounts, Sample};

/// Each about twice the one before. The last leaves the general program its two extra classes.
const MASK_FILTER_SIZES: [Size; 4] = [
    Size { classes: 2, ops: 4 },
    Size { classes: 4, ops: 10 },
    Size { classes: 7, ops: 24 },
    Size { classes: 14, ops: 56 },
];

/// The paths of a window for each alternative, which is room for its case variants.
const PATHS_PER_BRANCH: usize = 8;
/// Classes and repeats multiply paths too, so even a single alternative may have this many.
const MIN_PATHS: usize = 64;
/// Bounds the time and memory of planning. Beyond it, paths are merged.
const MAX_PATHS: usize = 1 << 18;
/// The work is the number of paths times their length, so more paths than this are kept shorter.
const MANY_PATHS: usize = 1 << 16;

/// The length of a path in a quick plan: the offsets by which paths are sorted into buckets.
const QUICK_LEN: usize = 4;
/// In a thorough plan, the probes can choose among more offsets. They must lie within a window's
/// span.
const THOROUGH_LEN: usize = 20;
/// With many paths, the length is what a window's second stage can hash.
const MANY_PATHS_LEN: usize = 8;
/// A gate's paths already begin at the rarest place, so they need fewer offsets to choose among.
const GATE_LEN: usize = 12;

/// A mask filter is priced by its program for ASCII if other bytes have a smaller share than this.
/// It is so low because one such byte makes a whole chunk run the general program.
const RARE_NON_ASCII: f64 = 1e-3;
/// At least this share of short texts is taken to pass a gate. They have passed the prefilter, and
/// so are likelier to than the rate of hits suggests.
const MIN_PASSING: f64 = 0.5;
/// The bytes that the filter behind a gate is taken to scan for each hit: a few words of 64
/// positions.
const SCANNED_PER_HIT: f64 = 256.0;
/// A text shorter than this is filtered in one or two steps.
const SHORT_TEXT: usize = 2 * Filter::SHORT;

/// How long to look for filters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effort {
    /// Tens of microseconds: the mask filters. The prefilter stands in for a window and a gate.
    Quick,
    /// About a millisecond: every kind.
    Thorough,
}

/// What is known of the texts that a filter is for.
#[derive(Clone, Copy, Debug)]
pub enum Texts<'t> {
    /// One is at hand, and is long enough to be sampled.
    Long(Sample<'t>),
    /// They come one by one, and only counts are left of those that have gone by.
    Several {
        /// Their bytes.
        counts: &'t ByteCounts,
        /// Their mean length.
        mean_len: usize,
    },
}

impl Texts<'_> {
    /// The mean length of a text, if most are short enough to be filtered in one or two steps.
    pub(super) fn short_len(&self) -> Option<f64> {
        match *self {
            Texts::Several { mean_len, .. } if mean_len < SHORT_TEXT => Some(mean_len as f64),
            _ => None,
        }
    }
}

/// A filter to try, with the costs that do not depend on its candidates. The trial charges `per_search`
/// only on short texts, and prices the attempts itself.
#[derive(Clone)]
pub(super) struct Proposal {
    pub(super) starts: Starts,
    pub(super) gate: Option<Gate>,
    pub(super) per_byte: Nanos,
    pub(super) per_search: Nanos,
}

/// The first proposal is always to try every position.
pub(super) fn proposals(
    patterns: &[Parsed],
    (texts, effort): (Texts<'_>, Effort),
    isa: Isa,
) -> Vec<Proposal> {
    let (sample, frequencies) = match texts {
        Texts::Long(sample) => {
            let counted = if effort == Effort::Quick { sample.thinned() } else { sample };
            (counted, Frequencies::of(&ByteCounts::of(counted)))
        }
        Texts::Several { counts, .. } => (Sample::default(), Frequencies::of(counts)),
    };
    let sketch = Sketch::new(patterns);
    let count = (PATHS_PER_BRANCH * sketch.width()).clamp(MIN_PATHS, MAX_PATHS);
    let len = match effort {
        Effort::Quick => QUICK_LEN,
        Effort::Thorough if count <= MANY_PATHS => THOROUGH_LEN,
        Effort::Thorough => MANY_PATHS_LEN,
    };
    let limits = Limits { len, count };
    let short = texts.short_len().is_some();
    let window = |paths: &[_], miss, list| {
        window::plan(paths, Setting { sample, frequencies: &frequencies, isa, short, miss, list })
    };
    // A sample is too short to show rare failures, so the model adds its own estimate of them.
    let unseen = |planned: &window::Planned| planned.chance.min(cost::RARE) * cost::FAILURE;

    let start =
        |starts, per_byte, per_search| Proposal { starts, gate: None, per_byte, per_search };
    let mut all = vec![start(Starts::Everywhere, 0.0, 0.0)];
    let thorough = effort == Effort::Thorough;
    let list = leading_list(patterns);
    if (thorough || list.is_some() || sketch.width() > BROAD)
        && let Some(planned) = window(&few_paths(sketch.items(), limits), cost::FAILURE, list)
    {
        let per_byte = planned.per_byte + unseen(&planned);
        all.push(start(Starts::Window(planned.window), per_byte, cost::WINDOW_SETUP));
    }
    let ascii = frequencies.mass(!ByteSet::ASCII) < RARE_NON_ASCII;
    // Once the whole sketch fits, a larger size gives the same program, which is proposed only
    // once.
    let mut previous = 0;
    for mask_filter in
        MASK_FILTER_SIZES.iter().filter_map(|&size| mask_filter::plan(&sketch, size, &frequencies))
    {
        let size = mask_filter.programs().iter().map(|(ops, classes)| ops.len() + classes).sum();
        if std::mem::replace(&mut previous, size) != size {
            let (per_byte, per_search) = cost::mask_filter(&mask_filter, ascii, isa);
            all.push(start(Starts::MaskFilter(mask_filter), per_byte, per_search));
        }
    }
    if thorough
        && let Some((paths, reach)) =
            gate::plan(&sketch, Limits { len: GATE_LEN, ..limits }, &frequencies)
        && let Some(planned) = window(&paths, cost::GATE_HIT, None)
    {
        let hits = planned.rate;
        let gate = Gate { window: planned.window, reach: reach.into() };
        // Each proposal so far is made again behind the gate. The gate's window scans every byte,
        // and the inner filter runs only in the texts, or near the places, where it hits.
        for inner in all.clone() {
            let (per_byte, per_search) = if let Some(len) = texts.short_len() {
                let passing = MIN_PASSING + (hits * len).min(1.0) * (1.0 - MIN_PASSING);
                let reach =
                    if matches!(inner.starts, Starts::MaskFilter(_)) { 0.0 } else { cost::FAILURE };
                (planned.per_byte, cost::WINDOW_SETUP + passing * (inner.per_search + reach))
            } else {
                // The inner kernel is entered anew for each hit.
                let each_hit = cost::GATE_HIT + inner.per_search + SCANNED_PER_HIT * inner.per_byte;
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
    if let Some(mask_filter) = whole_runs(patterns).filter(|_| !short) {
        let (per_byte, per_search) = cost::mask_filter(&mask_filter, ascii, isa);
        all.push(start(Starts::MaskFilter(mask_filter), per_byte, per_search));
    }
    all
}
