//! `starlift dump --expr` and `starlift trace --expr`.

use starlift_snapshot::snapshot;

use crate::program::starlift;

fn dump(stage: &str, formula: &str, flags: &[&str]) -> String {
    starlift(&[&["dump", "--expr", stage, formula, "--cpu", "x86-64-v3"], flags].concat()).success()
}

#[test]
fn each_stage() {
    for (stage, name, formula) in [
        ("tokens", "formula", "−.5×min(x, 1e3) <= 2 && true"),
        ("ast", "formula", "-2^2 * (x + max(y, 1))"),
        ("hir", "formula", "if(-p, pi, (x)) == 1"),
        ("optimized", "formula", "(x + y)^2 / (2*2) + sin(y + x)"),
        ("clif", "formula", "sin(x) * 3"),
        ("asm", "formula", "x*y + 1"),
    ] {
        snapshot(stage, name, dump(stage, formula, &[]));
    }
}

#[test]
fn trees_come_in_every_format() {
    for stage in ["ast", "optimized"] {
        for (format, label) in
            [("dot", "label=\"sin\""), ("mermaid", "sin"), ("json", "\"<\""), ("svg", "&lt;")]
        {
            let text = dump(stage, "sin(x) < 1", &["--format", format]);
            assert!(text.contains(label), "{text}");
        }
    }
    let tokens: serde_json::Value =
        serde_json::from_str(&dump("tokens", "1×x", &["--format", "json"])).unwrap();
    assert_eq!(
        tokens["tokens"][1],
        serde_json::json!({"kind": "operator", "text": "×", "span": [1, 3]})
    );
}

#[test]
fn a_trace_shows_each_shift_and_reduce() {
    snapshot(
        "trace",
        "formula",
        starlift(&["trace", "--expr", "-2^2 * (1 - min(x, 3))"]).success(),
    );
    assert!(starlift(&["trace", "--expr", "--", "-x"]).success().contains("reduce - E"));
    let failed = starlift(&["trace", "--expr", "1 + )"]);
    assert!(failed.stdout.contains("shift +"));
    failed.fails_with("has no `(`");
}

#[test]
fn refusals_say_what_to_do() {
    starlift(&["dump", "--expr", "ast", "2x"]).fails_with("`2*x`");
    starlift(&["dump", "--expr", "nfa", "x"]).fails_with("the stages of a formula are");
    starlift(&["dump", "--expr", "asm", "x", "--format", "svg"]).fails_with("only format is text");
    starlift(&["dump", "--expr", "-i", "ast", "x"]).fails_with("cannot be used with");
    starlift(&["dump", "optimized", "x"]).fails_with("--expr");
    starlift(&["trace", "--expr", "x", "abc"]).fails_with("cannot be used with");
    starlift(&["trace", "x"]).fails_with("<TEXT>");
    let sum = vec!["x"; 15_000].join("+");
    starlift(&["dump", "--expr", "ast", &sum]).fails_with("try the json format");
    starlift(&["dump", "--expr", "asm", &sum]).fails_with("no machine code");
    assert_eq!(dump("ast", &sum, &["--format", "json"]).matches("\"+\"").count(), 14_999);
}
