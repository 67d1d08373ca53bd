//! Input that does not end, and output that is closed or full.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Stdio};

use crate::program::Sandbox;

fn start(sandbox: &Sandbox, args: &[&str]) -> Child {
    let mut command = sandbox.command(args);
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
}

#[test]
fn a_match_is_printed_before_more_input_comes() {
    let sandbox = Sandbox::new();
    let mut child = start(&sandbox, &["grep", "ping"]);
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines();
    for line in ["ping 1", "ping 2"] {
        write!(child.stdin.as_ref().unwrap(), "other\r\n{line}\r\n").unwrap();
        assert_eq!(lines.next().unwrap().unwrap(), line);
    }
    assert!(child.wait().unwrap().success());
}

#[test]
fn endless_input_ends_quietly_at_a_closed_pipe_or_an_answer() {
    let sandbox = Sandbox::new();
    for flag in ["-n", "--json", "-q", "-l", "-vq", "-vcm1"] {
        let mut child =
            start(&sandbox, &["grep", flag, if flag.contains('v') { "n" } else { "y" }]);
        drop(child.stdout.take());
        while child.stdin.as_ref().unwrap().write_all(&b"y\n".repeat(500)).is_ok() {}
        let output = child.wait_with_output().unwrap();
        assert_eq!((output.status.code(), output.stderr), (Some(0), vec![]), "{flag}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error() {
    let sandbox = Sandbox::new().file("a", "x\n");
    let full = std::fs::File::options().write(true).open("/dev/full").unwrap();
    let output = sandbox.command(&["grep", "x", "a"]).stdout(full).output().unwrap();
    assert_eq!(output.status.code(), Some(2));
    assert!(output.stderr.starts_with(b"error: cannot write to standard output"));
}
