//! Plans a window: sorts paths into buckets, then adds probes greedily, each time the one that
//! leaves fewest positions of the sample, for as long as a probe saves more than it costs.

use starlift_runtime::window::{Confirm, MAX_PROBES, Probe, Window};
use starlift_runtime::{ByteSet, Isa};

use super::cost::{self, Nanos};
use super::paths::{Path, chance};
use crate::sample::Frequencies;

const BUCKETS: usize = 8;
/// Buckets are kept distinct over this many offsets, since about as many get a probe.
pub(super) const DECISIVE: usize = 4;
/// Following more positions of the sample than this adds time and no accuracy.
const MAX_SURVIVORS: usize = 1024;

/// A window, with what it is expected to do.
#[derive(Clone, Debug)]
pub(super) struct Planned {
    pub(super) window: Window,
    /// The time to scan a byte, the second stage included.
    pub(super) per_byte: Nanos,
    /// The share of positions that would pass if bytes were independent.
    pub(super) chance: f64,
}

/// Returns `None` if a match can be empty.
pub(super) fn plan(
    paths: &[Path],
    text: &[u8],
    frequencies: &Frequencies,
    isa: Isa,
) -> Option<Planned> {
    if paths.iter().any(Vec::is_empty) {
        return None;
    }
    let buckets = sort_into_buckets(paths, frequencies);
    let span = buckets.iter().map(Vec::len).max().unwrap_or(1);
    let mut unused: Vec<Candidate> =
        (0..span).map(|offset| Candidate::new(offset, &buckets, frequencies, isa)).collect();
    let confirm = (paths.len() > 2 * BUCKETS).then(|| confirm(paths)).flatten();
    let miss = if confirm.is_some() { cost::CONFIRM } else { cost::FAILURE };

    let mut chances = [0.0; BUCKETS];
    chances[..buckets.len()].fill(1.0);
    let (mut survivors, mut tried) = (None::<Vec<(usize, u8)>>, text.len());
    let (mut probes, mut rate) = (Vec::new(), f64::INFINITY);
    while probes.len() < MAX_PROBES && !unused.is_empty() {
        let rates = unused.iter().map(|candidate| {
            let model: f64 = chances.iter().zip(candidate.masses).map(|(a, b)| a * b).sum();
            let Some(survivors) = survivors.as_ref().filter(|_| tried > 0) else {
                return 2.0 * model;
            };
            let seen = survivors.iter().filter(|&&s| candidate.narrow(text, s, isa) != 0).count();
            model + seen as f64 / tried as f64
        });
        let (best, new_rate) = rates.enumerate().min_by(|a, b| a.1.total_cmp(&b.1))?;
        if (rate - new_rate) * miss < cost::probe(isa, buckets.len() == 1) {
            break;
        }
        let chosen = unused.swap_remove(best);
        let narrow = |survivor: (usize, u8)| {
            Some((survivor.0, chosen.narrow(text, survivor, isa))).filter(|left| left.1 != 0)
        };
        let left: Vec<_> = match survivors {
            Some(survivors) => survivors.into_iter().filter_map(narrow).collect(),
            None => (0..text.len()).filter_map(|at| narrow((at, !0))).collect(),
        };
        let stride = left.len() / MAX_SURVIVORS + 1;
        (survivors, tried) = (Some(left.into_iter().step_by(stride).collect()), tried / stride);
        chances.iter_mut().zip(chosen.masses).for_each(|(chance, mass)| *chance *= mass);
        probes.push(chosen.probe());
        rate = new_rate;
    }
    // Rates above are the sum of two estimates.
    let rate = rate / 2.0;
    let confirm = confirm.filter(|_| rate > cost::RARE);
    let (second_stage, chance) = match confirm {
        Some(_) => (rate * cost::CONFIRM, 0.0),
        None => (0.0, chances.iter().sum()),
    };
    let count = probes.len();
    let window = Window::new(probes.into(), confirm);
    let per_byte = cost::WINDOW + count as f64 * cost::probe(isa, window.only_equalities());
    Some(Planned { window, per_byte: per_byte + second_stage, chance })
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
        let (mut table, mut masses, mut members) = ([0; 256], [0.0; BUCKETS], 0);
        for (index, bucket) in buckets.iter().enumerate() {
            let set = bucket.get(offset).copied().unwrap_or(ByteSet::ALL);
            set.iter().for_each(|byte| table[usize::from(byte)] |= 1 << index);
            masses[index] = frequencies.mass(match isa {
                Isa::Avx512 => {
                    let [a, b, c, d] = set.bits();
                    ByteSet::from_bits([a | c, b | d, a | c, b | d])
                }
                _ => set,
            });
            members += set.len();
        }
        let coarse = (members > 2).then(|| Box::new(Probe::new(offset, table)));
        Candidate { offset, table, coarse, masses }
    }

    /// The buckets in which a position still passes after this probe.
    fn narrow(&self, text: &[u8], (at, buckets): (usize, u8), isa: Isa) -> u8 {
        let byte = text.get(at + self.offset).copied().unwrap_or(0);
        buckets
            & self.coarse.as_ref().map_or(self.table[usize::from(byte)], |p| p.passes(isa, byte))
    }

    fn probe(self) -> Probe {
        self.coarse.map_or_else(|| Probe::new(self.offset, self.table), |probe| *probe)
    }
}

/// Likeliest first, each path joins the bucket whose chance it raises least.
fn sort_into_buckets(paths: &[Path], frequencies: &Frequencies) -> Vec<Path> {
    if paths.len() <= BUCKETS {
        return paths.to_vec();
    }
    let mut order: Vec<_> = paths.iter().map(|p| (chance(p, DECISIVE, frequencies), p)).collect();
    order.sort_by(|a, b| b.0.total_cmp(&a.0));
    let mut buckets: Vec<(Path, [f64; DECISIVE])> = Vec::new();
    for (alone, path) in order {
        let joined = |(sets, masses): &(Path, [f64; DECISIVE])| -> [f64; DECISIVE] {
            std::array::from_fn(|offset| match (sets.get(offset), path.get(offset)) {
                (Some(&old), Some(&new)) => masses[offset] + frequencies.mass(new - old),
                _ => 1.0,
            })
        };
        let product = |masses: [f64; DECISIVE]| masses.iter().product::<f64>();
        let rises = buckets.iter().map(|bucket| product(joined(bucket)) - product(bucket.1));
        match rises.enumerate().min_by(|a, b| a.1.total_cmp(&b.1)) {
            Some((index, rise)) if buckets.len() == BUCKETS || rise <= alone => {
                let masses = joined(&buckets[index]);
                let sets =
                    buckets[index].0.iter().zip(path).map(|(&old, &new)| old | new).collect();
                buckets[index] = (sets, masses);
            }
            _ => {
                let mass = |offset| path.get(offset).map_or(1.0, |&set| frequencies.mass(set));
                buckets.push((path.clone(), std::array::from_fn(mass)));
            }
        }
    }
    buckets.into_iter().map(|bucket| bucket.0).collect()
}

/// Hashes as many leading bytes as can be without listing too many beginnings.
fn confirm(paths: &[Path]) -> Option<Confirm> {
    /// With this many bits for each key, few positions pass by collision.
    const BITS_PER_KEY: usize = 32;
    /// Beyond this the bitmap leaves the second-level cache.
    const MAX_BYTES: usize = 256 << 10;
    let kept = |path: &Path, offset: usize| -> ByteSet {
        let words = path.get(offset).unwrap_or(&ByteSet::ALL).bits();
        let folded = words.iter().fold(0, |all, word| all | word);
        ByteSet::from_bits([(folded | folded >> 32) & u64::from(u32::MAX), 0, 0, 0])
    };
    const { assert!(Confirm::KEPT == 31) };
    let keys = |width: usize| -> f64 {
        let of = |path| (0..width).map(|offset| kept(path, offset).len() as f64).product::<f64>();
        paths.iter().map(of).sum()
    };
    let allowed = (4 * paths.len()).max(16 << 10) as f64;
    let (width, count) =
        (3..=8).rev().map(|width| (width, keys(width))).find(|w| w.1 <= allowed)?;
    let len = (count as usize * BITS_PER_KEY / 8).next_power_of_two().clamp(512, MAX_BYTES);
    let mut bitmap = vec![0u8; len];
    for path in paths {
        let keys = (0..width).fold(vec![0u64], |keys, offset| {
            let with = |key| {
                kept(path, offset).iter().map(move |byte| key | u64::from(byte) << (8 * offset))
            };
            keys.into_iter().flat_map(with).collect()
        });
        for bit in keys.into_iter().map(|key| Confirm::bit(key, len)) {
            bitmap[bit / 8] |= 1 << (bit % 8);
        }
    }
    Some(Confirm::new(width, bitmap.into()))
}
