//! The cold benchmarks. The program compares the engines' answers, so a run passes only if they agree.

use std::fs;

const PATTERNS: &str = r#"{
  "patterns": ["(\\w+)/(\\d+)", "^fn ", "a(?=b)", "Opera|OPR"],
  "groups": ["first", "first", "first", "second"],
  "texts": ["Firefox/12", "fn main", "OPR", ""]
}"#;

/// The rows that a run prints, each as its cells.
fn rows(part: &str, args: &[&str]) -> Vec<Vec<String>> {
    let folder = tempfile::tempdir().unwrap();
    for (name, contents) in [
        ("uap.json", PATTERNS),
        ("mined-java.json", PATTERNS),
        ("haystacks/opensubtitles/en-sampled.txt", "a night at the Opera\nat the end\n"),
        ("haystacks/stand-in/python.txt", "half = total/2\n"),
        ("haystacks/stand-in/rust.txt", "fn main() {}\n"),
    ] {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, contents).unwrap();
    }
    let mut command = crate::bench();
    let output = command.current_dir(&folder).args(["wild", part, ".", "."]).args(args).output();
    let output = output.unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let cells = |row: &str| row.split('|').skip(1).map(|cell| cell.trim().to_owned()).collect();
    let table = String::from_utf8(output.stdout).unwrap();
    table.lines().filter(|line| line.starts_with('|')).skip(2).map(cells).collect()
}

#[test]
fn a_program_has_the_accepted_patterns_of_the_first_list() {
    assert_eq!(rows("programs", &["uap/all", "--runs=1"])[0][..2], ["uap/all-texts", "2"]);
}

#[test]
fn a_set_has_all_accepted_patterns() {
    assert_eq!(rows("sets", &["uap"])[0][..2], ["uap", "3"]);
}

#[test]
fn mined_patterns_run_on_the_chosen_workloads() {
    let names: Vec<String> =
        rows("mined", &["/30-lines"]).iter().map(|row| row[0].clone()).collect();
    assert_eq!(names, ["is_match/30-lines", "captures/30-lines"]);
}

#[test]
fn parsers_run_on_the_texts_that_they_match() {
    let rows = rows("parse", &["captures_read/logs/dots/100-", "find/real/uap/100-"]);
    let counts: Vec<_> = rows.iter().map(|row| [&row[0][..], &row[1]]).collect();
    assert_eq!(
        counts,
        [
            ["captures_read/logs/100-texts", "12"],
            ["captures_read/logs/dots/100-texts", "12"],
            ["find/real/100-texts", "1"],
            ["find/real/uap/100-texts", "1"],
        ]
    );
}
