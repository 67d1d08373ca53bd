//! `RegexSet`: construction, and the question of which patterns match.

use std::fmt;
use std::sync::Arc;

use starlift_runtime::Latest;

use super::{RegexSetBuilder, SetMatches, Text, raw};
use crate::compiled::{Compiled, check_start};
use crate::engine::Rules;
use crate::{EngineInfo, Error};

/// Many patterns, searched in one pass. Each is known by its index in the list.
///
/// [`matches`](Self::matches) tells which patterns match anywhere, overlapping or not.
/// [`find`](Self::find) and its kin treat the patterns as branches of one alternation, and tell
/// which one matched, where, and with what groups.
#[doc = example!(set = [r"\d+", r"[a-z]+", r"!"];
    "assert!(set.matches(" ["abc 123"] ").iter().eq([0, 1]));",
    "",
    "let (pattern, found) = set.find(" ["abc 123"] ").unwrap();",
    "assert_eq!((pattern, found.range()), (1, 0..3));",
)]
#[derive(Clone)]
pub struct RegexSet {
    pub(super) compiled: Compiled,
    /// The patterns as separate rules, once some search has wanted them so.
    rules: Arc<Latest<Rules>>,
}

impl RegexSet {
    pub(super) fn of(compiled: Compiled) -> RegexSet {
        /// More patterns than this are mostly a list of words, which is seldom asked which ones match.
        const INDEXED_AT_ONCE: usize = 10_000;
        let set = RegexSet { compiled, rules: Arc::default() };
        // This takes about as long as parsing did, and would otherwise hold up the first text.
        if Rules::suit(&set.compiled.engine) && set.len() <= INDEXED_AT_ONCE {
            set.rules();
        }
        set
    }

    /// The rules, if they are the better way to find the first match from `start` on.
    #[inline]
    pub(super) fn rules_to_find(&self, haystack: &Text, start: usize) -> Option<&Rules> {
        let suit = start == 0 && Rules::suit_finding_in(&self.compiled.engine, raw(haystack));
        self.rules.get().filter(|rules| suit && rules.are_selective())
    }

    #[inline]
    pub(super) fn rules(&self) -> &Rules {
        self.rules.get_or_init(|| Rules::new(&self.compiled.engine))
    }

    /// Compiles patterns with the default options. [`RegexSetBuilder`] offers the others.
    ///
    /// # Errors
    ///
    /// If a pattern is malformed, or the set is past a default limit on size or nesting.
    #[doc = example!(use RegexSet;
        r#"assert!(RegexSet::new(["a+", "b+"]).is_ok());"#,
        r#"assert!(RegexSet::new(["a+", "b("]).is_err());"#,
    )]
    pub fn new<I, S>(exprs: I) -> Result<RegexSet, Error>
    where
        S: AsRef<str>,
        I: IntoIterator<Item = S>,
    {
        RegexSetBuilder::new(exprs).build()
    }

    /// A set of no patterns, which never matches.
    #[doc = example!(use RegexSet;
        "assert!(!RegexSet::empty().is_match(" [""] "));",
    )]
    pub fn empty() -> RegexSet {
        RegexSet::new::<_, &str>([]).expect("no pattern, so no error")
    }

    /// Whether any pattern matches anywhere in `haystack`.
    #[doc = example!(set = [r"^#", r";$"];
        "assert!(set.is_match(" ["x = 1;"] "));",
        "assert!(!set.is_match(" ["x = 1"] "));",
    )]
    #[inline]
    pub fn is_match(&self, haystack: &Text) -> bool {
        self.is_match_at(haystack, 0)
    }

    /// Whether a match begins at or after `start`. Assertions see the text before `start`.
    ///
    /// # Panics
    ///
    /// If `start > haystack.len() + 1`.
    #[doc = example!(set = [r"^b", r"c"];
        "assert!(!set.is_match_at(" ["ab"] ", 1));",
    )]
    #[inline]
    pub fn is_match_at(&self, haystack: &Text, start: usize) -> bool {
        check_start(raw(haystack), start);
        match self.rules.get().filter(|_| Rules::suit(&self.compiled.engine)) {
            Some(rules) => rules.is_match(raw(haystack), start),
            None => self.compiled.engine.is_match(raw(haystack), start),
        }
    }

    /// Which patterns match somewhere in `haystack`, each judged as if it were alone.
    #[doc = example!(set = [r"sun", r"moon", r"sunday"];
        "assert!(set.matches(" ["sunday"] ").iter().eq([0, 2]));",
    )]
    #[inline]
    pub fn matches(&self, haystack: &Text) -> SetMatches {
        self.matches_at(haystack, 0)
    }

    /// Like [`matches`](Self::matches), for matches that begin at or after `start`.
    ///
    /// # Panics
    ///
    /// If `start > haystack.len() + 1`.
    #[doc = example!(set = [r"sun", r"day", r"\bday"];
        "assert!(set.matches_at(" ["sunday"] ", 3).iter().eq([1]));",
    )]
    #[inline]
    pub fn matches_at(&self, haystack: &Text, start: usize) -> SetMatches {
        check_start(raw(haystack), start);
        let mut matches = SetMatches::none(self.len());
        match Rules::suit(&self.compiled.engine) {
            true => self.rules().which(raw(haystack), start, &mut matches.0),
            false => self.compiled.engine.which(raw(haystack), start, &mut matches.0),
        }
        matches
    }

    #[doc(hidden)]
    #[inline]
    pub fn matches_read_at(&self, matches: &mut [bool], haystack: &Text, start: usize) -> bool {
        let found = self.matches_at(haystack, start);
        found.iter().for_each(|pattern| matches[pattern] = true);
        found.matched_any()
    }

    #[doc(hidden)]
    #[inline]
    pub fn read_matches_at(&self, matches: &mut [bool], haystack: &Text, start: usize) -> bool {
        self.matches_read_at(matches, haystack, start)
    }

    /// The number of patterns.
    #[doc = example!(set = ["a", "b"];
        "assert_eq!(set.len(), 2);",
    )]
    #[inline]
    pub fn len(&self) -> usize {
        self.patterns().len()
    }

    /// Whether the set has no patterns.
    #[doc = example!(use RegexSet;
        "assert!(RegexSet::empty().is_empty());",
    )]
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.patterns().is_empty()
    }

    /// The patterns, as they were given.
    #[doc = example!(set = ["a+", "b+"];
        r#"assert_eq!(set.patterns()[1], "b+");"#,
    )]
    #[inline]
    pub fn patterns(&self) -> &[String] {
        &self.compiled.patterns
    }

    /// Which engine runs searches now, and why. The answer changes as the set is used.
    #[doc = example!(set = ["a+", "b+"];
        "assert_ne!(set.engine().kind(), starlift::EngineKind::Native); // It has searched nothing yet.",
    )]
    pub fn engine(&self) -> EngineInfo {
        let (whole, rule) = (self.compiled.engine.info(), self.rules.get().and_then(Rules::info));
        rule.filter(|rule| rule.kind() as u8 >= whole.kind() as u8).unwrap_or(whole)
    }
}

/// The empty set.
impl Default for RegexSet {
    fn default() -> RegexSet {
        RegexSet::empty()
    }
}

impl fmt::Debug for RegexSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "RegexSet({:?})", self.patterns())
    }
}
