//! Questions about a pattern's groups that need no search.

use std::iter::FusedIterator;
use std::slice;

use super::Regex;

/// The pattern's groups.
impl Regex {
    /// The name of each group in order from 0, with `None` for those that have none.
    #[doc = example!(re = r"(?<key>\w+)=(\d+)";
        r#"assert!(re.capture_names().eq([None, Some("key"), None]));"#,
    )]
    #[inline]
    pub fn capture_names(&self) -> CaptureNames<'_> {
        CaptureNames(self.compiled.engine.group_names().iter())
    }

    /// The number of groups, counting group 0, the whole match.
    #[doc = example!(re = r"(a)(?:b)(c)?";
        "assert_eq!(re.captures_len(), 3);",
    )]
    #[inline]
    pub fn captures_len(&self) -> usize {
        self.compiled.groups[0].len()
    }

    /// How many groups take part in a match, counting group 0, if that is the same for all matches.
    #[doc = example!(use Regex;
        r#"assert_eq!(Regex::new("(a)|(b)")?.static_captures_len(), Some(2));"#,
        r#"assert_eq!(Regex::new("(a)(b)?")?.static_captures_len(), None);"#,
    )]
    #[inline]
    pub fn static_captures_len(&self) -> Option<usize> {
        self.compiled.groups[0].static_len()
    }
}

/// The names of a pattern's groups, from [`Regex::capture_names`].
#[doc = example!(re = r"(?<x>.)(.)(?<y>.)";
    r#"assert!(re.capture_names().flatten().eq(["x", "y"]));"#,
)]
#[derive(Clone, Debug)]
pub struct CaptureNames<'r>(slice::Iter<'r, Option<Box<str>>>);

impl<'r> Iterator for CaptureNames<'r> {
    type Item = Option<&'r str>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        self.0.next().map(Option::as_deref)
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        self.0.size_hint()
    }
}

impl ExactSizeIterator for CaptureNames<'_> {}

impl FusedIterator for CaptureNames<'_> {}
