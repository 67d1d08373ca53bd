//! `starlift grep`.

mod files;
mod flags;
mod oracle;
mod saved_files;
mod streams;

use crate::program::{Run, Sandbox};

/// Searches `text` on standard input.
fn grep(text: impl AsRef<[u8]>, args: &[&str]) -> Run {
    Sandbox::new().pipe(text, &[&["grep"], args].concat())
}
