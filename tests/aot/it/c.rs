//! Object files and C source, built by a C compiler.

use std::fs;
use std::process::Command;

use starlift_codegen::{Matcher, Source, Text, c};
use starlift_jit::Cpu;
use starlift_jit::matcher::object;

use crate::samples::{self, Compile, Lines, Sample, accepted};
use crate::systems::*;
use crate::tools::{compare, folder, span, starts, succeed};

/// Writes `patterns.h`, and returns the code.
fn compile(
    name: &str,
    system: &System,
    samples: Vec<Sample>,
    how: Compile,
) -> (Vec<Sample>, Vec<u8>) {
    let compile = |sample: &Sample| how(Source::new(&sample.pattern, Text::Bytes)?);
    let (samples, matchers) = accepted(samples, compile);
    let names: Vec<_> = (0..samples.len()).map(|index| format!("p{index}")).collect();
    let matchers: Vec<_> = names.iter().map(String::as_str).zip(matchers).collect();
    fs::write(folder(name).join("patterns.h"), c::header(&matchers).unwrap()).unwrap();
    match system.target() {
        Some(target) => (samples, object(&matchers, &target).unwrap()),
        None => (samples, c::source(&matchers).unwrap().into()),
    }
}

pub fn check(name: &str, system: &System, samples: Vec<Sample>, how: Compile) {
    let ((samples, code), folder) = (compile(name, system, samples, how), folder(name));
    let mut driver = system.driver(&folder, include_str!("driver.c"), &[code], samples.len());
    compare(&mut driver, &folder, &samples, expected);
}

/// The chosen patterns and `count` random ones, by DFAs and again by simulation.
fn check_both(name: &str, system: &System, count: u64) {
    check(name, system, samples::generated(count, |_| true), Matcher::new);
    check(&format!("{name}-nfa"), system, samples::generated(count, |_| true), Matcher::simulated);
}

/// What the driver prints, by the `Regex` of either crate.
macro_rules! lines {
    ($root:ident, $sample:expr) => {{
        let (regex, whole) = ($root::bytes::Regex::new(&$sample.pattern).unwrap(), $sample.whole());
        Box::new(move |text| {
            let mut line = format!("{}{}", u8::from(regex.is_match(text)), u8::from(whole(text)));
            for from in starts(text.len()) {
                line += " |";
                if let Some(groups) = regex.captures_at(text, from) {
                    line.extend(groups.iter().map(|group| span(group.map(|group| group.range()))));
                }
            }
            let next = |last: &$root::bytes::Match<'_>| {
                regex.find_at(text, last.end() + usize::from(last.is_empty()))
            };
            let all = std::iter::successors(regex.find(text), next);
            line + " ;" + &all.map(|found| span(Some(found.range()))).collect::<String>()
        })
    }};
}

fn expected(sample: &Sample) -> Lines {
    if sample.is_extended() { lines!(starlift, sample) } else { lines!(regex, sample) }
}

#[test]
fn objects_agree_with_regex() {
    check_both("c-host", &OBJECT, 40);
}

#[test]
fn objects_for_this_processor_agree_with_regex() {
    let system = System { form: Form::Object(None, Cpu::Host), ..OBJECT };
    check("c-native", &system, samples::generated(0, |_| true), Matcher::new);
}

#[test]
#[ignore = "needs aarch64-linux-gnu-gcc and qemu-aarch64"]
fn aarch64_objects_agree_with_regex() {
    check_both("c-aarch64", &AARCH64, 40);
}

#[cfg(target_arch = "x86_64")]
#[test]
#[ignore = "needs qemu-x86_64"]
fn objects_run_without_extensions() {
    let system = System { runner: crate::tools::OLD_X86_64, ..OBJECT };
    check("c-old", &system, samples::generated(0, |_| true), Matcher::new);
}

#[test]
fn source_agrees_with_regex() {
    check_both("source", &SOURCE, 20);
}

/// Some warnings, and calls of `memset`, come only with optimization.
#[test]
#[ignore = "needs gcc"]
fn optimized_source_needs_no_library() {
    check_both("source-optimized", &OPTIMIZED, 0);
}

#[test]
#[ignore = "needs clang with its sanitizers"]
fn simulation_stays_within_its_arrays() {
    check("nfa-sanitized", &SANITIZED, samples::generated(20, |_| true), Matcher::simulated);
}

#[test]
#[ignore = "needs STARLIFT_CORPUS"]
fn corpus_through_objects() {
    check("c-corpus", &OBJECT, samples::corpus(true), Matcher::new);
}

#[test]
#[ignore = "needs STARLIFT_CORPUS, clang with its sanitizers, i686-linux-gnu-gcc and qemu-i386"]
fn corpus_through_source() {
    let (name, driver) = ("source-corpus", include_str!("driver.c"));
    let (samples, code) = compile(name, &SOURCE, samples::corpus(true), Matcher::new);
    for system in [SANITIZED, BITS_32] {
        let mut driver =
            system.driver(&folder(name), driver, std::slice::from_ref(&code), samples.len());
        compare(&mut driver, &folder(name), &samples, expected);
    }
}

#[test]
#[ignore = "needs clang and c++"]
fn source_builds_for_small_targets_and_as_cplusplus() {
    for how in [Matcher::new, Matcher::simulated] {
        let (_, code) = compile("small", &SOURCE, samples::generated(0, |_| true), how);
        fs::write(folder("small").join("patterns.c"), code).unwrap();
        for target in ["wasm32", "thumbv6m-none-eabi", "msp430"] {
            CLANG.compile(
                &folder("small"),
                &format!("--target={target} -std=c99 -ffreestanding -c patterns.c"),
            );
        }
        succeed(
            Command::new("c++")
                .current_dir(folder("small"))
                .args(STRICT)
                .args(["-fsyntax-only", "patterns.c"]),
        );
    }
}

#[test]
#[ignore = "needs a C++ compiler"]
fn the_header_links_from_cplusplus() {
    let folder = folder("c-plus-plus");
    let (_, code) = compile("c-plus-plus", &OBJECT, samples::generated(0, |_| true), Matcher::new);
    fs::write(folder.join("patterns.o"), code).unwrap();
    let main = r#"int main() { return !p0_is_match((const uint8_t *)"2025-03-18", 10); }"#;
    fs::write(folder.join("main.cc"), format!("#include \"patterns.h\"\n{main}\n")).unwrap();
    succeed(Command::new("c++").current_dir(&folder).args(STRICT).args(["main.cc", "patterns.o"]));
    succeed(&mut Command::new(folder.join("a.out")));
}
