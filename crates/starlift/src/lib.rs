//! Regular expressions compiled to machine code, with the API of the `regex` crate.
//!
//! ```
//! use starlift::Regex;
//!
//! let re = Regex::new(r"(?<key>\w+)=(?<value>\d+)")?;
//! let caps = re.captures("set width=80").unwrap();
//! assert_eq!((&caps["key"], &caps["value"]), ("width", "80"));
//! assert_eq!(re.replace_all("x=1 y=2", "$value=$key"), "1=x 2=y");
//! # Ok::<(), starlift::Error>(())
//! ```
//!
//! A new [`Regex`] is cheap: it searches with a lazy DFA, and is compiled to native code once that
//! is expected to save more than it costs. [`RegexBuilder::native`] changes when, and
//! [`Regex::engine`] tells what runs now. Every engine gives the same answers, and one search takes
//! time linear in the text.
//!
//! The syntax is that of the `regex` crate, with look-around and atomic groups. To move a program over,
//! change one line of its `Cargo.toml`:
//!
//! ```toml
//! regex = { package = "starlift", version = "0.1" }
//! ```
//!
//! # Where to look
//!
//! | to | use |
//! |---|---|
//! | test, find, iterate | [`Regex::is_match`], [`Regex::find`], [`Regex::find_iter`] |
//! | read groups | [`Regex::captures`], [`Regex::captures_iter`], [`Captures::extract`] |
//! | rewrite or cut text | [`Regex::replace_all`], [`Regex::split`] |
//! | validate a whole string | [`Regex::is_whole_match`], [`Regex::captures_whole`] |
//! | match at one position | [`Regex::find_anchored`], [`Regex::captures_anchored`] |
//! | learn which of many patterns match | [`RegexSet::matches`] |
//! | get the first of many patterns that matches, with its groups | [`RegexSet::first_match`] |
//! | tokenize or route | [`RegexSet::find_iter`], [`RegexSet::captures_whole`] |
//! | read patterns written for PCRE or Python | [`RegexBuilder::dialect`] |
//! | prefer the longest match | [`RegexBuilder::leftmost_longest`] |
//! | search text that comes in chunks | [`stream`] |
//! | check input as it is typed | [`Regex::partial_match`] |
//! | search text that may not be UTF-8 | [`bytes`] |
//! | check and compile a fixed pattern at build time | [`regex!`] |
//! | get typed groups, or search without `std` | [`pattern!`] |
//! | declare a lexer | [`lexer!`] |
//!
//! # Cargo features
//!
//! | feature | default | effect |
//! |---|---|---|
//! | `std` | on | The run-time engine, and so everything on this page but `pattern!` and `lexer!`. |
//! | `native` | on | Native code on x86-64. Without it, tables give the same answers. |
//! | `jit` | on | Also Cranelift, for the hottest regexes and for AArch64. |
//! | `macros` | on | `pattern!` and `lexer!`. Without it, `regex!` compiles its pattern on first use. |
//! | `sounds-like` | on | `fuzzy::sounds_like`, which needs tables of accented letters. |
//!
//! The feature names of `regex` (`unicode`, `perf` and the rest) are accepted. Each turns on `std`
//! and nothing else: Unicode data and optimizations are always built in.

#![cfg_attr(not(feature = "std"), no_std)]
#![forbid(unsafe_code)]

#[cfg(feature = "std")]
#[macro_use]
mod example;

#[cfg(feature = "std")]
pub mod bytes;
#[cfg(feature = "std")]
mod compiled;
#[cfg(feature = "std")]
mod engine;
#[cfg(feature = "std")]
mod error;
#[cfg(feature = "std")]
mod escape;
#[cfg(feature = "std")]
pub mod fuzzy;
#[cfg(feature = "std")]
mod group_info;
mod macros;
#[cfg(feature = "std")]
mod partial;
pub mod pattern;
#[cfg(feature = "std")]
mod small_slice;
#[cfg(feature = "std")]
pub mod stream;
#[cfg(feature = "std")]
mod string;
#[cfg(feature = "std")]
mod template;

#[cfg(feature = "std")]
pub use crate::{
    engine::{EngineInfo, EngineKind, Native},
    error::Error,
    escape::escape,
    partial::PartialMatch,
    string::api::*,
};

#[cfg(feature = "std")]
pub use starlift_syntax::{Dialect, ErrorKind};

/// What the macros, the tests and the benchmarks need. Not a stable API.
#[doc(hidden)]
pub mod internal {
    #[cfg(feature = "macros")]
    pub use starlift_macros::{declare, enumerate, precompile};

    /// The engine itself, on bytes and offsets, for the command and the Python package.
    #[cfg(feature = "std")]
    pub mod engine {
        pub use crate::engine::{
            Anchor, Cursor, Engine, JoinedRows, RowFilter, Rules, UNSET, WorkloadHint,
        };
        pub use starlift_automata::interrupt;
        pub use starlift_runtime::{LastEnd, prefetch};
    }

    /// What only the expansion of `lexer!` refers to.
    pub mod lexer {
        pub use crate::pattern::callback::{Outcome, Step, call};
        pub use crate::pattern::lexer::advance;
    }

    /// All that generated code refers to.
    pub mod v1 {
        pub use starlift_runtime::aot::v1::*;
        #[cfg(feature = "std")]
        pub use {crate::engine::Precompiled, starlift_plan::Bounds};

        pub use crate::pattern::{Match, Tokens, internal::*};

        /// The match `text[start..end]`.
        #[inline]
        pub fn matched<T: ?Sized>(text: &T, start: usize, end: usize) -> Match<'_, T> {
            Match { text, start, end }
        }
    }

    #[cfg(feature = "std")]
    pub use {
        crate::engine::{Costs, Forced, ForcedFilter, Isa},
        starlift_runtime::Latest,
    };
}
