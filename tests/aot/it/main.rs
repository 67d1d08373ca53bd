//! Each back end's output is built into a driver, which reads texts and prints what it finds in
//! them. The lines must be those that `regex` gives.
//!
//! `STARLIFT_CASES` and `STARLIFT_SEED` choose more or other random patterns.

#[cfg(target_os = "linux")]
mod c;
mod callbacks;
mod hygiene;
mod lexers;
mod macros;
mod rust;
mod samples;
#[cfg(target_os = "linux")]
mod systems;
mod tools;
#[cfg(target_os = "linux")]
mod unwinding;
#[cfg(target_os = "linux")]
mod validators;
