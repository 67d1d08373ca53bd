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
fn the_kmp_automaton_reads_a_byte_on_each_edge() {
    let kmp = |args: &[&str]| text(&[&["automaton", "--algorithm", "kmp"], args].concat());
    let expected = "state 0 (start)  ε\n  a -> 1\nstate 1  a\n  b -> 2\n  a ~> 1\n\
                    state 2 (accepting)  ab\n  a ~> 1\n";
    assert_eq!(kmp(&["ab"]).success(), expected);
    assert_eq!(kmp(&["ab", "--root-links"]).success().matches("other ~> 0").count(), 3);
    assert!(kmp(&["ababac", "--format", "svg"]).success().contains("<svg"));
    kmp(&["a", "b"]).fails_with("one needle");
    kmp(&[""]).fails_with("needle 1 is empty");
}

#[test]
fn the_table_and_the_graph_show_a_cheapest_path() {
    let expected = "    ε    b    c\nε  [0]   1    2\na  [1]   2    3\nb   2   [1]  [2]\n\n\
                    A     a  b  -\nB     -  b  c\nedit  D  =  I\n\n2\n";
    let table = text(&["distance", "--table", "--indel", "ab", "bc"]).success();
    assert_eq!(table, expected);
    let sandbox = Sandbox::new();
    sandbox.run(&["text", "distance", "<b>", "&b", "-o", "edits.svg"]).success();
    let svg = sandbox.read("edits.svg");
    assert_eq!((svg.matches("<circle").count(), svg.matches("class=\"path\"").count()), (12, 3));
    assert!(svg.contains(">&lt;</text>") && svg.contains(">&amp;</text>"));
    assert_eq!(text(&["distance", "--graph", "<b>", "&b"]).success(), svg);
    text(&["distance", "--graph", &"a".repeat(101), ""]).fails_with("limit for a picture is 100");
    text(&["distance", "--table", "", &"a".repeat(1001)]).fails_with("limit for a table is 1000");
    text(&["distance", "a", "b", "-o", "edits.png"]).fails_with("no png format");
}

#[test]
fn brackets_point_at_the_offender_and_its_partner() {
    assert_eq!(text(&["brackets", "-f(a[0], {b})"]).success(), "balanced\n");
    let report = text(&["brackets", "é(a[0)]"]).negative();
    assert!(
        report.starts_with("unbalanced: ')' at character 6 does not close '[' at character 4\n")
    );
    assert!(
        report.contains("| é(a[0)]\n") && report.contains("|    - ^ the wrong kind"),
        "{report}"
    );
    assert!(text(&["brackets", "())"]).negative().contains("')' at character 3 closes nothing"));
    let sandbox = Sandbox::new().file("code", utf16("()\r\n  {[]\r\n"));
    let report = sandbox.run(&["text", "brackets", "--file", "code"]).negative();
    assert!(report.contains("'{' at line 2, column 3 is never closed"), "{report}");
    let wide = format!("({}]", "é".repeat(30_000));
    assert!(text(&["brackets", &wide]).negative().len() < 1000);
}

#[test]
fn lines_sort_in_byte_order_however_they_were_saved() {
    let lines = "she\nélan\n\nShe\nshells\nshe";
    let sandbox =
        Sandbox::new().file("plain", lines).file("wide", utf16(&lines.replace('\n', "\r\n")));
    for algorithm in ["lsd", "msd"] {
        let sort = |input: &str, args: &[&str]| {
            sandbox.pipe(input, &[&["text", "sort", "--algorithm", algorithm], args].concat())
        };
        for file in ["plain", "wide"] {
            assert_eq!(sort("", &[file]).success(), "\nShe\nshe\nshe\nshells\nélan\n");
        }
        assert_eq!(sort("", &["-"]).success(), "");
        let traced = sort("b\nab\na\n", &["--trace", "-"]).success();
        assert!(traced.starts_with("byte 1 of lines 1 to 3: a=2 b=1\n"), "{traced}");
        assert!(traced.ends_with("sorted:\na\nab\nb\n"), "{traced}");
        sort(&"a".repeat(10_001), &["--trace", "-"]).fails_with("limit for a trace is 10000");
    }
}

#[test]
fn similar_gives_a_percentage_and_the_passages() {
    let sandbox = Sandbox::new()
        .file("a", "As he said:\nto be or\nnot, café.")
        .file("b", b"Act 3\r\n\r\nTo be, or not caf\xE9 to be\r\n");
    let similar = |args: &[&str]| sandbox.run(&[&["text", "similar"], args].concat());
    assert_eq!(
        similar(&["a", "b", "--encoding", "latin1"]).success(),
        "50.0%: b has 3 of the 6 3-word shingles of a\na:2 b:3  to be or not, café\n"
    );
    assert!(similar(&["a", "-"]).negative().starts_with("0.0%"));
    similar(&["a", "b"]).fails_with("cannot read b: line 3 is not valid UTF-8");
    similar(&["-k", "9", "a", "a"]).fails_with("a has fewer than 9 words");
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

#[test]
fn the_picture_of_the_manual_is_current() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../../docs/pictures/edit-graph.svg");
    let picture = text(&["distance", "--graph", "kitten", "sitting"]).success();
    if std::env::var("INSTA_UPDATE").is_ok_and(|mode| mode == "always") {
        fs::write(path, &picture).unwrap();
    }
    let saved = fs::read_to_string(path).unwrap().replace("\r\n", "\n");
    assert!(saved == picture, "{path} is out of date; run with INSTA_UPDATE=always");
}
