//! What each flag selects and prints.

use serde_json::{Value, json};

use super::grep;
use crate::program::{Run, Sandbox};

const TEXT: &str = "one cat\nTwo Cats\n\ncat\nconcat a.c cat\n-dog";

#[test]
fn each_flag_has_its_effect() {
    let cases: &[(&[&str], &str)] = &[
        (&["cat"], "one cat\ncat\nconcat a.c cat\n"),
        (&["dog"], "-dog\n"),
        (&["-n", "^$"], "3:\n"),
        (&["-i", "-i", "CATS"], "Two Cats\n"),
        (&["-vn", "cat"], "2:Two Cats\n3:\n6:-dog\n"),
        (&["-c", "cat"], "3\n"),
        (&["-c", ""], "6\n"),
        (&["-cv", "cat|dog"], "2\n"),
        (&["-on", r"\w*cat"], "1:cat\n4:cat\n5:concat\n5:cat\n"),
        (&["-o", "g*"], "g\n"),
        (&["-ov", "cat"], ""),
        (&["-o", "-C1", "Two"], "Two\n"),
        (&["-own", "cat"], "1:cat\n4:cat\n5:cat\n"),
        (&["-ow", "con|concat"], "concat\n"),
        (&["-w", "-e", "-dog"], "-dog\n"),
        (&["-xn", "one|cat"], "4:cat\n"),
        (&["-xw", "cat"], "cat\n"),
        (&["-oF", "a.c"], "a.c\n"),
        (&["-F", "Two\ndog\n"], "Two Cats\n-dog\n"),
        (&["-e", "(?i)two", "-e", "ONE", "-e", "(?x) d o g # pet"], "Two Cats\n-dog\n"),
        (&["-o", "-e", "(?<x>one)", "-e", "(?<x>dog)"], "one\ndog\n"),
        (&["-l", "cat"], "(standard input)\n"),
        (&["-lc", "cat"], "(standard input)\n"),
        (&["-qc", "cat"], ""),
        (&["--", "-dog", "-"], "-dog\n"),
        (&["-n", "-A1", "one|con"], "1:one cat\n2-Two Cats\n--\n5:concat a.c cat\n6--dog\n"),
        (&["-n", "-B1", "^cat"], "3-\n4:cat\n"),
        (&["-n", "-C1", "Two"], "1-one cat\n2:Two Cats\n3-\n"),
        (&["-n", "-A0", "-C1", "Two"], "1-one cat\n2:Two Cats\n"),
        (&["-c", "-C1", "Two"], "1\n"),
    ];
    for (args, expected) in cases {
        assert_eq!(grep(TEXT, args).success(), *expected, "{args:?}");
    }
}

#[test]
fn no_selected_line_is_status_1() {
    assert_eq!(grep(TEXT, &["bird"]).negative(), "");
    assert_eq!(grep(TEXT, &["-c", "bird"]).negative(), "0\n");
    assert_eq!(grep(TEXT, &["-l", "bird"]).negative(), "");
    assert_eq!(grep(TEXT, &["-qv", ""]).negative(), "");
    assert_eq!(grep("", &["-c", ""]).negative(), "0\n");
    assert_eq!(grep("a\n", &["^$"]).negative(), "");
}

#[test]
fn bad_patterns_and_flags_are_explained() {
    let message = grep(TEXT, &["-w", "a(b"]).fails_with("a(b");
    assert!(message.contains('^') && message.matches("error").count() == 1, "{message}");
    grep(TEXT, &["-e", "(a", "-e", "b)"]).fails_with("(a");
    grep(TEXT, &[r"cat\n"]).fails_with("each line is searched alone");
    grep(TEXT, &["a{1000}{1000}{1000}"]).fails_with("more than the limit");
    grep(TEXT, &[]).fails_with("PATTERN");
    grep(TEXT, &["--json", "-c", "cat"]).fails_with("cannot be used with");
    grep(TEXT, &["--encoding", "klingon", "cat"]).fails_with("unknown encoding");
}

#[test]
fn the_deepest_pattern_is_accepted() {
    let pattern = format!("a{}", "{1,}".repeat(249));
    assert_eq!(grep("a\nb\n", &["-x", &pattern]).success(), "a\n");
}

#[test]
fn colour_follows_the_flag_and_then_the_environment() {
    let sandbox = Sandbox::new();
    let run = |when: &str, variables: &[&str]| {
        let mut command = sandbox.command(&["grep", "--color", when, "b"]);
        Run::of(command.envs(variables.iter().map(|name| (name, "1"))), b"abc\n").success()
    };
    let coloured = "a\x1b[0m\x1b[1m\x1b[31mb\x1b[0mc\n";
    assert_eq!(run("always", &["NO_COLOR"]), coloured);
    assert_eq!(run("auto", &["CLICOLOR_FORCE"]), coloured);
    assert_eq!(run("auto", &["CLICOLOR_FORCE", "NO_COLOR"]), "abc\n");
    assert_eq!(run("auto", &[]), "abc\n");
    assert_eq!(run("never", &["CLICOLOR_FORCE"]), "abc\n");
}

#[test]
fn json_has_each_line_with_its_matches() {
    let output = grep("no\r\n\"é\" é\r\n", &["--json", "-B1", "é"]).success();
    let messages: Vec<Value> = output.lines().map(|line| line.parse().unwrap()).collect();
    let kinds: Vec<&Value> = messages.iter().map(|message| &message["type"]).collect();
    assert_eq!(kinds, ["begin", "context", "match", "end"]);
    let expected = json!({
        "path": {"text": "(standard input)"},
        "lines": {"text": "\"é\" é\r\n"},
        "line_number": 2,
        "absolute_offset": 4,
        "submatches": [
            {"match": {"text": "é"}, "start": 1, "end": 3},
            {"match": {"text": "é"}, "start": 5, "end": 7},
        ],
    });
    assert_eq!(messages[2]["data"], expected);
    let stats = &messages[3]["data"]["stats"];
    assert_eq!((&stats["matches"], &stats["bytes_searched"]), (&2.into(), &13.into()));

    let output = grep(b"\xEF\xBB\xBFa\xFF\n", &["--json", "a"]).success();
    let line = r#""lines":{"bytes":"Yf8K"},"line_number":1,"absolute_offset":3,"#;
    assert!(output.contains(line), "{output}");
}
