//! A pattern for each kind of filter, compiled at build time. An optimized build gives each its
//! own copy of the kernels, and only then are those compiled at all. The crate has no `std`, so
//! that it also builds for soft-float targets.

#![no_std]

use core::ops::Range;

/// Takes the span of a match.
pub type Report<'a> = &'a mut dyn FnMut(Range<usize>);

/// A pattern and its generated searches.
#[derive(Debug)]
pub struct Subject {
    /// The pattern.
    pub pattern: &'static str,
    /// A text that it matches.
    pub example: &'static str,
    /// Whether it matches.
    pub is_match: fn(&[u8]) -> bool,
    /// Reports each match.
    pub find_all: fn(&[u8], Report<'_>),
}

macro_rules! subjects {
    ($($pattern:literal $example:literal,)*) => {
        &[$({
            starlift::pattern! { struct Matcher: [u8] = $pattern; }
            Subject {
                pattern: $pattern,
                example: $example,
                is_match: |text| Matcher.is_match(text),
                find_all: |text, report| Matcher.find_iter(text).for_each(|m| report(m.range())),
            }
        }),*]
    };
}

/// Windows of equalities and of look-ups, mask filters, and gates before each.
pub const SUBJECTS: &[Subject] = subjects![
    "x" "x",
    "a literal that is longer than a vector" "a literal that is longer than a vector",
    "(?i)holmes|watson|adler" "WatSon",
    "[a-z]+ing" "singing",
    "[a-z]+@[a-z]+" "me@home",
    "[A-Z][a-z]{2,9}Exception" "ParseException",
    "(?m)^[0-9]{4}-[0-9]{2}$" "\n1999-12\n",
    r"[0-9]+\.[0-9]+" "3.14",
    r"(?-u)\b\w{12,}\b" " twelve_letters ",
    "[а-я]{3,} [а-я]" "три с",
    r#""[^"]*""# "\"é, quoted\"",
];
