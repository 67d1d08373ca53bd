//! The engines under comparison, with default settings, behind one trait. Each search returns a
//! number that depends on its whole result, so that the engines can be checked against each other.

use std::ops::Range;

use anyhow::Result;
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Engine {
    Starlift,
    Regex,
    RegexFiltered,
    #[cfg(feature = "hyperscan")]
    Hyperscan,
}

/// What a program asks of one pattern about one text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Call {
    IsMatch,
    Captures,
    FindIter,
    /// The same by a loop of `find_at`, for a pattern that has no empty match.
    FindAt,
}

impl Call {
    pub fn name(self) -> &'static str {
        match self {
            Call::IsMatch => "is_match",
            Call::Captures => "captures",
            Call::FindIter => "find_iter",
            Call::FindAt => "find_at",
        }
    }
}

#[inline(always)]
pub fn digest_of_span(span: Range<usize>) -> u64 {
    (1 + span.start + 3 * span.end) as u64
}

pub trait Pattern: Sync + Sized {
    /// Panics on a pattern that the engine refuses.
    fn build(pattern: &str) -> Self;

    /// Zero if nothing matches.
    fn call(&self, call: Call, text: &str) -> u64;
}

macro_rules! impl_pattern {
    ($regex:ty) => {
        impl Pattern for $regex {
            fn build(pattern: &str) -> Self {
                <$regex>::new(pattern).expect("the pattern was accepted before")
            }

            #[inline(always)]
            fn call(&self, call: Call, text: &str) -> u64 {
                match call {
                    Call::IsMatch => self.is_match(text).into(),
                    Call::Captures => self.captures(text).map_or(0, |groups| {
                        groups.iter().flatten().map(|m| digest_of_span(m.range())).sum()
                    }),
                    Call::FindIter => self.find_iter(text).map(|m| digest_of_span(m.range())).sum(),
                    Call::FindAt => {
                        std::iter::successors(self.find(text), |m| self.find_at(text, m.end()))
                            .map(|m| digest_of_span(m.range()))
                            .sum()
                    }
                }
            }
        }
    };
}

impl_pattern!(starlift::Regex);
impl_pattern!(regex::Regex);

/// A set of patterns.
pub trait Set: Sync + Sized {
    fn build(patterns: &[&str]) -> Result<Self>;

    /// Depends on which patterns match.
    fn matches(&self, text: &str) -> u64;
}

/// `regex` refuses most real sets at its default limit, so both engines get this one.
const SET_SIZE_LIMIT: usize = 1 << 30;

fn digest(patterns: impl Iterator<Item = usize>) -> u64 {
    patterns.map(|pattern| (pattern as u64 + 1).pow(2)).sum()
}

macro_rules! impl_set {
    ($engine:ident) => {
        impl Set for $engine::RegexSet {
            fn build(patterns: &[&str]) -> Result<Self> {
                Ok($engine::RegexSetBuilder::new(patterns).size_limit(SET_SIZE_LIMIT).build()?)
            }

            fn matches(&self, text: &str) -> u64 {
                digest(self.matches(text).into_iter())
            }
        }
    };
}

impl_set!(starlift);
impl_set!(regex);

impl Set for regex_filtered::Regexes {
    fn build(patterns: &[&str]) -> Result<Self> {
        Ok(regex_filtered::Builder::new().push_all(patterns)?.build()?)
    }

    fn matches(&self, text: &str) -> u64 {
        digest(self.matching(text).map(|(pattern, _)| pattern))
    }
}

#[cfg(feature = "hyperscan")]
pub mod hyperscan {
    use std::cell::OnceCell;

    use anyhow::Result;
    use hyperscan::{BlockDatabase, Builder, Matching, Pattern, PatternFlags, Patterns, Scratch};

    pub struct Rules(BlockDatabase);

    fn rule(pattern: &str, id: usize) -> Result<Pattern> {
        let flags = PatternFlags::SINGLEMATCH | PatternFlags::ALLOWEMPTY;
        Ok(Pattern { id: Some(id), ..Pattern::with_flags(pattern, flags)? })
    }

    pub fn accepts(pattern: &str) -> bool {
        rule(pattern, 0).is_ok_and(|rule| rule.build::<hyperscan::BlockMode>().is_ok())
    }

    impl super::Set for Rules {
        fn build(patterns: &[&str]) -> Result<Self> {
            let rules = patterns.iter().enumerate().map(|(id, pattern)| rule(pattern, id));
            Ok(Rules(Patterns(rules.collect::<Result<_>>()?).build()?))
        }

        fn matches(&self, text: &str) -> u64 {
            // A process has one set.
            thread_local!(static SCRATCH: OnceCell<Scratch> = const { OnceCell::new() });
            let mut matched = Vec::new();
            SCRATCH.with(|scratch| {
                let scratch = scratch.get_or_init(|| self.0.alloc_scratch().expect("memory"));
                let note = |id: u32, _, _, _| {
                    matched.push(id as usize);
                    Matching::Continue
                };
                self.0.scan(text, scratch, note).expect("nothing stops the scan");
            });
            super::digest(matched.into_iter())
        }
    }
}
