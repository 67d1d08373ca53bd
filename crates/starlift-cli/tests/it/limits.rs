//! The limits of docs/limits.md that the program can reach, each with the words of its error. The
//! page must give the same words.

use crate::program::{Run, Sandbox, starlift};

#[track_caller]
fn refused(run: Run, words: &str) {
    let page = include_str!("../../../../docs/limits.md");
    assert!(page.contains(words), "docs/limits.md does not say {words:?}");
    run.fails_with(words);
}

fn nested(depth: usize) -> String {
    format!("{}1{}", "(".repeat(depth), ")".repeat(depth))
}

#[test]
fn of_patterns() {
    let grep = |arguments: &[&str]| starlift(&[&["grep"], arguments].concat());
    refused(grep(&[&nested(251)]), "nested deeper than `nest_limit`");
    refused(grep(&["a{4294967296}"]), "the repetition count is too large");
    refused(grep(&[&r"[\w~~a]".repeat(14_000)]), "exceed the limit of 10 million ranges");
    refused(grep(&["a{1000}{1000}{1000}"]), "more than the limit of 104857600 bytes");
    refused(grep(&["--fuzzy", "1", &"a".repeat(129)]), "a word of at most 128 characters");
}

#[test]
fn of_files() {
    let sandbox = Sandbox::new();
    for (line, limit) in [
        ("grep -f large", 64 << 20),
        ("text diff --files large large", 64 << 20),
        ("run large a", 32 << 20),
        ("compile -f large", 1 << 20),
    ] {
        std::fs::File::create(sandbox.path("large")).unwrap().set_len(limit + 1).unwrap();
        let run = sandbox.run(&line.split(' ').collect::<Vec<_>>());
        assert!(run.stderr.contains(&format!("{limit} bytes")), "{run:#?}");
        refused(run, "larger than the limit of");
    }
    let heading = format!("state {}\n", "a ".repeat(1001));
    refused(sandbox.pipe(heading + "p p", &["run", "-", "a"]), "at most 1000 columns");
}

#[test]
fn of_pictures() {
    let draw = |stage, pattern: &str| starlift(&["dump", stage, pattern, "--format", "mermaid"]);
    draw("min", "a{199}").success();
    refused(draw("min", "a{200}"), "too large to draw");
    // 29 states, and an edge from each to all that follow it.
    let optional: String = ('a'..='z').chain(['A', 'B']).flat_map(|c| [c, '?']).collect();
    refused(draw("min", &optional), "too large to draw");
    refused(draw("ast", &"a+".repeat(250)), "too large to draw");
    let sum = format!("x{}", "+x".repeat(2001));
    refused(starlift(&["dump", "--expr", "ast", &sum]), "the limit for text is 2000");
}

#[test]
fn of_automata() {
    let letters: String = ('一'..).take(257).collect();
    refused(starlift(&["dump", "nfa", &letters]), "at most 256 kinds of character");
    refused(starlift(&["dump", "nfa", "a{100}{100}{100}"]), "exceeds the size limit");
    refused(starlift(&["dump", "dfa", "[ab]*a[ab]{17}"]), "more than 100000 states");
    refused(starlift(&["dump", "dfa", "--search", "[ab]*a[ab]{17}"]), "more than 20000 states");
    refused(starlift(&["compile", "a=a{5000}"]), "too large to compile ahead of time");
}

#[test]
fn native_code_has_only_part_of_a_large_dfa() {
    let is_partial = |pattern| starlift(&["dump", "plan", pattern]).success().contains("partial:");
    assert!(is_partial("[ab]*a[ab]{10}") && !is_partial("[ab]*a[ab]{8}"));
}

#[test]
#[ignore = "takes twenty seconds without --release"]
fn of_sets_traces_and_comparisons() {
    refused(starlift(&["dump", "dfa", "(?:a?){2400}"]), "sets hold over 5000000 NFA states");
    let text = "a".repeat(60_000);
    refused(
        starlift(&["trace", &"a*b*".repeat(50), &text]),
        "the trace would list over 5000000 NFA states",
    );
    refused(
        starlift(&["compare", "b*(?:(?:ab*){1009})*x", "a*(?:(?:ba*){1013})*y"]),
        "needs over 1000000 pairs of states",
    );
}

#[test]
fn of_formulas() {
    assert_eq!(starlift(&["eval", &nested(1000)]).success(), "1\n");
    refused(starlift(&["eval", &nested(1001)]), "nests more than 1000 deep");
}
