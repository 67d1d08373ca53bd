//! rebar's runner protocol.

use std::io::Write;
use std::process::Stdio;

/// The counts printed, or the error.
fn run(input: &[u8]) -> Result<Vec<u64>, String> {
    let mut command = crate::bench();
    command.arg("runner").stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    child.stdin.take().unwrap().write_all(input).unwrap();
    let output = child.wait_with_output().unwrap();
    if !output.status.success() {
        return Err(String::from_utf8(output.stderr).unwrap());
    }
    let count = |line: &str| {
        let (nanoseconds, count) = line.split_once(',').unwrap();
        nanoseconds.parse::<u64>().and(count.parse()).unwrap()
    };
    Ok(String::from_utf8(output.stdout).unwrap().lines().map(count).collect())
}

#[test]
fn prints_a_line_for_each_timed_run() {
    let workload = b"name:1:x\nmodel:11:count-spans\npattern:2:a:\ncase-insensitive:4:true\n\
        unicode:5:false\nhaystack:6:a:\n\xFFA:\nmax-iters:1:3\nmax-warmup-iters:1:2\n";
    let with = |more: &[u8]| run(&[workload, more].concat());
    assert_eq!(with(b"max-time:12:900000000000\n"), Ok(vec![4, 4, 4]));
    assert_eq!(with(b"max-time:1:0\npattern:4:\\xFF\n"), Ok(vec![5]));
}

#[test]
fn bad_input_is_refused() {
    for (input, cause) in [
        ("", "no model"),
        ("model", "key:length:"),
        ("model:9:count\n", "not 9 bytes"),
        ("model:5:redux\n", "'redux' is not supported"),
        ("unicode:3:yes\n", "bad record 'unicode'"),
    ] {
        assert!(run(input.as_bytes()).unwrap_err().contains(cause), "{input}");
    }
}
