//! Where results go. A file is written beside its destination and renamed into place, so that a
//! failure leaves the old contents as they were and never half of the new.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

/// The `-o` flag, to flatten into a subcommand's arguments.
#[derive(Clone, Debug, clap::Args)]
pub struct Output {
    /// Write to this file instead of standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

impl Output {
    /// The file asked for, or `None` for standard output.
    pub fn path(&self) -> Option<&Path> {
        self.output.as_deref().filter(|path| *path != Path::new("-"))
    }

    /// Writes the whole result.
    pub fn write(&self, contents: impl AsRef<[u8]>) -> Result<()> {
        match self.path() {
            Some(path) => write_file(path, contents),
            None => print(contents),
        }
    }
}

/// Writes to standard output. Unlike `print!`, a closed pipe or a full disk is an error, not a panic.
pub fn print(contents: impl AsRef<[u8]>) -> Result<()> {
    let mut stdout = io::stdout().lock();
    let written = stdout.write_all(contents.as_ref()).and_then(|()| stdout.flush());
    written.context("cannot write to standard output")
}

/// Creates or replaces a file, all at once.
pub fn write_file(path: &Path, contents: impl AsRef<[u8]>) -> Result<()> {
    replace(path, contents.as_ref()).with_context(|| format!("cannot write {}", path.display()))
}

fn replace(path: &Path, contents: &[u8]) -> io::Result<()> {
    let old = fs::metadata(path).ok();
    // A device or a pipe must be written to, not replaced.
    if old.as_ref().is_some_and(|old| !old.is_file()) {
        return fs::write(path, contents);
    }
    // Through a symbolic link, replace its target.
    let path = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
    let folder = path.parent().unwrap_or(&path);
    // Opening the file ourselves gives it the usual permissions, not a temporary file's.
    let mut new = tempfile::Builder::new().make_in(folder, |name| fs::File::create_new(name))?;
    new.as_file_mut().write_all(contents)?;
    if let Some(old) = old {
        if old.permissions().readonly() {
            return Err(io::Error::new(io::ErrorKind::PermissionDenied, "the file is read-only"));
        }
        new.as_file().set_permissions(old.permissions())?;
    }
    new.persist(&path).map(drop).map_err(|failure| failure.error)
}
