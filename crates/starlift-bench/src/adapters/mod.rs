//! The regex engines under comparison, each set up as rebar's runner for it is.

#[cfg(feature = "hyperscan")]
mod hyperscan;
mod pcre2;
mod regex;
mod starlift;

use anyhow::Result;

use crate::job::{Job, prepare};
use crate::peer::Peer;
use crate::tuning::Tuning;
use crate::workload::Workload;

/// The limit on a compiled pattern's size that rebar gives to the `regex` crate.
const SIZE_LIMIT: usize = 100 << 20;

pub fn job(peer: Peer, workload: &Workload, tuning: Tuning) -> Result<Box<dyn Job + '_>> {
    let single = workload.spec.patterns.len() == 1;
    match peer {
        Peer::Starlift if single => prepare::<starlift::Single>(workload, tuning),
        Peer::Starlift => prepare::<starlift::Many>(workload, tuning),
        Peer::Regex if single => prepare::<regex::Single>(workload, tuning),
        Peer::Regex => prepare::<regex::Many>(workload, tuning),
        Peer::Pcre2 => prepare::<pcre2::Single>(workload, tuning),
        #[cfg(feature = "hyperscan")]
        Peer::Hyperscan => prepare::<hyperscan::Many>(workload, tuning),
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
