//! Edit scripts and unified diffs.

use proptest::prelude::*;
use starlift_text::diff::{Edit, script, unified};

use crate::distance::plain_indel;

/// Checks that the script is well formed and rebuilds `new`, and returns its number of edits.
fn edits(old: &[u32], new: &[u32]) -> usize {
    let script = script(old, new);
    for pair in script.windows(2) {
        use Edit::*;
        assert!(matches!(
            pair,
            [Keep(_), Delete(_) | Insert(_)]
                | [Delete(_), Insert(_) | Keep(_)]
                | [Insert(_), Keep(_)]
        ));
    }
    let (mut read, mut written, mut count) = (Vec::new(), Vec::new(), 0);
    for edit in script {
        match edit {
            Edit::Keep(run) => {
                read.extend_from_slice(&old[run.clone()]);
                written.extend_from_slice(&old[run]);
            }
            Edit::Delete(run) => {
                count += run.len();
                read.extend_from_slice(&old[run]);
            }
            Edit::Insert(run) => {
                count += run.len();
                written.extend_from_slice(&new[run]);
            }
        }
    }
    assert_eq!((&read[..], &written[..]), (old, new));
    count
}

proptest! {
    #![proptest_config(crate::seeded(300))]

    #[test]
    fn shortest_between_unrelated_sequences(
        old in prop::collection::vec(0..5u32, 0..150),
        new in prop::collection::vec(1..6u32, 0..150),
    ) {
        prop_assert_eq!(edits(&old, &new), plain_indel(&old, &new));
    }

    #[test]
    fn shortest_between_similar_sequences(
        items in prop::collection::vec((0..3u32, 0..40u8), 0..300),
    ) {
        let without = |side| items.iter().filter(|i| i.1 != side).map(|i| i.0).collect::<Vec<_>>();
        let (old, new) = (without(0), without(1));
        prop_assert_eq!(edits(&old, &new), plain_indel(&old, &new));
    }
}

/// Moved blocks take the shortest script far from the diagonal, to either side.
#[test]
fn shortest_after_a_move() {
    let old: Vec<u32> = (0..400).map(|i| i * i % 397).collect();
    for (distance, kept) in (1..400).step_by(21).flat_map(|d| [(d, 400), (d, 333)]) {
        let mut new = old.clone();
        new.rotate_left(distance);
        new.truncate(kept);
        let shortest = plain_indel(&old, &new);
        assert_eq!((edits(&old, &new), edits(&new, &old)), (shortest, shortest));
    }
}

#[test]
fn long_sequences() {
    let old: Vec<u32> = (0..100_000).collect();
    let mut new = old.clone();
    for at in (0..new.len()).step_by(500) {
        new.swap(at, at + 1);
    }
    assert_eq!(edits(&old, &new), 2 * 200);
    let reversed: Vec<u32> = (0..5_000).rev().collect();
    assert_eq!(edits(&old[..5_000], &reversed), 2 * 4_999);
}

#[test]
fn the_unified_format() {
    let hunks = |old: &str, new: &str, context| {
        String::from_utf8(unified(old.as_bytes(), new.as_bytes(), context)).unwrap()
    };
    assert_eq!(hunks("a\n", "a\n", 3), "");
    assert_eq!(hunks("", "a\r\n", 3), "@@ -0,0 +1 @@\n+a\r\n");
    assert_eq!(hunks("a\n", "a", 3), "@@ -1 +1 @@\n-a\n+a\n\\ No newline at end of file\n");
    assert_eq!(hunks("a\nb\nc\n", "a\nc\n", 0), "@@ -2 +1,0 @@\n-b\n");
    assert_eq!(hunks("a\n1\n2\nb\n", "1\n2\n", 1), "@@ -1,4 +1,2 @@\n-a\n 1\n 2\n-b\n");
    assert_eq!(
        hunks("a\n1\n2\n3\nb\n", "1\n2\n3\n", 1),
        "@@ -1,2 +1 @@\n-a\n 1\n@@ -4,2 +3 @@\n 3\n-b\n"
    );
    assert_eq!(hunks("a\nb\n", "b\n", usize::MAX), "@@ -1,2 +1 @@\n-a\n b\n");
}
