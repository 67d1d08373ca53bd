//! Plans a gate: in each alternative, the rarest place that every match passes, and a bound on
//! what can precede it. The runtime's `Filter` states why any such choice is sound.
//!
//! A *place* is an index into the items of an alternative. For `\w+Exception` it is 1: the window
//! looks for `Exception`, and the *reach* says that any number of word bytes may come before it.

use starlift_runtime::Segment;

use super::buckets::DECISIVE;
use super::paths::{Limits, Path, chance, few_paths, paths};
use super::sketch::Sketch;
use crate::sample::Frequencies;

/// Places further into an alternative than this are not considered.
const MAX_ITEMS: usize = 96;
/// More segments than this are merged, as each costs a loop at every hit.
const MAX_SEGMENTS: usize = 6;
/// Every place is rated, so only roughly: by a few paths, over the offsets that would get a probe.
const RATING: Limits = Limits { len: DECISIVE, count: 16 };
/// The alternatives share the limit on paths, but each may have this many, as it had when rated.
const MIN_PATHS: usize = 16;
/// A hit costs about as much as scanning this many bytes back.
const HIT_WORK: f64 = 32.0;
/// An item that is expected to be this long is a gap: reading across it takes longer than a hit.
const LONG_GAP: f64 = HIT_WORK;
/// The least chance that a byte ends a segment. It keeps the expected length finite for one of any
/// bytes.
const MIN_STOP_CHANCE: f64 = 1e-4;
/// Among many alternatives, an inner place lengthens the reach of them all. So one is used only
/// where the beginning would pass this share of positions.
const POOR_BEGINNING: f64 = 5e-4;

/// The paths from the chosen places, and their reach. Returns `None` if all are at the start.
pub(super) fn plan(
    sketch: &Sketch,
    limits: Limits,
    frequencies: &Frequencies,
) -> Option<(Vec<Path>, Vec<Segment>)> {
    let branches = sketch.branches();
    let places: Vec<usize> = branches
        .iter()
        .map(|branch| {
            let items = branch.items();
            let rate = |place: usize| -> f64 {
                let paths = paths(&items[place..], RATING);
                paths.iter().map(|path| chance(path, DECISIVE, frequencies)).sum()
            };
            if branches.len() > 1 && rate(0) < POOR_BEGINNING {
                return 0;
            }
            // A place costs its rate of hits times the work for each. That work grows from place to
            // place, as a hit must be followed back over all the items before it.
            let mut work = HIT_WORK;
            let mut past_gap = None;
            let costs = Vec::from_iter((0..items.len().min(MAX_ITEMS)).map(|place| {
                let (cost, len) =
                    (rate(place) * work, expected_len(segment(&items[place]), frequencies));
                work += len;
                past_gap = past_gap.or((len >= LONG_GAP).then_some(place + 1));
                cost
            }));
            let best = |from| (from..costs.len()).min_by(|&a, &b| costs[a].total_cmp(&costs[b]));
            // The beginning needs no gate. But each attempt that gets into a long gap, as in
            // `fox.{0,1000}cat`, is costly, and only a trial can show whether what follows is rarer.
            let beyond_gap = || {
                best(past_gap.filter(|_| branches.len() == 1)?)
                    .filter(|&place| rate(place) < POOR_BEGINNING)
            };
            best(0).filter(|&place| place > 0).or_else(beyond_gap).unwrap_or(0)
        })
        .collect();

    let splits =
        || branches.iter().zip(&places).map(|(branch, &place)| branch.items().split_at(place));
    let reach = reach(splits().map(|(before, _)| before), frequencies);
    let each = Limits { count: (limits.count / branches.len()).max(MIN_PATHS), ..limits };
    (!reach.is_empty())
        .then(|| (splits().flat_map(|(_, rest)| few_paths(rest, each)).collect(), reach))
}

/// A bound on any of the `sequences`, from its end backward.
///
/// One sequence gets a segment for each item: `[a-z]+-\d{2}` is up to two digits, then one dash,
/// then any number of letters. Several get one segment that covers them all. Merging two segments
/// only lets the reach go further, so it is always sound. Where there are too many, the neighbors
/// that are expected to be shortest together are merged first.
pub(super) fn reach<'s>(
    mut sequences: impl ExactSizeIterator<Item = &'s [Sketch]>,
    frequencies: &Frequencies,
) -> Vec<Segment> {
    let mut reach: Vec<Segment> = if sequences.len() == 1 {
        sequences.next().unwrap_or_default().iter().rev().map(segment).collect()
    } else {
        let wholes = sequences.filter_map(|items| items.iter().map(segment).reduce(followed));
        let widest = |a: Segment, b: Segment| Segment {
            max_len: a.max_len.max(b.max_len),
            ..followed(a, b)
        };
        wholes.reduce(widest).into_iter().collect()
    };
    reach.retain(|segment| segment.max_len > 0);
    if reach.len() > MAX_ITEMS {
        let far = reach.drain(MAX_ITEMS..).reduce(followed);
        reach.extend(far);
    }
    while reach.len() > MAX_SEGMENTS {
        let merged = |index: usize| followed(reach[index], reach[index + 1]);
        let len = |index| expected_len(merged(index), frequencies);
        let index = (0..reach.len() - 1).min_by(|&a, &b| len(a).total_cmp(&len(b))).unwrap_or(0);
        reach[index] = merged(index);
        reach.remove(index + 1);
    }
    reach
}

fn segment(item: &Sketch) -> Segment {
    Segment { bytes: item.alphabet(), max_len: item.max_characters() }
}

/// One segment that covers `a` and `b` in a row, in either order.
fn followed(a: Segment, b: Segment) -> Segment {
    Segment { bytes: a.bytes | b.bytes, max_len: a.max_len.saturating_add(b.max_len) }
}

/// How far a scan over `segment` is expected to go, were bytes independent.
fn expected_len(segment: Segment, frequencies: &Frequencies) -> f64 {
    let stops = (1.0 - frequencies.mass(segment.bytes)).max(MIN_STOP_CHANCE);
    (1.0 / stops).min(segment.max_len.into())
}
