//! The names of the engines under comparison, and how their answers differ.

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, clap::ValueEnum)]
pub enum Peer {
    #[value(hide = true)]
    Starlift,
    Regex,
    Pcre2,
    #[cfg(feature = "hyperscan")]
    Hyperscan,
}

impl Peer {
    pub fn name(self) -> &'static str {
        match self {
            Peer::Starlift => "starlift",
            Peer::Regex => "regex",
            Peer::Pcre2 => "PCRE2",
            #[cfg(feature = "hyperscan")]
            Peer::Hyperscan => "Hyperscan",
        }
    }

    /// The name under which rebar's definitions give this peer's count.
    pub fn rebar_name(self) -> &'static str {
        match self {
            Peer::Starlift | Peer::Regex => "rust/regex",
            Peer::Pcre2 => "pcre2/jit",
            #[cfg(feature = "hyperscan")]
            Peer::Hyperscan => "hyperscan",
        }
    }

    /// Whether the peer runs workloads that do not list it.
    pub fn is_always_run(self) -> bool {
        matches!(self, Peer::Starlift | Peer::Regex)
    }

    /// Hyperscan reports each place where any match ends, so it counts more than the others.
    pub fn reports_overlaps(self) -> bool {
        !matches!(self, Peer::Starlift | Peer::Regex | Peer::Pcre2)
    }
}
