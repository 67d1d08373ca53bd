//! Tests that run the `starlift` program as a user does, a module for each subcommand.

#[allow(dead_code)]
mod program;

mod eval;
mod help;
mod output;
mod plot;
mod text;
