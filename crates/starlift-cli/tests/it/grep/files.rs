//! Several files, directories, binary files and large files.

use std::fs::OpenOptions;

use super::grep;
use crate::program::Sandbox;

#[test]
fn files_are_named_and_searched_in_order() {
    let sandbox = Sandbox::new().file("b", "x\ny\n").file("a", "y\nx\n").file("c", "y\n");
    let grep = |flag| sandbox.pipe("x\n", &["grep", flag, "x", "b", "c", "-", "a"]).success();
    assert_eq!(grep("-n"), "b:1:x\n(standard input):1:x\na:2:x\n");
    assert_eq!(grep("-c"), "b:1\nc:0\n(standard input):1\na:1\n");
    assert_eq!(grep("-l"), "b\n(standard input)\na\n");
    assert_eq!(grep("-A1"), "b:x\nb-y\n--\n(standard input):x\n--\na:x\n");
}

#[test]
fn an_unreadable_file_is_reported_and_the_rest_searched() {
    let sandbox = Sandbox::new().file("a", "x\n");
    let run = sandbox.run(&["grep", "x", "missing", "a"]);
    assert_eq!(run.stdout, "a:x\n");
    run.fails_with("cannot search missing");
    assert_eq!(sandbox.run(&["grep", "-q", "x", "missing", "a"]).status, 0);
    assert_eq!(sandbox.run(&["grep", "-q", "y", "missing", "a"]).status, 2);
    sandbox.run(&["grep", "-q", "x", "a", "missing"]).success();
}

#[test]
fn a_directory_is_searched_without_hidden_ignored_and_binary_files() {
    let mut sandbox = Sandbox::new().file("d/.ignore", "built\n").file("d/binary", "x\n\0");
    for name in ["d/b", "d/a/deep", "d/.hidden", "d/built"] {
        sandbox = sandbox.file(name, "x\n");
    }
    let names =
        |flag| sandbox.run(&["grep", "-j1", "-l", flag, "x", "d"]).success().replace('\\', "/");
    assert_eq!(names("-l"), "d/a/deep\nd/b\n");
    assert_eq!(names("--hidden"), "d/.hidden\nd/a/deep\nd/b\n");
    assert_eq!(names("--no-ignore"), "d/a/deep\nd/b\nd/built\n");
    assert_eq!(names("-a"), "d/a/deep\nd/b\nd/binary\n");
}

#[test]
fn threads_keep_each_files_lines_together() {
    // Each file's results are more than a thread buffers.
    let text = format!("{}\n", "x".repeat(299)).repeat(1000);
    let sandbox = (0..8).fold(Sandbox::new(), |sandbox, n| sandbox.file(&format!("d/{n}"), &text));
    let output = sandbox.run(&["grep", "-j4", "x", "d"]).success();
    let lines: Vec<&str> = output.lines().collect();
    let runs: Vec<usize> = lines.chunk_by(|a, b| a == b).map(<[_]>::len).collect();
    assert_eq!(runs, [1000; 8]);
}

#[test]
fn a_binary_file_is_said_to_match() {
    for flag in ["-n", "-B1"] {
        let output = grep(b"\0\x01a\nb\n", &[flag, "b"]).success();
        assert!(output.starts_with("binary file matches"), "{output}");
    }
    assert_eq!(grep(b"a\0b\n", &["c"]).negative(), "");
    assert_eq!(
        grep(b"a\nb\n\0a\n", &["a"]).success().lines().last().map(|line| &line[..6]),
        Some("binary")
    );
    assert_eq!(grep("\n".repeat(9000) + "a\0b", &["b"]).success(), "a\0b\n");
    assert_eq!(grep(b"a\0b\n", &["-a", "b"]).success(), "a\0b\n");
}

#[test]
fn a_count_on_several_threads_has_each_line_once() {
    // After the mark, lines of 1024 bytes put one cut at a line's start; the long line spans another.
    let line = format!("a{}z\r\n", "-".repeat(1020));
    let text = format!("\u{FEFF}{}a{}z\r\nlast", line.repeat(16_000), "-".repeat(1 << 19));
    let sandbox = Sandbox::new().file("big", text);
    let grep = |args: &[&str]| sandbox.run(&[&["grep", "-j3"], args, &["big"]].concat());
    assert_eq!(grep(&["-c", "^a"]).success(), "16001\n");
    assert_eq!(grep(&["--no-mmap", "-c", "^a"]).success(), "16001\n");
    assert_eq!(grep(&["-vc", "z$"]).success(), "1\n");
    assert_eq!(grep(&["-l", "last"]).success(), "big\n");
}

#[test]
fn a_large_file_prints_the_same_however_it_is_read() {
    let line = |n| format!("{n} {}{}\r\n", "-".repeat(900), if n % 97 == 0 { "x" } else { "" });
    let text: String = std::iter::once("\u{FEFF}".into()).chain((1..20_000).map(line)).collect();
    let sandbox = Sandbox::new().file("big", &text);
    for flags in ["-nb", "-nbo", "-nC1", "-nm150"] {
        let expected = grep(&text, &[flags, "x$"]).success();
        assert!(expected.contains("\n14550:"), "{flags}");
        for way in [&["-j1"][..], &["-j3"], &["-j3", "--no-mmap"]] {
            let output = sandbox.run(&[&["grep", flags, "x$", "big"], way].concat()).success();
            assert!(output == expected, "{flags} {way:?}");
        }
    }
}

#[test]
fn a_line_over_the_limit_is_an_error() {
    let text = format!("x\n{}x\n", "-".repeat(100_000));
    assert_eq!(grep(&text, &["-c", "x"]).success(), "2\n");
    let run = grep(&text, &["--line-limit", "100000", "x"]);
    assert_eq!(run.stdout, "x\n");
    run.fails_with("longer than 100000 bytes; raise --line-limit");
}

#[test]
fn standard_input_is_not_searched_if_it_is_the_output() {
    let sandbox = Sandbox::new().file("a", "hi\n");
    for args in [&["grep", "hi"][..], &["grep", "--json", "hi", "-"], &["grep", "-o", "hi"]] {
        let open = |options: &mut OpenOptions| options.open(sandbox.path("a")).unwrap();
        let mut command = sandbox.command(args);
        command.stdin(open(OpenOptions::new().read(true)));
        let output = command.stdout(open(OpenOptions::new().append(true))).output().unwrap();
        assert_eq!((output.status.code(), &*sandbox.read("a")), (Some(2), "hi\n"));
        assert!(output.stderr.ends_with(b"it is also the output\n"));
    }
}

#[test]
fn the_output_file_is_not_searched() {
    let sandbox = Sandbox::new().file("a", "x\n").file("out", "x\n");
    let status = |path| {
        let out = std::fs::File::options().append(true).open(sandbox.path("out")).unwrap();
        sandbox.command(&["grep", "x", path]).stdout(out).output().unwrap().status.code()
    };
    assert_eq!((status("out"), status(".")), (Some(2), Some(0)));
    assert_eq!(sandbox.read("out").replace('\\', "/"), "x\n./a:x\n");
}
