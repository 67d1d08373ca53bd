//! The library's own search, for whatever says what a pattern finds.

use std::ops::Range;

use starlift::{Regex, RegexBuilder, bytes};

use crate::Error;
use crate::subject::Pattern;

/// A match, and then each of its groups.
pub type Spans = Vec<Option<Range<usize>>>;

pub struct Engine {
    /// `None` if the pattern can match invalid UTF-8.
    pub text: Option<Regex>,
    bytes: bytes::Regex,
}

impl Engine {
    pub fn new(Pattern { text, config, .. }: &Pattern) -> Result<Engine, Error> {
        let bytes =
            bytes::RegexBuilder::new(text).dialect(config.dialect).build().map_err(Error::new)?;
        let text = config.utf8.then(|| RegexBuilder::new(text).dialect(config.dialect).build());
        Ok(Engine { text: text.transpose().map_err(Error::new)?, bytes })
    }

    /// The name of the match, which has none, and then that of each group.
    pub fn names(&self) -> Vec<Option<String>> {
        self.bytes.capture_names().map(|name| name.map(String::from)).collect()
    }

    pub fn find(&self, text: &[u8], from: usize) -> Option<Range<usize>> {
        match (&self.text, str::from_utf8(text)) {
            (Some(regex), Ok(text)) if text.is_char_boundary(from) => {
                Some(regex.find_at(text, from)?.range())
            }
            _ => Some(self.bytes.find_at(text, from)?.range()),
        }
    }

    pub fn captures<'a>(&'a self, text: &'a str) -> Box<dyn Iterator<Item = Spans> + 'a> {
        match &self.text {
            Some(regex) => Box::new(
                regex
                    .captures_iter(text)
                    .map(|all| all.iter().map(|group| Some(group?.range())).collect()),
            ),
            None => Box::new(
                self.bytes
                    .captures_iter(text.as_bytes())
                    .map(|all| all.iter().map(|group| Some(group?.range())).collect()),
            ),
        }
    }
}
