//! `wild`: patterns of real programs, from a cold start. Building is included, each regex sees each
//! text once, nothing is warmed up, and times are CPU times.

#[cfg(feature = "arounds")]
mod arounds;
mod child;
mod corners;
mod corpus;
mod engines;
mod mined;
mod parse;
mod programs;
mod sets;

/// Time the patterns of real programs from a cold start
#[derive(Debug, clap::Args)]
pub struct Args {
    #[command(subcommand)]
    part: Part,
}

#[derive(Debug, clap::Subcommand)]
enum Part {
    Mined(mined::Args),
    Parse(parse::Args),
    Programs(programs::Args),
    Sets(sets::Args),
    Corners(corners::Args),
    #[cfg(feature = "arounds")]
    Arounds(arounds::Args),
    /// Time one peer of `arounds` on one pattern, which is read from standard input
    #[cfg(feature = "arounds")]
    #[command(hide = true)]
    Peer,
    /// Run one program, which is read from standard input
    #[command(hide = true)]
    Child {
        engine: engines::Engine,
    },
}

pub fn run(args: Args) -> anyhow::Result<()> {
    match args.part {
        Part::Mined(args) => mined::run(&args),
        Part::Parse(args) => parse::run(&args),
        Part::Programs(args) => programs::run(&args),
        Part::Corners(args) => corners::run(&args),
        Part::Sets(args) => sets::run(&args),
        #[cfg(feature = "arounds")]
        Part::Arounds(args) => arounds::run(&args),
        #[cfg(feature = "arounds")]
        Part::Peer => arounds::run_peer(),
        Part::Child { engine } => child::run(engine),
    }
}
