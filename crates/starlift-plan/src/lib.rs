//! Internal to starlift, with no stable API: the decisions between automaton and code.
//!
//! A [`Prefilter`] is read off the HIR at once. A [`FilterPlan`] says what runs ahead of the automaton
//! once a [`Trial`] has tried some on text, and a [`Plan`] how each state dispatches. The back ends
//! only translate. [`Pipeline`] chains all passes, for the library, the dumps and the macros alike.

#![forbid(unsafe_code)]

mod atoms;
mod bounds;
pub mod code;
mod filter;
mod opening;
mod pipeline;
mod prefilter;
mod required_part;
mod sample;

pub use atoms::{RuleIndex, Sightings};
pub use bounds::Bounds;
pub use code::{Evidence, Plan};
pub use filter::{Effort, FilterPlan, Texts, Trial, Wanted};
pub use opening::Opening;
pub use pipeline::{BuildError, Coverage, Pipeline, Stages};
pub use prefilter::{Hits, Prefilter};
pub use required_part::{has_wildcard, required_part};
pub use sample::{ByteCounts, Sample};
