//! Why a pattern cannot be compiled ahead of time, and what to try.

use std::fmt;

use starlift_automata::Scope;
use starlift_plan::BuildError;
use starlift_syntax::internal::visible;

/// Why a pattern or its name was refused.
#[derive(Clone, Debug)]
pub enum Error {
    /// The run-time engine would refuse it too.
    Pattern(BuildError),
    /// Its anchored or its unanchored automaton is too large, and in what.
    OverBudget(Scope, String),
    /// The name is not an identifier.
    Name(String),
    /// A Rust type of this name would hide a part of the prelude.
    Shadows(String),
    /// The name, or one derived from it, is taken.
    Duplicate(String),
    /// The name of a group cannot be that of a field.
    Field(String),
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Error::Pattern(error) => error.fmt(f),
            Error::OverBudget(scope, cause) => {
                write!(f, "this pattern is too large to compile ahead of time: {cause}")?;
                f.write_str(match scope {
                    Scope::Anchored => {
                        "\nhelp: shorten counted repeats, above all those that can also match what \
                         precedes them, as in `.*a.{20}`"
                    }
                    Scope::Search => {
                        " when a match may begin anywhere\nhelp: begin the pattern with `^`, give \
                         its unbounded repeats a bound, or shorten its counted repeats"
                    }
                })?;
                f.write_str("\nhelp: `starlift::regex!` and `Regex::new` have no such limit")
            }
            Error::Shadows(name) => {
                write!(f, "a type named `{name}` would hide Rust's own: choose another name")
            }
            Error::Name(name) => write!(
                f,
                "`{}` cannot name a pattern: begin with an ASCII letter, go on with letters, digits \
                 and underscores, and avoid `self`",
                visible(name)
            ),
            Error::Duplicate(name) => {
                write!(f, "two patterns would both define `{name}`: rename one of them")
            }
            Error::Field(name) => write!(
                f,
                "the group `{name}` cannot be a field of a struct: give it a name that is a Rust \
                 identifier"
            ),
        }
    }
}

impl std::error::Error for Error {}
