//! The five substring searches.

use proptest::prelude::*;
use starlift_text::search::{Algorithm, Searcher, Tables};

fn searcher(algorithm: Algorithm, needle: &str) -> Searcher {
    Searcher::new(algorithm, [needle]).unwrap()
}

fn assert_all_agree_with_std(needles: &[Vec<u8>], text: &[u8]) {
    let places = (0..text.len()).flat_map(|at| (0..needles.len()).map(move |id| (at, id)));
    let expected: Vec<_> =
        places.filter(|&(at, id)| text[at..].starts_with(&needles[id])).collect();
    for &algorithm in Algorithm::ALL {
        let searcher = Searcher::new(algorithm, needles).unwrap();
        let found = searcher.find_all(text);
        assert_eq!(searcher.trace(text).occurrences(), found);
        let found: Vec<_> = found.iter().map(|o| (o.offset(), o.needle())).collect();
        assert_eq!(found, expected, "{algorithm:?} {needles:?} {text:?}");
    }
}

fn binary_words(longest: usize) -> impl Iterator<Item = Vec<u8>> {
    let word = |length, bits: u32| (0..length).map(|i| b'a' + (bits >> i & 1) as u8).collect();
    (1..=longest).flat_map(move |length| (0..1 << length).map(move |bits| word(length, bits)))
}

proptest! {
    #![proptest_config(crate::seeded(500))]

    #[test]
    fn all_agree_with_std_on_bytes(
        needles in prop::collection::vec(prop::collection::vec(253u8.., 1..6), 0..5),
        text in prop::collection::vec(252u8.., 0..80),
    ) {
        assert_all_agree_with_std(&needles, &text);
    }

    #[test]
    fn first_and_last_agree_with_str(needle in "[aé日]{1,4}", text in "[aé日]{0,40}") {
        for &algorithm in Algorithm::ALL {
            let found = searcher(algorithm, &needle).find_all(text.as_bytes());
            prop_assert_eq!(found.first().map(|o| o.offset()), text.find(&needle));
            prop_assert_eq!(found.last().map(|o| o.offset()), text.rfind(&needle));
        }
    }
}

#[test]
fn all_agree_with_std_on_every_short_needle() {
    let text: Vec<u8> = binary_words(6).flatten().collect();
    for needle in binary_words(7) {
        assert_all_agree_with_std(&[needle], &text);
    }
}

#[test]
fn knuths_table() {
    let searcher = searcher(Algorithm::Kmp, "abcdabd");
    let [Tables::Kmp { next, .. }] = searcher.tables() else { panic!("not Knuth's table") };
    assert_eq!(next, &[-1, 0, 0, 0, -1, 0, 2]);
}

#[test]
fn boyer_moore_rejects_roosevelt_in_three_comparisons() {
    let trace = searcher(Algorithm::BoyerMoore, "Roosevelt").trace(b"A man a plan a canal Panama");
    assert_eq!((trace.occurrences().len(), trace.comparisons()), (0, 3));
}

#[test]
fn each_good_suffix_shift_is_the_shortest_that_fits() {
    for needle in binary_words(9) {
        let searcher = Searcher::new(Algorithm::BoyerMoore, [&needle]).unwrap();
        let [Tables::BoyerMoore { good_suffix, .. }] = searcher.tables() else { panic!() };
        for (i, &shift) in good_suffix.iter().enumerate() {
            let fits = |s: usize| {
                (i + 1..needle.len()).all(|j| j < s || needle[j - s] == needle[j])
                    && (i < s || needle[i - s] != needle[i])
            };
            assert_eq!(Some(shift), (1..).find(|&s| fits(s)), "{needle:?} at {i}");
        }
    }
}

#[test]
fn the_linear_algorithms_stay_linear_on_periodic_text() {
    let (text, run) = ("a".repeat(2000), "a".repeat(50));
    for needle in [run.clone(), format!("b{run}"), format!("{run}b")] {
        for algorithm in [Algorithm::Kmp, Algorithm::BoyerMoore, Algorithm::AhoCorasick] {
            let comparisons = searcher(algorithm, &needle).trace(text.as_bytes()).comparisons();
            assert!(comparisons <= 2 * text.len(), "{algorithm:?} {needle}: {comparisons}");
        }
    }
    assert_eq!(searcher(Algorithm::Naive, &run).trace(text.as_bytes()).comparisons(), 1951 * 50);
}

#[test]
fn a_hash_collision_is_not_an_occurrence() {
    let searcher = Searcher::new(Algorithm::RabinKarp, [[0; 4]]).unwrap();
    let trace = searcher.trace(&1_000_000_007u32.to_be_bytes());
    assert_eq!((trace.occurrences().len(), trace.comparisons()), (0, 1));
}

#[test]
fn failure_links_lead_to_the_longest_suffix() {
    let searcher = Searcher::new(Algorithm::AhoCorasick, ["he", "she", "his", "hers"]).unwrap();
    let [Tables::AhoCorasick { states, .. }] = searcher.tables() else { panic!() };
    // The root, h, s, he, hi, sh, her, his, she, hers.
    let failures: Vec<_> = states.iter().map(|state| state.failure()).collect();
    assert_eq!(failures, [0, 0, 0, 0, 0, 1, 0, 2, 3, 2]);
    assert_eq!(states[8].output(), Some(3));
}

#[test]
fn an_empty_needle_is_refused() {
    let error = Searcher::new(Algorithm::Kmp, ["a", ""]).unwrap_err();
    assert!(error.to_string().starts_with("needle 2 is empty"));
}

proptest! {
    #![proptest_config(crate::seeded(300))]

    #[test]
    fn a_kmp_state_is_the_longest_prefix_just_read(needle in "[abc]{1,9}") {
        let needle = needle.as_bytes();
        for (state, edges) in starlift_text::search::kmp_automaton(needle).iter().enumerate() {
            for byte in *b"abcd" {
                let read = [&needle[..state], &[byte]].concat();
                let longest = (1..=needle.len()).rfind(|&n| read.ends_with(&needle[..n]));
                prop_assert_eq!(edges.iter().find(|edge| edge.0 == byte).map(|edge| edge.1), longest);
            }
        }
    }
}
