//! The `console` blocks of README.md and docs/, their links, and the examples of `--help`.
//!
//! A page's commands run in order under `sh`, in one scratch folder that has a copy of `examples/`.
//! The lines below a command are its output and errors. `INSTA_UPDATE=always` rewrites them.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use crate::help::subcommands;
use crate::program::{Run, Sandbox, starlift};

fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").canonicalize().unwrap()
}

/// Each page's path and text.
fn pages() -> Vec<(PathBuf, String)> {
    let docs = fs::read_dir(root().join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let paths = docs.filter(|path| path.extension().is_some_and(|extension| extension == "md"));
    let read = |path| (PathBuf::clone(&path), fs::read_to_string(&path).unwrap());
    paths.chain([root().join("README.md")]).map(read).collect()
}

/// Each line, with the language of the code block that it is inside.
fn lines(page: &str) -> impl Iterator<Item = (Option<&str>, &str)> {
    let mut language = None;
    page.lines().map(move |line| match line.trim_start().strip_prefix("```") {
        Some(info) => {
            language = language.xor(Some(info));
            (None, line)
        }
        None => (language, line),
    })
}

/// The page, with the output that its commands have today.
fn refreshed(page: &str) -> String {
    let sandbox = Sandbox::new();
    let mut copy = Command::new("cp");
    Run::of(copy.arg("-R").arg(root().join("examples")).arg(sandbox.path("")), b"").success();
    let (mut result, mut command) = (String::new(), String::new());
    for (language, line) in lines(page) {
        if let (Some("sh"), Some(rest)) = (language, line.strip_prefix("cargo run --release -- ")) {
            sandbox.shell(&format!("starlift {rest}")).success();
        }
        let is_command = line.starts_with("$ ") || !command.is_empty();
        if language != Some("console") || is_command {
            result += &format!("{line}\n");
        }
        if language == Some("console") && is_command {
            command += &format!("{line}\n");
            if !line.ends_with('\\') {
                let script = format!("exec 2>&1; {}", &std::mem::take(&mut command)[2..]);
                let output = sandbox.shell(&script).stdout;
                result.extend(output.lines().flat_map(|line| [line.trim_end(), "\n"]));
            }
        }
    }
    result
}

#[test]
fn console_blocks_show_true_output() {
    let mut stale = Vec::new();
    for (path, page) in pages() {
        check_languages(&path, &page);
        let fresh = refreshed(&page);
        let mut pairs = page.lines().zip(fresh.lines()).zip(1..);
        let Some(((old, new), line)) =
            pairs.find(|((old, new), _)| old.trim_end() != new.trim_end())
        else {
            continue;
        };
        if env::var("INSTA_UPDATE").is_ok_and(|mode| mode == "always") {
            fs::write(&path, &fresh).unwrap();
        } else {
            stale.push(format!("{}:{line}\n  says {old}\n  gets {new}", path.display()));
        }
    }
    assert!(stale.is_empty(), "{}\nRefresh them with INSTA_UPDATE=always.", stale.join("\n"));
}

/// `sh` blocks are not run, so they are for builds and benchmarks alone.
fn check_languages(path: &Path, page: &str) {
    for (language, line) in lines(page) {
        let Some(language) = language else { continue };
        let is_right = match language.split(',').next().unwrap() {
            "console" => !line.starts_with("$ cargo ") && !line.contains("starlift-bench "),
            "rust" => !language.contains("ignore") && !line.starts_with("# "),
            "sh" => !line.starts_with("starlift ") && !line.contains("| starlift "),
            _ => !line.starts_with("$ "),
        };
        assert!(is_right, "{}: not for a `{language}` block: {line}", path.display());
    }
}

#[test]
fn links_lead_to_files_and_headings() {
    let anchor = |heading: &str| {
        let words = heading.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
        words.replace(|c: char| !c.is_alphanumeric() && !"-_".contains(c), "")
    };
    let mut broken = Vec::new();
    let link = regex::Regex::new(r"`[^`]*`|\]\(([^):#]*)(?:#([^)]*))?\)").unwrap();
    for (path, page) in pages() {
        let prose = lines(&page).filter(|(language, _)| language.is_none());
        for found in prose.flat_map(|(_, line)| link.captures_iter(line)) {
            let Some(file) = found.get(1).map(|file| file.as_str()) else { continue };
            let target = if file.is_empty() { path.clone() } else { path.with_file_name(file) };
            let has = |wanted: regex::Match| {
                let text = fs::read_to_string(&target).unwrap();
                text.lines().any(|line| line.starts_with('#') && anchor(line) == wanted.as_str())
            };
            if !(target.exists() && found.get(2).is_none_or(has)) {
                broken.push(format!("{}: {}", path.display(), &found[0]));
            }
        }
    }
    assert!(broken.is_empty(), "{broken:#?}");
}

#[test]
fn the_examples_of_help_run() {
    let automaton = "state 0 1\n-> even even odd\n* odd odd even\n";
    let texts = ["book.txt", "names.txt", "letters.txt", "old.txt", "new.txt", "src/main.rs"];
    let sandbox = Sandbox::new().file("odd-ones.txt", automaton).file("homework.txt", automaton);
    let sandbox = sandbox.file("essay.txt", "as Mycroft Holmes said\n");
    let sandbox =
        texts.iter().fold(sandbox, |sandbox, name| sandbox.file(name, "Mycroft Holmes\n"));
    for path in subcommands() {
        let arguments: Vec<_> = path.split(' ').chain(["--help"]).collect();
        let help = starlift(&arguments).success();
        let examples = help.lines().skip_while(|line| !line.starts_with("Example")).skip(1);
        for example in examples.take_while(|line| !line.is_empty()) {
            // `man` need not be installed.
            let run = sandbox.shell(example.trim_end_matches("| man -l -"));
            assert!(run.status < 2 && run.stderr.is_empty(), "{example}: {run:#?}");
        }
    }
}
