//! The front end of starlift: pattern text to tokens, syntax tree and high-level IR.
//!
//! It accepts the syntax of the `regex` crate with look-around, and those of PCRE and Python. The stable
//! interface is [`check`], whose [`Error`] says where and why a pattern was refused, and [`escape`].
#![forbid(unsafe_code)]

mod ast;
mod config;
mod diagnostic;
mod error;
mod hir;
mod lexer;
mod look;
mod look_alikes;
mod once;
mod outline;
mod python;
mod ranges;
mod span;
mod surrogates;
mod unicode;

pub use config::Dialect;
pub use error::{Error, ErrorKind};

/// Checks a pattern's syntax, as `starlift::Regex::new` reads it, without building an automaton.
///
/// # Errors
///
/// At the first fault, with its place, for an editor or a form to point at.
///
/// ```
/// assert!(starlift_syntax::check(r"\d+px").is_ok());
/// let error = starlift_syntax::check(r"(a)b\1").unwrap_err();
/// assert_eq!((error.span(), error.message()), (4..6, "back-references are not supported"));
/// ```
pub fn check(pattern: &str) -> Result<(), Error> {
    internal::parse(pattern, &config::Config::default()).map(drop)
}

/// Returns a pattern that matches exactly `text`.
///
/// ```
/// assert_eq!(starlift_syntax::escape("1+1=2?"), r"1\+1=2\?");
/// ```
pub fn escape(text: &str) -> String {
    let mut pattern = String::with_capacity(text.len());
    escape_into(&mut pattern, text);
    pattern
}

fn escape_into(pattern: &mut String, text: &str) {
    for c in text.chars() {
        if !c.is_ascii_alphanumeric() && r"\.+*?()|[]{}^$#&-~".contains(c) {
            pattern.push('\\');
        }
        pattern.push(c);
    }
}

/// What the other starlift crates need. It may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::Error;
    pub use crate::ast::{Ast, parse as ast};
    pub use crate::config::{Config, Dialect, HostTables, MAX_DEPTH};
    pub use crate::diagnostic::Diagnostic;
    pub use crate::error::kind_of;
    pub use crate::hir::{Around, EmptyLoops, Flavor, Side};
    pub use crate::hir::{
        ByteRanges, Capture, CharSet, Class, Folding, Hir, HirKind, List, Look, LookSet, Parsed,
        Repeat, WordLook, WordSet, translate as hir,
    };
    pub use crate::hir::{Part, PartKind, parts};
    pub use crate::lexer::{Token, Tokens, tokens};
    pub use crate::look_alikes::look_alikes;
    pub use crate::outline::{Outline, OutlineRow, visible};

    /// What a stand-in for Python's `re` needs to know of a pattern.
    pub mod python {
        pub use crate::python::{GroupOrder, LastClosed, Reading, leading_flags, read, window};
    }

    /// Unicode data.
    pub mod unicode {
        pub use crate::surrogates::{Surrogate, Surrogates};
        pub use crate::unicode::{
            Common, Tables, odd_cases, surrogate_sequences, use_tables, utf8_sequences, word_chars,
        };
    }

    /// Runs the whole front end.
    pub fn parse(pattern: &str, config: &Config) -> Result<Parsed, Error> {
        hir(&ast(pattern, config)?, config)
    }

    /// As [`parse`], but keeps each long run of plain branches as one [`List`].
    pub fn parse_compact(pattern: &str, config: &Config) -> Result<Parsed, Error> {
        hir(&crate::ast::parse_compact(pattern, config)?, config)
    }
}
