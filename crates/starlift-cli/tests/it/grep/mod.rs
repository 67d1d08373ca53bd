//! `starlift grep`.

mod across;
mod files;
mod flags;
mod habits;
mod oracle;
#[cfg(unix)]
mod peers;
mod saved_files;
mod selection;
#[cfg(unix)]
mod shrinking;
mod streams;

use crate::program::{Run, Sandbox};

/// Searches `text` on standard input.
fn grep(text: impl AsRef<[u8]>, args: &[&str]) -> Run {
    Sandbox::new().pipe(text, &[&["grep"], args].concat())
}
