//! `dump`, `trace`, `run`, `compare` and `explain`.

use crate::program::{Run, Sandbox, starlift, utf16};

const ODD_ONES: &str = "state 0 1\n-> even even odd\n* odd odd even\n";

#[test]
fn every_stage_prints() {
    for stage in ["tokens", "ast", "hir", "nfa", "dfa", "min", "plan", "clif", "asm"] {
        assert!(starlift(&["dump", stage, "(a|b)*abb"]).success().contains('\n'), "{stage}");
    }
    assert!(starlift(&["dump", "min", "--search", "(a)"]).success().contains("slot2"));
    starlift(&["dump", "ast", "a(b"]).fails_with("unclosed group");
    starlift(&["dump", "plan", "--quick", "a"]).fails_with("--quick is for the stage asm");
    starlift(&["dump", "asm", "a", "--format", "svg"]).fails_with("only format is text");
}

#[test]
fn matching_flags_become_part_of_the_pattern() {
    let hir = |args: &[&str]| starlift(&[&["dump", "hir"], args].concat()).success().to_owned();
    assert_eq!(hir(&["-iF", "a+"]), hir(&[r"[aA]\+"]));
    assert_eq!(hir(&["-x", "a|bc"]), hir(&["(?m)^(?:a|bc)$"]));
    assert_eq!(hir(&["-w", "(?x) a # note"]), hir(&[r"\b{start-half}a\b{end-half}"]));
    starlift(&["dump", "hir", "-w", "a)(b"]).fails_with("unopened group");
}

#[test]
fn svg_needs_no_graphviz_and_a_refusal_keeps_the_old_file() {
    let sandbox = Sandbox::new();
    Run::of(sandbox.command(&["dump", "min", "a+", "-o", "a.svg"]).env("PATH", ""), b"").success();
    let picture = sandbox.read("a.svg");
    assert!(picture.starts_with("<svg") && picture.contains("data-state=\"1\""));
    sandbox.run(&["dump", "min", "a{500}", "-o", "a.svg"]).fails_with("501 states");
    assert_eq!(sandbox.read("a.svg"), picture);
}

#[test]
#[ignore = "needs Graphviz"]
fn svg_uses_graphviz_when_it_is_there() {
    assert!(starlift(&["dump", "min", "a+", "--format", "svg"]).success().contains("graphviz"));
}

#[cfg(unix)]
#[test]
fn svg_does_without_a_graphviz_that_fails_or_hangs() {
    use std::os::unix::fs::PermissionsExt;
    for script in ["echo half; exit 1", "exec /bin/sleep 600"] {
        let sandbox = Sandbox::new().file("bin/dot", format!("#!/bin/sh\n{script}\n"));
        std::fs::set_permissions(sandbox.path("bin/dot"), PermissionsExt::from_mode(0o755))
            .unwrap();
        let mut command = sandbox.command(&["dump", "min", "a+", "--format", "svg"]);
        let run = Run::of(command.env("PATH", sandbox.path("bin")), b"");
        assert!(run.success().contains("data-state"));
    }
}

#[test]
fn trace_exits_with_its_verdict() {
    assert!(starlift(&["trace", r"-?\d+", "-12"]).success().ends_with("accepted\n"));
    assert!(starlift(&["trace", "ab", "ax"]).negative().ends_with("\"x\": expected b\n"));
}

#[test]
fn run_reads_tables_as_they_are_saved() {
    let sandbox = Sandbox::new()
        .file("plain", ODD_ONES)
        .file("wide", utf16(&ODD_ONES.replace('\n', "\r\n")))
        .file("bad", "state a\np q\n");
    for file in ["plain", "wide"] {
        assert_eq!(sandbox.run(&["run", file, "1101"]).success(), "accepted\n");
        let rejected = |text, reason: &str| {
            let expected =
                Run { status: 1, stdout: "rejected\n".into(), stderr: format!("note: {reason}\n") };
            assert_eq!(sandbox.run(&["run", file, text]), expected);
        };
        rejected("11", "at the end of the text: expected [01]");
        rejected("12", "at character 2, \"2\": expected [01] or the end of the text");
    }
    sandbox.run(&["run", "bad", "a"]).fails_with("bad: line 2: there is no state 'q'");
    for format in ["table", "json"] {
        let dumped = starlift(&["dump", "min", r"\w+é", "--format", format]).success().to_owned();
        sandbox.pipe(dumped, &["run", "-", "café"]).success();
    }
}

#[test]
fn compare_succeeds_only_for_equal_languages() {
    assert!(starlift(&["compare", "(ab)*a", "a(ba)*"]).success().starts_with("equal\n"));
    let expected = "superset\nonly the first:  \"\"\nboth:            \"a\"\n";
    assert_eq!(starlift(&["compare", "a*", "a+"]).negative(), expected);
    starlift(&["compare", "a", "("]).fails_with("second pattern");
    Sandbox::new().pipe(ODD_ONES, &["compare", "--automaton", "-", "0*1(0|10*1)*"]).success();
}

#[test]
fn explain_writes_every_stage() {
    let sandbox = Sandbox::new();
    sandbox.run(&["explain", "[0-9]+px", "12px", "-o", "page.html"]).success();
    let page = sandbox.read("page.html");
    for stage in ["tokens", "ast", "hir", "nfa", "dfa", "min", "search", "plan", "clif", "asm"] {
        assert!(page.contains(&format!("<section id=\"{stage}\">")), "{stage}");
    }
    assert!(!page.contains("Not shown"));
}

#[test]
fn a_doubtful_table_is_read_with_a_warning() {
    let run = Sandbox::new().file("nfa", "state a Λ\n->p - q\n*q - -\n").run(&["run", "nfa", "Λ"]);
    assert_eq!((run.status, &*run.stdout), (0, "accepted\n"));
    assert!(
        run.stderr.starts_with("warning: nfa: line 1: 'Λ' is read as the character"),
        "{run:?}"
    );
}

#[test]
fn a_note_says_which_question_was_answered() {
    let run = starlift(&["compare", "<.*>", "<.*?>"]);
    assert!(run.status == 0 && run.stdout.starts_with("equal\n"), "{run:?}");
    assert!(run.stderr.starts_with("note: this is about whole strings; a search of"), "{run:?}");
    assert!(
        starlift(&["compare", r"a\Kb", "ab"])
            .stderr
            .contains(r#"finds "b" at bytes 1..2 with the first"#)
    );
    assert!(starlift(&["trace", r"a\Kb", "ab"]).stderr.ends_with("finds \"b\" at bytes 1..2\n"));
    let run = starlift(&["trace", r"\d+", "abc 123"]);
    assert!(run.status == 1 && run.stderr.ends_with("finds \"123\" at bytes 4..7\n"), "{run:?}");
}

#[test]
fn every_command_takes_textbook_notation_and_notes_its_signs() {
    starlift(&["compare", "--textbook", "(a+b)*", "(a*b*)* ∪ ∅"]).success();
    starlift(&["trace", "--textbook", "a(b+ε)", "a"]).success();
    assert!(starlift(&["explain", "--textbook", "a+λ"]).success().contains("<title>a+λ"));
    for stage in ["tokens", "ast", "hir", "nfa", "dfa", "min", "asm", "railroad", "regex"] {
        assert!(
            starlift(&["dump", stage, "--textbook", "a+b"]).success().contains('\n'),
            "{stage}"
        );
    }
    starlift(&["dump", "nfa", "--textbook", "-i", "a"]).fails_with("cannot be used with");
    for sign in ["ε", "∅", "∪"] {
        let note = format!(
            "note: {sign} is read as a character; for a textbook's notation, pass --textbook\n"
        );
        assert_eq!(starlift(&["dump", "min", &format!("(a|{sign})b")]).stderr, note);
    }
    for plain in [&["[ε]"][..], &["και|ελληνικά"], &["-F", "∅"]] {
        starlift(&[&["dump", "min"], plain].concat()).success();
    }
}

#[test]
fn two_files_are_compared_only_on_request() {
    let rows = "state,input,new state\n->e,0,e\ne,1,o\n*o,0,o\no,1,e\n";
    let sandbox = Sandbox::new().file("a", ODD_ONES).file("b", rows);
    assert!(sandbox.run(&["compare", "--automata", "a", "b"]).success().starts_with("equal\n"));
    let run = sandbox.run(&["compare", "--automaton", "a", "b"]);
    assert_eq!(
        run.stderr,
        "warning: b is read as a pattern; to compare two files, pass --automata\n"
    );
    sandbox.run(&["compare", "--automata", "a", "c"]).fails_with("cannot read c");
    sandbox.run(&["compare", "--automata", "-", "-"]).fails_with("only one");
    let pattern = sandbox.run(&["dump", "regex", "--automaton", "b"]).success();
    sandbox.run(&["compare", "--automaton", "a", pattern.trim_end()]).success();
}

#[test]
fn dump_refuses_what_a_stage_lacks() {
    let dump = |args: &[&str]| starlift(&[&["dump"], args, &["ab"]].concat());
    assert!(dump(&["railroad"]).success().starts_with("<svg"));
    assert_eq!(dump(&["railroad", "--format", "text"]).success(), "“ab”\n");
    assert!(dump(&["dfa", "--steps", "--complete"]).success().contains("state dead = {}"));
    assert!(dump(&["min", "--steps"]).success().starts_with("round 0"));
    dump(&["railroad", "--format", "dot"]).fails_with("only formats are svg and text");
    dump(&["regex", "--format", "json"]).fails_with("only format is text");
    dump(&["min", "--steps", "--format", "svg"]).fails_with("only format of --steps");
    dump(&["nfa", "--complete"]).fails_with("for the stages dfa and min");
    assert!(
        !starlift(&["dump", "min", "--search", "--unfold", r"\d"]).success().contains("folded")
    );
}
