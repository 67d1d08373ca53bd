//! A workload: patterns, a text, and what to do with them, in the terms of rebar
//! (<https://github.com/BurntSushi/rebar>).

use std::rc::Rc;

use crate::peer::Peer;

/// The patterns and their options.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Spec {
    pub patterns: Vec<String>,
    pub case_insensitive: bool,
    pub unicode: bool,
}

/// A way to search a text and sum up the result in one number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Search {
    /// The number of matches.
    Count,
    /// The total length of the matches.
    CountSpans,
    /// The number of groups that took part, over all matches.
    CountCaptures,
    /// The number of lines that match, with a call for each line.
    Grep,
    /// `CountCaptures` on each line.
    GrepCaptures,
}

/// What is timed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Model {
    /// The search, on a regex that has searched before.
    Warm(Search),
    /// Building the regex and then the search.
    First(Search),
    /// Building the regex. The count is of its matches.
    Compile,
}

impl Model {
    /// The model that rebar calls `name`.
    pub fn named(name: &str) -> anyhow::Result<Model> {
        Ok(Model::Warm(match name {
            "count" => Search::Count,
            "count-spans" => Search::CountSpans,
            "count-captures" => Search::CountCaptures,
            "grep" => Search::Grep,
            "grep-captures" => Search::GrepCaptures,
            "compile" => return Ok(Model::Compile),
            _ => anyhow::bail!("the model '{name}' is not supported"),
        }))
    }

    pub fn search(self) -> Search {
        match self {
            Model::Warm(search) | Model::First(search) => search,
            Model::Compile => Search::Count,
        }
    }
}

#[derive(Clone, Debug)]
pub struct Workload {
    pub name: String,
    pub model: Model,
    pub spec: Spec,
    pub haystack: Rc<[u8]>,
    /// The peers that take part, each with its count if that is known beforehand.
    pub peers: Vec<(Peer, Option<u64>)>,
}

/// The arguments that choose workloads by name.
#[derive(Debug, clap::Args)]
pub struct Filter {
    /// Run only the workloads whose name contains one of these
    #[arg(value_name = "FILTER")]
    only: Vec<String>,
    /// Leave out the workloads whose name contains this
    #[arg(long, value_name = "FILTER")]
    skip: Vec<String>,
}

impl Filter {
    pub fn accepts(&self, name: &str) -> bool {
        let found_in = |parts: &[String]| parts.iter().any(|part| name.contains(part));
        (self.only.is_empty() || found_in(&self.only)) && !found_in(&self.skip)
    }
}
