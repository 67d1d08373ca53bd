//! `starlift compile`: its files and its errors. What the code matches is tested in `tests/ahead`.

use std::fs;

use crate::program::{Sandbox, starlift, utf16};

const FILE: &str = "# Comments and blank lines are skipped.\n\nword = café=\\w+\nlog_line=^a$\n";

#[test]
fn an_object_is_the_same_on_every_run_and_has_its_header_beside_it() {
    let sandbox = Sandbox::new();
    let compile = || {
        sandbox.run(&["compile", r"date=\b(\d{4})-(\w+)x", "any=.*z", "-o", "date.o"]).success();
        fs::read(sandbox.path("date.o")).unwrap()
    };
    assert_eq!(compile(), compile());
    assert!(sandbox.read("date.h").contains("#define date_GROUPS 3\n"));
    assert_eq!(fs::read_dir(sandbox.path("")).unwrap().count(), 2);
}

#[test]
fn the_target_chooses_the_format_and_the_machine() {
    let sandbox = Sandbox::new();
    let compile = |target, cpu| {
        let flags = ["--target", target, "--cpu", cpu, "-o", "a.o"];
        sandbox.run(&[&["compile", r"a=\b\w+\d"], &flags[..]].concat()).success();
        fs::read(sandbox.path("a.o")).unwrap()
    };
    for (target, machine) in [("x86_64-unknown-linux-gnu", 62), ("aarch64-linux-gnu", 183)] {
        let object = compile(target, "baseline");
        assert_eq!((&object[..4], object[18]), (&b"\x7fELF"[..], machine));
        assert!(object.windows(15).any(|name| name == b".note.GNU-stack"));
    }
    assert!(compile("aarch64-apple-darwin", "baseline").starts_with(b"\xcf\xfa\xed\xfe"));
    assert!(compile("x86_64-pc-windows-msvc", "baseline").starts_with(b"\x64\x86"));
    let linux = "x86_64-unknown-linux-gnu";
    assert_ne!(compile(linux, "x86-64-v3"), compile(linux, "baseline"));
}

#[test]
fn a_file_gives_what_arguments_give_however_it_is_saved() {
    let expected = starlift(&["compile", r"word=café=\w+", "log_line=^a$"]).success();
    assert!(expected.contains("pub struct LogLine;"));
    let marked = format!("\u{feff}{}", FILE.trim_end().replace('\n', " \r\n"));
    for saved in [FILE.into(), marked.into(), FILE.replace('\n', "\r").into(), utf16(FILE)] {
        let sandbox = Sandbox::new().file("p.txt", saved);
        assert_eq!(sandbox.run(&["compile", "-f", "p.txt"]).success(), expected);
    }
    assert_eq!(Sandbox::new().pipe(FILE, &["compile", "-f", "-"]).success(), expected);
}

#[test]
fn an_error_names_its_place_and_leaves_the_old_files() {
    let sandbox = Sandbox::new()
        .file("bad.txt", "a = a\n\nb = (b\n")
        .file("good.h", "a = a")
        .file("empty.txt", "# nothing\n")
        .file("a.o", "old")
        .file("a.h", "old");
    for (arguments, cause) in [
        ("-f bad.txt -o a.o", "bad.txt: line 3: "),
        ("-f bad.txt --emit rust -o a.o", "bad.txt: line 3: "),
        ("-f empty.txt -o a.o", "there is no pattern"),
        ("-f good.h -o good.o", "would replace its own patterns"),
        ("a=[ab]*a[ab]{20} -o a.o", "too large to compile ahead of time"),
        ("a=a a=b -o a.o", "both define `a`"),
        ("a_b=a AB=b", "both define `AB`"),
        ("a=(?<x>a) a_captures=b", "both define `ACaptures`"),
        ("1a=a -o a.o", "`1a` cannot name a pattern"),
        ("[a-z]+ -o a.o", "write NAME=PATTERN"),
        ("a=a --emit object", "needs a file"),
        ("a=a --emit object -o a.h", "where the header goes"),
        ("a=a --target riscv64gc-unknown-linux-gnu -o a.o", "x86_64 or aarch64"),
        ("a=a --target x86_64-unknown-linux-gnux32 -o a.o", "x86_64 or aarch64"),
        ("a=a --target aarch64-linux-gnu --cpu x86-64-v3 -o a.o", "another architecture"),
        ("a=a -o a.h", "for C, name a .o file"),
        ("a=a --cpu host", "are for --emit object"),
    ] {
        let arguments: Vec<_> = ["compile"].into_iter().chain(arguments.split(' ')).collect();
        sandbox.run(&arguments).fails_with(cause);
    }
    assert_eq!([sandbox.read("a.o"), sandbox.read("a.h")], ["old", "old"]);
}

#[cfg(unix)]
#[test]
#[ignore = "needs make"]
fn the_c_example_builds_and_runs() {
    use std::process::Command;

    let example = concat!(env!("CARGO_MANIFEST_DIR"), "/../../examples/c");
    let sandbox = ["Makefile", "patterns.txt", "dates.c"].iter().fold(Sandbox::new(), |s, name| {
        s.file(name, fs::read(format!("{example}/{name}")).unwrap())
    });
    let (mut make, program) = (Command::new("make"), env!("CARGO_BIN_EXE_starlift"));
    crate::program::Run::of(make.env("STARLIFT", program).current_dir(sandbox.path("")), b"")
        .success();
    let run = crate::program::Run::of(
        &mut Command::new(sandbox.path("dates")),
        b"1999-12-31, 2025-03-18",
    );
    assert_eq!(run.success(), "31.12.1999\n18.03.2025\n");
}

#[test]
fn a_rust_type_may_not_hide_the_prelude() {
    let sandbox = Sandbox::new();
    sandbox.run(&["compile", "option=a", "-o", "a.rs"]).fails_with("`Option` would hide");
    sandbox.run(&["compile", "option=a", "-o", "a.o"]).success();
}
