//! Prints, draws, steps through and compares every stage of the starlift regex compiler.
//!
//! A [`Study`] starts from a pattern, or from an automaton that someone typed.
//!
//! ```
//! use starlift_study::{Format, Relation, Stage, Study};
//!
//! let study = Study::of_pattern("(a|b)*abb")?;
//! assert_eq!(study.dump(Stage::Min, Format::Text)?.matches("state").count(), 4);
//! assert!(study.trace("babb")?.accepted());
//!
//! let comparison = study.compare(&Study::of_pattern("[ab]*bb")?)?;
//! assert_eq!(comparison.relation(), Relation::Subset);
//! assert_eq!(comparison.only_second(), Some(&b"bb"[..]));
//! # Ok::<(), starlift_study::Error>(())
//! ```
#![forbid(unsafe_code)]

mod columns;
mod compare;
mod compiled;
mod cpu;
mod draw;
mod engine;
mod error;
mod formula;
mod grammar;
mod listing;
mod machine;
mod miss;
mod notation;
mod page;
mod read;
mod searching;
mod signs;
mod stage;
mod study;
mod subject;
mod trace;
mod written;

use std::time::{Duration, Instant};

pub use compare::{Comparison, Relation};
pub use cpu::Cpu;
pub use draw::Format;
pub use error::Error;
pub use stage::Stage;
pub use starlift_syntax::Dialect;
pub use study::Study;
pub use trace::Trace;

/// What the other starlift crates need. It may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::columns::align;
    pub use crate::draw::xml_escape;
    pub use crate::draw::{Drawing, Edge, Graph, State, Tree};
    pub use crate::miss::{Attempt, Explainer, Miss};
    pub use crate::notation::textbook_sign;
    pub use crate::study::{comparison_note, drawing, search_note};

    /// The stages of an arithmetic formula.
    pub mod formula {
        pub use crate::formula::*;
    }

    /// The page of `explain`, for a command that saves or serves it.
    pub mod page {
        pub use crate::page::{Contents, Findings, Origin, live};
        pub use crate::study::{contents, findings, saved};
    }

    /// A user's own grammar, and its parser.
    pub mod grammar {
        pub use crate::grammar::{Grammar, MAX_LEN, Outcome, Parse, Parser, Text};
    }
}

fn timed<T>(work: impl FnOnce() -> T) -> (T, Duration) {
    let start = Instant::now();
    (work(), start.elapsed())
}
