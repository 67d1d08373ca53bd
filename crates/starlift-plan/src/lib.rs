//! Internal to starlift, with no stable API: the decisions between automaton and code.
//!
//! A [`FilterPlan`] says what runs ahead of the automaton, and a [`Plan`] how each state
//! dispatches. Both are chosen by trying them on a [`Sample`] of text. The back ends only
//! translate. [`Pipeline`] chains all passes, for the library, the dumps and the macros alike.

#![forbid(unsafe_code)]

mod bounds;
pub mod code;
mod filter;
mod pipeline;
mod sample;

pub use bounds::Bounds;
pub use code::Plan;
pub use filter::{FilterPlan, quick_filter, reach_from_end};
pub use pipeline::{BuildError, Coverage, Pipeline, Stages};
pub use sample::{Runs, Sample};
