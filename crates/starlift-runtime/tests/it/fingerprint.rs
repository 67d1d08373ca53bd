//! The fingerprint kernels find the first position that their probes allow.

use fastrand::Rng;
use starlift_runtime::{ByteSet, Fingerprint, Kernels};

use crate::fenced::Fenced;

/// Bytes that differ in case, in the top bit and in each nibble, and the one that pads a text.
const BYTES: &[u8] = b"aAbq\xe1\0";
const FILLER: u8 = b'~';

fn byte(rng: &mut Rng) -> u8 {
    BYTES[rng.usize(..BYTES.len())]
}

fn set(rng: &mut Rng, members: usize) -> ByteSet {
    (0..members).map(|_| byte(rng)).collect()
}

/// Runs `check` on texts of every length with `part` at about each place, and without it.
fn for_each_text(rng: &mut Rng, part: &[(u8, ByteSet)], mut check: impl FnMut(&[u8])) {
    let mut fenced = Fenced::new();
    for len in 0..330 {
        for at in [rng.usize(..=len), len - rng.usize(..=len.min(20)), len] {
            let mut text = vec![FILLER; len];
            (0..len / 16).for_each(|_| text[rng.usize(..len)] = byte(rng));
            for &(offset, set) in part {
                if let Some(place) = text.get_mut(at + usize::from(offset)) {
                    *place = set.iter().nth(rng.usize(..set.len())).unwrap();
                }
            }
            fenced.place(&text).into_iter().for_each(&mut check);
        }
    }
}

fn first(text: &[u8], part: &[(u8, ByteSet)]) -> Option<usize> {
    let has = |at: usize, set: ByteSet| text.get(at).is_some_and(|&byte| set.contains(byte));
    (0..text.len()).find(|at| part.iter().all(|&(offset, set)| has(at + usize::from(offset), set)))
}

#[test]
fn sets_are_tested_exactly() {
    let rng = &mut Rng::with_seed(1);
    for (members, distinct) in
        [1, 2, 4].into_iter().flat_map(|members| [1, 2, 3].map(|n| (members, n)))
    {
        let (second, third) = (rng.u8(..4), rng.u8(..12));
        let all = [0, second, second + third].map(|offset| (offset, set(rng, members)));
        // The two cases of a letter, so that each kind of kernel is chosen.
        let cases = |(offset, _)| (offset, ByteSet::of(b'a') | ByteSet::of(b'A'));
        let all = if members == 2 { all.map(cases) } else { all };
        let part = [0, 1, 2].map(|index| all[index.min(distinct - 1)]);
        for kernels in Kernels::all() {
            let fingerprint = Fingerprint::of_sets(part, kernels);
            for_each_text(rng, &part, |text| {
                assert_eq!(fingerprint.find(text), first(text, &part), "{kernels:?} {part:?}");
            });
        }
    }
}

#[test]
fn no_path_is_missed_and_the_kernels_agree() {
    let rng = &mut Rng::with_seed(2);
    for (count, shortest, stride) in [(1, 3, 2), (2, 1, 1), (3, 2, 2), (8, 3, 1), (12, 2, 1)] {
        let path =
            |index| (0..if index == 0 { shortest } else { 3 }).map(|_| set(rng, 2)).collect();
        let paths: Vec<Vec<ByteSet>> = (0..count).map(path).collect();
        let parts: Vec<Vec<_>> =
            paths.iter().map(|path| (0..).step_by(stride).zip(path.clone()).collect()).collect();
        for kernels in Kernels::all() {
            let fingerprint =
                Fingerprint::of_paths(paths.iter().map(Vec::as_slice), stride as u8, kernels);
            for_each_text(rng, &parts[0], |text| {
                let found = fingerprint.find(text);
                assert_eq!(found, (0..text.len()).find(|&at| fingerprint.passes(text, at)));
                for at in parts.iter().filter_map(|part| first(text, part)) {
                    assert!(found.is_some_and(|found| found <= at), "{kernels:?} {paths:?}");
                }
            });
        }
    }
}

#[test]
fn a_text_in_two_parts_gives_the_same_hit() {
    let rng = &mut Rng::with_seed(3);
    let part = [0, 4, 11].map(|offset| (offset, set(rng, 2)));
    let paths = [&part.map(|probe| probe.1)[..], &[ByteSet::of(b'q'), ByteSet::of(b'b')]];
    for kernels in Kernels::all() {
        let of_paths = Fingerprint::of_paths(paths.into_iter(), 2, kernels);
        for fingerprint in [Fingerprint::of_sets(part, kernels), of_paths] {
            for_each_text(rng, &part, |text| {
                let hit = fingerprint.find(text);
                let near = hit.unwrap_or(text.len());
                for cut in near.saturating_sub(2)..=text.len().min(near + 13) {
                    let (before, after) = text.split_at(cut);
                    assert_eq!(fingerprint.find_in_both(before, after), hit, "{kernels:?} {cut}");
                }
            });
        }
    }
}
