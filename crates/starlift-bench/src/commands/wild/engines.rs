//! The engines under comparison, with default settings, behind one trait. Each search returns a
//! number that depends on its whole result, so that the engines can be checked against each other.

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Engine {
    Starlift,
    Regex,
}

/// What a program asks of one pattern about one text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Call {
    IsMatch,
    Captures,
    FindIter,
}

impl Call {
    pub fn name(self) -> &'static str {
        match self {
            Call::IsMatch => "is_match",
            Call::Captures => "captures",
            Call::FindIter => "find_iter",
        }
    }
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
                let digest = |start: usize, end: usize| (1 + start + 3 * end) as u64;
                match call {
                    Call::IsMatch => self.is_match(text).into(),
                    Call::Captures => self.captures(text).map_or(0, |groups| {
                        groups.iter().flatten().map(|m| digest(m.start(), m.end())).sum()
                    }),
                    Call::FindIter => {
                        self.find_iter(text).map(|m| digest(m.start(), m.end())).sum()
                    }
                }
            }
        }
    };
}

impl_pattern!(starlift::Regex);
impl_pattern!(regex::Regex);
