//! `starlift text`.

use std::fs;
use std::process::Command;

use crate::program::{Run, Sandbox, starlift, utf16};

const ALGORITHMS: [&str; 5] = ["naive", "kmp", "boyer-moore", "rabin-karp", "aho-corasick"];

fn text(args: &[&str]) -> Run {
    starlift(&[&["text"], args].concat())
}

#[test]
fn search_prints_byte_offsets() {
    for algorithm in ALGORITHMS {
        let search = |args: &[&str]| text(&[&["search", "--algorithm", algorithm], args].concat());
        assert_eq!(search(&["ana", "bananas"]).success(), "1\n3\n");
        assert_eq!(search(&["é", "t", "é", "été"]).success(), "0\n2\n3\n");
        assert_eq!(search(&["longer", "long"]).negative(), "");
        assert!(search(&["--trace", "a", ""]).negative().ends_with("0 occurrences\n"));
        let long = "é".repeat(200) + "a";
        assert!(search(&["--trace", "éa", &long]).success().ends_with("1 occurrence\n398\n"));
        search(&["", "text"]).fails_with("needle 1 is empty");
    }
    text(&["search", "--algorithm", "bogus", "a", "a"]).fails_with("boyer-moore");
}

#[test]
fn a_trace_has_tables_alignments_and_a_count() {
    let trace = |name, needle, haystack| {
        text(&["search", "--trace", "--algorithm", name, needle, haystack])
    };
    let knuth = trace("kmp", "abcdabd", "abcdabcdabd").success();
    assert!(knuth.contains("Knuth's table: -1 0 0 0 -1 0 2\n"), "{knuth}");
    assert!(knuth.contains("  ======x      7 compared, d ≠ c\n     4      abcdabd\n"), "{knuth}");
    let panama = trace("boyer-moore", "Roosevelt", "A man a plan a canal Panama").negative();
    assert!(panama.ends_with("\n3 comparisons\n0 occurrences\n"), "{panama}");
}

#[test]
fn the_automaton_has_failure_links() {
    let draw = |flags: &[&str]| text(&[&["automaton", "ab", "b"], flags].concat()).success();
    assert!(draw(&[]).ends_with("state 3 (accepting)  ab\n  ~> 2\n"));
    assert_eq!(draw(&["--format", "dot"]).matches("dashed").count(), 1);
    assert_eq!(draw(&["--format", "dot", "--root-links"]).matches("dashed").count(), 3);
}

#[test]
fn distances() {
    assert_eq!(text(&["distance", "assent", "descent"]).success(), "3\n");
    assert_eq!(text(&["distance", "--indel", "assent", "descent"]).success(), "5\n");
    assert_eq!(text(&["distance", "", "日本"]).success(), "2\n");
}

#[test]
fn a_diff_of_strings_is_marked_or_styled() {
    assert_eq!(text(&["diff", "café", "cave"]).negative(), "ca[-fé-]{+ve+}\n");
    assert_eq!(text(&["diff", "same", "same"]).success(), "same\n");
    assert_eq!(
        text(&["diff", "--color", "always", "ab", "ac"]).negative(),
        "a\x1b[9m\x1b[31mb\x1b[0m\x1b[4m\x1b[32mc\x1b[0m\n"
    );
    text(&["diff", "--encoding", "latin1", "a", "b"]).fails_with("--files");
}

fn diff_files(old: impl AsRef<[u8]>, new: impl AsRef<[u8]>, flags: &[&str]) -> Run {
    let sandbox = Sandbox::new().file("old", old).file("new", new);
    sandbox.run(&[&["text", "diff", "--files", "old", "new"], flags].concat())
}

#[test]
fn a_diff_of_files_gives_the_clean_result_or_names_the_cause() {
    let (old, new) = ("café\nb\n", "café\nc\n");
    let clean = "--- old\n+++ new\n@@ -1,2 +1,2 @@\n café\n-b\n+c\n";
    assert_eq!(diff_files(old, new, &[]).negative(), clean);
    assert_eq!(diff_files(old, old, &[]).success(), "");
    let saved: [(&[u8], &str, &str); 4] = [
        ("café\r\nb\r\n".as_bytes(), "only old has CRLF", "--normalize"),
        ("\u{FEFF}café\nb".as_bytes(), "only old has a byte-order mark", "--normalize"),
        (b"caf\xE9\nb\n", "only old has an encoding other than UTF-8", "--encoding=latin1"),
        (&utf16("café\r\nb\r\n"), "old is UTF-16", "--normalize"),
    ];
    for (old, cause, flag) in saved {
        let run = diff_files(old, new, &[]);
        assert!(run.status == 1 && run.stderr.contains(cause), "{run:?}");
        assert_eq!(diff_files(old, new, &[flag]).negative(), clean);
    }
    diff_files("a\0", new, &[]).fails_with("cannot read old: line 1 has a NUL byte");
    text(&["diff", "--files", "missing", "-"]).fails_with("cannot read missing");
    text(&["diff", "--files", "-", "-"]).fails_with("only one");
}

/// Names of files, and how GNU diff 3.8 writes them.
const NAMES: [(&str, &str); 7] = [
    ("it's-plain", "it's-plain"),
    ("two words", r#""two words""#),
    (" leading", r#"" leading""#),
    ("trailing ", r#""trailing ""#),
    (r"back\slash", r#""back\\slash""#),
    ("new\nline\x01", r#""new\nline\001""#),
    ("a \"quote\"\tand é", r#""a \"quote\"\tand \303\251""#),
];

#[cfg(unix)]
#[test]
fn names_are_quoted_as_gnu_diff_does() {
    for (name, quoted) in NAMES {
        let sandbox = Sandbox::new().file(name, "a\n");
        let patch = sandbox.run(&["text", "diff", "--files", name, "-"]).negative();
        assert_eq!(patch, format!("--- {quoted}\n+++ -\n@@ -1 +0,0 @@\n-a\n"));
    }
}

#[test]
#[ignore = "needs patch"]
fn patch_applies_a_diff_of_files() {
    let numbers = |skipped| (0..60).filter(move |n| n % skipped != 0).map(|n| format!("{n}\n"));
    let (sevens, nines) = (String::from_iter(numbers(7)), String::from_iter(numbers(9)));
    let texts: [&[u8]; 8] = [
        b"",
        b"\n\n",
        b"a\nb",
        b"a\r\nb\r\nc\r\n",
        b"\xEF\xBB\xBFa\r\nc\r\n",
        b"--- caf\xE9\n@@\nb\n",
        sevens.as_bytes(),
        nines.as_bytes(),
    ];
    let mut names = NAMES.map(|(name, _)| name).into_iter().cycle();
    for (old, new) in texts.iter().flat_map(|old| texts.iter().map(move |new| (old, new))) {
        let name = names.next().unwrap();
        let sandbox = Sandbox::new().file(name, old);
        fs::write(sandbox.path("new"), new).unwrap();
        let mut diff = sandbox.command(&["text", "diff", "--files", name, "new"]);
        let diff = diff.output().unwrap().stdout;
        // With the new file gone, patch has to find the old one by the name in the header.
        fs::remove_file(sandbox.path("new")).unwrap();
        let run = Run::of(Command::new("patch").arg("-t").current_dir(sandbox.path("")), &diff);
        assert_eq!(run.status, 0, "{run:?}");
        assert_eq!(fs::read(sandbox.path(name)).unwrap(), *new);
    }
}

#[test]
fn phonetic_codes() {
    assert_eq!(text(&["soundex", "Robert", "o'brien", "Müller"]).success(), "R163\nO165\nM460\n");
    assert_eq!(text(&["soundex", "--refined", "Braz"]).success(), "B1905\n");
    assert_eq!(text(&["metaphone", "Knight", "Smith"]).success(), "NT\nSM0\n");
    for code in ["soundex", "metaphone"] {
        let run = text(&[code, "Ivanov", "Иванов"]);
        assert_eq!(run.stdout, "");
        run.fails_with("\"Иванов\" has no Latin letter");
    }
}
