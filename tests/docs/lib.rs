//! Runs the Rust blocks of `README.md`, `docs/*.md` and the crates' READMEs as doctests.

#[cfg(doctest)]
include!(concat!(env!("OUT_DIR"), "/pages.rs"));
