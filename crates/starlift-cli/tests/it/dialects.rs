//! Look-around, `--dialect` and `-P` in each subcommand.

use crate::program::{Sandbox, starlift};

#[test]
fn grep_looks_around_within_the_line_only() {
    let text = "foo=1\r\nbar=22 x\nFoo foobar\n";
    let cases: [(&[&str], _); 8] = [
        (&["-oP", r"=\K\d+"], "1\n22\n"),
        (&["-o", r"\d(?=$)"], "1\n"),
        (&["-o", r"(?<=\s)\w"], "x\nf\n"),
        (&["-o", r"\w(?!\s)(?!\w)"], "o\n1\nr\nx\nr\n"),
        (&["-c", r"(?s)^(?=.*x)"], "1\n"),
        (&["-oP", r"\d++\d|x{,1}$"], "x\n"),
        (&["--dialect=python", "-ow", "(?i)foo"], "foo\nFoo\n"),
        (&["-P", "--replace=<$1>", "-o", r"b(?=(\w+))"], "<ar>\n<ar>\n"),
    ];
    for (args, expected) in cases {
        assert_eq!(
            Sandbox::new().pipe(text, &[&["grep"], args].concat()).success(),
            expected,
            "{args:?}"
        );
    }
}

#[test]
fn grep_ends_a_loop_as_the_dialect_does() {
    // After an empty round, PCRE goes on with a loop that has an upper bound, and Python ends it.
    for (dialect, expected) in [("pcre", "xab\n"), ("python", "xabb\n")] {
        let args = ["grep", "--dialect", dialect, "-o", "x(?:b||a){0,2}b"];
        assert_eq!(Sandbox::new().pipe("xabb\n", &args).success(), expected, "{dialect}");
    }
}

#[test]
fn the_settings_of_pcre_may_begin_any_pattern() {
    let args = ["grep", "-Piw", "--replace=$1$2", "-e", "(*UTF)(a)x", "-e", "(*UCP)(b)x"];
    assert_eq!(Sandbox::new().pipe("Ax bX\n", &args).success(), "A b\n");
    starlift(&["trace", "-Pi", "(*UTF)a", "A"]).success();
    assert!(starlift(&["match", "-P", "(*UTF)a", "A"]).negative().contains("with -i"));
}

#[test]
fn look_alikes_get_a_warning_until_a_dialect_is_named() {
    for (pattern, text, meaning) in [
        ("a++a", "aa", "possessive"),
        (r"\<a", "a", "a character in PCRE"),
        ("(?R)a", "a", "recursion"),
        ("a|b$", "a\n", "before the last newline"),
    ] {
        let run = starlift(&["match", pattern, text]);
        assert!(run.status == 0 && run.stderr.contains(meaning), "{run:?}");
        assert_eq!(starlift(&["match", "--dialect=default", pattern, text]).success(), run.stdout);
    }
    for command in [
        &["grep", "a++"][..],
        &["dump", "hir", "a++"],
        &["trace", "a++", "a"],
        &["compare", "a++", "a"],
        &["compile", "p=a++"],
    ] {
        assert!(starlift(command).stderr.contains("possessive"), "{command:?}");
    }
}

#[test]
fn the_dialect_reaches_each_subcommand() {
    starlift(&["match", "-P", "a++a", "aa"]).negative();
    assert_eq!(
        starlift(&["compare", "-P", "a{,2}{", r"a?a?\{"]).stdout.lines().next(),
        Some("equal")
    );
    starlift(&["trace", "--dialect=python", r"\<", "<"]).success();
    assert!(starlift(&["compile", "-P", r"p=\101{"]).success().contains("pub struct P"));
    assert!(starlift(&["dump", "hir", "-P", "(a|ab)*+"]).success().contains("atomic"));
}

#[test]
fn the_tokens_of_a_grammar_have_a_dialect() {
    let parse = |args: &[&str]| {
        Sandbox::new().pipe("s -> A '<'\nA = a{2}+\n", &[&["parse", "-"], args].concat())
    };
    let run = parse(&["aaaa<"]);
    assert!(run.status == 0 && run.stderr.contains("line 2: `{2}+` repeats twice"), "{run:?}");
    parse(&["aa<", "-P"]).success();
    assert_eq!(parse(&["aaaa<", "-P"]).status, 1);
}

#[test]
fn extended_syntax_needs_no_warning() {
    assert_eq!(Sandbox::new().pipe("x\nxy\n", &["grep", "-E", r"\<x\>"]).success(), "x\n");
}

#[test]
fn what_a_subcommand_cannot_do_is_refused_with_the_reason() {
    starlift(&["grep", "-P", r"(a)\1"]).fails_with("back-references are not supported");
    starlift(&["match", "a(*SKIP)", "a"]).fails_with("verbs");
    starlift(&["match", "-P", r"\N{DIGIT ONE}", "1"]).fails_with("escape of Perl's");
    starlift(&["match", "-P", r"\N{2}", "12"]).success();
    starlift(&["trace", "a(?=b)", "ab"]).fails_with("a textbook automaton has no look-around");
    starlift(&["compile", "p=a(?=.*b)"]).fails_with("without bound");
    starlift(&["compile", r"p=a\Kb"]).fails_with(r"`\K`");
    starlift(&["compile", "p=(?=(?<x>a))"]).fails_with("a group inside look-around");
}

#[test]
fn a_miss_names_the_look_around_that_failed() {
    assert!(starlift(&["match", "a(?=b)", "ac"]).negative().contains("expected (?=b)"));
}
