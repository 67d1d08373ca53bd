//! Text that is not all there yet: streams, and partial matches.

use starlift_automata::frontier::can_complete;

use super::{Regex, RegexSet, Text, raw};
use crate::PartialMatch;
use crate::stream::Stream;

/// Unfinished text, which `regex` cannot search.
impl Regex {
    /// Starts a search of a text that comes in chunks. See [`stream`](crate::stream).
    ///
    /// `limit` is the most bytes that the stream may keep between chunks for a match that is still
    /// undecided. Make it at least as long as the longest match that you expect.
    #[doc = example!(re = r"needle";
        "let mut stream = re.stream(1024);",
        "let mut found = None;",
        r#"for chunk in [b"hay nee", b"dle hay"] {"#,
        "    stream.feed(chunk, |m| found = Some(m.range())).unwrap();",
        "}",
        "assert_eq!(found, Some(4..10));",
    )]
    pub fn stream(&self, limit: usize) -> Stream {
        Stream::new(self.compiled.streams(), limit)
    }

    /// Whether the pattern matches all of `haystack`, could match it with more added, or never can:
    /// for checking input as it is typed.
    ///
    /// `Complete` and `Impossible` are certain. `Incomplete` is too, with two exceptions. Look-around that
    /// depends on text still to come is assumed to hold. So is a Unicode word boundary, if that text is not ASCII.
    #[doc = example!(re = r"\d\d:[0-5]\d";
        "use starlift::PartialMatch::{Complete, Impossible, Incomplete};",
        "assert_eq!(re.partial_match(" ["12:"] "), Incomplete);",
        "assert_eq!(re.partial_match(" ["12:30"] "), Complete);",
        "assert_eq!(re.partial_match(" ["12:7"] "), Impossible);",
    )]
    pub fn partial_match(&self, haystack: &Text) -> PartialMatch {
        let engine = &self.compiled.engine;
        if self.is_whole_match(haystack) {
            PartialMatch::Complete
        } else if can_complete(engine.nfa(), raw(haystack), engine.config().dfa_size_limit) {
            PartialMatch::Incomplete
        } else {
            PartialMatch::Impossible
        }
    }
}

impl RegexSet {
    /// Like [`Regex::stream`], for the matches of [`find_iter`](Self::find_iter).
    #[doc = example!(set = ["GET ", "POST "];
        "let mut stream = set.stream(16);",
        "let mut method = None;",
        r#"for chunk in [b"POS", b"T /"] {"#,
        "    stream.feed(chunk, |m| method = Some(m.pattern())).unwrap();",
        "}",
        "assert_eq!(method, Some(1));",
    )]
    pub fn stream(&self, limit: usize) -> Stream {
        Stream::new(self.compiled.streams(), limit)
    }
}
