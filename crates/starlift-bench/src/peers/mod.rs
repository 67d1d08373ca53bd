//! The regex engines under comparison, each set up as rebar's runner for it is.

#[cfg(feature = "hyperscan")]
mod hyperscan;
mod pcre2;
mod regex;
mod starlift;

use anyhow::Result;

pub use self::starlift::Tuning;
use crate::job::{Job, prepare};
use crate::workload::Workload;

/// The limit on a compiled pattern's size that rebar gives to the `regex` crate.
const SIZE_LIMIT: usize = 100 << 20;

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

    pub fn prepare(self, workload: &Workload, tuning: Tuning) -> Result<Box<dyn Job + '_>> {
        let single = workload.spec.patterns.len() == 1;
        match self {
            Peer::Starlift if single => prepare::<starlift::Single>(workload, tuning),
            Peer::Starlift => prepare::<starlift::Many>(workload, tuning),
            Peer::Regex if single => prepare::<regex::Single>(workload, tuning),
            Peer::Regex => prepare::<regex::Many>(workload, tuning),
            Peer::Pcre2 => prepare::<pcre2::Single>(workload, tuning),
            #[cfg(feature = "hyperscan")]
            Peer::Hyperscan => prepare::<hyperscan::Many>(workload, tuning),
        }
    }
}

/// The searching methods of [`crate::job::Matcher`], for a struct whose fields `regex` and `groups`
/// have the API of the `regex` crate.
macro_rules! regex_api_searches {
    () => {
        fn is_match(&mut self, haystack: &[u8]) -> bool {
            self.regex.is_match(haystack)
        }

        fn for_each_match(&mut self, haystack: &[u8], mut each: impl FnMut(usize)) {
            self.regex.find_iter(haystack).for_each(|found| each(found.len()));
        }

        fn count_groups(&mut self, haystack: &[u8]) -> u64 {
            let Self { regex, groups } = self;
            crate::job::count_groups!(haystack, groups, |at| regex
                .captures_read_at(groups, haystack, at))
        }
    };
}
use regex_api_searches;
