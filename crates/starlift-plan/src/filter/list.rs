//! Planning for a list that is too long to make a path of each string. Its sketch is that of its
//! summary, and if every match begins with it, the window's second stage is hashed from its strings.

use starlift_runtime::window::Confirm;
use starlift_syntax::internal::{Folding, Hir, HirKind, List, Parsed};

use super::confirm::MIN_WIDTH;

/// With more strings than this, a window's buckets pass about as much as the list's summary does.
pub(crate) const LONG_LIST: usize = 4096;
/// With this many bits for each key, few positions pass by collision.
const BITS_PER_KEY: usize = 32;
/// A larger bitmap would miss the caches as often as the trie.
const MAX_BYTES: usize = 2 << 20;
/// A bitmap that is more than a quarter full passes too much to be worth filling.
const MAX_KEYS: usize = MAX_BYTES * 8 / 4;
/// The keys that may be listed for each string: short ones and other cases need several.
const KEYS_PER_STRING: usize = 24;
/// The values that the hashed bits of a byte can have.
const VALUES: u64 = Confirm::KEPT as u64 + 1;

/// The list that `hir` is, if the planner is not to look at each of its strings.
pub(crate) fn long_list(hir: &Hir) -> Option<&List> {
    hir.list().filter(|list| list.count() > LONG_LIST)
}

/// Whether there is a long list anywhere in the patterns.
pub(crate) fn has_long_list(patterns: &[Parsed]) -> bool {
    fn holds(hir: &Hir) -> bool {
        if hir.list().is_some() { long_list(hir).is_some() } else { hir.subs().iter().any(holds) }
    }
    patterns.iter().any(|parsed| holds(&parsed.hir))
}

/// The long list with which every match begins.
pub(super) fn leading_list(patterns: &[Parsed]) -> Option<&List> {
    let [Parsed { hir, .. }] = patterns else { return None };
    let mut hir = hir;
    while hir.list().is_none() {
        hir = match hir.kind() {
            HirKind::Capture(capture) => &capture.sub,
            HirKind::Concat(items) => items.iter().find(|item| item.max_len() != Some(0))?,
            HirKind::Repeat(repeat) if repeat.min > 0 => &repeat.sub,
            _ => return None,
        };
    }
    long_list(hir)
}

/// Hashes as many leading bytes as the short strings allow. Any bytes may follow a string that is
/// shorter than the width, so it needs a key for each ending: at width 5, `cat` needs 32 × 32. The
/// first count leaves out other cases of letters, so a width can still fail while its keys are
/// listed.
pub(super) fn confirm(list: &List) -> Option<Confirm> {
    let mut by_len = [0u64; 9];
    list.spans().for_each(|span| by_len[span.len().min(8)] += 1);
    let allowed = (KEYS_PER_STRING * list.count()).min(MAX_KEYS);
    (MIN_WIDTH..=8).rev().find_map(|width: usize| {
        let endings = |len: usize| VALUES.pow(width.saturating_sub(len) as u32);
        let keys: u64 = (1..=8).map(|len| by_len[len] * endings(len)).sum();
        let keys = usize::try_from(keys).ok().filter(|&keys| keys <= allowed)?;
        let len = (keys.saturating_mul(BITS_PER_KEY) / 8).min(MAX_BYTES).next_power_of_two();
        let mut keys = Keys { bitmap: vec![0; len], width, folding: list.folding(), fuel: allowed };
        list.strings().try_for_each(|string| keys.add(0, 0, string))?;
        Some(Confirm::new(width, keys.bitmap.into()))
    })
}

struct Keys {
    bitmap: Vec<u8>,
    width: usize,
    folding: Folding,
    /// How many more keys may be listed.
    fuel: usize,
}

impl Keys {
    /// Adds the keys whose first `len` bytes are `key`, and that go on with a spelling of `rest`.
    fn add(&mut self, mut key: u64, mut len: usize, rest: &str) -> Option<()> {
        let mut chars = rest.chars();
        while len < self.width
            && let Some(c) = chars.next()
        {
            if self.folding == Folding::Unicode {
                // The cases of an ASCII letter hash alike, and `c` is the least case.
                let cases = self.folding.cases(c);
                let all = cases.ranges().iter().flat_map(|&(first, last)| first..=last);
                for other in all.filter(|&other| other != c && !other.is_ascii()) {
                    let (key, len) = self.append(key, len, other);
                    self.add(key, len, chars.as_str())?;
                }
            }
            (key, len) = self.append(key, len, c);
        }
        // Count through the endings. Each group of five bits in `ending` becomes one free byte.
        let free = self.width - len;
        for ending in 0..VALUES.pow(free as u32) {
            self.fuel = self.fuel.checked_sub(1)?;
            let byte = |index: usize| {
                ((ending >> (VALUES.ilog2() as usize * index)) % VALUES) << (8 * (len + index))
            };
            let bit = Confirm::bit(key | (0..free).map(byte).sum::<u64>(), self.bitmap.len());
            self.bitmap[bit / 8] |= 1 << (bit % 8);
        }
        Some(())
    }

    #[inline]
    fn append(&self, mut key: u64, mut len: usize, c: char) -> (u64, usize) {
        for byte in c.encode_utf8(&mut [0; 4]).bytes().take(self.width - len) {
            key |= u64::from(byte & Confirm::KEPT) << (8 * len);
            len += 1;
        }
        (key, len)
    }
}
