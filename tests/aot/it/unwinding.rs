//! The unwind tables of objects.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use starlift_codegen::{Matcher, Source, Text};
use starlift_jit::matcher::object;
use starlift_jit::{Cpu, Target};

use crate::tools::{folder, succeed};

/// Writes `p.o`, whose search calls a function of its own to decode a character.
fn compile(triple: Option<&str>) -> PathBuf {
    let folder = folder(&format!("unwind-{}", triple.unwrap_or("host")));
    let matcher = Matcher::new(Source::new(r"^\w+$", Text::Bytes).unwrap()).unwrap();
    let target = Target::object(triple, Cpu::Baseline).unwrap();
    fs::write(folder.join("p.o"), object(&[("p", matcher)], &target).unwrap()).unwrap();
    folder
}

fn shell(folder: &Path, line: &str) -> String {
    succeed(Command::new("sh").args(["-c", line]).current_dir(folder))
}

#[test]
fn a_backtrace_from_inside_a_matcher_reaches_its_caller() {
    let folder = compile(None);
    fs::write(folder.join("main.c"), include_str!("unwinding.c")).unwrap();
    assert_eq!(shell(&folder, "cc -fPIE -pie -Wl,-z,text main.c p.o && ./a.out"), "main\n");
}

#[test]
#[ignore = "needs x86_64-w64-mingw32-gcc, lld-19 and llvm"]
fn coff_and_macho_objects_link_with_their_tables() {
    let folder = compile(Some("x86_64-w64-mingw32"));
    let tables =
        shell(&folder, "x86_64-w64-mingw32-gcc -shared p.o -o p.dll && llvm-readobj -u p.dll");
    let entry = tables.split("RuntimeFunction").find(|entry| entry.contains("Address: p_find "));
    assert!(entry.is_some_and(|entry| entry.contains("PUSH_NONVOL reg=RBP")), "{tables}");

    for (triple, arch) in [("aarch64-apple-darwin", "arm64"), ("x86_64-apple-darwin", "x86_64")] {
        let folder = compile(Some(triple));
        let link = format!("-flavor darwin -arch {arch} -platform_version macos 11 11 -dylib");
        let symbols = shell(&folder, &format!("lld-19 {link} p.o -o p.dylib && llvm-nm p.dylib"));
        let address = &symbols.lines().find(|line| line.ends_with(" _p_find")).unwrap()[8..16];
        let frames = shell(&folder, "llvm-dwarfdump --eh-frame p.dylib");
        assert!(frames.contains(&format!("pc={address}...")), "{address} in {frames}");
    }
}
