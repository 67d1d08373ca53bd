//! Sorts paths into buckets. A bucket allows, at each offset, what any of its paths does, so it
//! also lets mixtures of them pass; paths that are alike belong together.
//!
//! With `foo` and `bar` in one bucket, `far` and `boo` pass too. With `foo` and `fox`, nothing else
//! does.

use super::paths::{Path, chance};
use crate::sample::Frequencies;

/// Buckets are kept distinct over this many offsets, since about as many get a probe.
pub(super) const DECISIVE: usize = 4;

/// Makes at most `count` buckets, each as the union of its paths.
///
/// Likeliest first, each path joins the bucket whose chance of passing it raises least. While
/// buckets are left, it opens a new one instead if that lets less pass. A bucket is as short as its
/// shortest path, and allows any byte beyond that.
pub(super) fn sort_into_buckets(
    paths: &[Path],
    count: usize,
    frequencies: &Frequencies,
) -> Vec<Path> {
    if paths.len() <= count {
        return paths.to_vec();
    }
    let mut order: Vec<_> = paths.iter().map(|p| (chance(p, DECISIVE, frequencies), p)).collect();
    order.sort_by(|a, b| b.0.total_cmp(&a.0));
    // Each bucket, with the chance of its set at each decisive offset.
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
            Some((index, rise)) if buckets.len() == count || rise <= alone => {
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
