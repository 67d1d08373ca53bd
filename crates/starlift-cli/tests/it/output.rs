//! The `-o` flag and standard output, which all subcommands share.

use std::fs;

use crate::program::{Sandbox, starlift};

#[test]
fn a_file_gets_what_standard_output_would() {
    let sandbox = Sandbox::new().file("page", "old");
    assert_eq!(sandbox.run(&["man", "-o", "page"]).success(), "");
    assert_eq!(sandbox.read("page"), starlift(&["man", "-o", "-"]).success());
    assert_eq!(fs::read_dir(sandbox.path("")).unwrap().count(), 1);
}

#[test]
fn a_failure_names_the_file_and_keeps_the_old_contents() {
    let sandbox = Sandbox::new().file("page", "old");
    sandbox.run(&["man", "-o", "missing/page"]).fails_with("cannot write missing/page");
    let mut permissions = fs::metadata(sandbox.path("page")).unwrap().permissions();
    permissions.set_readonly(true);
    fs::set_permissions(sandbox.path("page"), permissions).unwrap();
    sandbox.run(&["man", "-o", "page"]).fails_with("read-only");
    assert_eq!(sandbox.read("page"), "old");
    assert_eq!(fs::read_dir(sandbox.path("")).unwrap().count(), 1);
}

#[test]
fn text_is_never_written_under_the_name_of_a_picture() {
    starlift(&["dump", "nfa", "a", "-o", "a.PNG"]).fails_with("name a .svg file");
    starlift(&["text", "automaton", "a", "-o", "a.pdf"]).fails_with("name a .svg file");
}

#[cfg(unix)]
#[test]
fn a_link_is_written_through() {
    let sandbox = Sandbox::new().file("page", "old");
    std::os::unix::fs::symlink("page", sandbox.path("link")).unwrap();
    sandbox.run(&["man", "-o", "link"]).success();
    assert!(sandbox.read("page").contains(".TH starlift 1"));
}

#[test]
fn a_closed_pipe_ends_the_program_quietly() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let output = Sandbox::new().command(&["man"]).stdout(writer).output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), vec![]));
}
