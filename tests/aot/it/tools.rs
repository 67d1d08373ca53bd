//! Running compilers and drivers, in folders under Cargo's target directory.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::samples::Sample;

/// A folder that lasts from run to run, so that Cargo need not start afresh.
pub fn folder(name: &str) -> PathBuf {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("ahead").join(name);
    fs::create_dir_all(&folder).unwrap();
    folder
}

/// Runs a program on a processor with nothing beyond SSE2.
#[cfg(target_arch = "x86_64")]
pub const OLD_X86_64: &[&str] = &["qemu-x86_64", "-cpu", "Opteron_G1"];

/// `program`, as the last argument of `runner` if there is one.
pub fn run_with(runner: &[&str], program: &Path) -> Command {
    let [emulator, arguments @ ..] = runner else { return Command::new(program) };
    let mut command = Command::new(emulator);
    command.args(arguments).arg(program);
    command
}

/// The standard output of a command that must succeed.
#[track_caller]
pub fn succeed(command: &mut Command) -> String {
    let output = command.output().unwrap_or_else(|cause| panic!("cannot run {command:?}: {cause}"));
    let errors: String = String::from_utf8_lossy(&output.stderr).chars().take(8000).collect();
    assert!(output.status.success(), "{command:?}: {}\n{errors}", output.status);
    String::from_utf8(output.stdout).unwrap()
}

/// Feeds a driver each text, after the number of its sample and its length as little-endian `u32`s,
/// and compares the line that it prints for each with `expected`.
pub fn compare<E: Fn(&[u8]) -> String>(
    driver: &mut Command,
    folder: &Path,
    samples: &[Sample],
    expected: impl Fn(&Sample) -> E,
) {
    let mut input = Vec::new();
    for (index, sample) in (0u32..).zip(samples) {
        for text in &sample.texts {
            input.extend([index, text.len() as u32].map(u32::to_le_bytes).as_flattened());
            input.extend(text);
        }
    }
    fs::write(folder.join("input"), input).unwrap();
    let output = succeed(driver.stdin(File::open(folder.join("input")).unwrap()));
    let (mut lines, mut failures) = (output.lines(), Vec::new());
    for sample in samples {
        let expected = expected(sample);
        let answers: Vec<_> = sample.texts.iter().map(|t| (t, lines.next(), expected(t))).collect();
        let wrong = answers.iter().filter(|(_, got, wanted)| *got != Some(wanted));
        if let Some((text, got, wanted)) = wrong.min_by_key(|answer| answer.0.len()) {
            let (text, got) = (text.escape_ascii().to_string(), got.unwrap_or("nothing"));
            failures.push(format!(
                "{:?} (bytes: {}) in \"{text:.300}\"\n     got {got:.300}\n  wanted {wanted:.300}",
                sample.pattern, sample.bytes
            ));
        }
    }
    let shown = failures[..failures.len().min(10)].join("\n");
    assert!(failures.is_empty(), "{} patterns differ:\n{shown}", failures.len());
}

/// The positions that drivers also search from: all in a short text, and one past its end.
pub fn starts(len: usize) -> impl Iterator<Item = usize> {
    (0..=len + 1).step_by(len / 24 + 1)
}

/// A span as drivers print it.
pub fn span(range: Option<std::ops::Range<usize>>) -> String {
    range.map_or_else(|| " -".to_owned(), |range| format!(" {}..{}", range.start, range.end))
}
