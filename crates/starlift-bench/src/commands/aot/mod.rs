//! `aot`: what is compiled ahead of time, on ten everyday patterns and two lexers.

mod c;
mod cost;
mod lexers;
mod patterns;
#[cfg(feature = "aot")]
mod rust;
mod texts;

use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};

/// Time generated Rust and object files, and what the macros cost a build
#[derive(Debug, clap::Args)]
pub struct Args {
    #[command(subcommand)]
    part: Part,
}

#[derive(Debug, clap::Subcommand)]
enum Part {
    /// Generated Rust beside regex, on short strings and on long text
    Rust(crate::workload::Filter),
    /// Object files beside re2c, on validating whole strings; needs re2c and cc
    C,
    /// Lexers for JSON and C, beside logos and re2c; needs re2c and cc
    Lexers(lexers::Args),
    /// The size that one macro adds to a program, and the time that ten add to a debug build
    Cost(cost::Args),
}

pub fn run(args: Args) -> Result<()> {
    match args.part {
        #[cfg(feature = "aot")]
        Part::Rust(filter) => rust::run(&filter),
        #[cfg(not(feature = "aot"))]
        Part::Rust(_) => anyhow::bail!("build starlift-bench with --features aot"),
        Part::C => c::run(),
        Part::Lexers(args) => lexers::run(args),
        Part::Cost(args) => cost::run(args),
    }
}

/// Runs a command line without quotes in `folder`.
fn tool(folder: &Path, line: &str) -> Result<String> {
    let mut words = line.split_whitespace();
    output(Command::new(words.next().unwrap_or(line)).args(words).current_dir(folder))
}

/// The standard output of a tool that must succeed.
fn output(command: &mut Command) -> Result<String> {
    let output =
        command.output().with_context(|| format!("cannot run {:?}", command.get_program()))?;
    ensure!(output.status.success(), "{command:?}: {}", String::from_utf8_lossy(&output.stderr));
    Ok(String::from_utf8(output.stdout)?)
}
