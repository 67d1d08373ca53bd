//! `starlift text diff`: its arguments, and the comparison of two strings by character.

use std::ffi::{OsStr, OsString};
use std::fmt::Write;
use std::path::Path;

use anyhow::{Context, Result};
use clap::builder::styling::{AnsiColor, Style};
use starlift_text::diff::{Edit, script};

use super::files;
use crate::color::Color;
use crate::output;
use crate::status::Status;

const DELETED: Style = AnsiColor::Red.on_default().strikethrough();
const INSERTED: Style = AnsiColor::Green.on_default().underline();

/// Show the fewest deletions and insertions that turn A into B
///
/// With colour, deletions are struck through and insertions underlined. Without it they are marked
/// as [-deleted-] and {+inserted+}.
#[derive(Debug, clap::Args)]
#[command(mut_arg("encoding", |arg| arg.requires("files")))]
#[command(after_help = "Examples:
  starlift text diff assent descent
  starlift text diff --files old.txt new.txt > changes.patch

The exit status is 0 if A and B are equal, and 1 if they differ.")]
pub struct Args {
    /// The old string, or with --files the old file
    a: OsString,
    /// The new string, or with --files the new file
    b: OsString,
    /// Compare two files by line, as a unified diff that patch applies; - is standard input
    #[arg(long)]
    files: bool,
    #[command(flatten)]
    options: files::Options,
    #[command(flatten)]
    color: Color,
}

pub fn run(args: Args) -> Result<Status> {
    let color = args.color.enabled();
    if args.files {
        return files::run(Path::new(&args.a), Path::new(&args.b), args.options, color);
    }
    let (old, new) = (characters(&args.a)?, characters(&args.b)?);
    let mut line = String::new();
    for edit in script(&old, &new) {
        let (run, style, (open, close)) = match edit {
            Edit::Keep(run) => (&old[run], Style::new(), ("", "")),
            Edit::Delete(run) => (&old[run], DELETED, ("[-", "-]")),
            Edit::Insert(run) => (&new[run], INSERTED, ("{+", "+}")),
        };
        let run = String::from_iter(run);
        if color {
            write!(line, "{style}{run}{style:#}")?;
        } else {
            write!(line, "{open}{run}{close}")?;
        }
    }
    output::print(line + "\n")?;
    Ok(Status::answer(old == new))
}

fn characters(argument: &OsStr) -> Result<Vec<char>> {
    let text = argument.to_str().with_context(|| format!("{argument:?} is not valid UTF-8"))?;
    Ok(text.chars().collect())
}
