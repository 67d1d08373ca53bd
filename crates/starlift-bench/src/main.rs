//! Benchmarks of starlift beside its peers. Each subcommand checks that the peers agree, times
//! them in one run, and reports ratios, since absolute speeds differ from machine to machine.
#![forbid(unsafe_code)]

mod adapters;
mod chart;
mod commands;
mod definitions;
mod haystacks;
mod job;
mod peer;
mod report;
mod suite;
mod table;
mod timing;
mod tuning;
mod workload;

use clap::Parser;

/// Benchmarks of starlift beside its peers. Build with --release.
#[derive(Debug, Parser)]
#[command(version)]
struct Cli {
    #[command(subcommand)]
    command: commands::Command,
}

fn main() -> anyhow::Result<()> {
    Cli::parse().command.run()
}
