//! `starlift text automaton`: the Aho-Corasick automaton as a graph.

use starlift_study::internal::{Edge, Graph, State};
use starlift_text::search::{Algorithm, Searcher, Tables};

use super::spelling;
use crate::drawing::Destination;
use crate::status::Status;

/// Draw the Aho-Corasick automaton of the needles, with its failure links
///
/// Failure links are dashed (~> in text). A state is accepting if a needle ends there or at one of
/// its suffixes.
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  starlift text automaton he she his hers -o trie.svg
  starlift text automaton --format dot --root-links he she")]
pub struct Args {
    /// A string to look for
    #[arg(value_name = "NEEDLE", required = true)]
    needles: Vec<String>,
    /// Also draw the failure links that lead to the root, as most do
    #[arg(long)]
    root_links: bool,
    #[command(flatten)]
    destination: Destination,
}

pub fn run(args: Args) -> anyhow::Result<Status> {
    let searcher = Searcher::new(Algorithm::AhoCorasick, &args.needles)?;
    let [Tables::AhoCorasick { states, .. }] = searcher.tables() else {
        unreachable!("Aho-Corasick prepares one automaton");
    };
    let nodes = states.iter().zip(spelling::prefixes(states)).enumerate();
    let nodes = nodes.map(|(id, (state, prefix))| {
        let trie = state.edges().map(|(byte, to)| Edge::new(spelling::byte(byte), to));
        let shown = state.failure() != 0 || (args.root_links && id != 0);
        State {
            accepting: state.needles().next().is_some() || state.output().is_some(),
            note: prefix,
            edges: trie.chain(shown.then(|| Edge::dashed("", state.failure()))).collect(),
            ..State::default()
        }
    });
    args.destination.draw(&Graph { start: 0, states: nodes.collect() })?;
    Ok(Status::Success)
}
