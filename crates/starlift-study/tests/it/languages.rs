//! The textbook automata have the language of their pattern, with `regex` as the judge.

use regex::Regex;
use starlift_study::{Format, Relation, Stage, Study};

use crate::{dump, json, study};

pub const CHARACTERS: &str =
    r#"a a b é \x20 \n \r . [^a] \w \W [ab] (?i:A) \pL [a&&b] , # " ε ; \| \[ [,\]] \{"#;
pub const ASSERTIONS: &str =
    r"^ $ (?m:^) (?m:$) (?mR:^) (?mR:$) \b \B \< \> (?-u:\b) \b{start-half} \b{end-half}";

/// Seeded random patterns over `atoms`.
pub fn patterns(atoms: &str, count: usize) -> Vec<String> {
    fn grow(below: &mut impl FnMut(usize) -> usize, atoms: &[&str], depth: usize) -> String {
        if depth == 0 {
            return atoms[below(atoms.len())].into();
        }
        let (a, b) = (grow(below, atoms, depth - 1), grow(below, atoms, depth - 1));
        match below(6) {
            0 | 1 => a + &b,
            2 => format!("(?:{a}|{b})"),
            3 => format!("({a})*{b}"),
            4 => format!("{a}({b})??"),
            _ => format!("(?:{a}){{1,2}}"),
        }
    }
    let atoms: Vec<_> = atoms.split_whitespace().collect();
    let mut seed = 7u64;
    let mut below = |bound| {
        seed = seed.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (seed >> 33) as usize % bound
    };
    (0..count).map(|n| grow(&mut below, &atoms, 1 + n % 3)).collect()
}

/// All texts of up to `len` of these characters, shortest first.
pub fn texts(characters: &str, len: usize) -> Vec<String> {
    let mut all = vec![String::new()];
    let mut done = 0;
    while all[done].chars().count() < len {
        let prefix = all[done].clone();
        all.extend(characters.chars().map(|c| format!("{prefix}{c}")));
        done += 1;
    }
    all
}

fn whole(pattern: &str) -> Regex {
    Regex::new(&format!(r"\A(?:{pattern})\z")).unwrap()
}

#[test]
fn minimal_sizes_are_those_of_the_textbooks() {
    let sizes = [("(a|b)*abb", 4), ("AB*A", 3), ("(AB)*|(BA)*", 5), ("é+", 2), (r"\w{3}", 4)];
    for (pattern, size) in sizes.into_iter().chain([("", 1), ("a[a&&b]", 1), (r"^\ba\b$", 2)]) {
        assert_eq!(
            json(pattern, Stage::Min)["states"].as_array().unwrap().len(),
            size,
            "{pattern}"
        );
    }
}

#[test]
fn no_two_dfa_states_have_the_same_set() {
    for pattern in patterns("a b [ab]", 40) {
        let dfa = json(&pattern, Stage::Dfa);
        let states = dfa["states"].as_array().unwrap();
        let sets: std::collections::HashSet<_> = states.iter().map(|s| &s["members"]).collect();
        assert_eq!(sets.len(), states.len(), "{pattern}");
    }
}

#[test]
fn assertions_and_classes_keep_their_meaning() {
    let texts = texts("aé \n\r", 3);
    for pattern in
        patterns(&format!(r"a é \x20 \n \r [^a] (?s:.) (?s:.) (?s:.)* {ASSERTIONS}"), 150)
    {
        // The language of exactly the texts that `regex` accepts, and then of those that it rejects.
        let (judge, ours) = (whole(&pattern), study(&pattern));
        let (yes, no): (Vec<_>, Vec<_>) = texts.iter().partition(|text| judge.is_match(text));
        let list = |texts: &[&String]| {
            study(&texts.iter().fold("[a&&b]".to_owned(), |all, text| all + "|" + text))
        };
        assert_eq!(ours.compare(&list(&yes)).unwrap().only_second(), None, "{pattern:?}");
        assert_eq!(ours.compare(&list(&no)).unwrap().both(), None, "{pattern:?}");
        for (text, expected) in [(yes.last(), true), (no.last(), false)] {
            let Some(text) = text else { continue };
            assert_eq!(ours.trace(text).unwrap().accepted(), expected, "{pattern:?} {text:?}");
        }
    }
}

#[test]
fn compiled_automata_agree_with_regex() {
    for pattern in patterns("a b é [^a]", 8) {
        let (judge, ours) = (whole(&pattern), study(&pattern));
        for text in texts("abé", 2) {
            assert_eq!(ours.accepts(&text).unwrap(), judge.is_match(&text), "{pattern} {text}");
        }
    }
}

#[test]
fn comparisons_give_shortest_strings() {
    let texts = texts("abc", 5);
    for pair in patterns("a b [ab] [^a]", 80).windows(2) {
        let judges = [whole(&pair[0]), whole(&pair[1])];
        let kind = |text: &str| judges.each_ref().map(|judge| judge.is_match(text));
        let result = study(&pair[0]).compare(&study(&pair[1])).unwrap();
        let found = [result.only_first(), result.only_second(), result.both()];
        for (found, wanted) in found.into_iter().zip([[true, false], [false, true], [true, true]]) {
            let found = found.map(|bytes| str::from_utf8(bytes).unwrap());
            assert!(found.is_none_or(|text| kind(text) == wanted), "{pair:?}");
            if let Some(shortest) = texts.iter().find(|text| kind(text) == wanted) {
                assert_eq!(found.map(str::len), Some(shortest.len()), "{pair:?}");
            }
        }
    }
}

#[test]
fn each_relation() {
    for (a, b, relation) in [
        ("(ab)*a", "a(ba)*", Relation::Equal),
        (r"\d", r"\w", Relation::Subset),
        ("[a&&b]", "a", Relation::Subset),
        ("a*", "a+", Relation::Superset),
        ("a|b", "b|c", Relation::Overlap),
        ("a+", "b+", Relation::Disjoint),
        ("é", r"(?-u:\xC3\xA9)", Relation::Equal),
    ] {
        assert_eq!(study(a).compare(&study(b)).unwrap().relation(), relation, "{a} {b}");
    }
}

#[test]
fn dumps_read_back() {
    let odd = [r"(?-u:\xFF[^a,])+", r"\p{Greek}+ \P{Greek}", "", "[a&&b]", r"-|>-|\*\*|λ=", "δ"];
    for pattern in patterns(CHARACTERS, 45).iter().map(String::as_str).chain(odd) {
        for stage in [Stage::Nfa, Stage::Dfa, Stage::Min] {
            for format in [Format::Table, Format::Json] {
                let text = dump(pattern, stage, format);
                let read = Study::of_automaton(&text).unwrap_or_else(|e| panic!("{e}\n{text}"));
                let result = read.compare(&study(pattern)).unwrap();
                assert_eq!(result.relation(), Relation::Equal, "{pattern:?}\n{text}{result}");
            }
        }
    }
}

#[test]
fn search_automata_read_back() {
    for stage in [Stage::SearchNfa, Stage::SearchDfa, Stage::SearchMin] {
        for format in [Format::Table, Format::Json] {
            let read = Study::of_automaton(&dump("(é+)[^a]", stage, format)).unwrap();
            assert!(read.trace("ééb").unwrap().accepted() && !read.trace("éa").unwrap().accepted());
        }
    }
}

#[test]
fn a_trace_goes_on_without_the_dfa() {
    let trace = study("[ab]*a[ab]{20}").trace("ab").unwrap().to_string();
    assert!(trace.contains("no DFA is shown: the DFA has more than 100000 states"), "{trace}");
    assert!(trace.ends_with("rejected at the end of the text: expected [ab]\n"), "{trace}");
}

#[test]
fn limits_are_named() {
    let many: String = ('\u{4E00}'..).take(300).collect();
    for (pattern, cause) in [(&*many, "256 kinds"), ("((a{100}){100}){100}", "size limit")] {
        let error = study(pattern).dump(Stage::Nfa, Format::Text).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}
