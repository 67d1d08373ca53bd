//! What is compiled: patterns, options, and which of the four public types holds them.

use regex_automata::util::syntax;
use regex_syntax::hir::Hir;
use starlift::Dialect;

/// Patterns with their options. Flags that a pattern can set itself have no field.
#[derive(Clone, Debug)]
pub struct Case {
    /// Exactly one, unless `set`.
    pub patterns: Vec<String>,
    /// A `RegexSet`, not a `Regex`.
    pub set: bool,
    /// The `bytes` half of the API. Otherwise texts must be UTF-8.
    pub bytes: bool,
    /// The option `leftmost_longest`.
    pub longest: bool,
    /// The option `unicode`.
    pub unicode: bool,
    /// The option `case_insensitive`.
    pub case_insensitive: bool,
    /// The option `line_terminator`.
    pub line_terminator: u8,
    /// The option `dfa_size_limit`, for starlift alone.
    pub dfa_size_limit: Option<usize>,
    /// The option `dialect`, for starlift alone.
    pub dialect: Dialect,
}

impl Case {
    /// What `Regex::new` would compile.
    pub fn new(pattern: &str) -> Case {
        Case {
            patterns: vec![pattern.to_owned()],
            set: false,
            bytes: false,
            longest: false,
            unicode: true,
            case_insensitive: false,
            line_terminator: b'\n',
            dfa_size_limit: None,
            dialect: Dialect::Default,
        }
    }

    /// What `bytes::Regex::new` would compile.
    pub fn bytes(pattern: &str) -> Case {
        Case { bytes: true, ..Case::new(pattern) }
    }

    /// What `RegexSet::new` would compile.
    pub fn set(patterns: &[impl AsRef<str>]) -> Case {
        let patterns = patterns.iter().map(|pattern| pattern.as_ref().to_owned()).collect();
        Case { patterns, set: true, ..Case::new("") }
    }

    /// The patterns as `regex` understands them, if it accepts their syntax.
    pub fn parse(&self) -> Option<Vec<Hir>> {
        syntax::parse_many_with(&self.patterns, &self.syntax())
            .ok()
            .filter(|_| self.dialect == Dialect::Default)
    }

    /// Whether the patterns may have syntax that starlift accepts and `regex` does not.
    pub fn may_be_beyond_regex(&self) -> bool {
        let signs = [
            "(?=", "(?!", "(?<=", "(?<!", "(?>", "(?#", r"\Q", r"\E", r"\Z", r"\h", r"\H", r"\R",
            r"\e", r"\K",
        ];
        // `(?x)` allows spaces in an opener.
        let has_sign = |pattern: &String| {
            signs.iter().any(|sign| pattern.replace(char::is_whitespace, "").contains(sign))
        };
        self.dialect != Dialect::Default || self.patterns.iter().any(has_sign)
    }

    pub(crate) fn syntax(&self) -> syntax::Config {
        syntax::Config::new()
            .utf8(!self.bytes)
            .unicode(self.unicode)
            .case_insensitive(self.case_insensitive)
            .line_terminator(self.line_terminator)
    }
}

/// Sets on a builder of either crate the options that both have.
macro_rules! configure {
    ($builder:expr, $case:expr) => {
        $builder
            .unicode($case.unicode)
            .case_insensitive($case.case_insensitive)
            .line_terminator($case.line_terminator)
    };
}
pub(crate) use configure;
