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
//! A new [`Regex`] is cheap: it searches with a lazy DFA, and is compiled to native code once it
//! has searched enough to pay for that. [`RegexBuilder::native`] changes when, and
//! [`Regex::engine`] tells what runs now. Every engine gives the same answers, and one search takes
//! time linear in the text.
//!
//! The syntax is that of the `regex` crate. To move a program over, change one line of its
//! `Cargo.toml`:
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
//! | tokenize or route | [`RegexSet::find_iter`], [`RegexSet::captures_whole`] |
//! | prefer the longest match | [`RegexBuilder::leftmost_longest`] |
//! | search text that comes in chunks | [`stream`] |
//! | check input as it is typed | [`Regex::partial_match`] |
//! | search text that may not be UTF-8 | [`bytes`] |
//! | keep a fixed pattern in a static | [`regex!`] |
//!
//! # Cargo features
//!
//! | feature | default | effect |
//! |---|---|---|
//! | `std` | on | The run-time engine, and so everything on this page. |
//! | `jit` | on | Native code, through Cranelift. Without it, tables give the same answers. |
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
mod engine;
#[cfg(feature = "std")]
mod error;
#[cfg(feature = "std")]
mod escape;
#[cfg(feature = "std")]
pub mod fuzzy;
#[cfg(feature = "std")]
mod macros;
#[cfg(feature = "std")]
mod partial;
#[cfg(feature = "std")]
mod shared;
#[cfg(feature = "std")]
pub mod stream;
#[cfg(feature = "std")]
mod string;

#[cfg(feature = "std")]
pub use crate::{
    engine::{EngineInfo, EngineKind, Native},
    error::Error,
    escape::escape,
    partial::PartialMatch,
    string::api::*,
};

/// What the macros, the tests and the benchmarks need. Not a stable API.
#[doc(hidden)]
pub mod internal {
    #[cfg(feature = "std")]
    pub use {
        crate::engine::{Forced, Isa, Precompiled},
        std::sync::LazyLock,
    };
}
