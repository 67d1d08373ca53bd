//! What the patterns of a lexer are put together from: fixed text, and named patterns.

use std::collections::HashMap;

use starlift_plan::BuildError;
use starlift_syntax::escape;
use starlift_syntax::internal::{Config, parse};

use crate::{Error, MAX_FILE_LEN, Syntax};

/// The pattern for just `text`, or for its spellings in either case.
pub fn fixed_text(text: &[u8], is_caseless: bool) -> String {
    let mut pattern = String::from(if is_caseless { "(?i)" } else { "" });
    for chunk in text.utf8_chunks() {
        pattern += &escape(chunk.valid());
        pattern.extend(chunk.invalid().iter().map(|byte| format!(r"(?-u:\x{byte:02X})")));
    }
    pattern
}

/// Named patterns, which later ones use as `(?&name)`.
#[derive(Debug)]
pub struct Parts {
    config: Config,
    /// Each as a group.
    groups: HashMap<String, String>,
}

impl Parts {
    /// None yet.
    pub fn new(syntax: impl Into<Syntax>) -> Parts {
        Parts { config: syntax.into().config(), groups: HashMap::new() }
    }

    /// Checks `pattern`, and gives it a name.
    pub fn define(&mut self, name: &str, pattern: &str) -> Result<(), Error> {
        let pattern = self.expand(pattern)?;
        parse(&pattern, &self.config).map_err(|error| Error::Pattern(BuildError::Syntax(error)))?;
        // Its blanks count as where it was written. If it ends in a comment, a line end must close that.
        let mut group = format!("(?-x:{pattern})");
        if parse(&group, &self.config).is_err() {
            group = format!("(?-x:{pattern}\n)");
        }
        self.groups
            .insert(name.to_owned(), group)
            .map_or(Ok(()), |_| Err(Error::Duplicate(name.to_owned())))
    }

    /// `pattern` with each use of a name replaced. The parser refuses `(?&`, and so finds just those
    /// that are not escaped, in a class or in a comment.
    pub fn expand(&self, pattern: &str) -> Result<String, Error> {
        let mut pattern = pattern.to_owned();
        while pattern.contains("(?&")
            && let Err(error) = parse(&pattern, &self.config)
            && let start = error.span().start
            && let Some((name, _)) =
                pattern[start..].strip_prefix("(?&").and_then(|rest| rest.split_once(')'))
        {
            let group = self.groups.get(name).ok_or_else(|| Error::UnknownPart(name.to_owned()))?;
            pattern.replace_range(start..start + "(?&)".len() + name.len(), group);
            if pattern.len() as u64 > MAX_FILE_LEN {
                return Err(Error::TooLarge(format!(
                    "with its parts it has over {MAX_FILE_LEN} bytes"
                )));
            }
        }
        Ok(pattern)
    }
}
