//! Limits on size and depth: errors name them, defaults admit what `regex` admits, and nothing
//! overflows a small stack.

use std::thread;

use starlift::{Error, Regex, RegexBuilder, RegexSetBuilder};
use starlift_tests::{Case, variants, verify};

fn on_a_small_stack(test: impl FnOnce() + Send + 'static) {
    thread::Builder::new().stack_size(2 << 20).spawn(test).unwrap().join().unwrap();
}

fn nested(open: &str, core: &str, close: &str, depth: usize) -> String {
    [open.repeat(depth), core.to_owned(), close.repeat(depth)].concat()
}

/// The largest `n` below `bound` for which `regex` accepts `pattern(n)`, to within 2%.
fn most_that_regex_accepts(bound: usize, pattern: impl Fn(usize) -> String) -> usize {
    let (mut accepted, mut refused) = (0, bound);
    while refused - accepted > 1 + accepted / 50 {
        let middle = accepted.midpoint(refused);
        if regex::Regex::new(&pattern(middle)).is_ok() {
            accepted = middle;
        } else {
            refused = middle;
        }
    }
    accepted
}

#[test]
fn the_size_error_names_its_limit() {
    let error = RegexBuilder::new(r"\w{50}").size_limit(5000).build().unwrap_err();
    assert_eq!(error, Error::CompiledTooBig(5000));
    assert!(error.to_string().contains("5000") && error.to_string().contains("size_limit"));

    let error = RegexSetBuilder::new([r"\w{50}", "a"]).size_limit(5000).build().unwrap_err();
    assert_eq!(error, Error::CompiledTooBig(5000));
}

#[test]
fn huge_repeats_are_refused_by_default() {
    for pattern in ["a{4000000000}", "((a{1000}){1000}){1000}", r"\pL{100000}"] {
        assert_eq!(Regex::new(pattern).unwrap_err(), Error::CompiledTooBig(10 << 20), "{pattern}");
    }
}

#[test]
fn the_nesting_error_names_its_limit() {
    let pattern = nested("(", "a", ")", 18);
    assert!(RegexBuilder::new(&pattern).nest_limit(18).build().is_ok());
    let error = RegexBuilder::new(&pattern).nest_limit(17).build().unwrap_err().to_string();
    assert!(error.contains("17") && error.contains("nest_limit"), "{error}");
}

#[test]
fn atomic_loops_nest_to_the_limit() {
    let re = RegexBuilder::new(&nested("(?>", "a|ab", ")+b?", 31)).build().unwrap();
    assert_eq!(re.find("cab").unwrap().range(), 1..3);
}

const NESTINGS: &[(&str, &str)] =
    &[("(", ")"), ("(?:", ")*"), ("(b|", ")"), ("(?:b", ")?"), ("[b", "]"), ("", "{1}"), ("", "?")];

#[test]
fn the_deepest_patterns_that_regex_accepts_search_on_a_small_stack() {
    on_a_small_stack(|| {
        for (open, close) in NESTINGS {
            let pattern = |depth| nested(open, "a", close, depth);
            let depth = (1..600).rfind(|&n| Case::new(&pattern(n)).parse().is_some()).unwrap();
            for variant in variants() {
                let re = RegexBuilder::new(&pattern(depth)).forced(variant).build().unwrap();
                assert!(re.captures("bba").is_some(), "{open}a{close} under {variant:?}");
            }
        }
    });
}

#[test]
fn no_depth_overflows_a_small_stack() {
    on_a_small_stack(|| {
        for (open, close) in NESTINGS {
            assert!(Regex::new(&nested(open, "a", close, 20_000)).is_err());
            // With the limit lifted, a pattern either works or is refused.
            for depth in [330, 499, 999, 20_000] {
                let pattern = nested(open, "a", close, depth);
                if let Ok(re) = RegexBuilder::new(&pattern).nest_limit(u32::MAX).build() {
                    assert!(re.captures("bba").is_some());
                }
            }
        }
    });
}

#[test]
fn long_patterns_and_texts_fit_a_small_stack() {
    on_a_small_stack(|| {
        let words: Vec<String> = (0..3000).map(|n| format!("w{n}x")).collect();
        for pattern in
            ["a?".repeat(10_000), "(a|)".repeat(500), "a".repeat(30_000), words.join("|")]
        {
            let peer = regex::Regex::new(&pattern).unwrap();
            let found = Regex::new(&pattern).unwrap().captures("aa w2999x");
            assert_eq!(
                found.map(|c| c.get_match().range()),
                peer.find("aa w2999x").map(|m| m.range())
            );
        }
        let text = "ab".repeat(25_000);
        for variant in variants() {
            let re = RegexBuilder::new("^(?:(a)|(b))*$").forced(variant).build().unwrap();
            let caps = re.captures(&text).unwrap();
            assert_eq!(caps.get(1).unwrap().start(), text.len() - 2, "{variant:?}");
        }
    });
}

#[test]
fn a_tiny_dfa_cache_changes_no_answer() {
    let rng = &mut fastrand::Rng::with_seed(0);
    let text: Vec<u8> = (0..1500).map(|_| b"aaabbbc"[rng.usize(..7)]).collect();
    for limit in [0, 1, 3000] {
        let case = Case { dfa_size_limit: Some(limit), ..Case::new("([ab]*)a[ab]{5}c") };
        verify(&case, &[&text], &variants());
    }
}

#[test]
#[ignore = "takes minutes without --release"]
fn the_largest_patterns_that_regex_accepts_are_accepted() {
    type Shape = fn(usize) -> String;
    let shapes: [(usize, Shape); 9] = [
        (1000, |n| format!(r"\w{{{n}}}")),
        (1000, |n| format!(r"\pL{{0,{n}}}")),
        (50_000, |n| format!(".{{{n}}}")),
        (1_000_000, |n| format!("a{{{n}}}")),
        (1_000_000, |n| format!("[acegik]{{0,{n}}}")),
        (500_000, |n| format!("(a|b){{{n}}}")),
        (500_000, |n| format!("(?i)k{{{n}}}")),
        (500_000, |n| r"(a)\b".repeat(n)),
        (200_000, |n| (0..n).map(|i| format!("{:x}z", i * 7919)).collect::<Vec<_>>().join("|")),
    ];
    let mut refused = Vec::new();
    for (bound, pattern) in shapes {
        let n = most_that_regex_accepts(bound, pattern);
        assert!(n > 100);
        match Regex::new(&pattern(n)) {
            Ok(re) => assert_eq!(re.is_match("-"), re.is_match("")),
            Err(error) => refused.push(format!("{} with n = {n}: {error}", pattern(2))),
        }
    }
    assert!(refused.is_empty(), "{refused:#?}");
}
