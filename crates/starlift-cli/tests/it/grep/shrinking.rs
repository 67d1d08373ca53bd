//! A large file that is cut short while it is searched, as a log is when it is rotated.

use std::fs::File;
use std::io::Read;
use std::process::Stdio;

use crate::program::Sandbox;

/// The output of a search that is held up by its full pipe while the file is cut to `len` bytes.
fn search_while_cut(sandbox: &Sandbox, args: &[&str], len: usize) -> String {
    let mut command = sandbox.command(&[&["grep"], args, &["log"]].concat());
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let mut first = [0];
    child.stdout.as_mut().unwrap().read_exact(&mut first).unwrap();
    File::options().write(true).open(sandbox.path("log")).unwrap().set_len(len as u64).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), &*output.stderr), (Some(0), &b""[..]), "{args:?} at {len}");
    String::from_utf8([&first[..], &output.stdout].concat()).unwrap()
}

fn log(lines: usize) -> String {
    String::from_iter((0..lines).map(|n| format!("line {n} {}\n", "-".repeat(200))))
}

#[test]
fn the_search_ends_as_if_the_file_had_been_read() {
    let text = log(8000);
    let ways = ["-h", "-nb", "-ve^x", "-nA1", "-o", "--passthru", "--replace=<$0>"];
    for flag in ways {
        let args = ["-j1", flag, if flag.starts_with("-v") { "-h" } else { "line.*" }];
        let whole = |text: &str| {
            Sandbox::new()
                .file("log", text)
                .run(&[&["grep"], &args[..], &["log"]].concat())
                .success()
        };
        // Ahead of the search, in the middle of a line; and within the last page.
        for len in [text.len() * 3 / 4 + 100, text.len() - 10] {
            let output = search_while_cut(&Sandbox::new().file("log", &text), &args, len);
            assert!(output == whole(&text[..len]), "{flag} at {len}");
        }
        let output = search_while_cut(&Sandbox::new().file("log", &text), &args, 0);
        assert!(output.ends_with('\n') && whole(&text).starts_with(&output), "{flag}");
        assert!(output.len() < text.len() / 2, "{flag}");
    }
}

#[test]
fn threads_that_share_the_file_print_only_its_lines() {
    let text = log(100_000);
    let output = search_while_cut(&Sandbox::new().file("log", &text), &["-j2", "-n", "line"], 0);
    let (lines, mut last) = (Vec::from_iter(text.lines()), 0);
    for (number, line) in output.lines().map(|row| row.split_once(':').unwrap()) {
        let number: usize = number.parse().unwrap();
        assert!(number > last && line == lines[number - 1], "{number}: {line}");
        last = number;
    }
    assert!((1..lines.len()).contains(&last), "{last}");
}
