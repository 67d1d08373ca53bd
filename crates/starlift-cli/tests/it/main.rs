//! Tests that run the `starlift` program as a user does, a module for each subcommand.

mod program;

mod approximate;
mod color;
mod compile;
#[cfg(target_os = "linux")]
mod denied;
mod dialects;
#[cfg(unix)]
mod docs;
mod eval;
mod formula;
mod grep;
mod help;
mod limits;
mod matches;
mod output;
mod page;
mod parse;
mod plot;
mod study;
mod text;
