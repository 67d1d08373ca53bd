//! `first`: what a program pays that uses a pattern once. Each run builds the regex anew and does
//! the workload's whole search on the start of its text, or on all of it.

use std::path::PathBuf;

use crate::definitions;
use crate::suite::Suite;
use crate::workload::{Filter, Model, Workload};

/// Time building a regex plus its first search, on the search workloads of a rebar folder
#[derive(Debug, clap::Args)]
pub struct Args {
    /// The folder that holds definitions, haystacks and regexes
    dir: PathBuf,
    #[command(flatten)]
    filter: Filter,
    /// How much of each haystack to search
    #[arg(long, default_value_t = 4096)]
    bytes: usize,
    /// Search all of each haystack
    #[arg(long, conflicts_with = "bytes")]
    whole: bool,
    #[command(flatten)]
    suite: Suite,
}

pub fn run(args: Args) -> anyhow::Result<()> {
    let workloads = definitions::load(&args.dir, &args.filter)?.into_iter();
    let bytes = if args.whole { usize::MAX } else { args.bytes };
    let workloads: Vec<Workload> = workloads.filter_map(|w| first_use(w, bytes)).collect();
    args.suite.run(&workloads)
}

fn first_use(workload: Workload, bytes: usize) -> Option<Workload> {
    let Model::Warm(search) = workload.model else { return None };
    let text = &workload.haystack;
    let starts_character = |&at: &usize| text.get(at).is_none_or(|byte| byte & 0xC0 != 0x80);
    let end = (0..=bytes.min(text.len())).rfind(starts_character).unwrap_or(0);
    Some(Workload {
        model: Model::First(search),
        haystack: text[..end].into(),
        peers: workload.peers.iter().map(|&(peer, _)| (peer, None)).collect(),
        ..workload
    })
}
