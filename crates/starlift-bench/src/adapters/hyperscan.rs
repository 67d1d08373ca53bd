//! Hyperscan in block mode. It finds where matches start only for the model that needs that.

use anyhow::{Result, ensure};
use hyperscan::{BlockDatabase, Builder, Matching, Pattern, PatternFlags, Patterns, Scratch};

use super::Tuning;
use crate::job::Matcher;
use crate::workload::{Search, Workload};

pub struct Many {
    database: BlockDatabase,
    scratch: Option<Scratch>,
}

impl Many {
    fn scan(&mut self, haystack: &[u8], mut each: impl FnMut(u64) -> Matching) {
        let database = &self.database;
        let scratch = self.scratch.get_or_insert_with(|| database.alloc_scratch().expect("memory"));
        // Stopping early counts as an error; any other shows in the count.
        let _ = database.scan(haystack, scratch, |_, start, end, _| each(end - start));
    }
}

impl Matcher for Many {
    fn build(workload: &Workload, _: Tuning) -> Result<Self> {
        let (spec, search) = (&workload.spec, workload.model.search());
        ensure!(
            !matches!(search, Search::CountCaptures | Search::GrepCaptures),
            "it has no groups"
        );
        ensure!(!spec.unicode || str::from_utf8(&workload.haystack).is_ok(), "it needs UTF-8");
        let mut flags = PatternFlags::empty();
        flags.set(PatternFlags::UTF8 | PatternFlags::UCP, spec.unicode);
        flags.set(PatternFlags::CASELESS, spec.case_insensitive);
        flags.set(PatternFlags::SOM_LEFTMOST, search == Search::CountSpans);
        let patterns = spec.patterns.iter().map(|pattern| Pattern::with_flags(pattern, flags));
        let database = Patterns(patterns.collect::<Result<_, _>>()?).build()?;
        Ok(Many { database, scratch: None })
    }

    fn is_match(&mut self, haystack: &[u8]) -> bool {
        let mut matched = false;
        self.scan(haystack, |_| {
            matched = true;
            Matching::Terminate
        });
        matched
    }

    fn for_each_match(&mut self, haystack: &[u8], mut each: impl FnMut(usize)) {
        self.scan(haystack, |length| {
            each(length as usize);
            Matching::Continue
        });
    }

    fn count_groups(&mut self, _: &[u8]) -> u64 {
        unreachable!("`build` refuses the models that count groups")
    }
}
