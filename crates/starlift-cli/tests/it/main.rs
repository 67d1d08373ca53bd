//! Tests that run the `starlift` program as a user does, a module for each subcommand.

mod program;

mod approximate;
mod compile;
mod eval;
mod formula;
mod grep;
mod help;
mod output;
mod plot;
mod study;
mod text;
