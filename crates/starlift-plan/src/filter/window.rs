//! Plans a window: sorts paths into buckets, then adds probes greedily, each time the one that
//! leaves fewest positions of the sample, for as long as a probe saves more than it costs. More
//! buckets and exact tables are tried while they might pay.
//!
//! A *probe* looks up the byte at one offset, and gets a bit for each bucket that allows it. A
//! position passes if some bucket keeps its bit through all probes. With `cat` and `dog` in two
//! buckets and probes at offsets 0 and 2, `cut` passes and `cog` does not. Eight buckets fill a
//! byte, and are a *group*; each group has probes of its own.

use std::collections::BTreeSet;

use starlift_runtime::window::{Confirm, Layout, MAX_PROBES, Probe, Window};
use starlift_runtime::{ByteSet, Isa};
use starlift_syntax::internal::List;

use super::buckets::{DECISIVE, sort_into_buckets};
use super::confirm::confirm;
use super::cost::{self, Nanos};
use super::list;
use super::paths::Path;
use crate::Sample;
use crate::sample::Frequencies;

const BUCKETS: usize = 8;
/// More groups than this scan no faster than hashing every position.
const MAX_GROUPS: usize = 8;
/// With more paths than this for each bucket, a bucket allows nearly everything.
const CROWDED: usize = 24;
/// Up to this many paths, buckets hold about two each. They pass few mixtures for a hash to reject.
const FEW_PATHS: usize = 2 * BUCKETS;
/// A second stage is used only if it brings the cost of a position that passes below this share.
/// The margin is there because that cost is an estimate.
const CONFIRMED_SHARE: f64 = 0.75;
/// Another layout may get by with fewer probes. So in judging whether to try it, this share of the
/// present scanning time is taken off what it would add.
const LAYOUT_CREDIT: f64 = 0.5;
/// The weight of the model beside the count in the sample. It ranks the probes that leave no
/// position of the sample at all.
const MODEL_WEIGHT: f64 = 0.5;
/// With up to this many bytes in all its buckets, a probe is judged by its exact table. A kernel's
/// coarser form of so few passes little more.
const FEW_MEMBERS: usize = 2;
/// Following more positions of the sample than this adds time and no accuracy.
const MAX_SURVIVORS: usize = 1024;

/// What a window is planned for.
#[derive(Clone, Copy, Debug)]
pub(super) struct Setting<'s> {
    pub(super) sample: Sample<'s>,
    pub(super) frequencies: &'s Frequencies,
    pub(super) isa: Isa,
    /// Whether the searches are of short texts.
    pub(super) short: bool,
    /// What a position that passes in vain costs.
    pub(super) miss: Nanos,
    /// The long list with which the paths begin, and of which they show only the summary.
    pub(super) list: Option<&'s List>,
}

/// A window, with what it is expected to do.
#[derive(Clone, Debug)]
pub(super) struct Planned {
    pub(super) window: Window,
    /// The time to scan a byte, the second stage included.
    pub(super) per_byte: Nanos,
    /// The share of positions that would pass if bytes were independent.
    pub(super) chance: f64,
    /// The share that is expected to pass, by the sample and that model together.
    pub(super) rate: f64,
}

/// Returns `None` if a match can be empty.
pub(super) fn plan(paths: &[Path], setting: Setting<'_>) -> Option<Planned> {
    if paths.iter().any(Vec::is_empty) {
        return None;
    }
    let mut best = Probes::choose(paths, Layout { groups: 1, exact: false }, setting.miss, setting);
    let confirm = match setting.list {
        _ if best.rate <= cost::RARE => None,
        Some(strings) => list::confirm(strings),
        None => (paths.len() > FEW_PATHS).then(|| confirm(paths)).flatten(),
    };
    // What a position that passes the probes costs with the second stage.
    let confirmed =
        |confirm: &Confirm| cost::CONFIRM + setting.miss * best.kept_by(confirm, setting);
    let confirm = confirm.filter(|confirm| confirmed(confirm) < setting.miss * CONFIRMED_SHARE);
    let miss = if confirm.is_some() { cost::CONFIRM } else { setting.miss };
    // Planning a layout takes time. It is tried only if what now passes in vain costs more than the
    // layout would add to the scan, and kept only if it is cheaper in all.
    let consider = |best: &mut Probes, layout: Layout| {
        let extra =
            best.scan * (layout.groups / best.layout.groups) as f64 - best.scan * LAYOUT_CREDIT;
        if best.rate * miss > extra && setting.sample.len() > 0 {
            let other = Probes::choose(paths, layout, miss, setting);
            if other.scan + other.rate * miss < best.scan + best.rate * miss {
                *best = other;
            }
        }
    };
    // The usual AVX-512 table ignores the high bit of a byte, and the exact one is slower.
    if setting.isa == Isa::Avx512
        && !paths.iter().flatten().all(|set| set.is_subset(ByteSet::ASCII))
    {
        consider(&mut best, Layout { groups: 1, exact: true });
    }
    let distinct =
        paths.iter().map(|path| &path[..path.len().min(DECISIVE)]).collect::<BTreeSet<_>>().len();
    // A number of groups is worth trying if half as many could not give each path a bucket, and if
    // its own buckets would not be crowded.
    for groups in (1..=MAX_GROUPS.ilog2()).map(|power| 1 << power) {
        if (groups * BUCKETS / 2 + 1..=groups * BUCKETS * CROWDED).contains(&distinct) {
            let layout = Layout { groups, ..best.layout };
            consider(&mut best, layout);
        }
    }
    let confirm = confirm.filter(|_| best.rate > cost::RARE);
    let (second_stage, chance, rate) = match &confirm {
        Some(confirm) => {
            (best.rate * cost::CONFIRM, 0.0, best.rate * best.kept_by(confirm, setting))
        }
        None => (0.0, best.chance, best.rate),
    };
    let window = Window::new(best.probes.into(), best.layout, confirm);
    Some(Planned { window, per_byte: cost::WINDOW + best.scan + second_stage, chance, rate })
}

/// The probes for one layout.
struct Probes {
    probes: Vec<Probe>,
    layout: Layout,
    /// Their time for each byte.
    scan: Nanos,
    /// The share of positions that pass, by the sample and the model together.
    rate: f64,
    chance: f64,
    /// Some positions of the sample that pass.
    survivors: Vec<usize>,
}

impl Probes {
    /// The share of the positions that pass which a second stage keeps.
    fn kept_by(&self, confirm: &Confirm, Setting { sample, .. }: Setting<'_>) -> f64 {
        let kept = self.survivors.iter().filter(|&&at| confirm.passes(sample.text(), at)).count();
        // Without a sample, the hash is trusted to be sparse.
        if sample.len() == 0 { 0.0 } else { (kept + 1) as f64 / (self.survivors.len() + 1) as f64 }
    }

    /// Adds probes in rounds, one to each group, until a round would take longer than the misses
    /// that it prevents. `miss` is the cost of a position that passes in vain.
    fn choose(paths: &[Path], layout: Layout, miss: Nanos, setting: Setting<'_>) -> Probes {
        let buckets = sort_into_buckets(paths, layout.groups * BUCKETS, setting.frequencies);
        let tables = if layout.exact { Isa::Portable } else { setting.isa };
        let mut groups: Vec<_> =
            buckets.chunks(BUCKETS).map(|b| Group::new(b, tables, setting)).collect();
        groups.extend(groups.is_empty().then(|| Group::new(&[], tables, setting)));
        let layout = Layout { groups: groups.len(), ..layout };
        let round = groups.len() as f64
            * cost::probe(setting.isa, layout.exact, buckets.len() == 1, setting.short);
        let (mut rounds, mut rate) = (0, f64::INFINITY);
        while rounds < MAX_PROBES {
            let picks: Vec<_> = groups.iter().map(Group::best).collect();
            let new_rate: f64 = picks.iter().map(|pick| pick.1).sum();
            // The first estimate is the model's alone, which may be far too low. And on a long text
            // a second probe hides behind the loads, so it is cheap insurance against a bad sample.
            let insured = rounds == 1 && !setting.short && new_rate < rate;
            if rounds > 0 && !insured && (rate - new_rate).abs() * miss < round {
                break;
            }
            groups.iter_mut().zip(picks).for_each(|(group, pick)| group.add(pick));
            (rounds, rate) = (rounds + 1, new_rate);
        }
        let chance = groups.iter().flat_map(|group| group.chances).sum();
        let survivors = groups.iter().flat_map(|group| &group.survivors).map(|s| s.0).collect();
        let probes = groups.into_iter().flat_map(Group::finish).collect();
        Probes { probes, layout, scan: rounds as f64 * round, rate, chance, survivors }
    }
}

/// Up to eight buckets, and the probes chosen for them so far.
struct Group<'s> {
    sample: Sample<'s>,
    tables: Isa,
    unused: Vec<Candidate>,
    buckets: &'s [Path],
    /// The chosen offsets.
    probes: Vec<usize>,
    rate: f64,
    /// The *model*: for each bucket, the chance of passing the probes so far, were bytes
    /// independent.
    chances: [f64; BUCKETS],
    /// Positions of the sample that pass, with their buckets, out of `tried`.
    survivors: Vec<(usize, u8)>,
    tried: usize,
}

impl<'s> Group<'s> {
    fn new(
        buckets: &'s [Path],
        tables: Isa,
        Setting { sample, frequencies, .. }: Setting<'s>,
    ) -> Group<'s> {
        let span = buckets.iter().map(Vec::len).max().unwrap_or(1);
        Group {
            sample,
            tables,
            unused: (0..span).map(|at| Candidate::new(at, buckets, frequencies, tables)).collect(),
            buckets,
            probes: Vec::new(),
            rate: 1.0,
            chances: std::array::from_fn(|bucket| f64::from(bucket < buckets.len())),
            survivors: Vec::new(),
            tried: 0,
        }
    }

    /// The best unused offset, if there is one, and the share of positions that would then pass.
    fn best(&self) -> (Option<usize>, f64) {
        let rates = self.unused.iter().map(|candidate| {
            let model: f64 = self.chances.iter().zip(candidate.masses).map(|(a, b)| a * b).sum();
            let passes =
                |&&survivor: &&_| candidate.narrow(self.sample.text(), survivor, self.tables) != 0;
            match self.tried {
                0 => model,
                tried => {
                    model * MODEL_WEIGHT
                        + self.survivors.iter().filter(passes).count() as f64 / tried as f64
                }
            }
        });
        let best = rates.enumerate().min_by(|a, b| a.1.total_cmp(&b.1));
        best.map_or((None, self.rate), |(index, rate)| (Some(index), rate))
    }

    fn add(&mut self, (index, rate): (Option<usize>, f64)) {
        let Some(index) = index else {
            // All groups have as many probes, so this one repeats itself.
            return self.probes.push(self.probes[0]);
        };
        let chosen = self.unused.swap_remove(index);
        let narrow = |survivor: (usize, u8)| {
            Some((survivor.0, chosen.narrow(self.sample.text(), survivor, self.tables)))
                .filter(|s| s.1 != 0)
        };
        let left: Vec<_> = if self.probes.is_empty() {
            self.tried = self.sample.len();
            self.sample.ranges().flatten().filter_map(|at| narrow((at, !0))).collect()
        } else {
            self.survivors.iter().copied().filter_map(narrow).collect()
        };
        // Keep an even selection of the survivors, and shrink `tried` alike so that their share
        // holds.
        let stride = left.len() / MAX_SURVIVORS + 1;
        self.survivors = left.into_iter().step_by(stride).collect();
        self.tried /= stride;
        self.chances.iter_mut().zip(chosen.masses).for_each(|(chance, mass)| *chance *= mass);
        self.probes.push(chosen.offset);
        self.rate = rate;
    }

    /// The probes, without the buckets that add nothing at these offsets. Where one is left, the
    /// kernel may be able to compare and not look up.
    fn finish(self) -> Vec<Probe> {
        let covers = |wide: &Path, narrow: &Path| {
            self.probes.iter().all(|&at| allowed(narrow, at).is_subset(allowed(wide, at)))
        };
        let mut kept: Vec<Path> = Vec::new();
        for bucket in self.buckets {
            if !kept.iter().any(|other| covers(other, bucket)) {
                kept.retain(|other| !covers(bucket, other));
                kept.push(bucket.clone());
            }
        }
        self.probes.iter().map(|&offset| Probe::new(offset, table(&kept, offset))).collect()
    }
}

/// An offset that could be probed.
struct Candidate {
    offset: usize,
    table: [u8; 256],
    /// What the kernel lets pass, where that is worth knowing.
    coarse: Option<Box<Probe>>,
    masses: [f64; BUCKETS],
}

impl Candidate {
    fn new(offset: usize, buckets: &[Path], frequencies: &Frequencies, isa: Isa) -> Candidate {
        let (table, mut masses, mut members) = (table(buckets, offset), [0.0; BUCKETS], 0);
        for (index, bucket) in buckets.iter().enumerate() {
            let set = allowed(bucket, offset);
            masses[index] = frequencies.mass(match isa {
                Isa::Avx512 => {
                    // That kernel ignores the high bit, so each byte passes together with its twin.
                    let [a, b, c, d] = set.bits();
                    ByteSet::from_bits([a | c, b | d, a | c, b | d])
                }
                _ => set,
            });
            members += set.len();
        }
        let coarse = (members > FEW_MEMBERS).then(|| Box::new(Probe::new(offset, table)));
        Candidate { offset, table, coarse, masses }
    }

    /// The buckets in which a position still passes after this probe.
    fn narrow(&self, text: &[u8], (at, buckets): (usize, u8), isa: Isa) -> u8 {
        let byte = text.get(at + self.offset).copied().unwrap_or(0);
        buckets
            & self.coarse.as_ref().map_or(self.table[usize::from(byte)], |p| p.passes(isa, byte))
    }
}

/// Past its end, a bucket allows anything.
fn allowed(bucket: &Path, offset: usize) -> ByteSet {
    bucket.get(offset).copied().unwrap_or(ByteSet::ALL)
}

fn table(buckets: &[Path], offset: usize) -> [u8; 256] {
    let mut table = [0; 256];
    for (index, bucket) in buckets.iter().enumerate() {
        allowed(bucket, offset).iter().for_each(|byte| table[usize::from(byte)] |= 1 << index);
    }
    table
}
