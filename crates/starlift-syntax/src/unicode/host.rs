//! Character tables of a host language, which take the place of ours.
//!
//! Python's `\w` has no combining marks, its `(?i)i` matches `İ`, and each release follows another version of
//! Unicode. An extension module has its own copy of every static, so it can replace the tables for all
//! patterns at once, and `\b`, the filters and the generated code follow without knowing.

use std::sync::OnceLock;

/// What `\w`, `\d`, `\s` and the flag `i` mean. Each list is sorted.
#[derive(Debug)]
pub struct Tables {
    /// The ranges of `\w`. Its ASCII members must be the usual ones.
    pub word: &'static [(char, char)],
    /// The ranges of `\d`.
    pub digit: &'static [(char, char)],
    /// The ranges of `\s`.
    pub space: &'static [(char, char)],
    /// Each character paired with each of its other cases.
    pub case_pairs: &'static [(char, char)],
    /// Those of the pairs that join a small ASCII letter to a character beyond ASCII.
    pub odd_cases: &'static [(char, char)],
}

static TABLES: OnceLock<&'static Tables> = OnceLock::new();

/// Replaces the tables. It must come before the first pattern is parsed, and only the first call counts.
pub fn use_tables(tables: &'static Tables) {
    TABLES.get_or_init(|| tables);
}

#[inline]
pub(super) fn tables() -> Option<&'static Tables> {
    TABLES.get().copied()
}
