//! The differential harness behind the tests and the fuzzers. Internal.
//!
//! A [`Case`] is patterns and options. [`verify`] puts every [`Query`] about some texts to starlift
//! under each variant of the engine, and compares the answers with those of `regex`; for what
//! `regex` cannot be asked, with those of a plain NFA simulation, or for syntax that it lacks, of
//! a naive backtracker. A difference is shrunk to a small
//! pattern and text before it is reported.

mod backtracker;
mod case;
mod check;
mod oracle;
pub mod patterns;
mod peer;
mod query;
mod seeds;
mod shrink;
mod subject;
pub mod texts;

pub use case::Case;
pub use check::{some_variants, variants, verify};
pub use oracle::Oracle;
pub use query::{Anchor, Answer, Hit, Query};
pub use seeds::{for_each_seed, for_some_seeds, setting};
pub use subject::Subject;
