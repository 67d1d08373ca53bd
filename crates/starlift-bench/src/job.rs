//! A workload made ready for one peer. Each model is written once, over [`Matcher`], and compiled
//! for each peer, so that no dynamic call is timed. As in rebar, dropping a regex is never timed.

use std::hint::black_box;
use std::time::{Duration, Instant};

use anyhow::Result;
use bstr::ByteSlice;

use crate::tuning::Tuning;
use crate::workload::{Model, Search, Workload};

/// What the models need from a regex engine.
pub trait Matcher: Sized {
    fn build(workload: &Workload, tuning: Tuning) -> Result<Self>;

    fn is_match(&mut self, haystack: &[u8]) -> bool;

    /// Calls `each` with the length of each match.
    fn for_each_match(&mut self, haystack: &[u8], each: impl FnMut(usize));

    /// The number of groups that took part, over all matches.
    fn count_groups(&mut self, haystack: &[u8]) -> u64;

    /// The engine that now searches, for a peer that can tell.
    fn engine(&self) -> Option<String> {
        None
    }
}

/// The outcome of some runs of a job.
#[derive(Clone, Copy, Debug)]
pub struct Sample {
    pub duration: Duration,
    /// The count of the last run.
    pub count: u64,
}

pub trait Job {
    /// Does the work `times` times.
    fn run(&mut self, times: u32) -> Sample;

    fn engine(&self) -> Option<String>;
}

/// Builds the regex, and so fails if the peer refuses the workload.
pub fn prepare<'w, M: Matcher + 'w>(
    workload: &'w Workload,
    tuning: Tuning,
) -> Result<Box<dyn Job + 'w>> {
    Ok(Box::new(Prepared { matcher: M::build(workload, tuning)?, workload, tuning }))
}

struct Prepared<'w, M> {
    matcher: M,
    workload: &'w Workload,
    tuning: Tuning,
}

impl<M: Matcher> Job for Prepared<'_, M> {
    fn run(&mut self, times: u32) -> Sample {
        let Workload { model, ref haystack, .. } = *self.workload;
        let search = |matcher: &mut M| black_box(search(matcher, model.search(), haystack));
        let mut sample = Sample { duration: Duration::ZERO, count: 0 };
        if let Model::Warm(_) = model {
            let start = Instant::now();
            (0..times).for_each(|_| sample.count = search(&mut self.matcher));
            sample.duration = start.elapsed();
            return sample;
        }
        for _ in 0..times {
            let start = Instant::now();
            let mut matcher = M::build(self.workload, self.tuning).expect("it was built before");
            let built = start.elapsed();
            sample.count = search(&mut matcher);
            sample.duration += if model == Model::Compile { built } else { start.elapsed() };
            self.matcher = matcher;
        }
        sample
    }

    fn engine(&self) -> Option<String> {
        self.matcher.engine()
    }
}

fn search(matcher: &mut impl Matcher, search: Search, haystack: &[u8]) -> u64 {
    let haystack = black_box(haystack);
    let mut total = 0;
    match search {
        Search::Count => matcher.for_each_match(haystack, |_| total += 1),
        Search::CountSpans => matcher.for_each_match(haystack, |length| total += length as u64),
        Search::CountCaptures => total = matcher.count_groups(haystack),
        Search::Grep => {
            haystack.lines().for_each(|line| total += u64::from(matcher.is_match(line)))
        }
        Search::GrepCaptures => {
            haystack.lines().for_each(|line| total += matcher.count_groups(line))
        }
    }
    total
}

/// [`Matcher::count_groups`] for a regex with the `regex` crate's capture locations, given the
/// expression that searches from `at`. rebar's workloads have no empty match; one would be skipped.
macro_rules! count_groups {
    ($haystack:ident, $groups:expr, |$at:ident| $search:expr) => {{
        let (mut $at, mut count) = (0, 0);
        while $at <= $haystack.len()
            && let Some(found) = $search
        {
            $at = found.end() + usize::from(found.start() == found.end());
            count += (0..$groups.len()).filter(|&group| $groups.get(group).is_some()).count();
        }
        count as u64
    }};
}
pub(crate) use count_groups;
