//! No generated search reads outside its text, which lies against pages that fault when touched.
//! Run it with `--release` to reach the kernels that are specialized to a filter.

#![cfg(unix)]

#[path = "../../it/fenced.rs"]
mod fenced;

use fastrand::Rng;
use starlift_kernel_tests::{SUBJECTS, Subject};

/// Blanks, the example and pieces of it, ending anywhere in the example.
fn text(rng: &mut Rng, example: &[u8], len: usize) -> Vec<u8> {
    let mut text = Vec::new();
    while text.len() < len {
        text.extend(b" ".repeat(rng.choice([0, 1, 7, 200]).unwrap()));
        let cut = if rng.bool() { example.len() } else { rng.usize(..=example.len()) };
        text.extend(&example[..cut]);
    }
    if rng.bool() { text.split_off(text.len() - len) } else { text[..len].to_vec() }
}

#[test]
fn every_length_between_guard_pages() {
    let (mut fenced, rng) = (fenced::Fenced::new(), &mut Rng::with_seed(0));
    for Subject { pattern, example, is_match, find_all } in SUBJECTS {
        let peer = regex::bytes::Regex::new(pattern).unwrap();
        assert!(peer.is_match(example.as_bytes()), "{pattern}");
        // Every length of a short line and of a few vectors, then those around a kernel's chunk.
        for len in (0..=300).chain((1..=8).flat_map(|chunks| 512 * chunks - 3..512 * chunks + 3)) {
            let text = text(rng, example.as_bytes(), len);
            let expected: Vec<_> = peer.find_iter(&text).map(|found| found.range()).collect();
            for copy in fenced.place(&text) {
                let mut found = Vec::new();
                find_all(copy, &mut |range| found.push(range));
                assert_eq!(found, expected, "{pattern:?} in \"{}\"", text.escape_ascii());
                assert_eq!(is_match(copy), !expected.is_empty());
            }
        }
    }
}
