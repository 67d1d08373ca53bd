//! What the Python package is told about a pattern. Its own tests compare the outcome with `re`.

use std::ops::Range;

use starlift_syntax::Dialect;
use starlift_syntax::internal::Config;
use starlift_syntax::internal::python::{self, LastClosed, Reading};

fn read(pattern: &str) -> Reading {
    python::read(pattern, &Config { dialect: Dialect::Python, ..Config::default() }).unwrap()
}

#[test]
fn what_re_may_refuse_or_warn_of_is_doubtful() {
    for pattern in ["(?<=a+)b", "(?<=a|bc)", "a(?i)b", "[[a]", "[a--b]", "a{70000}", "(?P<é>a)"] {
        let config = Config { dialect: Dialect::Python, ..Config::default() };
        assert!(python::read(pattern, &config).ok().is_none_or(|it| it.is_doubtful), "{pattern}");
    }
    for pattern in [r"(?i)(?P<key>\w+)=(?:a|bc)*?", "(?<=ab|cd)e", "(?<!a{3})[a-z-]", "(?s:.)"] {
        assert!(!read(pattern).is_doubtful, "{pattern}");
    }
}

#[test]
fn each_round_of_a_possessive_repeat_is_atomic() {
    let hir = |pattern| read(pattern).parsed.hir;
    assert_eq!(hir("(?:a|ab){2}+c"), hir("(?>a|ab){2}c"));
    assert_eq!(hir("(?:a|ab){2,}+c"), hir("(?>(?>a|ab){2,})c"));
}

#[test]
fn the_last_group_to_close_follows_from_the_spans() {
    let last = |pattern, spans: [Option<Range<usize>>; 2]| {
        read(pattern).groups.last_closed(|group| spans[group - 1].clone())
    };
    assert_eq!(last("(a)(b)", [Some(0..1), Some(1..2)]), LastClosed::Group(2));
    assert_eq!(last("(a(b))", [Some(0..2), Some(1..2)]), LastClosed::Group(1));
    assert_eq!(last("(?:(a)|(b))+", [Some(1..2), Some(0..1)]), LastClosed::Group(1));
    assert_eq!(last("(?:(a?)|(b?))+", [Some(1..1), Some(1..1)]), LastClosed::Unknown);
    assert_eq!(last("(a)?(b)?", [None, None]), LastClosed::None);
}

#[test]
fn a_backslash_keeps_a_comment_open() {
    for pattern in [r"a(?#\)b)c", r"a(?#\\)c", "(?x)a # \\\n b \n c"] {
        assert_eq!(read(pattern).parsed.hir.to_string(), read("ac").parsed.hir.to_string());
    }
}
