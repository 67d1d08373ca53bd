//! Runs the benchmark program on tiny inputs, to check its counts. Nothing here depends on a time.

mod rebar;
mod runner;
mod wild;

use std::process::Command;

fn bench() -> Command {
    Command::new(env!("CARGO_BIN_EXE_starlift-bench"))
}
