//! The builders. `RegexBuilder` and `RegexSetBuilder` have the same options, which one macro
//! defines, along with examples that suit each.

use std::sync::Arc;

use starlift_syntax::internal::Parsed;

use super::{Regex, RegexSet, UTF8};
use crate::compiled::Compiled;
use crate::engine::{Config, Engine, Forced, Precompiled};
use crate::{Dialect, Error, Native};

/// Compiles a [`Regex`] with options.
///
/// Options that have a flag only set its initial value: the pattern can still change it.
#[doc = example!(use RegexBuilder;
    r#"let re = RegexBuilder::new("^error").case_insensitive(true).multi_line(true).build()?;"#,
    "assert!(re.is_match(" ["ok\nERROR 5"] "));",
)]
#[derive(Clone, Debug)]
pub struct RegexBuilder {
    patterns: Arc<[String]>,
    config: Config,
}

/// Compiles a [`RegexSet`] with options, which apply to every pattern.
#[doc = example!(use RegexSetBuilder;
    r#"let set = RegexSetBuilder::new(["yes", "no"]).case_insensitive(true).build()?;"#,
    "assert!(set.matches(" ["NO"] ").matched(1));",
)]
#[derive(Clone, Debug)]
pub struct RegexSetBuilder {
    patterns: Arc<[String]>,
    config: Config,
}

fn default_config() -> Config {
    let mut config = Config::default();
    config.syntax.utf8 = UTF8;
    config
}

impl Regex {
    /// What `regex!` expands to. Not a stable API.
    #[doc(hidden)]
    pub fn __from_macro(re: &str, parts: Option<&Precompiled>) -> Regex {
        match parts {
            Some(parts) => Regex { compiled: Compiled::precompiled(parts, &default_config()) },
            None => Regex::new(re).expect("invalid regex pattern"),
        }
    }
}

impl RegexBuilder {
    /// Starts from the default options. The pattern is not read until [`build`](Self::build).
    #[doc = example!(use RegexBuilder;
        r#"assert_eq!(RegexBuilder::new("a+").build()?.as_str(), "a+");"#,
    )]
    pub fn new(pattern: &str) -> RegexBuilder {
        RegexBuilder { patterns: Arc::new([pattern.to_owned()]), config: default_config() }
    }

    /// Compiles the pattern.
    ///
    /// # Errors
    ///
    /// If the pattern is malformed, or past a limit on size or nesting.
    #[doc = example!(use RegexBuilder;
        r#"assert!(RegexBuilder::new("a{2,1}").build().is_err());"#,
    )]
    pub fn build(&self) -> Result<Regex, Error> {
        Ok(Regex { compiled: Compiled::new(&self.patterns, &self.config)? })
    }

    /// Compiles `parsed` in place of the pattern, for a caller that has parsed `pattern_bytes` of text
    /// and rewritten the result. Not a stable API.
    #[doc(hidden)]
    pub fn __build_parsed(&self, parsed: Parsed, pattern_bytes: usize) -> Result<Regex, Error> {
        let patterns = vec![parsed.without_idle_possessives()];
        let engine = Engine::from_parsed(patterns, pattern_bytes, &self.config)
            .map_err(Error::from_build)?;
        Ok(Regex { compiled: Compiled::of(engine, &self.patterns) })
    }
}

impl RegexSetBuilder {
    /// Starts from the default options. The patterns are not read until [`build`](Self::build).
    #[doc = example!(use RegexSetBuilder;
        r#"assert_eq!(RegexSetBuilder::new(["a+", "b+"]).build()?.len(), 2);"#,
    )]
    pub fn new<I, S>(patterns: I) -> RegexSetBuilder
    where
        I: IntoIterator<Item = S>,
        S: AsRef<str>,
    {
        let patterns = patterns.into_iter().map(|pattern| pattern.as_ref().to_owned()).collect();
        RegexSetBuilder { patterns, config: default_config() }
    }

    /// Compiles the patterns.
    ///
    /// # Errors
    ///
    /// If a pattern is malformed, or the set is past a limit on size or nesting.
    #[doc = example!(use RegexSetBuilder;
        r#"assert!(RegexSetBuilder::new(["a", "b{2,1}"]).build().is_err());"#,
    )]
    pub fn build(&self) -> Result<RegexSet, Error> {
        Ok(RegexSet::of(Compiled::new(&self.patterns, &self.config)?))
    }
}

/// An example that builds `re` (a `Result` for `try`) from one pattern and a chain of options.
macro_rules! built {
    ($builder:ident, $pattern:literal, $options:literal; $($lines:tt)*) => {
        built!(@ $builder, $pattern, $options, "?"; $($lines)*)
    };
    (try $builder:ident, $pattern:literal, $options:literal; $($lines:tt)*) => {
        built!(@ $builder, $pattern, $options, ""; $($lines)*)
    };
    (@ $builder:ident, $pattern:literal, $options:literal, $try:literal; $($lines:tt)*) => {
        example!(@fence stringify!($builder), concat!(
            "let re = ", stringify!($builder), "::new(", built!(@argument $builder $pattern), ").",
            $options, ".build()", $try, ";\n"
        ); $($lines)*)
    };
    (@argument RegexBuilder $pattern:literal) => { stringify!($pattern) };
    (@argument RegexSetBuilder $pattern:literal) => { stringify!([$pattern]) };
}

macro_rules! setters {
    ($($(#[$doc:meta])* $name:ident($value:ident: $type:ty) => $($field:ident).+;)*) => {$(
        $(#[$doc])*
        pub fn $name(&mut self, $value: $type) -> &mut Self {
            self.config.$($field).+ = $value;
            self
        }
    )*};
}

macro_rules! options {
    ($($b:ident),*) => {$(impl $b { setters! {
        /// Whose syntax the pattern is written in. By default that of the `regex` crate, with look-around.
        ///
        /// In the other dialects `a++` is possessive, `$` also matches before a last newline, and an
        /// iteration reports an empty match right after a longer one.
        #[doc = built!($b, "a++a", "dialect(starlift::Dialect::Pcre)";
            "assert!(!re.is_match(" ["aaa"] "));",
        )]
        dialect(dialect: Dialect) => syntax.dialect;

        /// Whether `.`, `\w`, `\d`, `\s`, `\b`, classes and case folding know Unicode, and not only
        /// ASCII: the `u` flag. On by default.
        ///
        /// With it off, `.` and negated classes match single bytes. Only the types in
        /// [`bytes`](crate::bytes) accept a pattern that could then match invalid UTF-8.
        #[doc = built!($b, r"\w", "unicode(false)";
            "assert!(!re.is_match(" [non_ascii] "));",
        )]
        unicode(yes: bool) => syntax.unicode;

        /// Whether letters match in either case, by Unicode's simple case folding: the `i` flag.
        /// Off by default.
        #[doc = built!($b, "rust", "case_insensitive(true)";
            "assert!(re.is_match(" ["RuST"] "));",
        )]
        case_insensitive(yes: bool) => syntax.case_insensitive;

        /// Whether `^` and `$` match at the ends of every line: the `m` flag. Off by default.
        #[doc = built!($b, "^b$", "multi_line(true)";
            "assert!(re.is_match(" ["a\nb\nc"] "));",
        )]
        multi_line(yes: bool) => syntax.multi_line;

        /// Whether `.` matches the line terminator too: the `s` flag. Off by default.
        #[doc = built!($b, "a.b", "dot_matches_new_line(true)";
            "assert!(re.is_match(" ["a\nb"] "));",
        )]
        dot_matches_new_line(yes: bool) => syntax.dot_matches_new_line;

        /// Whether `\r`, `\n` and `\r\n` all end a line: the `R` flag. Off by default.
        ///
        /// Then `.` matches neither character, and `^` and `$` never match between the two.
        #[doc = built!($b, "(?m)^b$", "crlf(true)";
            "assert!(re.is_match(" ["a\r\nb\r\n"] "));",
        )]
        crlf(yes: bool) => syntax.crlf;

        /// The byte that ends a line, for `.` and for `^` and `$` in multi-line mode. `\n` by
        /// default; [`crlf`](Self::crlf) overrides it.
        ///
        /// If it is not ASCII, a `.` in Unicode mode is an error.
        #[doc = built!($b, "(?m)^b$", "line_terminator(0)";
            "assert!(re.is_match(" ["a\0b\0"] "));",
        )]
        line_terminator(byte: u8) => syntax.line_terminator;

        /// Whether `a*` is lazy and `a*?` greedy: the `U` flag. Off by default.
        #[doc = built!($b, "a+", "swap_greed(true)";
            "assert_eq!(re.find_iter(" ["aaa"] ").count(), 3);",
        )]
        swap_greed(yes: bool) => syntax.swap_greed;

        /// Whether white space is ignored and `#` starts a comment: the `x` flag. Off by default.
        #[doc = built!($b, r"\d+ - \d+  # a range", "ignore_whitespace(true)";
            "assert!(re.is_match(" ["10-20"] "));",
        )]
        ignore_whitespace(yes: bool) => syntax.ignore_whitespace;

        /// Whether `\101` is an octal escape. Off by default, so that a back-reference gets an
        /// error that says what is wrong.
        #[doc = built!($b, r"\101", "octal(true)";
            "assert!(re.is_match(" ["A"] "));",
        )]
        octal(yes: bool) => syntax.octal;

        /// The most memory, in bytes, that the NFA may take. Past it, `build` returns
        /// [`Error::CompiledTooBig`]. 10 MiB by default.
        ///
        /// A search takes time proportional to this size in the worst case, so lower it for
        /// patterns that you do not trust.
        #[doc = built!(try $b, r"\w{100}", "size_limit(1000)";
            "assert!(re.is_err());",
        )]
        size_limit(bytes: usize) => size_limit;

        /// The most memory, in bytes, that a lazy DFA may take for each thread. 2 MiB by default.
        ///
        /// It affects speed only: a full cache is emptied and filled again.
        #[doc = built!($b, r"[ab]*a[ab]{4}", "dfa_size_limit(0)";
            "assert!(re.is_match(" ["babbbb"] "));",
        )]
        dfa_size_limit(bytes: usize) => dfa_size_limit;

        /// How deep groups, classes, repeats, alternations and sequences may nest. Past it, `build`
        /// returns [`Error::Syntax`]. 250 by default.
        #[doc = built!(try $b, "(((a)))", "nest_limit(2)";
            "assert!(re.is_err());",
        )]
        nest_limit(limit: u32) => syntax.nest_limit;

        /// Whether the longest of the matches that start first wins, as in POSIX tools and lexers.
        /// Off by default: the pattern's own preferences decide.
        ///
        /// Groups still follow the pattern's preferences, among the ways to match that longest
        /// span. They do not follow POSIX's rule.
        #[doc = built!($b, "=|==", "leftmost_longest(true)";
            "assert_eq!(re.find_iter(" ["a == b"] ").count(), 1);",
        )]
        leftmost_longest(yes: bool) => longest;

        /// When to compile to machine code. By default, once searching has paid for it.
        ///
        /// It affects speed only. Where there can be no native code, another engine runs, and
        /// `engine()` says why.
        #[doc = built!($b, r"\d+", "native(starlift::Native::Always)";
            "assert!(re.is_match(" ["2001"] "));",
        )]
        native(when: Native) => native;

        #[doc(hidden)]
        forced(forced: Forced) => forced;
    }})*};
}

options!(RegexBuilder, RegexSetBuilder);
