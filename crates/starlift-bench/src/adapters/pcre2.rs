//! PCRE2 with its JIT. A search that fails, as at a backtracking limit, counts as a miss, which the
//! check of the count then exposes.

use anyhow::{Result, bail};
use pcre2::bytes::{CaptureLocations, Regex, RegexBuilder};

use super::Tuning;
use crate::job::{Matcher, count_groups};
use crate::workload::Workload;

const JIT_STACK: usize = 10 << 20;

pub struct Single {
    regex: Regex,
    groups: Option<CaptureLocations>,
}

impl Matcher for Single {
    fn build(Workload { spec, .. }: &Workload, _: Tuning) -> Result<Self> {
        let [pattern] = &spec.patterns[..] else { bail!("it takes exactly one pattern") };
        let regex = RegexBuilder::new()
            .jit(true)
            .max_jit_stack_size(Some(JIT_STACK))
            .ucp(spec.unicode)
            .caseless(spec.case_insensitive)
            .build(pattern)?;
        Ok(Single { regex, groups: None })
    }

    fn is_match(&mut self, haystack: &[u8]) -> bool {
        self.regex.is_match(haystack).unwrap_or(false)
    }

    fn for_each_match(&mut self, haystack: &[u8], mut each: impl FnMut(usize)) {
        let matches = self.regex.find_iter(haystack).map_while(Result::ok);
        matches.for_each(|found| each(found.end() - found.start()));
    }

    fn count_groups(&mut self, haystack: &[u8]) -> u64 {
        let regex = &self.regex;
        // These own a JIT stack, whose mapping is no part of compiling.
        let groups = self.groups.get_or_insert_with(|| regex.capture_locations());
        count_groups!(haystack, groups, |at| regex
            .captures_read_at(groups, haystack, at)
            .unwrap_or(None))
    }
}
