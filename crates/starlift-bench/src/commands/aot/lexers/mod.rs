//! Lexers for JSON and for C, on files that the user names: generated Rust beside logos, and C source
//! and an object beside re2c. Each peer passes over blanks and comments, and sums the number, the
//! start and the end of every other token; the sums must agree.

mod c;
#[cfg(feature = "aot")]
mod rust;

use std::path::PathBuf;

use anyhow::{Context, Result};

#[derive(Debug, clap::Args)]
pub struct Args {
    /// Files that end with .json, and files of C. Each should be too long for a branch predictor to
    /// learn: a megabyte or so
    #[arg(required = true)]
    files: Vec<PathBuf>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Language {
    Json,
    C,
}

struct Input {
    name: String,
    path: PathBuf,
    language: Language,
    text: String,
}

impl Language {
    fn name(self) -> &'static str {
        match self {
            Language::Json => "JSON",
            Language::C => "C",
        }
    }
}

pub fn run(args: Args) -> Result<()> {
    let input = |path: PathBuf| {
        let text =
            std::fs::read_to_string(&path).with_context(|| format!("cannot read {path:?}"))?;
        let is_json = path.extension().is_some_and(|extension| extension == "json");
        let name = path.file_name().unwrap_or_default().display().to_string();
        Ok(Input { name, path, language: if is_json { Language::Json } else { Language::C }, text })
    };
    let inputs = args.files.into_iter().map(input).collect::<Result<Vec<_>>>()?;
    #[cfg(feature = "aot")]
    rust::run(&inputs)?;
    #[cfg(not(feature = "aot"))]
    println!("For Rust beside logos, build starlift-bench with --features aot.\n");
    c::run(&inputs)
}
