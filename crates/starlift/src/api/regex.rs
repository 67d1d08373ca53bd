//! `Regex`: construction and single searches. Its other methods sit beside the types they return.

use std::fmt;
use std::str::FromStr;

use super::{Captures, Match, RegexBuilder, Text, raw};
use crate::compiled::{Compiled, check_start};
use crate::engine::Anchor;
use crate::{EngineInfo, Error};

/// A compiled pattern.
///
/// A search finds the match that starts first. Among matches with that start, it follows the
/// pattern's preferences, as a backtracking engine would: the left branch of `|` first, greedy
/// repeats as long as possible. All offsets are in bytes.
///
/// Build a `Regex` once and keep it, for it gets faster with use. Threads can share one, and clones
/// are cheap.
#[doc = example!(re = r"(\d{4})-(\d\d)";
    "let text = " ["from 1999-12 to 2000-01"] ";",
    "assert_eq!(re.find_iter(text).count(), 2);",
    "assert_eq!(&re.captures(text).unwrap()[1], " ["1999"] ");",
)]
#[derive(Clone)]
pub struct Regex {
    pub(super) compiled: Compiled,
}

impl Regex {
    /// Compiles a pattern with the default options. [`RegexBuilder`] offers the others.
    ///
    /// # Errors
    ///
    /// If the pattern is malformed, or past a default limit on size or nesting.
    #[doc = example!(use Regex;
        r#"assert!(Regex::new(r"[a-z]+").is_ok());"#,
        r#"assert!(Regex::new(r"[z-a]+").is_err());"#,
    )]
    pub fn new(re: &str) -> Result<Regex, Error> {
        RegexBuilder::new(re).build()
    }

    /// Whether the pattern matches anywhere in `haystack`. This is the cheapest kind of search.
    #[doc = example!(re = r"\bcat\b";
        "assert!(re.is_match(" ["one cat"] "));",
        "assert!(!re.is_match(" ["concatenate"] "));",
    )]
    #[inline]
    pub fn is_match(&self, haystack: &Text) -> bool {
        self.is_match_at(haystack, 0)
    }

    /// The first match in `haystack`.
    #[doc = example!(re = r"\d+";
        "let found = re.find(" ["room 101, floor 1"] ").unwrap();",
        "assert_eq!(found.range(), 5..8);",
    )]
    #[inline]
    pub fn find<'h>(&self, haystack: &'h Text) -> Option<Match<'h>> {
        self.find_at(haystack, 0)
    }

    /// The first match in `haystack`, with its groups.
    #[doc = example!(re = r"(?<user>\w+)@(\w+)";
        "let caps = re.captures(" ["mail root@localhost"] ").unwrap();",
        r#"assert_eq!(&caps["user"], "# ["root"] ");",
        "assert_eq!(&caps[2], " ["localhost"] ");",
    )]
    #[inline]
    pub fn captures<'h>(&self, haystack: &'h Text) -> Option<Captures<'h>> {
        self.captures_at(haystack, 0)
    }

    /// The end of some match, found with as little reading as the engine can manage.
    ///
    /// The offset is at most the end of what [`find`](Self::find) returns. Which one you get may
    /// differ from one engine to another.
    #[doc = example!(re = r"a+";
        "let end = re.shortest_match(" ["baaa"] ").unwrap();",
        "assert!((2..=4).contains(&end));",
    )]
    #[inline]
    pub fn shortest_match(&self, haystack: &Text) -> Option<usize> {
        self.shortest_match_at(haystack, 0)
    }

    /// Like [`shortest_match`](Self::shortest_match), for matches that begin at or after `start`.
    ///
    /// # Panics
    ///
    /// If `start > haystack.len() + 1`.
    #[doc = example!(re = r"ab";
        "assert_eq!(re.shortest_match_at(" ["ab ab"] ", 1), Some(5));",
    )]
    #[inline]
    pub fn shortest_match_at(&self, haystack: &Text, start: usize) -> Option<usize> {
        check_start(raw(haystack), start);
        self.compiled.engine.shortest_match(raw(haystack), start)
    }

    /// Whether a match begins at or after `start`. Assertions see the text before `start`.
    ///
    /// # Panics
    ///
    /// If `start > haystack.len() + 1`.
    #[doc = example!(re = r"\bcat";
        "assert!(re.is_match_at(" ["bob cat"] ", 3));",
        "assert!(!re.is_match_at(" ["bobcat"] ", 3));",
    )]
    #[inline]
    pub fn is_match_at(&self, haystack: &Text, start: usize) -> bool {
        check_start(raw(haystack), start);
        self.compiled.engine.is_match(raw(haystack), start)
    }

    /// The first match that begins at or after `start`.
    ///
    /// Unlike a search of `&haystack[start..]`, assertions such as `^` and `\b` see the text before
    /// `start`, and offsets count from the beginning of `haystack`.
    ///
    /// # Panics
    ///
    /// If `start > haystack.len() + 1`.
    #[doc = example!(re = r"\b\w";
        "assert_eq!(re.find_at(" ["one two"] ", 1).unwrap().range(), 4..5);",
    )]
    #[inline]
    pub fn find_at<'h>(&self, haystack: &'h Text, start: usize) -> Option<Match<'h>> {
        Some(Match::search(&self.compiled, haystack, start, Anchor::None)?.1)
    }

    /// Like [`find_at`](Self::find_at), with the match's groups.
    ///
    /// # Panics
    ///
    /// If `start > haystack.len() + 1`.
    #[doc = example!(re = r"(\w)=";
        "assert_eq!(&re.captures_at(" ["x=1 y=2"] ", 2).unwrap()[1], " ["y"] ");",
    )]
    #[inline]
    pub fn captures_at<'h>(&self, haystack: &'h Text, start: usize) -> Option<Captures<'h>> {
        Captures::search(&self.compiled, haystack, start, Anchor::None, |_, caps| caps)
    }

    /// The pattern, as it was given.
    #[doc = example!(re = r"\d+";
        r#"assert_eq!(re.as_str(), r"\d+");"#,
    )]
    #[inline]
    pub fn as_str(&self) -> &str {
        &self.compiled.patterns[0]
    }

    /// Which engine runs searches now, and why. The answer changes as the pattern is used.
    #[doc = example!(re = r"\d+";
        "let engine = re.engine();",
        r#"println!("{:?}, because {}", engine.kind(), engine.reason());"#,
        "assert_ne!(engine.kind(), starlift::EngineKind::Native); // It has searched nothing yet.",
    )]
    pub fn engine(&self) -> EngineInfo {
        self.compiled.engine.info()
    }
}

/// Shows the pattern.
impl fmt::Display for Regex {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.as_str())
    }
}

impl fmt::Debug for Regex {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Regex").field(&self.as_str()).finish()
    }
}

impl FromStr for Regex {
    type Err = Error;

    fn from_str(pattern: &str) -> Result<Regex, Error> {
        Regex::new(pattern)
    }
}

impl TryFrom<&str> for Regex {
    type Error = Error;

    fn try_from(pattern: &str) -> Result<Regex, Error> {
        Regex::new(pattern)
    }
}

impl TryFrom<String> for Regex {
    type Error = Error;

    fn try_from(pattern: String) -> Result<Regex, Error> {
        Regex::new(&pattern)
    }
}
