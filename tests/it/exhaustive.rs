//! Every small pattern on every small text.
//!
//! Patterns of up to `STARLIFT_SIZE` nodes (2 by default) run under every variant. Those with one
//! node more take the variants in turn.

use starlift_tests::{Case, setting, variants, verify};

/// The patterns with exactly 1, 2, ... `most` nodes.
pub fn patterns(atoms: &[&str], wrappers: &[(&str, &str)], most: usize) -> Vec<Vec<String>> {
    let mut by_size = vec![atoms.iter().map(|&atom| atom.to_owned()).collect::<Vec<_>>()];
    for size in 1..most {
        let mut level = Vec::new();
        for body in &by_size[size - 1] {
            level.extend(wrappers.iter().map(|(open, close)| format!("{open}{body}{close}")));
        }
        for left_size in 0..size - 1 {
            for left in &by_size[left_size] {
                for right in &by_size[size - 2 - left_size] {
                    level.extend([format!("{left}{right}"), format!("(?:{left}|{right})")]);
                }
            }
        }
        by_size.push(level);
    }
    by_size
}

/// All the strings of up to `most` letters.
pub fn texts(letters: &[&[u8]], most: usize) -> Vec<Vec<u8>> {
    let mut all = vec![Vec::new()];
    let mut longest = 0..1;
    for _ in 0..most {
        for i in longest.clone() {
            for letter in letters {
                all.push([&all[i][..], letter].concat());
            }
        }
        longest = longest.end..all.len();
    }
    all
}

pub fn check(case: fn(&str) -> Case, atoms: &[&str], wrappers: &[(&str, &str)], texts: &[Vec<u8>]) {
    let size = setting("STARLIFT_SIZE").unwrap_or(2) as usize;
    let variants = variants();
    let mut by_size = patterns(atoms, wrappers, size + 1);
    let largest = by_size.pop().expect("one size at least");
    for pattern in by_size.iter().flatten() {
        verify(&case(pattern), texts, &variants);
    }
    for (pattern, &variant) in largest.iter().zip(variants.iter().cycle()) {
        verify(&case(pattern), texts, &[variant]);
    }
}

const OPERATORS: &[(&str, &str)] =
    &[("(", ")*"), ("(", ")+"), ("(", ")?"), ("(", ")*?"), ("(", ")+?"), ("(", ")??")];

#[test]
fn operators() {
    check(Case::new, &["a", "b", "[ab]", ""], OPERATORS, &texts(&[b"a", b"b"], 4));
}

#[test]
fn operators_for_the_longest_match() {
    let case = |pattern: &str| Case { longest: true, ..Case::new(pattern) };
    check(case, &["a", "ab", ""], OPERATORS, &texts(&[b"a", b"b"], 3));
}

#[test]
fn line_anchors() {
    let atoms = ["^", "$", "(?m:^)", "(?m:$)", "(?mR:^)", "(?mR:$)", r"\r", "(?s:.)"];
    check(Case::new, &atoms, &[("(?:", ")*")], &texts(&[b"a", b"\r", b"\n"], 3));
}

#[test]
fn word_boundaries() {
    let atoms = [r"\b", r"\B", r"(?-u:\b)", r"(?-u:\B)", r"\<", r"\b{end-half}", "é", "."];
    let letters = ["a", "é", "—"].map(str::as_bytes);
    check(Case::new, &atoms, &[("(?:", ")?")], &texts(&letters, 3));
}

#[test]
fn invalid_utf8() {
    let atoms = [r"\b", r"\B", r"\b{start-half}", r"\b{end-half}", ".", "(?-u:.)", ""];
    check(Case::bytes, &atoms, &[("(?:", ")+")], &texts(&[b"a", b"\xC3", b"\xA9"], 3));
}
