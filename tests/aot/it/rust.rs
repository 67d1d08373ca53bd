//! Generated Rust, built by Cargo in packages that depend on starlift without its features.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use regex_syntax::ast::{self, Ast, CaptureName, GroupKind};
use starlift_codegen::rust::File;
use starlift_codegen::{Definition, Error, Matcher, Text};

use crate::samples::{self, Compile, Lines, Sample, accepted};
use crate::tools::{compare, folder, run_with, span, starts, succeed};

/// A package with one source file. All share a target directory.
pub struct Package {
    name: &'static str,
    pub folder: PathBuf,
}

impl Package {
    pub fn new(name: &'static str, file: &str, source: &str) -> Package {
        let starlift = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../crates/starlift");
        let manifest = format!(
            "[package]\nname = '{name}'\nedition = '2024'\n[workspace]\n\
             [dependencies]\nstarlift = {{ path = {starlift:?}, default-features = false }}\n\
             [profile.dev]\ndebug = false\nincremental = false\n[profile.release]\nstrip = true\n"
        );
        let (sources, folder) = (folder(&format!("{name}/src")), folder(name));
        fs::write(folder.join("Cargo.toml"), manifest).unwrap();
        fs::write(sources.join(file), source).unwrap();
        Package { name, folder }
    }

    pub fn cargo(&self, arguments: &[&str]) {
        let mut cargo = Command::new(env!("CARGO"));
        cargo.current_dir(&self.folder).env("CARGO_TARGET_DIR", folder("target"));
        succeed(cargo.args(["--offline", "--quiet"]).args(arguments));
    }

    /// Builds the program, and returns its path.
    pub fn build(&self, optimized: bool) -> PathBuf {
        self.cargo(&["build", "--profile", if optimized { "release" } else { "dev" }]);
        let program = folder("target").join(if optimized { "release" } else { "debug" });
        program.join(self.name).with_extension(std::env::consts::EXE_EXTENSION)
    }
}

fn generate(pattern: &str, text: Text, how: Compile) -> Result<String, Error> {
    let mut file = File::new(text);
    file.add_with(&Definition::new("p", pattern)?, how)?;
    Ok(file.finish())
}

/// Names the groups, so that they become fields. Each fourth stays unnamed, and is dropped.
fn name_groups(sample: &mut Sample) {
    fn rename(tree: &mut Ast) {
        match tree {
            Ast::Group(group) => {
                if let Some(index) = group.capture_index() {
                    let name = CaptureName { span: group.span, name: format!("g{index}"), index };
                    group.kind = match index % 4 {
                        0 => GroupKind::CaptureIndex(index),
                        _ => GroupKind::CaptureName { starts_with_p: false, name },
                    };
                }
                rename(&mut group.ast);
            }
            Ast::Repetition(repetition) => rename(&mut repetition.ast),
            Ast::Alternation(alternation) => alternation.asts.iter_mut().for_each(rename),
            Ast::Concat(concat) => concat.asts.iter_mut().for_each(rename),
            _ => {}
        }
    }

    if let Ok(mut tree) = ast::parse::Parser::new().parse(&sample.pattern) {
        rename(&mut tree);
        sample.pattern = tree.to_string();
    }
}

/// A module for each sample that compiles.
pub fn modules(mut samples: Vec<Sample>) -> (Vec<Sample>, String) {
    samples.iter_mut().for_each(name_groups);
    // Some are there a second time, simulated.
    let (count, mut index) = (samples.len(), 0);
    samples.extend(samples.clone().into_iter().step_by(if count > 200 { 30 } else { 3 }));
    let (samples, sources) = accepted(samples, |sample| {
        index += 1;
        let how = if index > count { Matcher::simulated } else { Matcher::new };
        generate(&sample.pattern, sample.text(), how)
    });
    let module = |(index, source)| format!("/// A sample.\npub mod p{index} {{\n{source}}}\n");
    (samples, sources.iter().enumerate().map(module).collect())
}

/// `runner` is the command that runs the driver, if it does not run by itself.
fn check(name: &'static str, optimized: bool, runner: &[&str], samples: Vec<Sample>) {
    let (samples, modules) = modules(samples);
    let row = |(index, sample): (usize, &Sample)| {
        let regex = starlift::bytes::Regex::new(&sample.pattern).unwrap();
        let names = regex.capture_names().flatten().collect::<Vec<_>>().join(" ");
        let fields = if names.is_empty() { names } else { format!(", [{names}]") };
        let convert = if sample.bytes { "std::convert::identity" } else { "utf8" };
        format!("search!(p{index}, {convert}{fields}),\n")
    };
    let rows: String = samples.iter().enumerate().map(row).collect();
    let driver = include_str!("driver.rs.in");
    let source = format!("{driver}\nstatic SEARCHES: &[Search] = &[\n{rows}];\n{modules}");
    let package = Package::new(name, "main.rs", &source);
    compare(&mut run_with(runner, &package.build(optimized)), &package.folder, &samples, expected);
}

/// What the driver prints, for either half of `regex`.
macro_rules! line {
    ($regex:expr, $text:expr, $whole:expr) => {{
        let (regex, text) = ($regex, $text);
        let mut line = format!("{}{}", u8::from(regex.is_match(text)), u8::from($whole));
        line.extend(
            starts(text.len()).map(|from| span(regex.find_at(text, from).map(|m| m.range()))),
        );
        line += " ;";
        line.extend(regex.find_iter(text).map(|found| span(Some(found.range()))));
        line += " ;";
        for groups in regex.captures_iter(text) {
            let named = regex.capture_names().flatten().map(|name| groups.name(name));
            line.extend(named.map(|group| span(group.map(|group| group.range()))));
        }
        line
    }};
}

macro_rules! lines {
    ($root:ident, $sample:expr) => {{
        let bytes = $root::bytes::Regex::new(&$sample.pattern).unwrap();
        let string = (!$sample.bytes).then(|| $root::Regex::new(&$sample.pattern).unwrap());
        let whole = $sample.whole();
        Box::new(move |text| match &string {
            Some(string) => line!(string, str::from_utf8(text).unwrap(), whole(text)),
            None => line!(&bytes, text, whole(text)),
        })
    }};
}

fn expected(sample: &Sample) -> Lines {
    if sample.is_extended() { lines!(starlift, sample) } else { lines!(regex, sample) }
}

#[test]
fn generated_rust_agrees_with_regex() {
    check("debug", false, &[], samples::generated(40, |index| index % 2 == 1));
}

/// Only an optimized build has kernels that are specialized to the filter.
#[test]
fn optimized_rust_agrees_with_regex() {
    check("optimized", true, &[], samples::generated(6, |index| index % 2 == 0));
}

#[cfg(target_arch = "x86_64")]
#[test]
#[ignore = "needs qemu-x86_64"]
fn optimized_rust_runs_without_extensions() {
    check("old", true, crate::tools::OLD_X86_64, samples::generated(0, |index| index % 2 == 1));
}

#[test]
#[ignore = "needs STARLIFT_CORPUS"]
fn corpus_through_rust() {
    check("corpus", false, &[], samples::corpus(false));
}

#[test]
#[ignore = "needs clippy"]
fn generated_rust_is_clean_without_std() {
    let modules =
        modules(samples::generated(60, |index| index % 3 == 0)).1 + &crate::lexers::modules(10).1;
    let source =
        format!("//! Samples.\n#![no_std]\n#![forbid(unsafe_code, missing_docs)]\n{modules}");
    Package::new("clean", "lib.rs", &source).cargo(&["clippy", "--", "-D", "warnings"]);
}

/// These files are never generated again: they stand for those that users keep.
#[test]
fn one_pattern_adds_under_30_kb() {
    let size = |name, source: &str| {
        fs::metadata(Package::new(name, "main.rs", source).build(true)).unwrap().len()
    };
    let empty = size("empty", "fn main() {}");
    let main = "fn main() {
        let text = std::hint::black_box(\"\");
        std::hint::black_box((P.is_match(text), P.find_iter(text).count(), P.captures(text)));
    }";
    for pattern in
        [r"(?<y>\d{4})-(?<m>\d\d)-(?<d>\d\d)", r"(?<user>[\w.+-]+)@(?<host>[\w-]+\.[\w.]+)"]
    {
        let added =
            size("one", &(generate(pattern, Text::Str, Matcher::new).unwrap() + main)) - empty;
        println!("{pattern} adds {added} bytes");
        assert!(added <= 30_000, "{pattern} adds {added} bytes");
    }
}
