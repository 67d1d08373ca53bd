//! Plans a window's second stage: hashes as many leading bytes as can be without listing too many
//! beginnings.

use starlift_runtime::ByteSet;
use starlift_runtime::window::Confirm;

use super::paths::Path;

/// With this many bits for each key, few positions pass by collision.
const BITS_PER_KEY: usize = 32;
/// Beyond this the bitmap leaves the second-level cache.
const MAX_BYTES: usize = 256 << 10;
/// Listing this many keys takes about a millisecond, so it is allowed for any number of paths.
const MANY_KEYS: usize = 32 << 10;

/// For each offset, a bit for each value that the hashed bits of its byte may have.
type Beginning = [u32; 8];

pub(super) fn confirm(paths: &[Path]) -> Option<Confirm> {
    const { assert!(Confirm::KEPT as u32 + 1 == u32::BITS) };
    let values =
        |set: &ByteSet| set.bits().iter().fold(0, |all, &w| all | w as u32 | (w >> 32) as u32);
    let beginning = |path: &Path| std::array::from_fn(|at| path.get(at).map_or(!0, values));
    let mut beginnings: Vec<Beginning> = paths.iter().map(beginning).collect();
    beginnings.sort_unstable();
    let allowed = (4 * paths.len()).max(MANY_KEYS) as u64;
    let (width, count) = (3..=8).rev().find_map(|width| {
        beginnings.dedup_by(|a, b| a[..width] == b[..width]);
        let keys = |sets: &Beginning| {
            sets[..width].iter().map(|set| u64::from(set.count_ones())).product::<u64>()
        };
        Some((width, beginnings.iter().map(keys).sum::<u64>())).filter(|found| found.1 <= allowed)
    })?;
    let len = (count as usize * BITS_PER_KEY / 8).next_power_of_two().clamp(512, MAX_BYTES);
    let mut bitmap = vec![0u8; len];
    for sets in beginnings {
        let keys = sets[..width].iter().rfold(vec![0u64], |keys, &set| {
            let values = (0..32).filter(|value| set >> value & 1 != 0);
            values.flat_map(|value| keys.iter().map(move |key| key << 8 | value)).collect()
        });
        for bit in keys.into_iter().map(|key| Confirm::bit(key, len)) {
            bitmap[bit / 8] |= 1 << (bit % 8);
        }
    }
    Some(Confirm::new(width, bitmap.into()))
}
