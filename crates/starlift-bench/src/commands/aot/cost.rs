//! What the macros cost their user, in a package of its own with Cargo's default profiles.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

use anyhow::Result;

use super::output;
use super::patterns::PATTERNS;
use crate::table::{Column, Table, figure};
use crate::timing::median;

const BUILDS: usize = 3;

#[derive(Debug, clap::Args)]
pub struct Args {
    /// What to measure
    measure: Measure,
    /// A folder for the package and what Cargo builds
    folder: PathBuf,
}

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
enum Measure {
    /// The bytes that one `pattern!` adds to a stripped release build
    Size,
    /// The seconds that ten macros add to a debug build of their crate, without its dependencies
    Time,
}

struct Package<'a>(&'a Path);

impl Package<'_> {
    fn prepare(&self, features: &str) -> Result<()> {
        let starlift = Path::new(env!("CARGO_MANIFEST_DIR")).join("../starlift");
        let manifest = format!(
            "[package]\nname = 'user'\nedition = '2024'\n[workspace]\n[dependencies]\n\
             starlift = {{ path = {starlift:?}, default-features = false, features = [{features}] }}\n\
             [profile.release]\nstrip = true\n"
        );
        fs::create_dir_all(self.0.join("src"))?;
        Ok(fs::write(self.0.join("Cargo.toml"), manifest)?)
    }

    /// Builds a program with this body in `main`, and returns how many seconds that took.
    fn build(&self, profile: &str, body: &str) -> Result<f64> {
        fs::write(self.0.join("src/main.rs"), format!("fn main() {{\n{body}}}\n"))?;
        _ = fs::remove_dir_all(self.0.join("target/debug/incremental"));
        let mut cargo = Command::new("cargo");
        cargo.args(["build", "--quiet", "--target-dir", "target", "--profile", profile]);
        let start = Instant::now();
        output(cargo.current_dir(self.0))?;
        Ok(start.elapsed().as_secs_f64())
    }
}

/// Uses each kind of search, so that none is left out of the program.
fn searches(matcher: &str) -> String {
    format!(
        "let (m, text) = ({matcher}, std::hint::black_box(\"\"));\n\
         std::hint::black_box((m.is_match(text), m.find_iter(text).count(), m.captures(text)));\n"
    )
}

fn with_pattern(pattern: &str) -> String {
    format!("{{ starlift::pattern! {{ struct P = {pattern:?}; }}\n{} }}\n", searches("P"))
}

fn with_regex(pattern: &str) -> String {
    searches(&format!("starlift::regex!({pattern:?})"))
}

pub fn run(args: Args) -> Result<()> {
    let package = Package(&args.folder);
    match args.measure {
        Measure::Size => {
            package.prepare("'macros'")?;
            let size = |body: &str| -> Result<u64> {
                package.build("release", body)?;
                let program = format!("target/release/user{}", std::env::consts::EXE_SUFFIX);
                Ok(fs::metadata(args.folder.join(program))?.len())
            };
            let empty = size("")?;
            let table =
                Table::start(vec![Column::text("pattern", 10), Column::number("bytes added")]);
            for (name, pattern) in PATTERNS {
                table.row([name.to_owned(), (size(&with_pattern(pattern))? - empty).to_string()]);
            }
        }
        Measure::Time => {
            package.prepare("'macros', 'std'")?;
            package.build("dev", "")?;
            let time = |body: &str| -> Result<f64> {
                Ok(median((0..BUILDS).map(|_| package.build("dev", body)).collect::<Result<_>>()?))
            };
            let empty = time("")?;
            let table =
                Table::start(vec![Column::text("ten of", 10), Column::number("seconds added")]);
            for (name, user) in
                [("pattern!", with_pattern as fn(&str) -> String), ("regex!", with_regex)]
            {
                let body = PATTERNS.map(|(_, pattern)| user(pattern)).concat();
                table.row([name.to_owned(), figure(time(&body)? - empty)]);
            }
        }
    }
    Ok(())
}
