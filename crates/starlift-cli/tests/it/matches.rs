//! `starlift match`.

use serde_json::{Value, json};

use crate::program::{Sandbox, starlift, utf16};

const DATE: &str = r"(?<year>\d{4})-(\d\d)(Z)?";

fn report(args: &[&str]) -> Value {
    starlift(&[&["match", "--json"], args].concat()).stdout.parse().unwrap()
}

#[test]
fn each_match_is_shown_with_its_groups() {
    let expected = r#"match 1   3..10   "2024-05"
  1 year  3..7    "2024"
  2       8..10   "05"
  3       took no part
match 2   11..19  "2025-01Z"
  1 year  11..15  "2025"
  2       16..18  "01"
  3       18..19  "Z"
"#;
    assert_eq!(starlift(&["match", DATE, "é 2024-05 2025-01Z"]).success(), expected);
    let shown = starlift(&["match", "(?s).+", "\"\\\n\x1b"]).success();
    assert_eq!(shown, "match 1  0..4  \"\\\"\\\\\\n\\x1B\"\n");
    assert_eq!(starlift(&["match", "-i", "-A", "-a"]).success(), "match 1  0..2  \"-a\"\n");
}

#[test]
fn a_group_has_one_colour_in_the_match_and_in_its_row() {
    let output = starlift(&["match", "--color=always", "a(b)", "ab"]).success();
    assert_eq!(output.matches("\x1b[1m\x1b[32mb\x1b[0m").count(), 2, "{output:?}");
    assert!(output.contains("\x1b[1m\x1b[31ma\x1b[0m"), "{output:?}");
}

#[test]
fn standard_input_is_one_text_without_its_last_line_end() {
    for text in ["a\nb".into(), "a\nb\n".into(), "\u{FEFF}a\r\nb\r\n".into(), utf16("a\rb\r")] {
        let output = Sandbox::new().pipe(text, &["match", r"^a\nb$"]).success();
        assert_eq!(output, "match 1  0..3  \"a\\nb\"\n");
    }
    Sandbox::new().pipe(b"\xE9", &["match", "a"]).fails_with("--encoding");
    starlift(&["match", "a(", "a"]).fails_with("a(");
}

#[test]
fn json_has_every_group_and_the_replaced_text() {
    let groups = json!([
        {"index": 1, "name": "year", "start": 0, "end": 4, "text": "2024"},
        {"index": 2, "name": null, "start": 5, "end": 7, "text": "05"},
        {"index": 3, "name": null, "start": null, "end": null, "text": null},
    ]);
    let found = json!({"start": 0, "end": 7, "text": "2024-05", "groups": groups});
    let expected = json!({"matches": [found], "replaced": "05/2024\""});
    assert_eq!(report(&["--replace", "$2/$year", DATE, "2024-05\""]), expected);
}

#[test]
fn replace_prints_the_text_alone() {
    assert_eq!(starlift(&["match", "--replace", "<$0>", "a*", "baa"]).success(), "<>b<aa>\n");
    let run = starlift(&["match", "--replace", "y", "x", "text"]);
    assert_eq!((run.status, &*run.stdout), (0, "teyt\n"));
    let run = starlift(&["match", "--replace", "y", "z", "text"]);
    assert_eq!((run.status, &*run.stdout), (1, "text\n"));
    assert!(run.stderr.contains("no match"), "{run:?}");
    assert!(starlift(&["match", "--replace", "$1x", "(a)", "a"]).stderr.contains("no group 1x"));
}

#[test]
fn the_best_attempt_is_the_one_furthest_through_the_pattern() {
    for (pattern, text, matched, expected) in [
        (DATE, "12 2024-5x", "2024-5", r"\d"),
        (r"\w+@\w+\.com", "a_very_long_word bob@x.org", "bob@x.", "c"),
        (r"\d+px", "1 2345em", "2345", r"p \d"),
        (".*foo", "a fob, b", "a fo", "o"),
        ("cat|doghouse", "cab dogho", "dogho", "u"),
        ("(abcd|x)y", "abcdz", "abcd", "y"),
        (r"^(\w+,)*$", "a,b,c", "a,b,c", r", \w"),
        (r"\bcat\b", "cats", "cat", r"\b"),
        ("(?x) é [[:upper:]&&[^A]] # comment", "éA", "é", "[[:upper:]&&[^A]]"),
        ("(?i:a){2}(?<n>b){0}[a&&b]", "aA", "aA", "[a&&b]"),
        ("a", "", "", "a"),
    ] {
        let report = report(&[pattern, text]);
        let attempt = &report["best_attempt"];
        let items = attempt["expected"].as_array().expect(pattern).iter();
        let items = Vec::from_iter(items.map(|item| item["text"].as_str().unwrap())).join(" ");
        assert_eq!((attempt["text"].as_str(), &*items), (Some(matched), expected), "{pattern}");
        assert_eq!(report["matches"], json!([]));
    }
}

/// The library's own answer on unfinished texts is the oracle.
#[test]
fn the_best_attempt_could_have_gone_on_to_a_match() {
    let mut random = fastrand::Rng::with_seed(5);
    let items = ["a", "b", "é", "[ab]", "(a|bé)", "(?:ab)", "."];
    for _ in 0..100 {
        let item = |_| [items[random.usize(..7)], ["", "", "?", "{2}"][random.usize(..4)]].concat();
        let pattern = format!("^{}!", String::from_iter((0..3).map(item)));
        let text = String::from_iter((0..5).map(|_| ['a', 'b', 'é'][random.usize(..3)]));
        let end = report(&[&pattern, &text])["best_attempt"]["end"].as_u64().unwrap() as usize;
        let regex = starlift::Regex::new(&pattern).unwrap();
        assert_eq!(regex.partial_match(&text[..end]), starlift::PartialMatch::Incomplete);
    }
}

#[test]
fn a_miss_is_drawn_and_a_flag_that_would_help_is_named() {
    let output = starlift(&["match", r"\d+px", "12em"]).negative();
    assert!(output.contains(r#"matched "12" at 0..2, then found "e""#), "{output}");
    assert!(output.contains(r#"expected "p" or \d"#) && output.contains("  ^"), "{output}");
    for (pattern, text, hint) in [
        ("^b", "a\nb", "(?m)"),
        ("a.b", "a\nb", "(?s)"),
        ("A", "a", "-i"),
        (r"a\|b", "a", "a|b"),
        ("é", "e\u{301}", "NFC"),
    ] {
        let output = starlift(&["match", pattern, text]).negative();
        assert!(output.split("help:").nth(1).is_some_and(|help| help.contains(hint)), "{output}");
    }
}
