//! The filters of code that is generated at build time, when there is no text to try them on.

use starlift_automata::Semantics;
use starlift_automata::dfa::ActionId;
use starlift_runtime::window::{Probe, Window};
use starlift_runtime::{ByteSet, Filter, Isa, Kernels, Starts};

use crate::code::VectorLoop;
use crate::{Effort, FilterPlan, Pipeline, Sample, Texts, Trial, Wanted};

/// A window's second stage may take this many bytes for each of the pattern's. That keeps the one of
/// a list of words; one made from classes is large and lets most text through.
const BITMAP_BYTES: usize = 16;

/// A probe's set is widened to this many ranges, each of which costs three instructions.
const MAX_RANGES: usize = 4;

/// The filter for ordinary text on a processor with `isa`. It is the same on every host.
pub fn for_ordinary_text(pipeline: &Pipeline, semantics: Semantics, isa: Isa) -> FilterPlan {
    let (sample, kernels) = (Sample::ordinary(), Kernels::at_most(Isa::Portable));
    let mut trial = Trial::new(
        pipeline.patterns(),
        None,
        (Texts::Long(sample), Effort::Thorough),
        (isa, kernels),
    );
    let mut attempt = pipeline.stand_in(semantics);
    for piece in sample.pieces() {
        trial.race((pipeline.patterns(), None), piece, Wanted::All, &mut attempt);
    }
    trial.finish(pipeline).unwrap_or(FilterPlan::new(Filter::NONE, true, 0.0))
}

/// The filter for generated Rust, whose widest kernels are those of AVX2.
pub fn for_rust(pipeline: &Pipeline, pattern_bytes: usize) -> FilterPlan {
    if pipeline.bounds().at_start {
        return FilterPlan::new(Filter::NONE, false, 0.0);
    }
    let mut plan = for_ordinary_text(pipeline, Semantics::First, Isa::Avx2);
    let Filter { starts, gate, .. } = &mut plan.filter;
    let starts = if let Starts::Window(window) = starts { Some(window) } else { None };
    let allowed = BITMAP_BYTES * pattern_bytes;
    for window in starts.into_iter().chain(gate.as_mut().map(|gate| &mut gate.window)) {
        if window.confirm().is_some_and(|confirm| confirm.bitmap().len() > allowed) {
            *window = Window::new(window.probes().to_vec().into(), window.layout(), None);
        }
    }
    plan
}

/// The filter for C source and object code, which can only compare sixteen bytes with a few ranges. It is
/// a list of offsets from the start of a match, each with a vector loop that the bytes allowed there would end.
pub fn for_c(pipeline: &Pipeline) -> Vec<(usize, VectorLoop)> {
    if pipeline.bounds().at_start {
        return Vec::new();
    }
    let kernels = Kernels::at_most(Isa::Portable);
    let filters = FilterPlan::candidates(pipeline.patterns(), &Sample::ordinary(), kernels);
    let window = filters.into_iter().find_map(|filter| match filter.starts {
        Starts::Window(window) if window.layout().groups == 1 => Some(window),
        _ => None,
    });
    window.iter().flat_map(Window::probes).filter_map(widen).collect()
}

/// A probe without its buckets, and with its narrowest gaps filled. `None` if that passes all.
fn widen(probe: &Probe) -> Option<(usize, VectorLoop)> {
    let set: ByteSet =
        (0..=u8::MAX).filter(|&byte| probe.table()[usize::from(byte)] != 0).collect();
    let mut ranges: Vec<_> = set.ranges().collect();
    while ranges.len() > MAX_RANGES {
        let index = (1..ranges.len()).min_by_key(|&i| ranges[i].0 - ranges[i - 1].1)?;
        ranges[index - 1].1 = ranges.remove(index).1;
    }
    let is_useful = !ranges.is_empty() && ranges != [(0, u8::MAX)];
    is_useful.then(|| {
        (
            probe.offset(),
            VectorLoop { ranges, negated: true, action: ActionId::NONE, is_long: false },
        )
    })
}
