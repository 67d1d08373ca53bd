//! Why a pattern cannot be compiled ahead of time, and what to try.

use std::fmt;

use starlift_plan::BuildError;
use starlift_syntax::internal::visible;

/// Why a pattern or its name was refused.
#[derive(Clone, Debug)]
pub enum Error {
    /// The run-time engine would refuse it too.
    Pattern(BuildError),
    /// It is too large even to simulate, and in what.
    TooLarge(String),
    /// Only the run-time engine can do this, which is named.
    NeedsRunTime(&'static str),
    /// A lexer's DFA is too large, and in what.
    LexerTooLarge(String),
    /// A lexer has no pattern.
    NoRules,
    /// The pattern of this token matches the empty string.
    EmptyToken(String),
    /// The pattern of this token has a lazy repetition, which the longest match would ignore.
    LazyToken(String),
    /// No text gives this token.
    NeverWins {
        /// The token.
        name: String,
        /// The token that its shortest text gives.
        winner: Option<String>,
    },
    /// A token has the name of the one for text that no pattern matches.
    ErrorToken,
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
            Error::TooLarge(cause) => write!(
                f,
                "this pattern is too large to compile ahead of time: {cause}\n\
                 help: shorten its counted repeats, or write `+` and check the length yourself"
            ),
            Error::NeedsRunTime(what) => write!(
                f,
                "{what} cannot be compiled ahead of time, as generated code has no memory for it\n\
                 help: rewrite the pattern without that, or use `Regex` or `regex!`"
            ),
            Error::LexerTooLarge(cause) => write!(
                f,
                "this lexer is too large: {cause}\n\
                 help: shorten counted repeats, or write `+` and check the token's length yourself"
            ),
            Error::NoRules => f.write_str("a lexer needs a pattern; a line reads `name = pattern`"),
            Error::EmptyToken(name) => write!(
                f,
                "`{name}` matches the empty string, and a token must have a character\n\
                 help: write `+` in place of `*`, or drop a `?`"
            ),
            Error::LazyToken(name) => write!(
                f,
                "`{name}` has a lazy repetition, but a lexer always takes the longest match\n\
                 help: leave the closing text out of the repetition, as in `\"[^\"]*\"` or \
                 `/\\*([^*]|\\*+[^*/])*\\*+/`"
            ),
            Error::NeverWins { name, winner: Some(winner) } => write!(
                f,
                "`{name}` can never win: earlier patterns, such as `{winner}`, match all that it \
                 does\nhelp: of equally long matches the first wins, so put `{name}` before \
                 `{winner}`, or remove it"
            ),
            Error::NeverWins { name, winner: None } => write!(
                f,
                "`{name}` can never win: it matches nothing, or another pattern always matches as \
                 much"
            ),
            Error::ErrorToken => f.write_str(
                "`Error` is the token for text that no pattern matches: choose another name",
            ),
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
