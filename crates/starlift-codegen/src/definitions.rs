//! Named patterns, and the file that lists them: `name = pattern` on each line, with blank lines
//! and `#` comments between. The pattern is the rest of its line, without the blanks around it.
//! In the file of a lexer, `skip` may stand before a name.

use std::fmt;

use crate::{Error, Role, Rule, flex};

/// The largest pattern file, in bytes.
pub const MAX_FILE_LEN: u64 = 1 << 20;

/// A pattern with a name that is valid in both Rust and C.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Definition {
    name: String,
    pattern: String,
}

/// A line of a pattern file that is not a definition.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LineError {
    /// Counted from one.
    pub line: usize,
    /// What is wrong.
    pub cause: String,
}

impl Definition {
    /// Checks the name, but not the pattern.
    pub fn new(name: &str, pattern: &str) -> Result<Definition, Error> {
        let definition = Definition { name: name.to_owned(), pattern: pattern.to_owned() };
        match is_name(name) && definition.type_name() != "Self" {
            true => Ok(definition),
            false => Err(Error::Name(definition.name)),
        }
    }

    /// The name as it was written.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The pattern.
    pub fn pattern(&self) -> &str {
        &self.pattern
    }

    /// The name of the Rust type: `log_line` gives `LogLine`.
    pub fn type_name(&self) -> String {
        camel_case(&self.name)
    }
}

impl Rule {
    /// The rule `name = pattern`, where `name` may begin with `skip `. Checks the name only.
    pub fn new(name: &str, pattern: &str) -> Result<Rule, Error> {
        let skipped = name.split_once([' ', '\t']).filter(|(first, _)| *first == "skip");
        let (name, role) =
            skipped.map_or((name, Role::Token), |(_, name)| (name.trim(), Role::Skipped));
        match is_name(name) {
            true => Ok(Rule { name: name.to_owned(), pattern: pattern.to_owned(), role }),
            false => Err(Error::Name(name.to_owned())),
        }
    }

    /// Whether an iteration passes over its matches.
    pub fn is_skipped(&self) -> bool {
        self.role == Role::Skipped
    }

    /// The name of the Rust variant: `left_paren` and `LEFT_PAREN` give `LeftParen`.
    pub(crate) fn variant(&self) -> String {
        match self.name.contains(|c: char| c.is_ascii_lowercase()) {
            true => camel_case(&self.name),
            false => camel_case(&self.name.to_ascii_lowercase()),
        }
    }
}

/// Whether `name` is valid in both Rust and C.
pub(crate) fn is_name(name: &str) -> bool {
    name.starts_with(|c: char| c.is_ascii_alphabetic())
        && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
}

pub(crate) fn camel_case(name: &str) -> String {
    let words = name.split('_').filter_map(|word| word.split_at_checked(1));
    words.map(|(initial, rest)| initial.to_ascii_uppercase() + rest).collect()
}

/// The definitions in the text of a file, each with the number of its line.
pub fn definitions(text: &str) -> Result<Vec<(usize, Definition)>, LineError> {
    entries(text, Definition::new)
}

/// The rules in the text of a lexer's file, each with the number of its line.
pub fn rules(text: &str) -> Result<Vec<(usize, Rule)>, LineError> {
    entries(text, Rule::new)
}

/// Makes an entry of a name and a pattern.
type Make<T> = fn(&str, &str) -> Result<T, Error>;

fn entries<T>(text: &str, make: Make<T>) -> Result<Vec<(usize, T)>, LineError> {
    let text = text.replace("\r\n", "\n");
    // Files that were joined have a byte-order mark on a later line too.
    let lines = text.split(['\n', '\r']).map(|line| line.trim_start_matches('\u{feff}'));
    let entries = (1..).zip(lines).filter(|(_, line)| {
        let line = line.trim_start();
        !line.is_empty() && !line.starts_with('#')
    });
    let entries = entries.map(|(line, text)| {
        Ok((line, entry(text, make).map_err(|cause| LineError { line, cause })?))
    });
    entries.collect::<Result<_, _>>().map_err(|error| flex::refusal(&text).unwrap_or(error))
}

fn entry<T>(line: &str, make: Make<T>) -> Result<T, String> {
    let Some((name, rest)) = line.split_once('=') else {
        return Err("expected `name = pattern`, or `#` before a comment".to_owned());
    };
    let pattern = rest.trim();
    if pattern.is_empty() {
        return Err("there is no pattern after `=`; the empty one is written `(?:)`".to_owned());
    }
    let backslashes = pattern.len() - pattern.trim_end_matches('\\').len();
    if backslashes % 2 == 1 && !rest.ends_with(pattern) {
        return Err(r"blanks at the end of a line are dropped; write `[ ]` or `\x20`".to_owned());
    }
    make(name.trim(), pattern).map_err(|error| error.to_string())
}

impl fmt::Display for LineError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "line {}: {}", self.line, self.cause)
    }
}

impl std::error::Error for LineError {}
