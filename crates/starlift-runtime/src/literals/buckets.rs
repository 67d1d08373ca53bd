//! Shares the keys out among the buckets of the first stage, so that little else passes.
//!
//! A bucket passes mixtures of its keys: one with `user` and `ssws` also passes the `sser` of `assert`.

use alloc::vec::Vec;

use super::shift_or::ShiftOr;
use super::{BUCKETS, Entry, KEY};

/// How much of a bucket a key takes up, by its length. A short key has few pairs to be told by, so
/// mixing it with others lets more text pass.
const WEIGHTS: [usize; KEY + 1] = [0, 0, 16, 8, 4, 3, 2, 2, 2];
/// A bucket takes keys of several lengths only if its shortest has this many
/// bytes. That key bounds what it tests, and a shorter one would leave the others three pairs at most.
const MIN_MIXED_LEN: usize = 5;

/// Gives each entry its bucket. Returns the first stage, and how many bytes each bucket tests.
pub(super) fn assign(entries: &mut [Entry], rate: fn(u8) -> f32) -> (ShiftOr, [usize; BUCKETS]) {
    let widths = by_length(entries);
    let mut first_stage = ShiftOr::new(entries.len(), widths);
    // For each bucket and place, the share of a text's pairs that pass there. A key goes to the
    // bucket in which it raises the product of these least, among those that it is long enough for.
    let mut shares = [[0.0; KEY]; BUCKETS];
    for entry in entries {
        let bytes = entry.key.to_le_bytes();
        let key = |bucket: usize| &bytes[KEY - widths[bucket]..];
        let rise = |bucket: usize| {
            let (mut new, mut before, mut after) = (shares[bucket], 1.0, 1.0);
            for (place, &pair) in (1..).zip(key(bucket).array_windows().rev()) {
                before *= f64::from(new[place]);
                if !first_stage.allows(bucket, place, pair) {
                    new[place] += rate(pair[0]) * rate(pair[1]);
                }
                after *= f64::from(new[place]);
            }
            (after - before, bucket, new)
        };
        let lengths = width(entry).min(MIN_MIXED_LEN)..=width(entry);
        let choices = (0..BUCKETS).filter(|&bucket| lengths.contains(&widths[bucket])).map(rise);
        let (_, bucket, new) =
            choices.min_by(|a, b| a.0.total_cmp(&b.0)).expect("some bucket fits");
        (entry.bucket, shares[bucket]) = (bucket as u8, new);
        first_stage.add(bucket, key(bucket));
    }
    (first_stage, widths)
}

fn width(entry: &Entry) -> usize {
    KEY.min(entry.key_end.into())
}

/// Sorts the entries by length, cuts them into buckets, and returns the length of each bucket's shortest key.
///
/// A bucket can test only as many bytes as its shortest key has, and passes mixtures of its keys. So
/// short keys are kept apart, and few to a bucket, since they have few pairs to be told by.
fn by_length(entries: &mut [Entry]) -> [usize; BUCKETS] {
    entries.sort_unstable_by_key(|entry| (width(entry), entry.key));
    let mut kinds = Vec::from_iter(
        entries
            .chunk_by(|a, b| width(a).min(MIN_MIXED_LEN) == width(b).min(MIN_MIXED_LEN))
            .map(|kind| (kind.iter().map(|entry| WEIGHTS[width(entry)]).sum::<usize>(), 1, kind)),
    );
    // Each kind of key has a bucket, and each further one goes to the kind whose buckets are fullest.
    for _ in kinds.len()..BUCKETS {
        let fullest = kinds.iter_mut().max_by_key(|(weight, buckets, _)| weight / buckets);
        fullest.into_iter().for_each(|(_, buckets, _)| *buckets += 1);
    }
    let mut widths = [0; BUCKETS];
    let parts =
        kinds.into_iter().flat_map(|(_, buckets, kind)| kind.chunks(kind.len().div_ceil(buckets)));
    widths.iter_mut().zip(parts).for_each(|(shortest, part)| *shortest = width(&part[0]));
    widths
}
