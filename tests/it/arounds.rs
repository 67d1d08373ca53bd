//! Look-around, atomic groups, `\K` and the other dialects, against the naive backtracker. The crate in
//! `tests/perl` checks that against PCRE2.

use fastrand::Rng;
use starlift::PartialMatch::{Complete, Impossible, Incomplete};
use starlift::{Dialect, ErrorKind, Regex, RegexBuilder};
use starlift_tests::texts::Texts;
use starlift_tests::{
    Anchor, Answer, Case, Oracle, Query, Subject, for_each_seed, for_some_seeds, patterns,
    some_variants, verify,
};

use crate::exhaustive::{check, texts};
use crate::streams;

const AROUNDS: &[(&str, &str)] = &[
    ("(?=", ")"),
    ("(?!", ")"),
    ("(?<=", ")"),
    ("(?<!", ")"),
    ("(?>", ")"),
    ("(", ")*"),
    ("(", ")??"),
];

fn in_dialect(dialect: Dialect, pattern: &str) -> Regex {
    RegexBuilder::new(pattern).dialect(dialect).build().unwrap()
}

fn spans(regex: &Regex, text: &str) -> Vec<(usize, usize)> {
    regex.find_iter(text).map(|found| (found.start(), found.end())).collect()
}

#[test]
fn every_small_pattern() {
    check(Case::new, &["a", "(b)", "a*", "(?:a|ab)"], AROUNDS, &texts(&[b"a", b"b"], 3));
}

#[test]
fn every_small_pattern_of_pcre() {
    let case = |pattern: &str| Case { dialect: Dialect::Pcre, ..Case::new(pattern) };
    let repeats = [("(", ")*"), ("(", ")+?"), ("(", ")*+"), ("(", "){0,2}"), ("(?!", ")")];
    check(case, &["a", "", "$", "(?m:^)", r"\K"], &repeats, &texts(&[b"a", b"\n"], 3));
}

#[test]
fn every_small_pattern_of_python() {
    let case = |pattern: &str| Case { dialect: Dialect::Python, ..Case::new(pattern) };
    let repeats = [("(", ")*"), ("(", ")+"), ("(", ")*?"), ("(", ")?+"), ("(", "){1,3}")];
    check(case, &["a", "", "$", "a??"], &repeats, &texts(&[b"a", b"\n"], 3));
}

fn short_texts(case: &Case, rng: &mut Rng) -> Vec<Vec<u8>> {
    let maker = Texts::new(case);
    let mut texts = Vec::from([0, 2, 4, 5, 9, 20, 70, 200].map(|len| maker.of_length(rng, len)));
    texts.push(maker.matching(rng));
    texts
}

fn verify_a_random_pattern(rng: &mut Rng) {
    let case = patterns::around_case(rng);
    verify(&case, &short_texts(&case, rng), &some_variants(rng));
}

#[test]
fn random_patterns() {
    for_each_seed(45, verify_a_random_pattern);
}

#[test]
#[ignore = "takes most of a minute without --release"]
fn more_random_patterns() {
    for_each_seed(150, verify_a_random_pattern);
}

/// Guards the tests above against passing because nothing is compared.
#[test]
fn most_random_patterns_are_built_and_judged() {
    let is_judged = |seed: &u64| {
        let case = patterns::around_case(&mut Rng::with_seed(*seed));
        let answer =
            Oracle::new(&case).and_then(|oracle| oracle.try_answer(b"abaab", Query::FindIter));
        answer.is_some() && Subject::new(&case, Default::default()).is_ok()
    };
    assert!((0..200).filter(is_judged).count() >= 180);
}

#[test]
fn a_stream_finds_the_same_or_says_why_not() {
    for_some_seeds(200, 100, |rng| {
        let case = patterns::around_case(rng);
        let variant = some_variants(rng)[0];
        let (Some(oracle), Ok(subject)) = (Oracle::new(&case), Subject::new(&case, variant)) else {
            return None;
        };
        if let Err(error) = subject.stream(usize::MAX).feed(b"", |_| {}) {
            assert!(error.to_string().starts_with("a stream cannot search for"), "{error}");
            return None;
        }
        for text in short_texts(&case, rng) {
            let Some(expected) = oracle.try_answer(&text, Query::FindIter) else { continue };
            for size in [1, 3, 50] {
                let got =
                    streams::run(subject.stream(usize::MAX), &text, (0..text.len()).step_by(size));
                assert_eq!(got, expected, "{case:?} on \"{}\" by {size}", text.escape_ascii());
            }
        }
        Some(())
    });
}

#[test]
fn a_stream_takes_deeply_nested_questions() {
    for (open, close) in [("(?>a?", ")c?"), ("(?!a?", ")a")] {
        let re = Regex::new(&format!("{}b{}", open.repeat(30), close.repeat(30))).unwrap();
        let (text, mut found) = ("aab".repeat(20) + &"a".repeat(100), 0);
        let mut stream = re.stream(usize::MAX);
        text.as_bytes().chunks(50).for_each(|chunk| stream.feed(chunk, |_| found += 1).unwrap());
        stream.finish(|_| found += 1).unwrap();
        assert_eq!(found, re.find_iter(&text).count(), "{open}");
    }
}

#[test]
fn a_stream_takes_bounded_look_around_only() {
    let refusal = |pattern| {
        Regex::new(pattern).unwrap().stream(99).feed(b"a", |_| {}).err().map(|e| e.to_string())
    };
    assert_eq!([r"(?<=ab{1,5})c(?!\d+)", r"(?>\w+)"].map(refusal), [None, None]);
    assert!(refusal("a(?=.*b)").unwrap().contains("without bound"));
    assert!(refusal(r"a\Kb").unwrap().contains(r"`\K`"));
}

#[test]
fn no_prefix_of_a_match_is_impossible() {
    for_some_seeds(200, 133, |rng| {
        let case = Case { bytes: true, ..patterns::around_case(rng) };
        let (Some(oracle), Ok(Subject::Bytes(re))) =
            (Oracle::new(&case), Subject::new(&case, Default::default()))
        else {
            return None;
        };
        let (text, mut completes) = (Texts::new(&case).matching(rng), false);
        for prefix in (0..=text.len().min(12)).rev().map(|len| &text[..len]) {
            let answer = oracle.try_answer(prefix, Query::Find(Anchor::Whole))?;
            let (got, whole) = (re.partial_match(prefix), answer != Answer::Hits(Vec::new()));
            completes |= whole;
            let right = (got == Complete) == whole && !(completes && got == Impossible);
            assert!(right, "{got:?} for {case:?} on \"{}\"", prefix.escape_ascii());
        }
        Some(())
    });
}

#[test]
fn a_password_as_it_is_typed() {
    let rule = Regex::new(r"(?=.*\d)(?!admin)\w{4,8}").unwrap();
    let verdicts = ["abcd", "abcd1", "ab-", "abcdefgh1"].map(|text| rule.partial_match(text));
    assert_eq!(verdicts, [Incomplete, Complete, Impossible, Impossible]);
}

#[test]
fn the_small_additions_to_the_default_syntax() {
    let cases: [(_, _, &[_]); 7] = [
        (r"a(?#b)+", "aab", &[(0, 2)]),
        (r"\Q.*\E+", "a.**", &[(1, 4)]),
        (r"a\Z", "a\na\n", &[(2, 3)]),
        (r"\h+", "\n \t\u{A0}\r", &[(1, 5)]),
        (r"\R", "\r\n\n\r", &[(0, 2), (2, 3), (3, 4)]),
        (r"\e", "e\x1B", &[(1, 2)]),
        (r"a+\Kb", "aab", &[(2, 3)]),
    ];
    for (pattern, text, expected) in cases {
        assert_eq!(spans(&Regex::new(pattern).unwrap(), text), expected, "{pattern}");
    }
}

#[test]
fn look_alikes_keep_their_meaning_in_the_default_dialect() {
    let cases = [
        ("a++a", "aa", [1, 0, 0]),
        ("a$", "a\n", [0, 1, 1]),
        (r"\<", "<", [0, 1, 1]),
        ("a*", "ab", [2, 3, 3]),
    ];
    for (pattern, text, counts) in cases {
        let count = |dialect| spans(&in_dialect(dialect, pattern), text).len();
        assert_eq!(
            [Dialect::Default, Dialect::Pcre, Dialect::Python].map(count),
            counts,
            "{pattern}"
        );
    }
}

#[test]
fn a_repeat_that_looks_possessive_is_refused_beside_syntax_that_regex_lacks() {
    let others = r"(?=a) (?<!a) (?>a) \K \Z \R \h [\H] \e \Qa\E (?#note)".split(' ');
    for (other, repeat) in others.zip(["a*+", "[ab]++", "(a)?+", r"\p{N}{1,3}+"].iter().cycle()) {
        for pattern in [format!("{other}|{repeat}"), format!("{repeat}{other}")] {
            let (error, inner) = (Regex::new(&pattern).unwrap_err(), &repeat[..repeat.len() - 1]);
            for words in [&format!("`(?>{inner})`"), &format!("`(?:{inner})+`"), "`Dialect::Pcre`"]
            {
                assert!(error.to_string().contains(words), "{error}");
            }
            in_dialect(Dialect::Pcre, &pattern);
        }
    }
    assert!(Regex::new("(?x) a+ + (?=b)").is_err());
    for pattern in [r"(?:a*)+(?=b)", r"\++(?=b)", r"\p{N}+(?=b)", "a*?+(?=b)", r"[*+]\Qa*+"] {
        Regex::new(pattern).unwrap();
    }
    let digits = in_dialect(Dialect::Pcre, r"\p{N}{1,3}+|\s+(?!\S)");
    assert_eq!(spans(&digits, "1000000"), [(0, 3), (3, 6), (6, 7)]);
}

#[test]
fn pcre_has_names_and_errors_of_its_own() {
    for (pattern, text, expected) in [
        (r"\p{Katakana}+", "コーヒー", "コーヒー"),
        (r"\p{sc=Katakana}+", "コーヒー", "コ"),
        ("[[:alpha:]]+", "1Größe", "Größe"),
        ("(?-u)[[:alpha:]]+", "1Größe", "Gr"),
        (r"(*UTF)(*UCP)\p{L&}\p{Xan}+", "中a½", "a½"),
        ("(*atomic:a+)(*pla:b)", "aab", "aa"),
    ] {
        assert_eq!(in_dialect(Dialect::Pcre, pattern).find(text).unwrap().as_str(), expected);
    }
    for (pattern, kind) in [
        ("a**", ErrorKind::Malformed),
        (r"\xZ", ErrorKind::Malformed),
        ("[[=a=]]", ErrorKind::Malformed),
        ("[:alpha:]", ErrorKind::Malformed),
        (r"\p{bc=AL}", ErrorKind::Unsupported),
        ("(*CRLF)a", ErrorKind::Unsupported),
    ] {
        let error = RegexBuilder::new(pattern).dialect(Dialect::Pcre).build().unwrap_err();
        assert_eq!(error.kind(), kind, "{error}");
    }
}

#[test]
fn what_cannot_be_linear_is_refused_by_name() {
    for dialect in [Dialect::Default, Dialect::Pcre, Dialect::Python] {
        let cases = [
            (r"(a)\1", "back-reference"),
            ("(?P<n>a)(?P=n)", "back-reference"),
            ("(a)(?1)", "recursion"),
            ("(a)?(?(1)b)", "conditional"),
        ];
        for (pattern, name) in cases {
            let error = RegexBuilder::new(pattern).dialect(dialect).build().unwrap_err();
            assert!(
                error.kind() == ErrorKind::Unsupported && error.to_string().contains(name),
                "{error}"
            );
        }
    }
}

/// Long rows of matches are found by gapless searches. These have gaps, long matches, backing up and questions.
#[test]
fn matches_in_a_row() {
    let patterns = [
        r"'s|'ll| ?\pL+| ?\pN{1,3}| ?[^\s\pL\pN]+|\s+(?!\S)|\s+",
        r"[a-z]+(?=\s*,)|\w|\s",
        r"(?>\s+)|ab+c|.",
        r"\w+\b|\W",
        r"(?<![a-z])\w+|(?s:.)",
        r"a{12}b|[^\n]",
    ];
    let pieces =
        ["a", "abb", "c", " ", "  ", "'ll", "'l", ",", "\n", "1234", "я", "中", "，", "\u{A0}"];
    for_each_seed(24, |rng| {
        let case = Case {
            bytes: rng.bool(),
            longest: rng.bool(),
            ..Case::new(rng.choice(patterns).unwrap())
        };
        let piece = |_| {
            rng.choice(pieces).unwrap().repeat(if rng.u8(..50) == 0 { rng.usize(..80) } else { 1 })
        };
        let text = String::from_iter((0..300).map(piece));
        verify(&case, &[text], &[&[Default::default()], &some_variants(rng)[..]].concat());
    });
}
