//! Which files under a directory are searched.

use std::process::Stdio;

use crate::program::Sandbox;

fn tree() -> Sandbox {
    let names = ["a.rs", "b.py", ".hidden", "built.rs", "sub/c.rs", "sub/deep/d.txt"];
    let sandbox = Sandbox::new().file(".ignore", "built*\n").file("data", "x\n\0");
    names.iter().fold(sandbox, |sandbox, name| sandbox.file(name, "x\n"))
}

/// The files that `grep -l x` lists, with nothing on standard input.
#[track_caller]
fn listed(sandbox: &Sandbox, flags: &str) -> String {
    let mut command = sandbox.command(&["grep", "-l", "--sort", "path", "x"]);
    let output = command.args(flags.split_whitespace()).stdin(Stdio::null()).output().unwrap();
    assert!(output.status.code() < Some(2), "{flags}: {output:?}");
    String::from_utf8(output.stdout).unwrap().replace('\\', "/").replace('\n', " ").trim().into()
}

#[test]
fn each_flag_chooses_its_files() {
    let sandbox = tree();
    for (flags, expected) in [
        ("", "a.rs b.py sub/c.rs sub/deep/d.txt"),
        ("-r", ".hidden a.rs b.py built.rs data sub/c.rs sub/deep/d.txt"),
        ("-rI --exclude-dir sub/", ".hidden a.rs b.py built.rs"),
        ("-r --include *.rs --exclude b*", "a.rs sub/c.rs"),
        ("-r --exclude *.* --include c.rs", "data sub/c.rs"),
        ("--exclude c.rs sub/c.rs a.rs", "a.rs"),
        ("--exclude-dir deep sub/deep a.rs", "a.rs"),
        ("--max-depth 1", "a.rs b.py"),
        ("--max-depth 1 -u", "a.rs b.py built.rs"),
        ("--max-depth 1 -uu", ".hidden a.rs b.py built.rs"),
        ("--max-depth 1 -uuu", ".hidden a.rs b.py built.rs data"),
        ("-g sub/** -g !*.txt", "sub/c.rs"),
        ("-t rust", "a.rs sub/c.rs"),
        ("-T rust", "b.py sub/deep/d.txt"),
        ("-T rust -t rust sub", "sub/c.rs"),
        ("-t rust b.py", "b.py"),
        ("-I data", ""),
    ] {
        assert_eq!(listed(&sandbox, flags), expected, "{flags}");
    }
}

#[test]
fn a_pipe_is_still_read_unless_r_is_given() {
    assert_eq!(tree().pipe("x1\n", &["grep", "-trust", "x"]).success(), "x1\n");
    assert_eq!(tree().pipe("x1\n", &["grep", "-r", "--include=b.*", "x"]).success(), "b.py:x\n");
    let output = tree().run(&["grep", "-r", "--include=data", "x"]).success();
    assert!(output.starts_with("data: binary file matches"), "{output}");
}

#[test]
fn files_and_types_are_listed() {
    let sandbox = tree();
    let files = sandbox.run(&["grep", "--files", "--max-depth=1", "-Zj1"]).success();
    assert_eq!(files, "a.rs\0b.py\0data\0");
    assert_eq!(sandbox.run(&["grep", "--files", "-tpy", "sub"]).negative(), "");
    sandbox.run(&["grep", "--files", "missing"]).fails_with("missing");
    assert!(sandbox.run(&["grep", "--type-list"]).success().contains("\nrust: *.rs\n"));
    sandbox.run(&["grep", "-t", "klingon", "x"]).fails_with("--type-list shows");
    sandbox.run(&["grep", "-g", "{a", "x"]).fails_with("'{a'");
}

#[test]
fn a_broken_ignore_file_is_no_error() {
    for line in [&b"build\\"[..], b"*.{js", b"[z-a]", b"caf\xE9"] {
        let rules = [b"skipped\n", line, b"\n"].concat();
        let sandbox = Sandbox::new().file(".git/HEAD", "").file(".gitignore", rules);
        let sandbox = sandbox.file("sub/a", "x\n").file("sub/skipped", "x\n");
        for flags in [["-j1", "sub"], ["-j2", "sub"], ["-j1", "."]] {
            let run = sandbox.run(&[&["grep", "-h", "x"][..], &flags].concat());
            assert_eq!((run.status, &*run.stdout), (0, "x\n"), "{run:?}");
            assert!(run.stderr.lines().all(|line| line.starts_with("warning: ")), "{run:?}");
        }
    }
}

#[cfg(unix)]
#[test]
fn links_are_followed_on_request_and_a_loop_is_a_warning() {
    let sandbox = Sandbox::new().file("outside/a", "x\n").file("d/b", "x\n");
    std::os::unix::fs::symlink("../outside", sandbox.path("d/link")).unwrap();
    std::os::unix::fs::symlink(".", sandbox.path("d/loop")).unwrap();
    assert_eq!(listed(&sandbox, "-r d"), "d/b");
    assert_eq!(listed(&sandbox, "-R d"), "d/b d/link/a");
    assert_eq!(listed(&sandbox, "--follow d"), "d/b d/link/a");
}

#[test]
fn a_missing_decompressor_is_an_error() {
    let sandbox = Sandbox::new().file("a.gz", "x\n");
    let mut command = sandbox.command(&["grep", "--search-zip", "x", "a.gz"]);
    crate::program::Run::of(command.env("PATH", sandbox.path("")), b"").fails_with("program gzip");
}

#[cfg(unix)]
#[test]
#[ignore = "needs gzip, bzip2, xz, lz4, zstd and brotli"]
fn compressed_files_are_searched() {
    let sandbox = Sandbox::new().file("text", "a\r\nx\r\n").file("broken.gz", "x\n");
    let kinds =
        ["gzip gz", "bzip2 bz2", "xz xz", "xz -Flzma lzma", "lz4 lz4", "zstd zst", "brotli br"];
    for (program, extension) in kinds.map(|kind| kind.rsplit_once(' ').unwrap()) {
        sandbox.shell(&format!("{program} -c < text > a.{extension}")).success();
        let run = sandbox.run(&["grep", "--search-zip", "-n", "x", &format!("a.{extension}")]);
        assert_eq!(run.success(), "2:x\n", "{program}");
    }
    assert_eq!(listed(&sandbox, "--search-zip -g a.?z"), "a.gz a.xz");
    sandbox.run(&["grep", "--search-zip", "x", "broken.gz"]).fails_with("gzip failed");
}
