//! Plans a window's second stage: hashes as many leading bytes as can be without listing too many
//! beginnings.
//!
//! The hash sees the low five bits of each byte, and a *key* is one value of those bits for each
//! hashed byte. Every key that a path allows is set in a bitmap. So `[ab]c[de]` has four keys of
//! width 3, and 128 of width 4, since anything may follow it.

use starlift_runtime::ByteSet;
use starlift_runtime::window::Confirm;

use super::paths::Path;

/// With this many bits for each key, few positions pass by collision.
const BITS_PER_KEY: usize = 32;
/// Beyond this the bitmap leaves the second-level cache.
const MAX_BYTES: usize = 256 << 10;
/// The bitmap is never smaller than this. A few cache lines cost little, and collide less than one.
const MIN_BYTES: usize = 512;
/// The fewest bytes to hash. Two have only 1,024 keys, which many words would mostly fill.
pub(super) const MIN_WIDTH: usize = 3;
/// Beyond `MANY_KEYS`, this many keys may be listed for each path, which keeps planning linear.
const KEYS_PER_PATH: usize = 4;
/// Listing this many keys takes about a millisecond, so it is allowed for any number of paths.
const MANY_KEYS: usize = 32 << 10;

/// For each offset, a bit for each value that the hashed bits of its byte may have.
type Beginning = [u32; 8];

pub(super) fn confirm(paths: &[Path]) -> Option<Confirm> {
    const { assert!(Confirm::KEPT as u32 + 1 == u32::BITS) };
    // Or-ing the 32-bit parts of a set leaves bit `v` set if a member's low five bits are `v`.
    let values =
        |set: &ByteSet| set.bits().iter().fold(0, |all, &w| all | w as u32 | (w >> 32) as u32);
    let beginning = |path: &Path| std::array::from_fn(|at| path.get(at).map_or(!0, values));
    let mut beginnings: Vec<Beginning> = paths.iter().map(beginning).collect();
    beginnings.sort_unstable();
    let allowed = (KEYS_PER_PATH * paths.len()).max(MANY_KEYS) as u64;
    // Take the greatest width whose keys are few enough. The beginnings are sorted, so those that
    // become equal as the width shrinks are neighbors.
    let (width, count) = (MIN_WIDTH..=8).rev().find_map(|width| {
        beginnings.dedup_by(|a, b| a[..width] == b[..width]);
        let keys = |sets: &Beginning| {
            sets[..width].iter().map(|set| u64::from(set.count_ones())).product::<u64>()
        };
        Some((width, beginnings.iter().map(keys).sum::<u64>())).filter(|found| found.1 <= allowed)
    })?;
    let len = (count as usize * BITS_PER_KEY / 8).next_power_of_two().clamp(MIN_BYTES, MAX_BYTES);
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
