//! `starlift text automaton`: the automaton of Aho-Corasick or of Knuth-Morris-Pratt as a graph.

use anyhow::{Result, bail};
use starlift_study::internal::{Edge, Graph, State};
use starlift_text::search::{Algorithm, Searcher, Tables, kmp_automaton};

use super::spelling;
use crate::drawing::Destination;
use crate::status::Status;

/// Draw the Aho-Corasick automaton of the needles, or the KMP automaton of one
///
/// Failure links, and KMP's edges for a mismatch, are dashed (~> in text). A state is accepting if
/// a needle ends there or at one of its suffixes.
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  starlift text automaton he she his hers -o trie.svg
  starlift text automaton --format dot --root-links he she
  starlift text automaton --algorithm kmp ababac -o kmp.svg")]
pub struct Args {
    /// A string to look for
    #[arg(value_name = "NEEDLE", required = true)]
    needles: Vec<String>,
    /// Whose automaton to draw
    #[arg(long, value_name = "NAME", default_value = "aho-corasick")]
    algorithm: Kind,
    /// Also draw the dashed edges that lead to the root, as most do
    #[arg(long)]
    root_links: bool,
    #[command(flatten)]
    destination: Destination,
}

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
enum Kind {
    /// A trie with failure links, which read nothing
    AhoCorasick,
    /// A DFA, in which each edge reads a byte
    Kmp,
}

pub fn run(args: Args) -> Result<Status> {
    let states = match (args.algorithm, &args.needles[..]) {
        (Kind::AhoCorasick, needles) => aho_corasick(needles, args.root_links)?,
        (Kind::Kmp, [needle]) => kmp(needle, args.root_links)?,
        (Kind::Kmp, _) => bail!("a KMP automaton has one needle; for more, use aho-corasick"),
    };
    args.destination.draw(&Graph { states, ..Graph::default() })?;
    Ok(Status::Success)
}

/// The trie of one needle has KMP's states, and only its dashed edges differ.
fn kmp(needle: &str, root_links: bool) -> Result<Vec<State>> {
    let mut states = aho_corasick(&[needle.to_owned()], false)?;
    for (id, (state, edges)) in states.iter_mut().zip(kmp_automaton(needle.as_bytes())).enumerate()
    {
        let edge = |(byte, to)| Edge { dashed: to <= id, ..Edge::new(spelling::byte(byte), to) };
        let to_root = root_links.then(|| Edge::dashed("other", 0));
        state.edges = edges.into_iter().map(edge).chain(to_root).collect();
    }
    Ok(states)
}

fn aho_corasick(needles: &[String], root_links: bool) -> Result<Vec<State>> {
    let searcher = Searcher::new(Algorithm::AhoCorasick, needles)?;
    let [Tables::AhoCorasick { states, .. }] = searcher.tables() else {
        unreachable!("Aho-Corasick prepares one automaton");
    };
    let nodes = states.iter().zip(spelling::prefixes(states)).enumerate();
    let nodes = nodes.map(|(id, (state, prefix))| {
        let trie = state.edges().map(|(byte, to)| Edge::new(spelling::byte(byte), to));
        let shown = state.failure() != 0 || (root_links && id != 0);
        State {
            accepting: state.needles().next().is_some() || state.output().is_some(),
            note: prefix,
            edges: trie.chain(shown.then(|| Edge::dashed("", state.failure()))).collect(),
            ..State::default()
        }
    });
    Ok(nodes.collect())
}
