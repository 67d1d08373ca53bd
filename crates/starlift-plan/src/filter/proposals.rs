//! The filters worth trying for some patterns: none, a window, mask filters of several sizes, each of those
//! behind a gate, and whole runs.

use starlift_runtime::{ByteSet, Filter, Gate, Isa, Starts};
use starlift_syntax::internal::Parsed;

use super::cost::{self, Nanos};
use super::gate;
use super::list::leading_list;
use super::mask_filter::{self, Size};
use super::paths::{Limits, few_paths};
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

/// With more alternatives than this side by side, only a window is of much use.
const BROAD: usize = 16;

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
            Texts::Several { mean_len, .. } if mean_len < 2 * Filter::SHORT => {
                Some(mean_len as f64)
            }
            _ => None,
        }
    }
}

/// A filter to try, with the costs that do not depend on its candidates.
#[derive(Clone)]
pub(super) struct Proposal {
    pub(super) starts: Starts,
    pub(super) gate: Option<Gate>,
    pub(super) per_byte: Nanos,
    pub(super) per_search: Nanos,
}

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
    // Room for the case variants of each alternative; long lists get by with shorter paths.
    let count = (8 * sketch.width()).clamp(64, 1 << 18);
    let len = match effort {
        Effort::Quick => 4,
        Effort::Thorough if count <= 1 << 16 => 20,
        Effort::Thorough => 8,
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
    // The general program runs on any chunk with one other byte.
    let ascii = frequencies.mass(!ByteSet::ASCII) < 1e-3;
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
            gate::plan(&sketch, Limits { len: 12, ..limits }, &frequencies)
        && let Some(planned) = window(&paths, cost::GATE_HIT, None)
    {
        let hits = planned.rate;
        let gate = Gate { window: planned.window, reach: reach.into() };
        for inner in all.clone() {
            let (per_byte, per_search) = if let Some(len) = texts.short_len() {
                // Texts that have passed the prefilter are likelier than others to pass the gate.
                let passing = 0.5 + (hits * len).min(1.0) / 2.0;
                let reach =
                    if matches!(inner.starts, Starts::MaskFilter(_)) { 0.0 } else { cost::FAILURE };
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
    if let Some(mask_filter) = whole_runs(patterns).filter(|_| !short) {
        let (per_byte, per_search) = cost::mask_filter(&mask_filter, ascii, isa);
        all.push(start(Starts::MaskFilter(mask_filter), per_byte, per_search));
    }
    all
}
