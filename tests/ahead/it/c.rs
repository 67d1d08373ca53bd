//! Object files, linked by a C compiler.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use starlift_codegen::{Matcher, Source, Text, c};
use starlift_jit::matcher::object;
use starlift_jit::{Cpu, Target};

use crate::samples::{self, Sample, accepted};
use crate::tools::{compare, folder, run_with, span, starts, succeed};

const STRICT: [&str; 4] = ["-Wall", "-Wextra", "-Werror", "-pedantic"];

/// A target, its C compiler, and what runs its programs.
struct System {
    triple: Option<&'static str>,
    cpu: Cpu,
    compiler: &'static str,
    runner: &'static [&'static str],
}

const HOST: System = System { triple: None, cpu: Cpu::Baseline, compiler: "cc", runner: &[] };
const AARCH64: System = System {
    triple: Some("aarch64-unknown-linux-gnu"),
    cpu: Cpu::Baseline,
    compiler: "aarch64-linux-gnu-gcc",
    runner: &["qemu-aarch64"],
};

/// Writes `patterns.o` and `patterns.h`.
fn compile(name: &str, system: &System, samples: Vec<Sample>) -> (PathBuf, Vec<Sample>) {
    let compile = |sample: &Sample| Matcher::new(Source::new(&sample.pattern, Text::Bytes)?);
    let (samples, matchers) = accepted(samples, compile);
    let names: Vec<_> = (0..samples.len()).map(|index| format!("p{index}")).collect();
    let matchers: Vec<_> = names.iter().map(String::as_str).zip(matchers).collect();
    let (folder, target) = (folder(name), Target::object(system.triple, system.cpu).unwrap());
    fs::write(folder.join("patterns.o"), object(&matchers, &target).unwrap()).unwrap();
    fs::write(folder.join("patterns.h"), c::header(&matchers).unwrap()).unwrap();
    (folder, samples)
}

fn check(name: &str, system: &System, samples: Vec<Sample>) {
    let (folder, samples) = compile(name, system, samples);
    let rows: String = (0..samples.len()).map(|index| format!("ROW(p{index})\n")).collect();
    fs::write(folder.join("rows.h"), rows).unwrap();
    fs::write(folder.join("driver.c"), include_str!("driver.c")).unwrap();
    let compiler = |arguments: &str| {
        succeed(
            Command::new(system.compiler)
                .current_dir(&folder)
                .args(STRICT)
                .args(arguments.split(' ')),
        )
    };
    // No relocation in the code, no symbol from elsewhere, and no warning of an executable stack.
    compiler(
        "-shared -nostdlib -Wl,--no-undefined,-z,text,--fatal-warnings patterns.o -o patterns.so",
    );
    let linkage = if system.triple.is_some() { "-static" } else { "-pie" };
    compiler(&format!("-std=c99 -fPIE {linkage} driver.c patterns.o -o driver"));
    compare(&mut run_with(system.runner, &folder.join("driver")), &folder, &samples, expected);
}

fn expected(sample: &Sample) -> impl Fn(&[u8]) -> String + use<> {
    let regex = regex::bytes::Regex::new(&sample.pattern).unwrap();
    move |text| {
        let mut line = u8::from(regex.is_match(text)).to_string();
        for from in starts(text.len()) {
            line += " |";
            if let Some(groups) = regex.captures_at(text, from) {
                line.extend(groups.iter().map(|group| span(group.map(|group| group.range()))));
            }
        }
        let next = |last: &regex::bytes::Match<'_>| {
            regex.find_at(text, last.end() + usize::from(last.is_empty()))
        };
        let all = std::iter::successors(regex.find(text), next);
        line + " ;" + &all.map(|found| span(Some(found.range()))).collect::<String>()
    }
}

#[test]
fn objects_agree_with_regex() {
    check("c-host", &HOST, samples::generated(40, |_| true));
}

#[test]
fn objects_for_this_processor_agree_with_regex() {
    check("c-native", &System { cpu: Cpu::Host, ..HOST }, samples::generated(0, |_| true));
}

#[test]
#[ignore = "needs aarch64-linux-gnu-gcc and qemu-aarch64"]
fn aarch64_objects_agree_with_regex() {
    check("c-aarch64", &AARCH64, samples::generated(40, |_| true));
}

#[cfg(target_arch = "x86_64")]
#[test]
#[ignore = "needs qemu-x86_64"]
fn objects_run_without_extensions() {
    let system = System { runner: crate::tools::OLD_X86_64, ..HOST };
    check("c-old", &system, samples::generated(0, |_| true));
}

#[test]
#[ignore = "needs STARLIFT_CORPUS"]
fn corpus_through_objects() {
    check("c-corpus", &HOST, samples::corpus(true));
}

#[test]
#[ignore = "needs a C++ compiler"]
fn the_header_links_from_cplusplus() {
    let (folder, _) = compile("c-plus-plus", &HOST, samples::generated(0, |_| true));
    let main = r#"int main() { return !p0_is_match((const uint8_t *)"2025-03-18", 10); }"#;
    fs::write(folder.join("main.cc"), format!("#include \"patterns.h\"\n{main}\n")).unwrap();
    succeed(Command::new("c++").current_dir(&folder).args(STRICT).args(["main.cc", "patterns.o"]));
    succeed(&mut Command::new(folder.join("a.out")));
}
