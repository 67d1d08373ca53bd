//! The text forms of tokens, syntax trees, HIR and errors.

use starlift_snapshot::snapshot;
use starlift_syntax::internal::{Config, ast, parse, tokens};

#[test]
fn stages() {
    let config = Config::default();
    for (name, pattern) in [
        ("operators", "(a|b)*abb+?"),
        ("classes", r"[^a-f\d--[:upper:]]\pN."),
        ("arounds", r"(?<!a)(?>b+|\Q.\E)(?=c\Z)"),
        ("flags", "(?ix) (?<word> ks ) # comment\n {2,} \\b"),
    ] {
        let show = |stage: &dyn std::fmt::Display| format!("{pattern}\n\n{stage}");
        snapshot("tokens", name, show(&tokens(pattern, &config).unwrap()));
        snapshot("ast", name, show(&ast(pattern, &config).unwrap()));
        if name != "classes" {
            snapshot("hir", name, show(&parse(pattern, &config).unwrap().hir));
        }
    }
}

#[test]
fn normal_forms() {
    let patterns =
        r"a(?:b)[c] a|b|c \dx|\dy (^)* (a){0} [a&&b] [\w-] [^\s,] [\w--\d] (?-u:\xFF[^a])";
    let config = Config { utf8: false, ..Config::default() };
    let show = |pattern| format!("{pattern}\n{}\n", parse(pattern, &config).unwrap().hir);
    snapshot("hir", "normal-forms", patterns.split(' ').map(show).collect::<String>());
}

fn errors(name: &str, patterns: &str) {
    let show = |pattern| format!("{}\n\n", parse(pattern, &Config::default()).unwrap_err());
    snapshot("errors", name, patterns.split(' ').map(show).collect::<String>());
}

#[test]
fn error_messages() {
    errors("groups", "a(b a)b (?<1>a) (?<n>a)(?<n>b) (?<n (?z) (?ii) (?i-)");
    errors("repeats", "+a a{,3} a{3,2} a{2 a{4294967296}");
    errors("classes", r"[a [z-a] [\d-z] [\b] \p{Elvish} \p{sc=Elvish} (?-u:.) (?-u:\pL)");
    errors("escapes", r"a\ \y \xZZ \x{D800} \b{middle} \b{end");
    errors("unsupported", r"(a)\1 (?1) (a)?(?(1)b) (?=a\K) (?#note (*FAIL)");
    errors("perl", r"\cA \c[ \c \N \N{DASH} \o{33} \X \G \V \C");
    errors("octal", r"\0 \033[ \101 \777 [\1] (a)\12 \8");
    errors("habits", r"*.txt **/*.rs *test?* *.{c,h} ** C:\Users d:\home\me C:\ \\host\users");
    let long = format!("{0}){0}", "abcdefghij".repeat(100));
    errors("places", &format!("{long} (?x)a\r\n\tb)\r\nc 日本語)"));
}
