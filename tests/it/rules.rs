//! A large set runs as separate rules, and answers as its patterns do one by one.

use std::fs;

use fastrand::Rng;
use starlift::{EngineKind, RegexSetBuilder};
use starlift_tests::for_each_seed;

use crate::corpus;

/// Each `W` becomes a word.
const SHAPES: [&str; 16] = [
    "W",
    "(?i)W",
    r"(?i)\b(W)[-_]?(W|W)\b",
    ".*W.*",
    r"[\w.-]{0,9}?(W)\s*=(\d+)?",
    r"\d+:W",
    "(?:W|W)(?:W)?x{2,}",
    "^W",
    "(W)$",
    "^(?:W|[a-z])W",
    "W[0-2][sk]W",
    "(W){2}|W.+W",
    r"^\d+",
    r"\d\s\d",
    "[a-z]+$",
    "(?:W)*",
];

fn word(rng: &mut Rng) -> String {
    (0..rng.usize(2..6)).map(|_| ['s', 'k', 'q', 'z', 'é', '7'][rng.usize(..6)]).collect()
}

/// Checks every query of the set against the patterns one by one.
fn check(patterns: &[String], texts: &[String]) {
    let set = RegexSetBuilder::new(patterns).size_limit(1 << 30).build().unwrap();
    let peers: Vec<_> =
        patterns.iter().map(|pattern| regex::Regex::new(pattern).unwrap()).collect();
    for text in texts {
        let groups = |rule: usize| {
            let caps = peers[rule].captures(text).unwrap();
            (rule, Vec::from_iter(caps.iter().map(|group| group.map(|m| m.range()))))
        };
        let own = |(rule, caps): (usize, starlift::Captures)| {
            (rule, Vec::from_iter(caps.iter().map(|group| group.map(|m| m.range()))))
        };
        let matching = Vec::from_iter((0..peers.len()).filter(|&rule| peers[rule].is_match(text)));
        assert_eq!(Vec::from_iter(set.matches(text)), matching, "{text:?}");
        assert_eq!(set.is_match(text), !matching.is_empty(), "{text:?}");
        assert_eq!(
            set.first_match(text).map(own),
            matching.first().copied().map(groups),
            "{text:?}"
        );
        let leftmost =
            matching.iter().copied().min_by_key(|&rule| peers[rule].find(text).unwrap().start());
        assert_eq!(set.captures(text).map(own), leftmost.map(groups), "{text:?}");
        assert_eq!(set.find_iter(text).next(), set.find(text), "{text:?}");
    }
}

#[test]
fn random_rules_answer_as_they_do_alone() {
    for_each_seed(4, |rng| {
        let words: Vec<String> = (0..60).map(|_| word(rng)).collect();
        let (count, shapes) = [(1, 16), (9, 16), (120, 12), (120, 16)][rng.usize(..4)];
        let pattern = |_| {
            let parts = SHAPES[rng.usize(..shapes)].split_inclusive('W');
            parts.map(|part| part.replace('W', &words[rng.usize(..words.len())])).collect()
        };
        let patterns: Vec<String> = (0..count).map(pattern).collect();
        let text = |len: usize| {
            let piece = |_| match (rng.u8(..8), &words[rng.usize(..words.len())]) {
                (0, word) => word.to_uppercase(),
                (1, word) => word.replace('s', "\u{17f}").replace('k', "\u{212a}"),
                (2 | 3, _) => [" ", "=4", "12:", "xx", "\n", "1s"][rng.usize(..6)].to_owned(),
                (_, word) => word.clone(),
            };
            (0..len % 12 * (1 + len / 59 * 40)).map(piece).collect()
        };
        check(&patterns, &Vec::from_iter((0..60).map(text)));
    });
}

#[test]
fn a_hot_rule_is_compiled() {
    let set = starlift::RegexSet::new((0..20).map(|n| format!(r"key{n}=(?:[a-z]+,)*\d"))).unwrap();
    let text = format!("key7={}1", "abc,de,".repeat(100));
    let is_hot = |_| set.matches(&text).matched(7) && set.engine().kind() != EngineKind::LazyDfa;
    assert!((0..100_000).any(is_hot));
    assert_eq!(set.engine().kind() == EngineKind::Native, crate::tiers::JIT);
}

#[test]
#[ignore = "needs STARLIFT_CORPUS"]
fn real_rules_answer_as_they_do_alone() {
    #[derive(serde::Deserialize)]
    struct File {
        patterns: Vec<String>,
        #[serde(default)]
        texts: Vec<String>,
    }
    let read = |name: &str| -> File {
        let path = corpus::folder().join("wild").join(name).with_extension("json");
        serde_json::from_slice(&fs::read(path).unwrap()).unwrap()
    };
    let texts = ["uap", "grok", "pygments"].map(|name| read(name).texts.into_iter().take(60));
    let texts: Vec<String> = texts.into_iter().flatten().collect();
    for (name, step) in [("uap", 4), ("grok", 1), ("mined-java", 6)] {
        let patterns = read(name).patterns.into_iter().step_by(step);
        check(
            &Vec::from_iter(patterns.filter(|pattern| regex::Regex::new(pattern).is_ok())),
            &texts,
        );
    }
}

#[test]
fn odd_cases_are_found_however_a_rule_spells_them() {
    let patterns = [
        "(?i)kiosks",
        "xyz[a\u{212A}]xyz",
        "abc\u{212A}(?i:s)abc",
        "(?i)ошибка-sk",
        "ſſſ",
        "(?i:task)ſ",
        "qqq[K\u{212A}]qqq",
        "filler",
    ];
    let (ours, theirs) =
        (starlift::RegexSet::new(patterns).unwrap(), regex::RegexSet::new(patterns).unwrap());
    for text in [
        "\u{212A}ioſ\u{212A}S",
        "xyz\u{212A}xyz",
        "abc\u{212A}ſabc",
        "ОШИБКА-ſ\u{212A}",
        "ſſſ",
        "taſkſ",
        "qqq\u{212A}qqq",
    ] {
        for text in [text.to_owned(), format!("{0}{text}{0}", "é".repeat(100))] {
            assert!(
                theirs.is_match(&text) && ours.matches(&text).iter().eq(theirs.matches(&text)),
                "{text}"
            );
        }
    }
}
