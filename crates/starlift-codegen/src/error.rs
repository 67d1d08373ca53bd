//! Why a pattern cannot be compiled ahead of time, and what to try.

use std::fmt;

use starlift_plan::BuildError;
use starlift_syntax::internal::visible;

use crate::lexer::MAX_RULES;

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
    /// A lexer fits up to the rule before this one.
    LastStraw {
        /// Its token.
        name: String,
        /// What is too large.
        cause: String,
        /// The token up to there with the largest counted repeat, if that is large.
        counted: Option<String>,
    },
    /// This token is the first past the most that a lexer can have.
    TooManyRules(String),
    /// A token looks this way without bound, which its lexer cannot.
    Unbounded(&'static str),
    /// A lexer has no pattern.
    NoRules,
    /// The pattern of this token matches the empty string.
    EmptyToken(String),
    /// The pattern of this token is refused, for that cause.
    InToken(String, Box<Error>),
    /// No text gives this token.
    NeverWins {
        /// The token.
        name: String,
        /// The token that its shortest text gives.
        winner: Option<String>,
    },
    /// A token has the name of the one for text that no pattern matches.
    ErrorToken,
    /// No earlier pattern has the name of this `(?&name)`.
    UnknownPart(String),
    /// The name is not an identifier.
    Name(String),
    /// A Rust type of this name would hide a part of the prelude.
    Shadows(String),
    /// The name, or one derived from it, is taken.
    Duplicate(String),
    /// The name of a group cannot be that of a field.
    Field(String),
}

impl Error {
    /// Names the token that this is about.
    pub fn in_token(self, name: &str) -> Error {
        Error::InToken(name.to_owned(), Box::new(self))
    }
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
            Error::LexerTooLarge(cause) => write!(f, "this lexer is too large: {cause}"),
            Error::LastStraw { name, cause, counted: Some(counted) } => write!(
                f,
                "with `{name}`, this lexer is too large: {cause}\n\
                 help: shorten the counted repeats of `{counted}`, or write `+` and check the token's \
                 length yourself"
            ),
            Error::LastStraw { name, cause, counted: None } => write!(
                f,
                "with `{name}`, this lexer is too large: {cause}\n\
                 help: merge or simplify patterns. Keywords take least room as plain words: the \
                 longest match wins, so they need no `\\b`"
            ),
            Error::TooManyRules(name) => write!(
                f,
                "with `{name}`, this lexer is too large: it has more than {MAX_RULES} patterns\n\
                 help: join words with `|`, or look them up after lexing"
            ),
            Error::Unbounded(way) => write!(
                f,
                "this lexer cannot look {way} without bound\n\
                 help: in look-around, write a count such as `{{0,8}}` in place of `*` or `+`"
            ),
            Error::NoRules => f.write_str("a lexer needs a pattern; a line reads `name = pattern`"),
            Error::EmptyToken(name) => write!(
                f,
                "`{name}` matches the empty string, and a token must have a character\n\
                 help: write `+` in place of `*`, or drop a `?`"
            ),
            Error::InToken(name, error) => write!(f, "in `{name}`: {error}"),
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
            Error::UnknownPart(name) => write!(
                f,
                "no pattern is named `{name}`\n\
                 help: define it in the enum, above any other `let` that uses it: `let {name} = r\"...\";`"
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
