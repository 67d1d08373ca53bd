//! Alternations of so many plain strings that the parser keeps them as one node.

use fastrand::Rng;
use starlift::internal::{Forced, ForcedFilter};
use starlift::{EngineKind, Regex, RegexBuilder};
use starlift_tests::{Case, some_variants, verify};

/// Few letters, so that strings begin and repeat each other. Some have a case of another length.
const LETTERS: [&str; 12] = ["a", "a", "b", "B", "k", "\u{212A}", "s", "ſ", "я", "Я", ".", " "];

fn string(rng: &mut Rng, len: std::ops::Range<usize>) -> String {
    (0..rng.usize(len)).map(|_| LETTERS[rng.usize(..LETTERS.len())]).collect()
}

fn alternation(strings: &[String]) -> String {
    Vec::from_iter(strings.iter().map(|string| regex::escape(string))).join("|")
}

fn text(rng: &mut Rng, strings: &[String], pieces: usize) -> String {
    let piece = |_| match rng.u8(..6) {
        0 => strings[rng.usize(..strings.len())].clone(),
        1 => strings[rng.usize(..strings.len())].to_uppercase(),
        2 => "\n".to_owned(),
        _ => string(rng, 0..6),
    };
    (0..pieces).map(piece).collect()
}

#[test]
fn a_list_matches_as_its_branches_do_wherever_it_stands() {
    let rng = &mut Rng::with_seed(0);
    let places = [
        "@",
        "(?i)@",
        "(?i-u)@",
        r"\b(?:@)\b",
        "(?m)^(@)$",
        "(?i:@)b",
        "a+|@|b*",
        "@b?",
        "(@)+?k",
        r"(?:a*|@)*\.",
        "[ab]+(?:@)$",
    ];
    for place in places {
        for (shortest, longest) in [(1, false), (3, false), (2, true)] {
            let strings = Vec::from_iter((0..70).map(|_| string(rng, shortest..12)));
            let pattern = place.replace('@', &alternation(&strings));
            // Room for a few dozen states, so that the table is soon frozen.
            let case = Case { longest, dfa_size_limit: Some(8 << 10), ..Case::new(&pattern) };
            let texts = [1, 3, 120].map(|pieces| text(rng, &strings, pieces));
            verify(&case, &texts, &some_variants(rng)[..2]);
        }
    }
}

#[test]
fn a_frozen_table_names_the_right_pattern_of_a_set() {
    let rng = &mut Rng::with_seed(1);
    let strings = Vec::from_iter((0..300).map(|_| string(rng, 2..7)));
    let patterns = Vec::from_iter(strings.iter().map(|string| regex::escape(string)));
    for longest in [false, true] {
        let case = Case { longest, dfa_size_limit: Some(8 << 10), ..Case::set(&patterns) };
        verify(&case, &[200, 2].map(|pieces| text(rng, &strings, pieces)), &[Default::default()]);
    }
}

/// Wide classes fill the packed copy of the NFA, which is then begun anew.
#[test]
fn a_list_beside_wide_classes_outgrows_its_packed_states() {
    let rng = &mut Rng::with_seed(4);
    let strings = Vec::from_iter((0..70).map(|_| string(rng, 3..12)));
    let pattern = format!("(?s-u)(?:{})(?:.{{800}}k|b)", alternation(&strings));
    let case = Case { dfa_size_limit: Some(8 << 10), ..Case::bytes(&pattern) };
    verify(&case, &[text(rng, &strings, 600)], &[Default::default()]);
}

#[test]
fn strings_that_fork_or_end_at_every_letter_keep_their_priority() {
    let mut strings = Vec::from_iter((1..100).flat_map(|n| ["a".repeat(n), "a".repeat(n) + "b"]));
    Rng::with_seed(2).shuffle(&mut strings);
    let pattern = format!("(?:{})[bc]", alternation(&strings));
    let text = String::from_iter((0..110).map(|n| "a".repeat(n) + ["bc ", "c ", "b "][n % 3]));
    let (ours, peer) = (Regex::new(&pattern).unwrap(), regex::Regex::new(&pattern).unwrap());
    assert!(ours.find_iter(&text).map(|m| m.range()).eq(peer.find_iter(&text).map(|m| m.range())));
}

#[test]
fn the_hash_of_a_very_long_list_misses_no_spelling() {
    let rng = &mut Rng::with_seed(3);
    let letters = |rng: &mut Rng, len| String::from_iter((0..len).map(|_| rng.lowercase()));
    let word = |rng: &mut Rng| letters(rng, 3) + &string(rng, 1..3) + &letters(rng, 2);
    let strings = Vec::from_iter((0..4200).map(|_| word(rng)));
    let text = text(rng, &strings, 1000);
    let text = text.replace('k', "\u{212A}").replace('S', "ſ") + &text;
    for place in ["@", "(?i)@", "(?i-u)(@)"] {
        let pattern = place.replace('@', &alternation(&strings));
        // Only a compiled tier names its filter.
        let forced = Forced {
            tier: Some(EngineKind::Table),
            filter: Some(ForcedFilter::Window),
            ..Forced::default()
        };
        let ours = RegexBuilder::new(&pattern).forced(forced).build().unwrap();
        let peer = regex::RegexBuilder::new(&pattern).dfa_size_limit(1 << 26).build().unwrap();
        let expected = Vec::from_iter(peer.find_iter(&text).map(|m| m.range()));
        assert_eq!(Vec::from_iter(ours.find_iter(&text).map(|m| m.range())), expected, "{place}");
        assert!(ours.engine().reason().contains("with a hash"), "{place}: {:?}", ours.engine());
    }
}

#[test]
fn a_list_nests_as_deep_as_its_branches() {
    let list = alternation(&Vec::from_iter((0..80).map(|n| n.to_string())));
    for place in ["@", "(?i)@", "(@)", "(?:@|a+)b", "a|@"] {
        let pattern = place.replace('@', &list);
        for limit in 0..6 {
            let ours = RegexBuilder::new(&pattern).nest_limit(limit).build();
            let peer = regex::RegexBuilder::new(&pattern).nest_limit(limit).build();
            assert_eq!(ours.is_ok(), peer.is_ok(), "{place} under {limit}");
        }
    }
}
