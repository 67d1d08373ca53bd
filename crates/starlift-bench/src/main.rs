//! Benchmarks of starlift beside its peers. Each subcommand checks that the peers agree, times
//! them in one run, and reports ratios, since absolute speeds differ from machine to machine.

mod commands;
#[allow(dead_code)]
mod table;
#[allow(dead_code)]
mod timing;

use clap::Parser;

/// Benchmarks of starlift beside its peers. Build with --release.
#[derive(Debug, Parser)]
struct Cli {
    #[command(subcommand)]
    command: commands::Command,
}

#[allow(unreachable_code)]
fn main() -> anyhow::Result<()> {
    Cli::parse().command.run()
}
