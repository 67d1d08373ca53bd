//! The flags that people bring from GNU grep and ripgrep. `peers` compares them with those programs.

use serde_json::Value;

use super::grep;
use crate::program::{Sandbox, starlift};

const TEXT: &str = "one cat\nTwo Cats\n\ncat\nconcat a.c cat\n-5";

#[track_caller]
fn check(text: &str, cases: &[(&[&str], &str)]) {
    for (args, expected) in cases {
        assert_eq!(grep(text, args).success(), *expected, "{args:?}");
    }
}

#[test]
fn gnu_flags_have_their_effect() {
    check(
        TEXT,
        &[
            (&["-oE", "con|concat"], "concat\n"),
            (&["-o", "con|concat"], "con\n"),
            (&["-H", "one"], "(standard input):one cat\n"),
            (&["-hH", "--label=in", "-Z", "one"], "in\0one cat\n"),
            (&["-Hh", "one"], "one cat\n"),
            (&["-HcZ", "--label", "in", "cat"], "in\x003\n"),
            (&["-m2", "cat"], "one cat\ncat\n"),
            (&["-cm2", "cat"], "2\n"),
            (&["-cm", "-1", "cat"], "3\n"),
            (&["-vm1", "cat"], "Two Cats\n"),
            (&["-nm1", "-A1", "^c"], "4:cat\n5-concat a.c cat\n"),
            (&["-b", "^c"], "18:cat\n22:concat a.c cat\n"),
            (&["-bo", "cat"], "4:cat\n18:cat\n25:cat\n33:cat\n"),
            (&["-C0", "cat"], "one cat\n--\ncat\nconcat a.c cat\n"),
            (&["-1", "Two"], "one cat\nTwo Cats\n\n"),
            (&["-n1i", "two"], "1-one cat\n2:Two Cats\n3-\n"),
            (&["-10", "-c", "Two"], "1\n"),
            (&["-e", "-5"], "-5\n"),
            (&["-ne", "-5"], "6:-5\n"),
            (&["--regexp", "-5"], "-5\n"),
            (&["--", "-5"], "-5\n"),
            (&["--color", "one"], "one cat\n"),
            (&["one", "--colour"], "one cat\n"),
            (&["--colour", "always", "-o", "one"], "\x1b[0m\x1b[1m\x1b[31mone\x1b[0m\n"),
            (&["--line-buffered", "one"], "one cat\n"),
        ],
    );
    assert_eq!(grep(TEXT, &["-L", "dog"]).negative(), "(standard input)\n");
    assert_eq!(grep(TEXT, &["-cm0", "cat"]).negative(), "");
}

#[test]
fn ripgrep_flags_have_their_effect() {
    check(
        TEXT,
        &[
            (&["-Sc", "cat"], "4\n"),
            (&["-Sc", r"\Wcat\S?"], "3\n"),
            (&["-Sc", "Cat"], "1\n"),
            (&["-Sc", r"\x43at"], "1\n"),
            (&["-Sic", "Cat"], "4\n"),
            (&["--column", "a.c"], "5:8:concat a.c cat\n"),
            (&["--column", "-N", "^$"], "1:\n"),
            (&["--vimgrep", "--label=f", "c[o ]"], "f:5:1:concat a.c cat\nf:5:10:concat a.c cat\n"),
            (&["--replace", "<$1>", r"(\w+) cat$"], "<one>\nconcat a.<c>\n"),
            (&["-o", "--replace", "$x$2", "-e", "(?<x>one)", "-e", "(?x)(T)wo # two"], "one\nT\n"),
            (&["-m1", "--replace", "> ", "^"], "> one cat\n"),
            (&["-w", "--replace", "-", "cat"], "one -\n-\nconcat a.c -\n"),
            (&["-Un", r"cat\nTwo"], "1:one cat\n2:Two Cats\n"),
            (&["-Uon", "--column", r"s\s+c"], "2:8:s\n4:1:c\n"),
            (&["-Uc", r"cat\n"], "3\n"),
            (&["-Uv", r"cat\n"], "Two Cats\n\n-5\n"),
            (&["-Um1", r"cat\n"], "one cat\n"),
            (&["-U", r"\A\w+"], "one cat\n"),
            (&["-U", "--replace", " ", r"\n\n"], "Two Cats \n"),
        ],
    );
    check("xa\r\nb\r\n", &[(&["-U", r"x|^a\nb"], "xa\n"), (&["-U", r"a\nb"], "xa\nb\n")]);
    grep("a\nb\n", &["-U", "--line-limit=3", r"a\n"]).fails_with("-U reads it whole");
}

#[test]
fn a_missing_pattern_is_an_error_even_with_h() {
    assert_eq!(grep(TEXT, &["-qh", "absent"]).negative(), "");
    for flags in ["-h", "-ih", "-rhn"] {
        grep(TEXT, &[flags]).fails_with("<PATTERN>");
    }
    let help = starlift(&["grep", "--help"]).success();
    assert!(help.contains("Usage: starlift grep") && help.contains("\nWhat to print:\n"), "{help}");
}

#[test]
fn passthru_prints_the_other_lines_as_context() {
    check(
        "host=a\r\n\nport=80\r\nport=1",
        &[
            (&["--passthru", "--replace=port=8080", "port=80$"], "host=a\n\nport=8080\nport=1\n"),
            (&["--passthrough", "-n", "^$|a$"], "1:host=a\n2:\n3-port=80\n4-port=1\n"),
            (&["--passthru", "-vn", "port"], "1:host=a\n2:\n3-port=80\n4-port=1\n"),
            (&["--passthru", "-m1", "--replace=P", "port"], "host=a\n\nP=80\nport=1\n"),
            (&["--passthru", "-o", r"\d+"], "host=a\n\n80\n1\n"),
            (&["--passthru", "-c", "port"], "2\n"),
            (&["--passthru", "-A1", "host"], "host=a\n\n"),
            (&["-A1", "--passthru", "host"], "host=a\n\nport=80\nport=1\n"),
        ],
    );
    assert_eq!(grep("a\nb\n", &["--passthru", "c"]).negative(), "a\nb\n");
    assert_eq!(grep("a\nb\n", &["--passthru", "-U", r"c\n"]).negative(), "a\nb\n");
}

#[test]
fn posix_classes_know_unicode_with_e_and_p() {
    let text = "Größe\nÉ\n٣\n«»\n\u{2003}\n";
    check(
        text,
        &[
            (&["-xE", "[[:alpha:]]+"], "Größe\nÉ\n٣\n"),
            (&["-xP", "[[:alpha:]]+"], "Größe\nÉ\n"),
            (&["-xE", "[[:upper:]][[:lower:]]*"], "Größe\nÉ\n"),
            (&["-xE", "[[:punct:][:space:][:digit:]]+"], "«»\n\u{2003}\n"),
            (&["-oE", "--replace=<$1>", "^G([[:lower:]]+)"], "<röße>\n"),
            (&["-o", "[[:alpha:]]+"], "Gr\ne\n"),
        ],
    );
}

#[test]
fn offsets_count_the_files_own_bytes() {
    let sandbox = Sandbox::new().file("f", "\u{FEFF}a\r\nb a\r\n");
    assert_eq!(sandbox.run(&["grep", "-bo", "a$", "f"]).success(), "3:a\n8:a\n");
}

#[test]
fn headings_stand_above_each_files_lines() {
    let sandbox = Sandbox::new().file("a", "x\ny\nz\nx\n").file("b", "y\n").file("c", "x\n");
    let grep = |flag| sandbox.run(&["grep", "--heading", flag, "x", "a", "b", "c"]).success();
    assert_eq!(grep("-n"), "a\n1:x\n4:x\n\nc\n1:x\n");
    assert_eq!(grep("-A1"), "a\nx\ny\n--\nx\n\nc\nx\n");
    assert_eq!(grep("-c"), "a:2\nb:0\nc:1\n");
    assert_eq!(grep("--no-heading"), "a:x\na:x\nc:x\n");
}

#[test]
fn stats_count_everything_even_when_nothing_is_printed() {
    let totals = "\n4 matches\n3 matched lines\n1 files contained matches\n1 files searched\n";
    let output = grep(TEXT, &["--stats", "-q", "cat"]).success();
    assert!(
        output.starts_with(&format!("{totals}0 bytes printed\n39 bytes searched\n")),
        "{output}"
    );
    let output = grep(TEXT, &["--stats", "cat"]).success();
    assert!(output.contains(&format!("a.c cat\n{totals}27 bytes printed\n")), "{output}");
    let output = grep(TEXT, &["--stats", "--json", "cat"]).success();
    let summary: Value = output.lines().last().unwrap().parse().unwrap();
    assert_eq!(
        (&summary["type"], &summary["data"]["stats"]["matches"]),
        (&"summary".into(), &4.into())
    );
}

#[test]
fn s_hides_messages_about_files_but_not_the_status() {
    let run = Sandbox::new().file("a", "x\n").run(&["grep", "-s", "x", "missing", "a"]);
    assert_eq!((run.status, &*run.stdout, &*run.stderr), (2, "a:x\n", ""));
    grep("", &["-s", "("]).fails_with("(");
}

#[cfg(unix)]
#[test]
fn m_leaves_the_rest_of_a_redirected_file_unread() {
    let sandbox = Sandbox::new().file("a", "1\nx\n2\nx\n3\n");
    let script = "{ starlift grep -m1 x; starlift grep -nm1 x; cat; } < a";
    assert_eq!(sandbox.shell(script).success(), "x\n2:x\n3\n");
}

#[test]
fn a_flag_that_is_lacking_gets_a_hint_and_no_guess() {
    for (flag, hint) in [
        ("-2z", "write --search-zip"),
        ("--binary-files=text", "write -a"),
        ("--count-matches", "-o prints"),
        ("--no-ignore-case", "case matters by default"),
        ("--no-follow", "leave out the flag"),
        ("--unicode", "the default"),
        ("--no-color", "--color=never"),
    ] {
        let message = starlift(&["grep", flag, "a"]).fails_with(hint);
        assert_eq!(message.matches("tip:").count(), 1, "{message}");
    }
    starlift(&["grep", "--colr", "a"]).fails_with("'--color'");
}

#[test]
fn patterns_in_other_dialects_get_a_note() {
    let note = |args: &[&str]| grep("a|b\n", args).stderr;
    for (pattern, words) in [
        (r"a\|b", "write a|b"),
        (r"^a$\|^b$", "write a|b"),
        (r"a\{3\}", "write {3} to repeat"),
        (r"[a-z]\{1,\}", "write {1,} to repeat"),
        ("x[:digit:]+", "the class is [[:digit:]]"),
    ] {
        assert!(note(&[pattern]).contains(words), "{pattern}");
        assert_eq!(note(&["-F", pattern]), "");
    }
    for pattern in
        [r"^\|", r"a\|\|b", r"a\\|b", r"[a\|b]", r"a\|+", r"\{a\}", "[[:digit:]]", "[:a:]"]
    {
        assert_eq!(note(&[pattern]), "", "{pattern}");
    }
    assert_eq!(grep("a|b\n", &["-E", r"a\|b"]).success(), "a|b\n");
    assert!(note(&["--replace", "$1_x", "(a)"]).contains("no group 1_x"));
    assert!(note(&["-l0", "a"]).contains("write -Z"));
}
