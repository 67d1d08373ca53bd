//! The loader and the models. The program checks each count, so a run passes only if every field of
//! the definitions had its effect.

use std::fs;

const DEFINITIONS: &str = r#"
bench = [
  { name = "count", model = "count", regex = "a+", haystack = "aa b A a", count = 2, engines = ["pcre2/jit"] },
  { name = "caseless", model = "count", regex = "a+", case-insensitive = true, haystack = "aa b A a", count = 3, engines = ["pcre2/jit"] },
  { name = "ascii", model = "count-spans", regex = '\w+', haystack = "aé", count = 1, engines = ["pcre2/jit"] },
  { name = "unicode", model = "count-spans", regex = '\w+', unicode = true, haystack = "aé", count = 3, engines = ["pcre2/jit"] },
  { name = "groups", model = "count-captures", regex = "(a)(b)|(c)", haystack = "abc", count = 5, engines = ["pcre2/jit"] },
  { name = "grep", model = "grep", regex = "a$|b", haystack = "a\r\nbb\nc\n", count = 2, engines = ["pcre2/jit"] },
  { name = "line-groups", model = "grep-captures", regex = "^(a)|b", haystack = "ab\nab", count = 6, engines = ["pcre2/jit"] },
  { name = "compile", model = "compile", regex = "a", haystack = "aa", count = 2, engines = ["pcre2/jit"] },
  { name = "list", model = "count-captures", regex = ["(a)", "b"], haystack = "abc", count = 3, engines = [] },
  { name = "literals", model = "count", regex = { path = "words", literal = true, per-line = "pattern" }, haystack = "a. ab b", count = 3, engines = [] },
  { name = "alternate", model = "count-spans", regex = { path = "flags", per-line = "alternate", append = "!" }, haystack = "A! B! b! a", count = 4, engines = [] },
  { name = "lines", model = "count-spans", regex = "[a-z]", haystack = { path = "text", line-start = 1, line-end = 3, repeat = 2, prepend = "x" }, count = 11, engines = [] },
  { name = "lossy", model = "count-spans", regex = "(?s).", haystack = { path = "text", utf8-lossy = true, trim = true }, count = 12, engines = [] },
  { name = "by-engine", model = "count", regex = "a", haystack = "a", count = [{ engine = "regex", count = 9 }, { engine = "rust/.*", count = 1 }], engines = [] },
  { name = "no-count", model = "count", regex = "a", haystack = "a", engines = ["pcre2/jit"] },
  { name = "wrong", model = "count", regex = "a", haystack = "a", count = 7, engines = [] },
]"#;

/// Whether the run passed, what it printed, and its chart.
fn run(args: &[&str]) -> (bool, String, String) {
    let folder = tempfile::tempdir().unwrap();
    for (name, contents) in [
        ("definitions/set/tiny.toml", DEFINITIONS.as_bytes()),
        ("regexes/words", b"a.\nb\n"),
        ("regexes/flags", b"(?i)a\nb\n"),
        ("haystacks/text", b"a\nbb\nccc\n\xFF\n"),
    ] {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, contents).unwrap();
    }
    let mut command = crate::bench();
    command.current_dir(&folder).args(args).args(["--warm-up=0", "--time=0", "--svg=chart.svg"]);
    let output = command.output().unwrap();
    let chart = fs::read_to_string(folder.path().join("chart.svg")).unwrap_or_default();
    (output.status.success(), String::from_utf8(output.stdout).unwrap(), chart)
}

#[test]
fn every_model_and_field_gives_its_count() {
    let (passed, table, chart) = run(&["rebar", ".", "--skip", "wrong"]);
    assert!(passed && !table.contains("PCRE2 MISCOUNTED") && !table.contains("REFUSED"), "{table}");
    assert_eq!(table.matches("| set/tiny/").count(), 15);
    assert_eq!(chart.matches(">set/tiny/").count(), 14);
}

#[test]
fn a_wrong_count_fails_the_run() {
    let (passed, table, _) = run(&["rebar", ".", "wrong"]);
    assert!(!passed && table.contains("starlift MISCOUNTED: 1, not 7"), "{table}");
}

#[test]
fn first_searches_are_checked_against_regex() {
    let (passed, table, _) = run(&["first", ".", "--bytes", "2"]);
    assert!(passed && table.contains("geometric mean: all (15)"), "{table}");
}
