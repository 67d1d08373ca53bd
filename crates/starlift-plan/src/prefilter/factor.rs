//! Chooses the fingerprint: the rarest three bytes that every match holds at fixed distances.
//!
//! One walk over the HIR collects *rows*: sets of bytes that stand side by side in every match. A part
//! whose length varies ends a row with its first byte, and begins the next with its last. So
//! `\w+\.haml?` has the rows `\w` and `\w . h a m`. Each row offers its best three bytes. An
//! alternation offers the best three evenly spaced bytes of each branch, a bucket for each.

use starlift_runtime::fingerprint::PROBES;
use starlift_runtime::{ByteSet, Fingerprint, Kernels};
use starlift_syntax::internal::{Hir, HirKind, Parsed};

use super::bytes::{End, byte_rate, class_bytes, outer_bytes, rate};

/// The probes lie within this many bytes. Further apart they would say more, but a text must be a
/// little longer than that for the vector kernels to take it.
const SPAN: usize = 12;
/// A row is judged in parts of this many bytes.
const ROW: usize = 32;
/// A longer literal is looked at only this far, which keeps the walk quick.
const MAX_LITERAL: usize = 2 * ROW;
/// The buckets of a fingerprint, a bit of a byte each.
const BUCKETS: f32 = 8.0;
/// With more branches than this, eight buckets pass nearly everything.
const MAX_BRANCHES: usize = 48;
/// The walk looks at no more nodes than this, and no deeper, so it stays quick on any pattern.
const FUEL: usize = 1024;
const MAX_DEPTH: usize = 12;
/// Where more positions than this pass, looking for them takes longer than trying each first byte.
const USEFUL: f32 = 0.25;
/// Where fewer than this pass, some kinds of text may have no hit in a whole chunk of a stream.
const OFTEN_ABSENT: f32 = 0.02;
/// Hits rarer than this cost nothing that matters, so the nearer one wins.
const NEGLIGIBLE: f32 = 2e-6;
/// A hit at a varying distance from the start means looking back and more attempts.
const VARYING: f32 = 3.0;
/// Bytes in a row go together more often than their shares suggest, and equal ones more so.
const ADJACENT: f32 = 2.0;
const REPEATED: f32 = 6.0;

/// Where a byte lies in every match. Distances are in bytes, and `u32::MAX` stands for any.
#[derive(Clone, Copy, Debug)]
pub(super) struct Place {
    min_before: u32,
    max_before: u32,
    /// The index of the top-level item that holds it, and at most how far into that it lies.
    item: u32,
    within: u32,
}

impl Place {
    pub(super) const START: Place = Place { min_before: 0, max_before: 0, item: 0, within: 0 };

    #[inline]
    pub(super) fn is_fixed(&self) -> bool {
        self.min_before == self.max_before
    }

    #[inline]
    pub(super) fn min_before(&self) -> usize {
        self.min_before as usize
    }

    pub(super) fn item(&self) -> usize {
        self.item as usize
    }

    pub(super) fn within(&self) -> u32 {
        self.within
    }

    /// The place `min` to `max` bytes further on. The least distance stops short of "any".
    fn after(self, min: u32, max: u32) -> Place {
        Place {
            min_before: self.min_before.saturating_add(min).min(u32::MAX / 2),
            max_before: self.max_before.saturating_add(max),
            within: self.within.saturating_add(max),
            ..self
        }
    }

    /// The place after a match of `hir` that begins here, less `back` bytes.
    fn past(self, hir: &Hir, back: usize) -> Place {
        let narrow = |len: usize| u32::try_from(len.saturating_sub(back)).unwrap_or(u32::MAX);
        self.after(hir.min_len().map_or(0, narrow), hir.max_len().map_or(u32::MAX, narrow))
    }
}

/// One byte of a row.
#[derive(Clone, Copy)]
struct Unit {
    bytes: ByteSet,
    rate: f32,
    place: Place,
}

/// What a row or an alternation offers.
struct Offer {
    test: Probes,
    /// The share of positions that would pass.
    rate: f32,
    place: Place,
}

enum Probes {
    Sets([(u8, ByteSet); PROBES]),
    /// With the stride of their bytes.
    Buckets(Vec<Bucket>, u8),
}

impl Probes {
    fn fingerprint(self, kernels: Kernels) -> Fingerprint {
        match self {
            Probes::Sets(probes) => Fingerprint::of_sets(probes, kernels),
            Probes::Buckets(paths, stride) => {
                let paths = paths.iter().map(|(sets, len)| &sets[..*len]);
                Fingerprint::of_paths(paths, stride, kernels)
            }
        }
    }
}

/// One to three sets in a row.
type Bucket = ([ByteSet; PROBES], usize);

/// Returns `None` if no three bytes are rare enough. No match of `patterns` may be empty.
pub(super) fn choose(patterns: &[Parsed], kernels: Kernels) -> Option<(Fingerprint, Place)> {
    let mut walk = Collector::new(Shape::Spread, FUEL);
    walk.add_patterns(patterns, |_, _| {});
    let Offer { test, place, .. } = walk.finish().filter(|offer| offer.rate < USEFUL)?;
    Some((test.fingerprint(kernels), place))
}

/// The fingerprints that lie within a bounded distance of the start, each with that bound, rarest
/// first. Each stretch between the long repeats offers its best. No match of `patterns` may be empty.
pub(super) fn within_reach(
    patterns: &[Parsed],
    kernels: Kernels,
) -> impl Iterator<Item = (Fingerprint, usize)> {
    let (mut walk, mut offers) = (Collector::new(Shape::Spread, FUEL), Vec::new());
    walk.add_patterns(patterns, |walk, item| {
        let shortest = item.min_len().unwrap_or(0);
        if item.max_len().is_none_or(|longest| longest > shortest.saturating_add(SPAN)) {
            offers.extend(walk.best.take());
        }
    });
    offers.extend(walk.finish());
    offers.retain(|offer| offer.rate < OFTEN_ABSENT && offer.place.max_before < u32::MAX);
    offers.sort_by(|a, b| a.rate.total_cmp(&b.rate));
    let built =
        move |offer: Offer| (offer.test.fingerprint(kernels), offer.place.max_before as usize);
    offers.into_iter().map(built)
}

/// Calls `each` with the top-level items of `hir`: the parts that it is a sequence of, groups aside.
pub(crate) fn items<'h>(hir: &'h Hir, each: &mut impl FnMut(&'h Hir)) {
    fn visit<'h>(hir: &'h Hir, depth: usize, each: &mut impl FnMut(&'h Hir)) {
        match hir.node() {
            Some(HirKind::Capture(_) | HirKind::Concat(_)) if depth < MAX_DEPTH => {
                hir.subs().iter().for_each(|sub| visit(sub, depth + 1, each));
            }
            _ => each(hir),
        }
    }
    visit(hir, 0, each);
}

/// How the three bytes may lie.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Shape {
    Spread,
    /// This far apart, since the branches of an alternation share their offsets.
    Stride(u8),
}

struct Collector {
    shape: Shape,
    row: Vec<Unit>,
    /// Where the next byte lies.
    place: Place,
    best: Option<Offer>,
    fuel: usize,
    /// For each end, the node that was last asked for it. The copies of a repeat all ask the same.
    latest: [Option<(*const Hir, Unit)>; 2],
}

impl Collector {
    fn new(shape: Shape, fuel: usize) -> Collector {
        Collector {
            shape,
            row: Vec::with_capacity(ROW / 2),
            place: Place::START,
            best: None,
            fuel,
            latest: [None; 2],
        }
    }

    /// Adds several patterns as one alternation. A single one is added item by item, with a call of
    /// `after_item` for each.
    fn add_patterns(&mut self, patterns: &[Parsed], mut after_item: impl FnMut(&mut Self, &Hir)) {
        match patterns {
            [parsed] => items(&parsed.hir, &mut |item| {
                self.add(item, 0);
                self.place = Place { item: self.place.item + 1, within: 0, ..self.place };
                after_item(self, item);
            }),
            _ => self.alternation(patterns.iter().map(|parsed| &parsed.hir), 0),
        }
    }

    fn finish(&mut self) -> Option<Offer> {
        self.end_row();
        self.best.take()
    }

    /// Appends what every match of `hir` holds to the current row, and moves the place past it. The
    /// bytes of a row must be neighbors in every match, so a part that may be absent, or that is
    /// not looked into, ends the row.
    fn add(&mut self, hir: &Hir, depth: usize) {
        let (hir, start) = (hir.widened(), self.place);
        self.fuel = self.fuel.saturating_sub(1);
        match hir.kind() {
            HirKind::Empty | HirKind::Look(_) | HirKind::Around(_) => {}
            _ if self.fuel == 0
                || depth > MAX_DEPTH
                || hir.min_len().is_none_or(|len| len == 0) =>
            {
                self.end_row();
            }
            HirKind::Literal(bytes) => {
                for (offset, &byte) in (0..).zip(bytes.iter().take(MAX_LITERAL)) {
                    let place = start.after(offset, offset);
                    self.push(Unit { bytes: ByteSet::of(byte), rate: byte_rate(byte), place });
                }
                if bytes.len() > MAX_LITERAL {
                    self.end_row();
                }
            }
            HirKind::Class(_) if hir.max_len() == Some(1) => self.push_end(hir, End::Last, start),
            HirKind::Class(class) if hir.min_len() == hir.max_len() => {
                for offset in 0..hir.min_len().unwrap_or(0) as u32 {
                    self.push_set(
                        class_bytes(class, |_| offset as usize),
                        start.after(offset, offset),
                    );
                }
            }
            HirKind::Capture(_) | HirKind::Atomic(_) | HirKind::Concat(_) => {
                hir.subs().iter().for_each(|sub| self.add(sub, depth + 1));
            }
            HirKind::Repeat(repeat) => {
                // Spell out some required copies. If there may be more, the row ends, and the next
                // begins with the repeat's last byte: `\d{2,}x` gives `\d \d` and `\d x`.
                let copies =
                    repeat
                        .min
                        .min(if repeat.sub.max_len() == Some(1) { SPAN } else { PROBES } as u32);
                (0..copies).for_each(|_| self.add(&repeat.sub, depth + 1));
                if repeat.max != Some(copies) {
                    self.end_row();
                    self.push_end(&repeat.sub, End::Last, start.past(hir, 1));
                }
            }
            HirKind::Class(_) | HirKind::Alternation(_) => {
                self.push_end(hir, End::First, start);
                self.end_row();
                if !hir.subs().is_empty() && self.shape == Shape::Spread {
                    self.alternation(hir.subs().iter(), depth);
                }
                self.push_end(hir, End::Last, start.past(hir, 1));
            }
        }
        self.place = start.past(hir, 0);
    }

    /// Offers a bucket for each of `branches`, which begin at the current place.
    fn alternation<'h>(
        &mut self,
        branches: impl ExactSizeIterator<Item = &'h Hir> + Clone,
        depth: usize,
    ) {
        if branches.len() > MAX_BRANCHES {
            return;
        }
        // In an alphabet such as the Cyrillic, every other byte says next to nothing.
        let has_ascii = |branch| !(outer_bytes(branch, End::First) & ByteSet::ASCII).is_empty();
        let stride = if branches.clone().any(has_ascii) { 1 } else { 2 };
        let (mut walk, mut paths) = (Collector::new(Shape::Stride(stride), self.fuel), Vec::new());
        let (mut rate, mut nearest, mut furthest) = (0.0, u32::MAX, 0);
        for branch in branches {
            walk.place = Place::START;
            walk.add(branch, depth + 1);
            self.fuel = walk.fuel;
            let Some(Offer { test: Probes::Sets(probes), rate: own, place }) = walk.finish() else {
                return;
            };
            paths.push((
                probes.map(|probe| probe.1),
                usize::from(probes[PROBES - 1].0 / stride) + 1,
            ));
            (nearest, furthest) = (nearest.min(place.min_before), furthest.max(place.max_before));
            rate += own;
        }
        // A bucket also passes mixtures of the branches that share it.
        let crowding = (paths.len() as f32 / BUCKETS).max(1.0).powi(2);
        let place = self.place.after(nearest, furthest);
        self.offer(Offer { test: Probes::Buckets(paths, stride), rate: rate * crowding, place });
    }

    fn push_set(&mut self, bytes: ByteSet, place: Place) {
        self.push(Unit { bytes, rate: rate(bytes), place });
    }

    /// Pushes the bytes that a match of `hir` can have at one end.
    fn push_end(&mut self, hir: &Hir, end: End, place: Place) {
        let unit = match self.latest[end as usize] {
            Some((node, unit)) if std::ptr::eq(node, hir) => Unit { place, ..unit },
            _ => {
                let bytes = outer_bytes(hir, end);
                Unit { bytes, rate: rate(bytes), place }
            }
        };
        self.latest[end as usize] = Some((hir, unit));
        self.push(unit);
    }

    fn push(&mut self, unit: Unit) {
        if self.row.len() == ROW {
            self.end_row();
        }
        self.row.push(unit);
    }

    /// Offers the best probes of the current row, and empties it.
    fn end_row(&mut self) {
        let row = std::mem::take(&mut self.row);
        match self.shape {
            Shape::Spread => spread(&row).into_iter().for_each(|offer| self.offer(offer)),
            Shape::Stride(stride) => {
                // Offer each three bytes at this stride. `last` is the offset of the last
                // probe; a row too short for three repeats that probe.
                let stride = usize::from(stride);
                let span = row.len().clamp(1, (PROBES - 1) * stride + 1);
                let last = (span - 1) / stride * stride;
                for units in row.windows(last + 1) {
                    let offsets = [0, 1, 2].map(|index| last.min(index * stride));
                    let probes = offsets.map(|offset| (offset as u8, units[offset].bytes));
                    let rates = units.iter().step_by(stride).map(|unit| unit.rate * ADJACENT);
                    let (test, rate) = (Probes::Sets(probes), rates.product::<f32>() / ADJACENT);
                    self.offer(Offer { test, rate, place: units[0].place });
                }
            }
        }
        self.row = row;
        self.row.clear();
    }

    fn offer(&mut self, offer: Offer) {
        let cost = |Offer { rate, place, .. }: &Offer| {
            // Branches agree on a distance only if each takes its beginning.
            let fixed =
                if self.shape != Shape::Spread { place.max_before == 0 } else { place.is_fixed() };
            (rate + NEGLIGIBLE) * if fixed { 1.0 } else { VARYING }
        };
        if self.best.as_ref().is_none_or(|best| cost(&offer) < cost(best)) {
            self.best = Some(offer);
        }
    }
}

/// The rarest byte of `row`, and the two near it that then leave fewest positions.
fn spread(row: &[Unit]) -> Option<Offer> {
    /// A probe that passes more than this is not worth losing the cheaper kernel for.
    const WEAK: f32 = 0.5;
    /// Below this rate, a further probe slows the kernel by more than its hits would cost.
    const RARE_ENOUGH: f32 = 1e-5;
    let rarest = (0..row.len()).min_by(|&a, &b| row[a].rate.total_cmp(&row[b].rate))?;
    let (mut picks, mut rate) = ([rarest; PROBES], row[rarest].rate);
    for count in 1..PROBES {
        let taken = &picks[..count];
        let (low, high) = (*taken.iter().min()?, *taken.iter().max()?);
        let near = (high + 1).saturating_sub(SPAN)..row.len().min(low + SPAN);
        // The share of the positions left that this further probe would pass.
        let share = |index: usize| {
            let repeated = taken.iter().any(|&pick| row[pick].bytes == row[index].bytes);
            let adjacent = taken.iter().any(|&pick| pick.abs_diff(index) == 1);
            let factor = if repeated {
                REPEATED
            } else if adjacent {
                ADJACENT
            } else {
                1.0
            };
            // However much alike, a further byte of a narrow set says something.
            (index, (row[index].rate * factor).min(row[index].rate.sqrt()))
        };
        let others = near.filter(|index| !taken.contains(index)).map(share);
        let Some((index, share)) = others.min_by(|a, b| a.1.total_cmp(&b.1)) else { break };
        if share > WEAK && rate < USEFUL * WEAK * WEAK || rate < RARE_ENOUGH {
            break;
        }
        (picks[count], rate) = (index, rate * share);
    }
    // A pick that was not made still equals the rarest. The repeated probe must be the last one, so
    // offsets 0, 0, 5 become 0, 5, 5.
    picks.sort_unstable();
    if picks[0] == picks[1] {
        picks[1] = picks[2];
    }
    let probes = picks.map(|index| ((index - picks[0]) as u8, row[index].bytes));
    Some(Offer { test: Probes::Sets(probes), rate, place: row[picks[0]].place })
}
