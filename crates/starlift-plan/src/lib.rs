//! Internal to starlift, with no stable API: the decisions between automaton and code.
//!
//! A [`Prefilter`] is read off the HIR at once. A [`FilterPlan`] says what runs ahead of the automaton
//! once a [`Trial`] has tried some on text, and a [`Plan`] how each state dispatches. The back ends
//! only translate. [`Pipeline`] chains all passes, for the library, the dumps and the macros alike.

#![forbid(unsafe_code)]

mod atoms;
mod bounds;
pub mod build_time;
pub mod code;
mod filter;
mod opening;
mod passes;
mod pipeline;
mod prefilter;
mod required_part;
mod sample;

pub use atoms::{RuleIndex, Sightings};
pub use bounds::bounds_of;
pub use code::{Plan, Shapes};
pub use filter::{Effort, FilterPlan, Texts, Trial, Wanted};
pub use opening::Opening;
pub use passes::{Coverage, Spare, minimal, minimal_dfa, visited_dfa};
pub use pipeline::{BuildError, Pipeline, Stages};
pub use prefilter::{Hits, Landmark, Prefilter};
pub use required_part::{has_wildcard, required_part};
pub use sample::{ByteCounts, Sample};
pub use starlift_runtime::Bounds;
