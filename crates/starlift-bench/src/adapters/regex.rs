//! The `regex` crate. Its public API cannot say where several patterns match, so for those this
//! uses the engine beneath it, from `regex-automata`.

use anyhow::Result;
use regex::bytes::{CaptureLocations, Regex, RegexBuilder};
use regex_automata::meta;
use regex_automata::util::syntax;

use super::{SIZE_LIMIT, Tuning, regex_api_searches};
use crate::job::Matcher;
use crate::workload::Workload;

pub struct Single {
    regex: Regex,
    groups: CaptureLocations,
}

impl Matcher for Single {
    fn build(Workload { spec, .. }: &Workload, _: Tuning) -> Result<Self> {
        let regex = RegexBuilder::new(&spec.patterns[0])
            .unicode(spec.unicode)
            .case_insensitive(spec.case_insensitive)
            .size_limit(SIZE_LIMIT)
            .build()?;
        Ok(Single { groups: regex.capture_locations(), regex })
    }

    regex_api_searches!();
}

pub struct Many(meta::Regex);

impl Matcher for Many {
    fn build(Workload { spec, .. }: &Workload, _: Tuning) -> Result<Self> {
        let syntax = syntax::Config::new()
            .utf8(false)
            .unicode(spec.unicode)
            .case_insensitive(spec.case_insensitive);
        let config = meta::Config::new().utf8_empty(false).nfa_size_limit(Some(SIZE_LIMIT));
        Ok(Many(meta::Builder::new().syntax(syntax).configure(config).build_many(&spec.patterns)?))
    }

    fn is_match(&mut self, haystack: &[u8]) -> bool {
        self.0.is_match(haystack)
    }

    fn for_each_match(&mut self, haystack: &[u8], mut each: impl FnMut(usize)) {
        self.0.find_iter(haystack).for_each(|found| each(found.len()));
    }

    fn count_groups(&mut self, haystack: &[u8]) -> u64 {
        self.0.captures_iter(haystack).map(|groups| groups.iter().flatten().count() as u64).sum()
    }
}
