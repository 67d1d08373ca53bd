//! `rebar`: the workloads of a folder in rebar's format.

use std::path::PathBuf;

use crate::definitions;
use crate::suite::Suite;
use crate::workload::Filter;

/// Run the workloads of a folder in rebar's format
#[derive(Debug, clap::Args)]
pub struct Args {
    /// The folder that holds definitions, haystacks and regexes
    dir: PathBuf,
    #[command(flatten)]
    filter: Filter,
    #[command(flatten)]
    suite: Suite,
}

pub fn run(args: Args) -> anyhow::Result<()> {
    args.suite.run(&definitions::load(&args.dir, &args.filter)?)
}
