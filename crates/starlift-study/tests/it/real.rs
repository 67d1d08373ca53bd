//! Patterns from real programs: their diagram and reading, their folded search automata, and the
//! notes on what a search would find.

use regex::Regex;
use starlift_snapshot::snapshot;
use starlift_study::{Format, Relation, Stage, Study, internal};

use crate::languages::{patterns, texts};
use crate::{DATE, SEMVER, URL, dump, study};

#[test]
fn a_pattern_reads_in_plain_words() {
    let mixed = r#"(?i)get\s+"[^"\\]*?"(?-i:\p{Greek}|.|[[:xdigit:]]{2,})??(?m:$)"#;
    let readings =
        [DATE, SEMVER, URL, mixed, ""].map(|p| format!("{p}\n{}\n", study(p).in_words().unwrap()));
    snapshot("railroad", "words", readings.concat());
}

#[test]
fn a_railroad_diagram_has_each_part_and_keeps_its_width() {
    let svg = study(DATE).railroad().unwrap();
    assert_eq!(svg.matches("class=\"nonterminal\"").count(), 3);
    assert!(svg.contains("group 1 (year)") && svg.contains("4 times"), "{svg}");
    let width = Regex::new(r#"viewBox="0 0 (\d+)"#).unwrap();
    for pattern in [SEMVER, URL, &r"\d\w".repeat(200)] {
        let svg = study(pattern).railroad().unwrap();
        assert!(width.captures(&svg).unwrap()[1].parse::<u32>().unwrap() <= 1000, "{pattern}");
    }
    let svg = study("(?<n>]]><b>&\x01)[<&]").railroad().unwrap();
    assert!(
        !svg.contains("<b>") && !svg.contains('\x01') && svg.contains("&lt;b&gt;&amp;"),
        "{svg}"
    );
    let error = study(&r"\d".repeat(2000)).railroad().unwrap_err().to_string();
    assert!(error.starts_with("too large to draw: the pattern has 2001 parts"), "{error}");
}

#[test]
fn unicode_plumbing_is_folded() {
    let email = r"\w+@\w+\.\w+";
    snapshot("min", "search-folded", dump(email, Stage::SearchMin, Format::Text));
    assert!(dump(email, Stage::SearchMin, Format::Svg).contains(r">\w</text>"));
    for stage in [Stage::SearchNfa, Stage::SearchMin, Stage::Plan, Stage::Clif, Stage::Asm] {
        let folded = dump(r"\d+x", stage, Format::Text);
        let whole = study(r"\d+x")
            .for_cpu(starlift_study::Cpu::X86_64V3)
            .unfolded()
            .dump(stage, Format::Text)
            .unwrap();
        assert!(folded.contains("\nfolded: ") && !whole.contains("folded"), "{stage:?}");
        assert!(folded.lines().count() * 2 < whole.lines().count(), "{stage:?}\n{folded}");
    }
}

/// The labels of a folded NFA are patterns, so its text can be read as an automaton.
#[test]
fn a_folded_automaton_has_the_same_language() {
    let line = Regex::new(r"(?m)^state (\d+)(.*)$|^  (\S+) -> (\d+)").unwrap();
    for pattern in patterns(r"\d \pL [^a] é 😀 [ࠀ-𐀀] a", 12) {
        let (pattern, mut rows, mut from) =
            (pattern + r"\d", "state\tinput\tnew state\n".to_owned(), "");
        let text = dump(&pattern, Stage::SearchNfa, Format::Text);
        assert!(text.contains("folded"), "{pattern}");
        for found in line.captures_iter(&text) {
            if let Some(state) = found.get(1) {
                from = state.as_str();
                rows +=
                    &format!("{}{from}\n", if found[2].contains("accepting") { "*" } else { "" });
            } else {
                let label = if &found[3] == "." { r"[^\n]" } else { &found[3] };
                rows += &format!("{from}\t{label}\t{}\n", &found[4]);
            }
        }
        let read = Study::of_automaton(&rows).unwrap_or_else(|error| panic!("{error}\n{rows}"));
        assert_eq!(
            read.compare(&study(&pattern)).unwrap().relation(),
            Relation::Equal,
            "{pattern}"
        );
    }
}

#[test]
fn a_note_tells_what_a_search_of_the_text_finds() {
    let note = |pattern, text| internal::search_note(&study(pattern), text);
    let lead = "this is about the whole text; a search finds";
    assert_eq!(note(r"\d+", "abc 123").unwrap(), format!(r#"{lead} "123" at bytes 4..7"#));
    assert_eq!(note("a|ab", "ab").unwrap(), format!(r#"{lead} "a" at bytes 0..1"#));
    assert_eq!((note(r"\d+", "123"), note(r"^\d+", "abc 123")), (None, None));
    assert_eq!(internal::search_note(&Study::of_textbook("a").unwrap(), "ba"), None);
}

fn comparison_note(a: &str, b: &str) -> (Relation, Option<String>) {
    let (a, b) = (study(a), study(b));
    let comparison = a.compare(&b).unwrap();
    (comparison.relation(), internal::comparison_note([&a, &b], &comparison))
}

#[test]
fn a_note_tells_when_searches_compare_otherwise() {
    for (a, b, words) in [
        (
            "<.*>",
            "<.*?>",
            r#"of "<>>" finds "<>>" at bytes 0..3 with the first pattern, and "<>" at"#,
        ),
        ("^a", "a", r#"of "ba" finds nothing with the first pattern"#),
        (r"cat\b", "cat", "finds nothing with the first"),
        ("a|ab", "a", "the same matches with either pattern"),
    ] {
        let note = comparison_note(a, b).1.unwrap_or_default();
        assert!(note.contains(words), "{a} {b}: {note}");
    }
    assert_eq!(comparison_note("(ab)*a", "a(ba)*"), (Relation::Equal, None));
    assert_eq!(comparison_note("a*", "a+"), (Relation::Superset, None));
}

#[test]
fn notes_on_comparisons_agree_with_regex() {
    let (texts, mut noted) = (texts("ab ", 5), 0);
    for pattern in patterns(r"a b [ab] a*? b? \b ^", 40) {
        let others = [
            pattern.replace("*?", "*").replace("??", "?"),
            format!("^(?:{pattern})"),
            format!("{pattern}b??"),
        ];
        for other in others {
            let judges = [&pattern, &other].map(|pattern| Regex::new(pattern).unwrap());
            let spans =
                |judge: &Regex, text| judge.find_iter(text).map(|m| m.range()).collect::<Vec<_>>();
            let differ =
                texts.iter().any(|text| spans(&judges[0], text) != spans(&judges[1], text));
            let (relation, note) = comparison_note(&pattern, &other);
            let is_due = (relation == Relation::Equal) == differ;
            assert_eq!(note.is_some(), is_due, "{pattern} {other} {relation} {note:?}");
            noted += usize::from(is_due);
        }
    }
    assert!(noted > 30, "{noted}");
}
