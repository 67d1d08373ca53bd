//! Partial matches, against the definition: some extension of the text is a whole match.

use starlift::PartialMatch::{Complete, Impossible, Incomplete};
use starlift::{Regex, bytes};
use starlift_tests::texts::Texts;
use starlift_tests::{Anchor, Answer, Case, Oracle, Query, Subject, for_some_seeds, patterns};

use crate::exhaustive;

fn is_whole(oracle: &Oracle, text: &[u8]) -> bool {
    oracle.answer(text, Query::Find(Anchor::Whole)) != Answer::Hits(Vec::new())
}

#[test]
fn input_as_it_is_typed() {
    let cases = [
        (r"\d{4}-\d\d", "", Incomplete),
        (r"\d{4}-\d\d", "2024-", Incomplete),
        (r"\d{4}-\d\d", "2024-01", Complete),
        (r"\d{4}-\d\d", "2024-011", Impossible),
        (r"^\d+$", "12a", Impossible),
        ("a|abc", "ab", Incomplete),
        ("a.*?b", "abc", Incomplete),
        ("a$b", "", Impossible),
        (r"a\bb", "a", Impossible),
        (r"é\B.", "é", Incomplete),
        (r".\b ", "—", Impossible),
        ("a[^\\s\\S]", "a", Impossible),
    ];
    for (pattern, text, expected) in cases {
        assert_eq!(Regex::new(pattern).unwrap().partial_match(text), expected, "{pattern} {text}");
    }
}

#[test]
fn bytes_may_end_inside_a_character() {
    let re = bytes::Regex::new(r"a\b[—é]").unwrap();
    assert_eq!(re.partial_match(b"a\xE2\x80"), Incomplete);
    assert_eq!(re.partial_match(b"a\xE2\x81"), Impossible);
}

#[test]
fn every_small_pattern_agrees_with_the_definition() {
    let atoms = ["a", "[ \n]", "^", "$", "(?m:^)", "(?m:$)", r"\b", r"\B"];
    // No pattern here needs more than two further letters to be completed.
    let texts = exhaustive::texts(&[b"a", b" ", b"\n"], 2);
    for pattern in exhaustive::patterns(&atoms, &[("(?:", ")+")], 3).iter().flatten() {
        for pattern in [format!("{pattern}a"), format!("a{pattern}")] {
            let oracle = Oracle::new(&Case::bytes(&pattern)).unwrap();
            let re = bytes::Regex::new(&pattern).unwrap();
            for text in texts.iter().filter(|text| !text.is_empty()) {
                let completed = |more: &Vec<u8>| is_whole(&oracle, &[&text[..], more].concat());
                let expected = match texts.iter().position(completed) {
                    Some(0) => Complete,
                    Some(_) => Incomplete,
                    None => Impossible,
                };
                assert_eq!(re.partial_match(text), expected, "{pattern:?} on {text:?}");
            }
        }
    }
}

#[test]
fn no_prefix_of_a_match_is_impossible() {
    for_some_seeds(100, 66, |rng| {
        let case = Case { bytes: true, ..patterns::any_case(rng) };
        let Ok(Subject::Bytes(re)) = Subject::new(&case, Default::default()) else { return None };
        let oracle = Oracle::new(&case).unwrap();
        let text = Texts::new(&case).matching(rng);
        let mut completes = false;
        for len in (0..=text.len()).rev().filter(|len| *len < 20 || text.len() - len < 5) {
            let (prefix, whole) = (&text[..len], is_whole(&oracle, &text[..len]));
            let got = re.partial_match(prefix);
            completes |= whole;
            let right = (got == Complete) == whole && !(completes && got == Impossible);
            assert!(right, "{got:?} for {case:?} on \"{}\"", prefix.escape_ascii());
        }
        Some(())
    });
}
