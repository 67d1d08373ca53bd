//! Tests of starlift's public API. Searches are checked under every variant of the engine.
//!
//! The ignored tests read a corpus from the folder in `STARLIFT_CORPUS`, or take long without
//! `--release`.

mod arounds;
mod corpus;
mod drop_in;
mod exhaustive;
mod faults;
#[cfg(unix)]
mod fenced;
mod fuzzy;
#[cfg(unix)]
mod guard_pages;
#[cfg(target_os = "linux")]
mod guest;
#[cfg(target_os = "linux")]
mod held;
mod interrupts;
mod limits;
mod long_lists;
mod partial;
#[cfg(target_os = "linux")]
mod process;
mod properties;
mod rows;
mod rules;
mod streams;
mod surrogates;
mod tiers;
mod word_lists;
