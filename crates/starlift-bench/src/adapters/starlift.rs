//! starlift, through its public API, with default settings unless flags ask for others.

use anyhow::Result;

use starlift::bytes::{CaptureLocations, Regex, RegexBuilder, RegexSet, RegexSetBuilder};

use super::{SIZE_LIMIT, Tuning, regex_api_searches};
use crate::job::Matcher;
use crate::workload::Workload;

/// Builds with either builder, which share their methods but no trait.
macro_rules! build {
    ($builder:expr, $spec:ident, $tuning:ident) => {
        $builder
            .unicode($spec.unicode)
            .case_insensitive($spec.case_insensitive)
            .size_limit(SIZE_LIMIT)
            .native($tuning.native())
            .forced($tuning.forced())
            .build()
    };
}
pub struct Single {
    regex: Regex,
    groups: CaptureLocations,
}

impl Matcher for Single {
    fn build(Workload { spec, .. }: &Workload, tuning: Tuning) -> Result<Self> {
        let regex = build!(RegexBuilder::new(&spec.patterns[0]), spec, tuning)?;
        Ok(Single { groups: regex.capture_locations(), regex })
    }

    regex_api_searches!();

    fn engine(&self) -> Option<String> {
        Some(self.regex.engine().to_string())
    }
}

pub struct Many(RegexSet);

impl Matcher for Many {
    fn build(Workload { spec, .. }: &Workload, tuning: Tuning) -> Result<Self> {
        Ok(Many(build!(RegexSetBuilder::new(&spec.patterns), spec, tuning)?))
    }

    fn is_match(&mut self, haystack: &[u8]) -> bool {
        self.0.is_match(haystack)
    }

    fn for_each_match(&mut self, haystack: &[u8], mut each: impl FnMut(usize)) {
        self.0.find_iter(haystack).for_each(|(_, found)| each(found.len()));
    }

    fn count_groups(&mut self, haystack: &[u8]) -> u64 {
        self.0
            .captures_iter(haystack)
            .map(|(_, groups)| groups.iter().flatten().count() as u64)
            .sum()
    }

    fn engine(&self) -> Option<String> {
        Some(self.0.engine().to_string())
    }
}
